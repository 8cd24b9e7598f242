#pragma once
// Kokkos's parallel_for and parallel_reduce, over items or over the cells of a block. These add the policy that suits
// the back end, and leave the threads asleep where a loop is too short to pay for waking them.

#include "grid/box.hpp"
#include "grid/device_view.hpp"
#include "grid/host_loops.hpp"
#include "grid/pack.hpp"
#include "grid/packed_row.hpp"
#include "grid/reduced.hpp"
#include "platform/profiling.hpp"

namespace ebullio::detail {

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
  [[nodiscard]] int cost_of_item() const { return 10 * nx * lanes; }

  template <class Body, class... Value>
  EBULLIO_INLINE void visit(std::int64_t item, const Body& body, Value&... value) const {
    const std::int64_t row = gpu_loops ? item / nx : item;
    const int begin = gpu_loops ? static_cast<int>(item - row * nx) : 0;
    const int end = gpu_loops ? begin + 1 : nx;
    const auto z = static_cast<int>(row / ny);
    const auto y = static_cast<int>(row - std::int64_t{z} * ny);
    for (int x = begin; x < end; ++x) {
      body(x, y, z, value...);
    }
  }
};

inline bool stays_on_this_thread(std::int64_t count, int cost) {
  constexpr std::int64_t cycles_to_wake_threads = 8000;
  return count == 0 || kernels_on_host() || (!on_gpu && count * cost < cycles_to_wake_threads);
}

/// One of equal parts of a loop, on the host. It is compiled once, and its copy of the body can alias nothing.
template <class Body, class... Value>
__attribute__((noinline)) void run_part(const Body body, std::int64_t count, int part, int parts, Value&... value) {
  for (std::int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; ++i) {
    body(i, value...);
  }
}

/// Without this hint, a body of 512 bytes goes through constant memory, and its launch waits for the last such kernel.
template <class Policy> auto light_weight(const Policy& policy) {
  return Kokkos::Experimental::require(policy, Kokkos::Experimental::WorkItemProperty::HintLightWeight);
}

inline auto device_range(std::int64_t count) {
  return light_weight(Kokkos::RangePolicy<Kokkos::IndexType<std::int64_t>, BlockBounds>(0, count));
}

/// Calls body(i) for i from 0 to count - 1. `cost` is a rough number of cycles for one call.
template <class Body> void parallel_for(const char* label, std::int64_t count, const Body& body, int cost = 4) {
  if (stays_on_this_thread(count, cost)) {
    run_part(body, count, 0, 1);
  } else if constexpr (on_gpu) {
    Kokkos::parallel_for(label, device_range(count), body);
  } else {
    const int threads = thread_count();
    Kokkos::parallel_for(label, Kokkos::RangePolicy<>(0, threads),
                         [=](int thread) { run_part(body, count, thread, threads); });
  }
}

/// Calls body(x, y, z), counted from the block's corner, for every cell.
template <class Body> void parallel_for(const char* label, Extent extent, const Body& body) {
  parallel_for(
      label, extent.items(), KOKKOS_LAMBDA(std::int64_t item) { extent.visit(item, body); }, extent.cost_of_item());
}

/// A body with what Kokkos needs to reduce to a Reduced.
template <class Value, class Body> struct Reducing {
  using value_type = Value; // NOLINT(readability-identifier-naming): the name is Kokkos's
  Body body;

  EBULLIO_INLINE void operator()(std::int64_t i, Value& value) const { body(i, value); }
  EBULLIO_INLINE void init(Value& value) const { value = Value::of_nothing(); }
  EBULLIO_INLINE void join(Joined<Value>& to, const Joined<Value>& from) const { Value::join(to, from); }
};

/// Calls body(i, value) for i from 0 to count - 1, and waits for the result.
template <class Value, class Body>
Value parallel_reduce(const char* label, std::int64_t count, const Body& body, int cost = 4) {
  Value result = Value::of_nothing();
  if (stays_on_this_thread(count, cost)) {
    run_part(body, count, 0, 1, result);
  } else if constexpr (on_gpu) {
    Kokkos::parallel_reduce(label, device_range(count), Reducing<Value, Body>{body}, result);
  } else {
    const int threads = thread_count();
    const auto part = [=](int thread, Value& value) { run_part(body, count, thread, threads, value); };
    Kokkos::parallel_reduce(label, Kokkos::RangePolicy<>(0, threads), Reducing<Value, decltype(part)>{part}, result);
  }
  return result;
}

/// Calls body(x, y, z, value) for every cell.
template <class Value, class Body> Value parallel_reduce(const char* label, Extent extent, const Body& body) {
  return parallel_reduce<Value>(
      label, extent.items(), KOKKOS_LAMBDA(std::int64_t item, Value & value) { extent.visit(item, body, value); },
      extent.cost_of_item());
}

/// The values at some addresses, on the host.
template <class T> std::vector<double> gather(DeviceView<T> values, const std::vector<std::int64_t>& addresses) {
  const DeviceView<std::int64_t> from("gather_addresses", addresses);
  const DeviceView<double> picked("gathered", from.size());
  parallel_for(
      "ebullio::grid::gather", from.size(), KOKKOS_LAMBDA(std::int64_t i) { picked(i) = values(from(i)); });
  return picked.download();
}

struct Assignment {
  std::int64_t address;
  double value;
};

/// The reverse of gather().
template <class T> void assign(DeviceView<T> values, const std::vector<Assignment>& list) {
  const DeviceView<Assignment> entries("assignments", list);
  parallel_for(
      "ebullio::grid::assign", entries.size(),
      KOKKOS_LAMBDA(std::int64_t i) { values(entries(i).address) = T(entries(i).value); });
  Kokkos::fence();
}

} // namespace ebullio::detail
