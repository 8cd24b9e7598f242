#pragma once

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
  void update(std::int64_t step, std::int64_t last_step);
  void finish(std::int64_t step, std::int64_t last_step);

private:
  void print(std::int64_t step, std::int64_t last_step, double now);

  bool shown_, on_terminal_;
  double cells_, started_, printed_;
  std::int64_t first_step_;
};

} // namespace ebullio::detail
