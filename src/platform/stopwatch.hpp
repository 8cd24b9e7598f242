#pragma once

#include <chrono>

namespace ebullio::detail {

inline double clock_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Adds its lifetime to a total.
class Stopwatch {
public:
  explicit Stopwatch(double& total) : total_(total) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { total_ += clock_seconds() - start_; }

private:
  double& total_;
  double start_ = clock_seconds();
};

/// What this process has spent on packing, sending and awaiting halos, while no kernel ran.
inline double& halo_seconds() {
  static double total = 0;
  return total;
}

} // namespace ebullio::detail
