#include "case/problems.hpp"

#include "case/bad_input.hpp"

#include <algorithm>
#include <fmt/ranges.h>
#include <numeric>

namespace ebullio::detail {

void Problems::add(const std::string& key, const std::string& cause) {
  if (!has(key)) {
    found_.emplace(key, cause);
  }
}

bool Problems::has(const std::string& key) const {
  const auto inner = found_.lower_bound(key + ".");
  return found_.count(key) != 0 || (inner != found_.end() && inner->first.rfind(key + ".", 0) == 0);
}

int Problems::line_of(std::string key) const {
  // A key that was left out belongs to the line of its table.
  while (lines_.count(key) == 0) {
    const auto cut = key.find_last_of(".[");
    if (cut == std::string::npos) {
      return -1;
    }
    key.resize(cut);
  }
  return static_cast<int>(lines_.at(key));
}

std::string Problems::describe(const std::string& key, const std::string& cause) const {
  const int line = line_of(key);
  const std::string override = line == 0 ? " (--set)" : "";
  return fmt::format("{}{}: {}: {}", file_, line > 0 ? fmt::format(":{}", line) : override, printable(key), cause);
}

void Problems::throw_if_any() const {
  if (found_.empty()) {
    return;
  }
  std::multimap<int, std::string> by_line;
  for (const auto& [key, cause] : found_) {
    by_line.emplace(line_of(key), describe(key, cause));
  }
  std::vector<std::string> lines;
  for (const auto& entry : by_line) {
    if (lines.size() == most_shown) {
      lines.push_back(fmt::format("and {} more", by_line.size() - most_shown));
      break;
    }
    lines.push_back(entry.second);
  }
  throw bad_input("{}", fmt::join(lines, "\n"));
}

std::optional<std::string> near_word(const std::string& word, const std::vector<std::string>& candidates) {
  const auto edits = [typed = word.substr(0, 64)](const std::string& other) {
    std::vector<std::size_t> row(other.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : typed) {
      std::size_t diagonal = row[0]++;
      for (std::size_t j = 1; j < row.size(); ++j) {
        const std::size_t replaced =
            diagonal + (std::tolower(static_cast<unsigned char>(letter)) == other[j - 1] ? 0 : 2);
        diagonal = row[j];
        row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
      }
    }
    return static_cast<double>(row.back()) / static_cast<double>(typed.size() + other.size());
  };
  const auto nearest = std::min_element(candidates.begin(), candidates.end(),
                                        [&](const auto& a, const auto& b) { return edits(a) < edits(b); });
  constexpr double near = 0.25; // two letters swapped in a word of four
  if (nearest != candidates.end() && edits(*nearest) <= near) {
    return *nearest;
  }
  const auto longer = std::find_if(candidates.begin(), candidates.end(), [&](const auto& other) {
    return word.size() > 2 && other.rfind(word, 0) == 0 && std::isdigit(other[word.size()]) == 0;
  });
  return longer != candidates.end() ? std::optional(*longer) : std::nullopt;
}

std::string guess_at(const std::string& word, const std::vector<std::string>& candidates, char quote) {
  const auto near = near_word(word, candidates);
  return near ? fmt::format("; did you mean {0}{1}{0}?", quote, *near) : ".";
}

std::string printable(const std::string& text) {
  std::size_t length = std::min<std::size_t>(text.size(), 120);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) {
    --length;
  }
  std::string shown = text.substr(0, length);
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return length < text.size() ? shown + "..." : shown;
}

} // namespace ebullio::detail
