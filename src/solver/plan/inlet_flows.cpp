#include "solver/plan/inlet_flows.hpp"

#include "physics/lattice.hpp"

#include <utility>

namespace ebullio::detail {

// An inlet's velocity along its face adds to one of a cell's diagonal links what it takes from the other, so it counts
// only where both come from the inlet. But where another inlet feeds a whole row and an open face drains it, the parts
// at the row's ends are theirs: an oblique stream then stays uniform.
std::vector<InletFlow> inlet_flows(const Geometry& geometry, const Index3& cell, int direction) {
  const int dims = geometry.partition.dims();
  const Index3 step = lattice_step(dims, direction);
  const Resolved beyond = geometry.resolve(cell - step);
  const auto kind_at = [&](int face, const Resolved& there) -> const BoundaryKind& {
    return kind_of(geometry.face_condition(face, there.cell).flow);
  };
  const auto mass_along = [&](int axis, int face, const Resolved& there) {
    const SurfaceCondition inlet = geometry.face_condition(face, there.cell);
    return inlet.inflow.density.times(6 * weight(dims, direction) * there.sign(axis) * step[axis] *
                                      inlet.velocity[axis]);
  };
  std::vector<InletFlow> found;
  for (const int face : beyond.crossed) {
    if (face < 0 || !kind_at(face, beyond).takes(SurfaceKey::velocity)) {
      continue;
    }
    found.push_back({face, mass_along(face / 2, face, beyond)});
    for (int axis = 0; axis < dims; ++axis) {
      const Resolved partner = geometry.resolve(shifted(cell - step, axis, 2 * step[axis]));
      if (axis == face / 2 || step[axis] == 0 || !kind_at(face, partner).takes(SurfaceKey::velocity)) {
        continue;
      }
      const int other = geometry.description.boundary[face].patches.empty() ? beyond.crossed[axis] : -1;
      const bool is_drained =
          other >= 0 && kind_at(other, beyond).holds_pressure() && kind_at(other ^ 1, beyond).feeds();
      if (other < 0 || !kind_at(other, beyond).feeds() || !kind_at(other ^ 1, beyond).passes_mass()) {
        found.push_back({is_drained ? other : face,
                         geometry.sum(mass_along(axis, face, beyond), mass_along(axis, face, partner)).times(0.5)});
      }
    }
  }
  return found;
}

EdgeFlows::EdgeFlows(const Geometry& geometry) {
  if (!anywhere(geometry.description, &BoundaryKind::feeds) || geometry.description.model.frozen_flow) {
    return;
  }
  const int dims = geometry.partition.dims();
  const Box& block = geometry.partition.block;
  for_each_around(block, block.grown(dims, -1), [&](const Index3& cell) {
    for (int direction = 2 * dims + 1; direction < direction_count(dims) && geometry.solid_at(cell) < 0; ++direction) {
      const Resolved beyond = geometry.resolve(cell - lattice_step(dims, direction));
      const bool is_edge = beyond.kind().feeds() && std::count(beyond.crossed.begin(), beyond.crossed.end(), -1) < 2;
      for (const InletFlow& flow : is_edge ? inlet_flows(geometry, cell, direction) : std::vector<InletFlow>{}) {
        if (flow.face != beyond.face) {
          flows_.emplace_back(beyond.face, flow);
        }
      }
    }
  });
}

void EdgeFlows::count(std::int64_t step) {
  for (const auto& [from, flow] : flows_) {
    const std::int64_t mass = to_fixed(flow.mass.at(static_cast<double>(step)));
    owed_.at(from).add_fixed(-mass);
    owed_.at(flow.face).add_fixed(mass);
  }
}

void EdgeFlows::move_between(std::vector<FixedSum>& by_face) {
  for (std::size_t face = 0; face < by_face.size(); ++face) {
    by_face[face].add(std::exchange(owed_.at(face), {}));
  }
}

} // namespace ebullio::detail
