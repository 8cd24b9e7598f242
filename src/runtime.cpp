#include "ebullio/runtime.hpp"

#include "case/bad_input.hpp"
#include "platform/machine.hpp"

namespace ebullio {
namespace {

/// MPI and Kokkos each start once in a process.
void start(const std::optional<int>& communicator) {
  static bool has_started = false;
  if (has_started) {
    throw detail::bad_input("a process can have only one ebullio::Runtime: make it once, and keep it alive");
  }
  detail::Communicator::start(communicator);
  detail::start_backend(detail::Communicator::world());
  has_started = true;
}

} // namespace

Runtime::Runtime() { start({}); }

Runtime::Runtime(FortranCommunicator communicator) { start(communicator.handle); }

Runtime::~Runtime() {
  detail::finish_backend();
  detail::Communicator::finish();
}

void Runtime::share_failure(const char* message) { detail::Communicator::share_failure(message, 1); }

const char* version() {
  return
#include "version.inc" // made by CMake
      ;
}

} // namespace ebullio
