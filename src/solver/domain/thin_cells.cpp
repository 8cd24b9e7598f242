#include "solver/domain/thin_cells.hpp"

#include "physics/lattice.hpp"

#include <utility>

namespace ebullio::detail {

bool parts_the_fluid(const Geometry& geometry, const Index3& place) {
  const int dims = geometry.partition.dims();
  const Box around = Box{place, place + Index3{1, 1, 1}}.grown(dims, 1);
  std::array<bool, 27> reached{};
  int parts = 0;
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 seed = place + lattice_step(dims, direction);
    if (reached[around.index(seed)] || !geometry.is_fluid(seed)) {
      continue;
    }
    ++parts;
    for (std::vector<Index3> pending{seed}; !pending.empty();) {
      const Index3 next = pending.back();
      pending.pop_back();
      if (around.contains(next) && geometry.is_fluid(next) && !std::exchange(reached[around.index(next)], true)) {
        for (int side = 1; side <= 2 * dims; ++side) {
          pending.push_back(next + lattice_step(dims, side));
        }
      }
    }
  }
  return parts > 1;
}

bool has_pinched_link(const Geometry& geometry, const Index3& cell) {
  const int dims = geometry.partition.dims();
  for (int direction = 2 * dims + 1; direction < direction_count(dims); ++direction) {
    const Index3 step = lattice_step(dims, direction);
    int solid_sides = 0;
    for (int axis = 0; axis < dims; ++axis) {
      solid_sides += step[axis] != 0 && geometry.solid_at(shifted(cell, axis, step[axis])) >= 0 ? 1 : 0;
    }
    if (solid_sides == 2 && geometry.is_fluid(cell + step)) {
      return true;
    }
  }
  return false;
}

} // namespace ebullio::detail
