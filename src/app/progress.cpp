#include "app/progress.hpp"

#include "platform/stopwatch.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

namespace ebullio::detail {
namespace {

void put(const std::string& text, std::FILE* stream) {
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

} // namespace

void say(const std::string& line) { put(line + "\n", stdout); }
void complain(const std::string& line) { put(line + "\n", stderr); }

Progress::Progress(bool shown, double cells, std::int64_t first_step)
    : shown_(shown), on_terminal_(isatty(STDOUT_FILENO) != 0), cells_(cells), started_(clock_seconds()),
      printed_(started_), first_step_(first_step) {}

void Progress::update(std::int64_t step, std::int64_t last_step) {
  const double now = clock_seconds();
  // Plain lines thin out, so that a week's log stays short.
  if (shown_ && now - printed_ > (on_terminal_ ? 0.2 : std::fmin(2 + (now - started_) / 10, 600))) {
    print(step, last_step, now);
  }
}

void Progress::finish(std::int64_t step, std::int64_t last_step) {
  if (shown_) {
    print(step, last_step, clock_seconds());
    put(on_terminal_ ? "\n" : "", stdout);
  }
}

void Progress::print(std::int64_t step, std::int64_t last_step, double now) {
  printed_ = now;
  const double rate = static_cast<double>(step - first_step_) / std::fmax(now - started_, 1e-9);
  const auto left = std::llround(rate > 0 ? static_cast<double>(last_step - step) / rate : 0);
  const std::string place =
      step < 0 ? fmt::format("relaxing, {} steps before step 0", -step) : fmt::format("step {} of {}", step, last_step);
  const std::string line = fmt::format("{}  {:.1f} MLUPS  {}:{:02}:{:02} left", place, rate * cells_ / 1e6, left / 3600,
                                       left / 60 % 60, left % 60);
  put(on_terminal_ ? "\r" + line + "\x1B[K" : line + "\n", stdout);
}

} // namespace ebullio::detail
