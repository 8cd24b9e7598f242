#include "grid/device_view.hpp"

#include "grid/loops.hpp"

#include <sys/mman.h>

#include <memory>

namespace ebullio::detail {
namespace {

static_assert(!std::is_constructible_v<DeviceView<double>, double*, std::int64_t> &&
                  !std::is_constructible_v<DeviceView<double>, Kokkos::View<double*, Kokkos::HostSpace>>,
              "the host's memory must not get into a kernel");

using DeviceBytes = Kokkos::View<char*, Kokkos::MemoryUnmanaged>;
using HostBytes = Kokkos::View<char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

template <class To, class From> void copy_bytes(void* to, const void* from, std::size_t bytes) {
  if (bytes > 0) {
    Kokkos::deep_copy(To(static_cast<char*>(to), bytes), From(static_cast<char*>(const_cast<void*>(from)), bytes));
  }
}

} // namespace

void copy_to_device(void* device, const void* host, std::size_t bytes) {
  copy_bytes<DeviceBytes, HostBytes>(device, host, bytes);
}

void copy_to_host(void* host, const void* device, std::size_t bytes) {
  copy_bytes<HostBytes, DeviceBytes>(host, device, bytes);
}

void prefer_huge_pages([[maybe_unused]] void* device, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  if (!on_gpu && std::align(page, page, device, bytes) != nullptr) {
    madvise(device, bytes / page * page, MADV_HUGEPAGE); // only advice: a refusal costs speed and no more
  }
#endif
}

void fill_with_zeros(void* device, std::size_t bytes) {
  // A GPU's threads take words in turn, and are few enough for a 32-bit count.
  constexpr std::int64_t most_threads = 1 << 22;
  constexpr std::int64_t chunk = on_gpu ? 8 : 4096;
  char* start = static_cast<char*>(device);
  const auto size = static_cast<std::int64_t>(bytes);
  const std::int64_t chunks = (size + chunk - 1) / chunk;
  const std::int64_t threads = on_gpu ? std::min(chunks, most_threads) : chunks;
  parallel_for(
      "ebullio::grid::clear", threads,
      KOKKOS_LAMBDA(std::int64_t first) {
        for (std::int64_t at = first * chunk; at < size; at += threads * chunk) {
          if (chunk == 8 && at + chunk <= size) {
            *reinterpret_cast<std::int64_t*>(start + at) = 0;
          } else {
            memset(start + at, 0, lesser(size - at, +chunk));
          }
        }
      },
      200);
}

} // namespace ebullio::detail
