#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ebullio::detail {

/// Collects what is wrong with a case, so that all of it is reported at once with file, line and key.
class Problems {
public:
  static constexpr std::size_t most_shown = 50;

  explicit Problems(std::string file) : file_(std::move(file)) {}

  /// Records where a key such as `solid[0].radius` was given. Line 0 is the command line.
  void place(const std::string& key, unsigned line) { lines_[key] = line; }

  /// Keeps the first problem with each key: later ones would only follow from it.
  void add(const std::string& key, const std::string& cause);
  [[nodiscard]] bool has(const std::string& key) const;
  [[nodiscard]] bool empty() const { return found_.empty(); }
  [[nodiscard]] std::string describe(const std::string& key, const std::string& cause) const;
  void throw_if_any() const;

private:
  [[nodiscard]] int line_of(std::string key) const;

  std::string file_;
  std::map<std::string, unsigned> lines_;
  std::map<std::string, std::string> found_;
};

/// The candidate that takes the fewest edits to reach, if that is a slip of typing or the word cut short.
std::optional<std::string> near_word(const std::string& word, const std::vector<std::string>& candidates);

/// "; did you mean 'WORD'?", or else a full stop.
std::string guess_at(const std::string& word, const std::vector<std::string>& candidates, char quote = '"');

/// A user's text, shortened and without control characters, for a message.
std::string printable(const std::string& text);

} // namespace ebullio::detail
