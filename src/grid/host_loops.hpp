#pragma once
// Loops over the host's threads, for setting up. They need no Kokkos to compile.

#include "grid/box.hpp"
#include "platform/machine.hpp"

#include <algorithm>
#include <functional>
#include <vector>

namespace ebullio::detail {

enum class Threads : std::uint8_t { one, all };

/// Calls work(i) for i from 0 to count - 1. If some calls throw, it throws what the first of them in that order did.
void share_out(Threads threads, std::int64_t count, const std::function<void(std::int64_t)>& work);

/// How many rows of that length to work on side by side. What is made for a cell may take kilobytes.
inline std::int64_t rows_at_once(int row_length, int threads) {
  constexpr int cells_for_a_thread = 256;
  return std::int64_t{threads} * std::max(1, cells_for_a_thread / row_length);
}

/// Calls make(i) side by side for rows of that length, and use(i, its result) in order on this thread, so that no
/// outcome depends on threads.
template <class Make, class Use>
void make_then_use(Threads threads, std::int64_t count, int row_length, const Make& make, const Use& use) {
  const std::int64_t at_once = rows_at_once(row_length, thread_count());
  for (std::int64_t first = 0; first < count; first += at_once) {
    std::vector<decltype(make(first))> made(std::min(at_once, count - first));
    const auto size = static_cast<std::int64_t>(made.size());
    share_out(threads, size, [&](std::int64_t i) { made[i] = make(first + i); });
    for (std::int64_t i = 0; i < size; ++i) {
      use(first + i, made[i]);
    }
  }
}

inline std::int64_t rows_in(const Box& box) { return box.count() == 0 ? 0 : box.count() / box.size(0); }

/// Rows are numbered with y varying first.
inline Box row_of(const Box& box, std::int64_t row) {
  const Index3 first = box.cell(row * box.size(0));
  return {first, {box.high[0], first[1] + 1, first[2] + 1}};
}

/// Calls visit(cell) for every cell of the box, a row to a thread.
template <class Visit> void share_cells(Threads threads, const Box& box, const Visit& visit) {
  share_out(threads, rows_in(box), [&](std::int64_t row) { for_each_in(row_of(box, row), visit); });
}

} // namespace ebullio::detail
