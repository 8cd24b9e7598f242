#include "platform/profiling.hpp"

#include "platform/stopwatch.hpp"

#include <Kokkos_Core.hpp>

#include <utility>

namespace ebullio::detail {
namespace {

// Kokkos calls plain functions, which can carry no state of their own.
std::map<std::string, KernelTime> kernel_times;
KernelTime* running_kernel = nullptr;

void kernel_begins(const char* label, std::uint32_t /*device*/, std::uint64_t* /*number*/) {
  Kokkos::fence();
  running_kernel = &kernel_times[label];
  running_kernel->launches += 1;
  running_kernel->seconds -= clock_seconds();
}

void kernel_ends(std::uint64_t /*number*/) {
  Kokkos::fence();
  running_kernel->seconds += clock_seconds();
}

} // namespace

ProfileRegion::ProfileRegion(const char* name) : is_shown_(Kokkos::Profiling::profileLibraryLoaded()) {
  if (is_shown_) {
    Kokkos::Profiling::pushRegion(name);
  }
}

ProfileRegion::~ProfileRegion() {
  if (is_shown_) {
    Kokkos::Profiling::popRegion();
  }
}

std::map<std::string, KernelTime> time_kernels(const std::function<void()>& work) {
  namespace tools = Kokkos::Tools::Experimental;
  const auto before = tools::get_callbacks();
  auto timed = before;
  timed.begin_parallel_for = timed.begin_parallel_reduce = kernel_begins;
  timed.end_parallel_for = timed.end_parallel_reduce = kernel_ends;
  tools::set_callbacks(timed);
  work();
  tools::set_callbacks(before);
  return std::exchange(kernel_times, {});
}

} // namespace ebullio::detail
