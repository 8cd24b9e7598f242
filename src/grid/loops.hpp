#pragma once
// Loops over items and over cells, arranged to suit a CPU or a GPU.

#include "grid/box.hpp"
#include "grid/device_array.hpp"
#include "grid/host_loops.hpp"
#include "grid/pack.hpp"
#include "grid/packed_row.hpp"
#include "platform/machine.hpp"
#include "platform/profiling.hpp"

#include <algorithm>

namespace ebullio::detail {

#ifdef KOKKOS_ENABLE_HIP
/// Without a bound on the block's size, HIP allows a kernel 64 registers, and the step spills.
using BlockBounds = Kokkos::LaunchBounds<256, 1>;
#else
using BlockBounds = Kokkos::LaunchBounds<>;
#endif

/// Calls body(i) for i from 0 to count - 1. `cost` is a rough number of cycles for one call.
template <class Body>
void for_each(const char* label, std::int64_t count, const Body& body, [[maybe_unused]] int cost = 4) {
  if constexpr (on_gpu) {
    if (kernels_on_host()) {
      for (std::int64_t i = 0; i < count; ++i) {
        body(i);
      }
    } else if (count > 0) {
      using Policy = Kokkos::RangePolicy<Kokkos::IndexType<std::int64_t>, BlockBounds>;
      // Without the hint, a body of 512 bytes goes through constant memory, and its launch waits for the last such
      // kernel.
      Kokkos::parallel_for(
          label,
          Kokkos::Experimental::require(Policy(0, count), Kokkos::Experimental::WorkItemProperty::HintLightWeight),
          body);
    }
  } else {
    const RangeFunction run = [](const void* erased, std::int64_t begin, std::int64_t end) {
      const Body local = *static_cast<const Body*>(erased); // a copy cannot alias what the body writes
      for (std::int64_t i = begin; i < end; ++i) {
        local(i);
      }
    };
    constexpr std::int64_t cycles_to_wake_threads = 8000;
    count* cost < cycles_to_wake_threads ? run(&body, 0, count) : parallel_ranges(label, count, run, &body);
  }
}

/// The sizes of a block, and a way through it that suits the back end.
struct Extent {
  int nx = 0, ny = 0, nz = 0;
  int lanes = 1; ///< cells that one value of x stands for

  Extent() = default;
  explicit Extent(const Box& box) : nx(box.size(0)), ny(box.size(1)), nz(box.size(2)) {}
  /// Its x counts packs.
  Extent(const Box& box, const PackedRow& row) : nx(row.packs), ny(box.size(1)), nz(box.size(2)), lanes(row.lanes) {}
  [[nodiscard]] EBULLIO_INLINE std::int64_t rows() const { return std::int64_t{ny} * nz; }
  /// Work items: cells on a GPU, so that neighbouring threads read neighbouring addresses; rows on a CPU.
  [[nodiscard]] EBULLIO_INLINE std::int64_t items() const { return gpu_loops ? rows() * nx : rows(); }

  template <class Body> EBULLIO_INLINE void visit(std::int64_t item, const Body& body) const {
    const std::int64_t row = gpu_loops ? item / nx : item;
    const int begin = gpu_loops ? static_cast<int>(item - row * nx) : 0;
    const int end = gpu_loops ? begin + 1 : nx;
    const auto z = static_cast<int>(row / ny);
    const auto y = static_cast<int>(row - std::int64_t{z} * ny);
    for (int x = begin; x < end; ++x) {
      body(x, y, z);
    }
  }
};

template <class Body> struct CellLoop {
  Extent extent;
  Body body;
  EBULLIO_INLINE void operator()(std::int64_t item) const { extent.visit(item, body); }
};

/// Calls body(x, y, z), counted from the block's corner, for every cell.
template <class Body> void for_cells(const char* label, const Extent& extent, const Body& body) {
  for_each(label, extent.items(), CellLoop<Body>{extent, body}, 10 * extent.nx * extent.lanes);
}

template <class Partial, class Body> struct PartialLoop {
  Extent extent;
  Partial* partials;
  std::int64_t count;
  Body body;
  EBULLIO_INLINE void operator()(std::int64_t index) const {
    Partial partial{};
    const std::int64_t items = extent.items();
    const std::int64_t end = gpu_loops ? items : items * (index + 1) / count;
    for (std::int64_t item = gpu_loops ? index : items * index / count; item < end; item += gpu_loops ? count : 1) {
      extent.visit(item, [&](int x, int y, int z) { body(partial, x, y, z); });
    }
    partials[index] = partial;
  }
};

/// A reduction over cells that leaves partial results, each of few enough cells for fixed-point sums.
template <class Partial> class Reduction {
public:
  Reduction() = default;
  explicit Reduction(const Extent& extent) : extent_(extent) {
    const std::int64_t wanted =
        std::max<std::int64_t>(gpu_loops ? 65536 : 256, extent.rows() * extent.nx * extent.lanes / 65536);
    partials_ = {"partial_results", std::min(wanted, extent.items())};
  }

  /// Calls body(partial, x, y, z) for every cell, and then merge(partial) on the host.
  template <class Body, class Merge> void run(const char* label, const Body& body, const Merge& merge) const {
    const auto count = partials_.size();
    for_each(label, count, PartialLoop<Partial, Body>{extent_, partials_.data(), count, body}, 10 * extent_.nx);
    std::for_each_n(partials_.on_host(mirror_), count, merge);
  }

private:
  Extent extent_;
  DeviceArray<Partial> partials_;
  mutable std::vector<Partial> mirror_;
};

/// The values at some addresses, on the host.
template <class T> std::vector<double> gather(const T* values, const std::vector<std::int64_t>& addresses) {
  const DeviceArray<std::int64_t> list("gather_addresses", addresses);
  const DeviceArray<double> picked("gathered", list.size());
  const std::int64_t* from = list.data();
  double* to = picked.data();
  for_each(
      "ebullio::grid::gather", list.size(), KOKKOS_LAMBDA(std::int64_t i) { to[i] = values[from[i]]; });
  return picked.download();
}

} // namespace ebullio::detail
