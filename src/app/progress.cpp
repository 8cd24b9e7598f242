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

bool Progress::is_due() const {
  const double now = clock_seconds();
  // Plain lines thin out, so that a week's log stays short.
  return shown_ && now - printed_ > (on_terminal_ ? 0.2 : std::fmin(2 + (now - started_) / 10, 600));
}

void Progress::update(std::int64_t step, std::int64_t last_step) {
  if (is_due()) {
    print(step, last_step);
  }
}

void Progress::update(const StartProgress& start) {
  if (is_due()) {
    show(fmt::format("{}: {:.6g}{} {}", start.doing, start.done,
                     start.whole > 0 ? fmt::format(" of {:.6g}", start.whole) : "", start.unit));
  }
}

void Progress::finish(std::int64_t step, std::int64_t last_step) {
  if (shown_) {
    print(step, last_step);
  }
  end_line();
}

void Progress::end_line() { put(std::exchange(is_line_open_, false) ? "\n" : "", stdout); }

void Progress::show(const std::string& line) {
  printed_ = clock_seconds();
  is_line_open_ = on_terminal_;
  put(on_terminal_ ? "\r" + line + "\x1B[K" : line + "\n", stdout);
}

void Progress::print(std::int64_t step, std::int64_t last_step) {
  const double now = clock_seconds();
  const double rate = static_cast<double>(step - first_step_) / std::fmax(now - started_, 1e-9);
  const auto left = std::llround(rate > 0 ? std::fmin(static_cast<double>(last_step - step) / rate, 1e15) : 0);
  const std::string place =
      step < 0 ? fmt::format("relaxing, {} steps before step 0", -step) : fmt::format("step {} of {}", step, last_step);
  show(fmt::format("{}  {:.1f} MLUPS  {}:{:02}:{:02} left", place, rate * cells_ / 1e6, left / 3600, left / 60 % 60,
                   left % 60));
}

} // namespace ebullio::detail
