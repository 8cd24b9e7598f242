#pragma once

#include "physics/lattice.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace ebullio::detail {

using Index3 = std::array<int, 3>;

inline Index3 operator+(const Index3& a, const Index3& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Index3 operator-(const Index3& a, const Index3& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

inline Index3 shifted(Index3 cell, int axis, int by) {
  cell[axis] += by;
  return cell;
}

inline Index3 lattice_step(int dims, int direction) {
  return {velocity(dims, direction, 0), velocity(dims, direction, 1), velocity(dims, direction, 2)};
}

/// The cells from `low` up to, but not including, `high`. A 2D box is one cell thick.
struct Box {
  Index3 low{}, high{};

  [[nodiscard]] int size(int axis) const { return high[axis] - low[axis]; }
  [[nodiscard]] std::int64_t count() const { return std::int64_t{size(0)} * size(1) * size(2); }

  [[nodiscard]] bool contains(const Index3& cell) const {
    return cell[0] >= low[0] && cell[0] < high[0] && cell[1] >= low[1] && cell[1] < high[1] && cell[2] >= low[2] &&
           cell[2] < high[2];
  }

  /// A cell's place when x varies first.
  [[nodiscard]] std::int64_t index(const Index3& cell) const {
    return (std::int64_t{cell[2] - low[2]} * size(1) + (cell[1] - low[1])) * size(0) + (cell[0] - low[0]);
  }

  [[nodiscard]] Index3 cell(std::int64_t index) const {
    return low + Index3{static_cast<int>(index % size(0)), static_cast<int>(index / size(0) % size(1)),
                        static_cast<int>(index / size(0) / size(1))};
  }

  [[nodiscard]] Box grown(int dims, int by) const {
    const Index3 margin{by, by, dims == 3 ? by : 0};
    return {low - margin, high + margin};
  }

  /// One of `pieces` nearly equal slices along an axis.
  [[nodiscard]] Box piece(int axis, int index, int pieces) const {
    Box part = *this;
    part.low[axis] = low[axis] + static_cast<int>(std::int64_t{size(axis)} * index / pieces);
    part.high[axis] = low[axis] + static_cast<int>(std::int64_t{size(axis)} * (index + 1) / pieces);
    return part;
  }
};

/// Of a domain with two or three sizes.
template <class Sizes> Box box_of(const Sizes& cells) {
  Box box{{}, {1, 1, 1}};
  std::copy(cells.begin(), cells.end(), box.high.begin());
  return box;
}

/// On the host, with x varying first.
template <class Visit> void for_each_in(const Box& box, const Visit& visit) {
  for (int z = box.low[2]; z < box.high[2]; ++z) {
    for (int y = box.low[1]; y < box.high[1]; ++y) {
      for (int x = box.low[0]; x < box.high[0]; ++x) {
        visit(Index3{x, y, z});
      }
    }
  }
}

/// The cells of `box` that are not in `hole`, in the same order.
template <class Visit> void for_each_around(const Box& box, const Box& hole, const Visit& visit) {
  for_each_in({box.low, {box.low[0] + 1, box.high[1], box.high[2]}}, [&](Index3 cell) {
    while (cell[0] < box.high[0]) {
      if (hole.contains(cell)) {
        cell[0] = hole.high[0];
      } else {
        visit(cell);
        ++cell[0];
      }
    }
  });
}

inline std::array<double, 3> centre_of(const Index3& cell, int dims) {
  return {cell[0] + 0.5, cell[1] + 0.5, dims == 3 ? cell[2] + 0.5 : 0};
}

} // namespace ebullio::detail
