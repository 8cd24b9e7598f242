#include "solver/plan/link_rules.hpp"

namespace ebullio::detail {

int mirrored_direction(int dims, int direction, unsigned axes) {
  Index3 step = lattice_step(dims, direction);
  for (unsigned axis = 0; axis < 3; ++axis) {
    step[axis] *= (axes >> axis & 1U) != 0 ? -1 : 1;
  }
  int found = axes == 0 ? direction : 0;
  while (lattice_step(dims, found) != step) {
    ++found;
  }
  return found;
}

LinkRule arriving_population(const Geometry& geometry, const Index3& cell, int direction) {
  const int dims = geometry.partition.dims();
  const Index3 step = lattice_step(dims, direction);
  const Index3 place = cell - step;
  const Resolved beyond = geometry.resolve(place);
  const BoundaryKind& kind = beyond.kind();
  LinkRule rule = bounce_back(place, cell, direction);
  if (geometry.is_fluid(place)) {
    rule.source = {beyond.cell, mirrored_direction(dims, direction, beyond.mirrored)};
    rule.is_outlet = kind.holds_pressure();
    rule.face = kind.passes_mass() ? beyond.face : -1;
  } else if (kind.blocks() && kind.takes(SurfaceKey::velocity)) {
    const SurfaceCondition moving = geometry.condition_beyond(beyond);
    double speed = 0;
    for (int axis = 0; axis < 3; ++axis) {
      speed += beyond.sign(axis) * step[axis] * moving.velocity[axis];
    }
    rule = rule.plus(moving.inflow.density.times(6 * weight(dims, direction) * speed));
    rule.face = kind.passes_mass() ? beyond.face : -1;
  } else if (kind.blocks() && geometry.description.boundary[beyond.face].wall_rule == WallRule::on_node &&
             geometry.is_fluid(cell + step) && !geometry.resolve(cell + step).kind().ends_domain()) {
    // On the node, what arrives from the fluid turns round within the same step.
    rule.source = arriving_population(geometry, cell, opposite(direction)).source;
  }
  return rule;
}

void population_links(const Geometry& geometry, const Index3& cell, const LinkVisitor& visit) {
  const int dims = geometry.partition.dims();
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 place = cell - lattice_step(dims, direction);
    if (!geometry.partition.block.contains(place) || geometry.solid_at(place) >= 0) {
      visit(arriving_population(geometry, cell, direction));
    }
  }
}

} // namespace ebullio::detail
