#pragma once

#include "platform/communicator.hpp"

namespace ebullio::detail {

/// From now on SIGINT, SIGTERM and SIGUSR1 ask the run to stop, and a write past a limit fails without killing it.
void catch_stop_signals();

/// What the signals and the clocks ask for. All ranks get the same.
struct Requests {
  std::string stop; ///< a signal's name, "run.wall_time", or nothing
  bool checkpoint;
};

/// The times are those of clock_seconds(). Collective.
Requests agree_on_requests(const Communicator& ranks, double stop_at, double checkpoint_at);

/// When an interval that began then ends. One of 0 never does.
double deadline(double began, double interval);

} // namespace ebullio::detail
