#pragma once

namespace ebullio::detail {

/// From now on SIGINT, SIGTERM and SIGUSR1 ask the run to stop, and a write past a limit fails without killing it.
void catch_stop_signals();

/// The signal that has asked this process to stop, or 0.
int stop_signal();
const char* signal_name(int signal);

} // namespace ebullio::detail
