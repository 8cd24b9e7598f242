#pragma once

#include "solver/models/model.hpp"

#include <cstdint>
#include <string>

namespace ebullio::detail {

/// Writes a line, and never throws: a closed terminal is no reason to stop.
void say(const std::string& line);
void complain(const std::string& line);

/// One line that rewrites itself on a terminal; elsewhere, a plain line now and then.
class Progress {
public:
  Progress(bool shown, double cells, std::int64_t first_step);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { end_line(); }

  void update(std::int64_t step, std::int64_t last_step);
  /// Before the first step.
  void update(const StartProgress& start);
  /// Ends the line that it has been rewriting, if any.
  void end_line();
  void finish(std::int64_t step, std::int64_t last_step);

private:
  [[nodiscard]] bool is_due() const;
  void show(const std::string& line);
  void print(std::int64_t step, std::int64_t last_step);

  bool shown_, on_terminal_, is_line_open_ = false;
  double cells_, started_, printed_;
  std::int64_t first_step_;
};

} // namespace ebullio::detail
