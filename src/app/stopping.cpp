#include "app/stopping.hpp"

#include "platform/stopwatch.hpp"

#include <cmath>
#include <csignal>
#include <initializer_list>

namespace ebullio::detail {
namespace {

volatile std::sig_atomic_t received = 0;

void note_signal(int signal) { received = signal; }

} // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) {
    sigaction(signal, &action, nullptr);
  }
  // A closed pipe must not cost the run either.
  action.sa_handler = SIG_IGN;
  for (const int signal : {SIGXFSZ, SIGPIPE}) {
    sigaction(signal, &action, nullptr);
  }
}

Requests agree_on_requests(const Communicator& ranks, double stop_at, double checkpoint_at) {
  const double now = clock_seconds();
  // One number, in which the more urgent wins.
  const double own = received != 0 ? 2 + received : (now >= stop_at ? 2 : static_cast<double>(now >= checkpoint_at));
  const int agreed = static_cast<int>(ranks.maximum(own)) - 2;
  if (agreed > 0) {
    return {agreed == SIGUSR1 ? "SIGUSR1" : (agreed == SIGINT ? "SIGINT" : "SIGTERM"), true};
  }
  return {agreed == 0 ? "run.wall_time" : "", agreed >= -1};
}

double deadline(double began, double interval) { return interval > 0 ? began + interval : HUGE_VAL; }

} // namespace ebullio::detail
