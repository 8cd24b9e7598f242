#include "solver/plan/link_rules.hpp"

#include "solver/plan/inlet_flows.hpp"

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
  const auto is_on_node = [&](const Resolved& there) {
    return there.blocked() && geometry.description.boundary[there.face].wall_rule == WallRule::on_node;
  };
  LinkRule rule = bounce_back(place, cell, direction);
  if (geometry.is_fluid(place)) {
    rule.source = {beyond.cell, mirrored_direction(dims, direction, beyond.mirrored)};
    rule.is_outlet = kind.holds_pressure();
    rule.face = kind.passes_mass() ? beyond.face : -1;
  } else if (kind.blocks() && kind.takes(SurfaceKey::velocity)) {
    Prescribed mass;
    for (const InletFlow& flow : inlet_flows(geometry, cell, direction)) {
      mass = geometry.sum(mass, flow.mass);
    }
    rule = rule.plus(mass);
    rule.face = kind.passes_mass() ? beyond.face : -1;
  } else if (is_on_node(beyond)) {
    const Resolved ahead = geometry.resolve(cell + step);
    if (geometry.is_fluid(cell + step) && !ahead.kind().ends_domain()) {
      // On the node, what arrives from the fluid turns round within the same step.
      rule.source = arriving_population(geometry, cell, opposite(direction)).source;
    } else if (is_on_node(ahead) && ahead.face / 2 != beyond.face / 2) {
      // Where two such walls meet, a node holds a quarter of a cell, so all four diagonals take what the fluid sends.
      rule.source =
          arriving_population(geometry, cell,
                              mirrored_direction(dims, direction, 1U << static_cast<unsigned>(beyond.face / 2)))
              .source;
    }
  }
  return rule;
}

} // namespace ebullio::detail
