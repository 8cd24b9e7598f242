#include "solver/plan/inlet_flows.hpp"

#include "physics/lattice.hpp"

#include <utility>

namespace ebullio::detail {

// An inlet's velocity along its face adds to one diagonal link what it takes from the next, so only the two ends of a
// row are left over. At a wall that part stays with the inlet. Where another inlet feeds the row and an open face
// drains it, the part is theirs.
std::vector<InletFlow> inlet_flows(const Geometry& geometry, const Index3& cell, int direction) {
  const int dims = geometry.partition.dims();
  const Index3 step = lattice_step(dims, direction);
  const Resolved beyond = geometry.resolve(cell - step);
  const auto kind_at = [&](int face) -> const BoundaryKind& {
    return kind_of(geometry.face_condition(face, beyond.cell).flow);
  };
  std::vector<InletFlow> found;
  for (const int face : beyond.crossed) {
    if (face < 0 || !kind_at(face).takes(SurfaceKey::velocity)) {
      continue;
    }
    const SurfaceCondition inlet = geometry.face_condition(face, beyond.cell);
    const auto mass_at = [&](double speed) { return inlet.inflow.density.times(6 * weight(dims, direction) * speed); };
    double speed = 0;
    for (int axis = 0; axis < dims; ++axis) {
      const double along = beyond.sign(axis) * step[axis] * inlet.velocity[axis];
      const int other = axis == face / 2 ? -1 : beyond.crossed[axis];
      if (other >= 0 && kind_at(other).holds_pressure() && kind_at(other ^ 1).feeds()) {
        found.push_back({other, mass_at(along)});
      } else if (other < 0 || !kind_at(other).feeds() || !kind_at(other ^ 1).passes_mass()) {
        speed += along;
      }
    }
    found.push_back({face, mass_at(speed)});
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
