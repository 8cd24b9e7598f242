#include "grid/host_loops.hpp"

#include "platform/machine.hpp"

#include <atomic>
#include <exception>
#include <mutex>

namespace ebullio::detail {

void share_out(Threads threads, std::int64_t count, const std::function<void(std::int64_t)>& work) {
  if (threads == Threads::one || !backend_is_running() || thread_count() == 1 || kernels_on_host()) {
    for (std::int64_t i = 0; i < count; ++i) {
      work(i);
    }
    return;
  }
  // Surfaces are bunched, so each thread takes the next item when it is free.
  std::atomic<std::int64_t> next = 0;
  std::mutex failing;
  std::int64_t first_failed = count;
  std::exception_ptr failure;
  on_each_thread("ebullio::set_up::share_out", [&] {
    for (std::int64_t i = next++; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        const std::lock_guard lock(failing);
        failure = i < first_failed ? std::current_exception() : failure;
        first_failed = std::min(first_failed, i);
      }
    }
  });
  if (failure) {
    std::rethrow_exception(failure);
  }
}

} // namespace ebullio::detail
