#include "ebullio/solver/link_rules.hpp"

#include "ebullio/solver/slots.hpp"

namespace ebullio::detail {
namespace {

using Addend = LinkRule::Addend;
using Visit = std::function<void(const LinkRule&)>;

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

/// Where the population that reaches a cell along a direction comes from.
LinkRule arriving_population(const Geometry& geometry, const Index3& cell, int direction) {
  const int dims = geometry.partition.dims();
  const Index3 step = lattice_step(dims, direction);
  const Index3 place = cell - step;
  const Resolved beyond = geometry.resolve(place);
  LinkRule rule{{place, direction}, {cell, opposite(direction)}}; // bounce-back
  if (geometry.is_fluid(place)) {
    rule.source = {beyond.cell, mirrored_direction(dims, direction, beyond.mirrored)};
    if (beyond.flow == Flow::open) {
      rule.is_outlet = true;
      rule.face = beyond.face;
    }
  } else if (beyond.flow == Flow::inlet) {
    const Covering inlet = geometry.covering_beyond(beyond);
    rule.addend = Addend::one;
    rule.face = beyond.face;
    for (unsigned axis = 0; axis < 3; ++axis) {
      const int sign = (beyond.mirrored >> axis & 1U) != 0 ? -1 : 1;
      rule.weight += 6 * weight(dims, direction) * inlet.inlet_density * sign * step[axis] * inlet.velocity[axis];
    }
  } else if (beyond.flow == Flow::wall && geometry.description.boundary[beyond.face].wall_rule == WallRule::on_node &&
             geometry.is_fluid(cell + step) && geometry.resolve(cell + step).flow != Flow::open) {
    // On the node, what arrives from the fluid turns round within the same step.
    rule.source = arriving_population(geometry, cell, opposite(direction)).source;
  }
  return rule;
}

void flow_links(const Geometry& geometry, const Index3& cell, const Visit& visit) {
  const int dims = geometry.partition.dims();
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 place = cell - lattice_step(dims, direction);
    if (!geometry.partition.block.contains(place) || geometry.solid_at(place) >= 0) {
      visit(arriving_population(geometry, cell, direction));
    }
  }
}

/// The divergence reads each neighbour's velocity along the way to it.
void velocity_links(const Geometry& geometry, const Index3& cell, const Visit& visit) {
  const int dims = geometry.partition.dims();
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 step = lattice_step(dims, direction);
    const Index3 place = cell + step;
    if (geometry.partition.block.contains(place) && geometry.solid_at(place) < 0) {
      continue;
    }
    const auto image = velocity_image(geometry, place);
    for (int axis = 0; axis < dims; ++axis) {
      const int slot = ScratchSlots(dims).velocity + axis;
      // A solid cell of the block has its zero from the collision.
      if (step[axis] != 0 && (image || !geometry.partition.block.contains(place))) {
        const VelocityImage given = image.value_or(VelocityImage{cell, {}, {}});
        LinkRule rule{{place, slot}, {given.source, slot}, given.scale[axis], Addend::one, given.offset[axis]};
        rule.is_shared = true;
        visit(rule);
      }
    }
  }
}

/// The heat scheme reads the temperature and the flux beyond one side of a cell.
void heat_links(const Geometry& geometry, const Index3& cell, int axis, int side, const Visit& visit) {
  const ScratchSlots slots(geometry.partition.dims());
  const Index3 place = shifted(cell, axis, side);
  const auto copy_of = [&](const Index3& source, int slot) { return LinkRule{{place, slot}, {source, slot}}; };
  const auto reflect = [&](int slot, double scale, const Heating& addend) {
    LinkRule rule{{place, slot}, {cell, slot}, scale, Addend::heating, 1, addend};
    if (!addend.varies()) {
      rule.weight = addend.at(0);
      rule.addend = Addend::one;
    }
    visit(rule);
  };
  const Index3 across = geometry.resolve(place).cell;
  const auto contact = contact_at(geometry, cell, axis, side);
  if (!contact || !contact->on_face) {
    visit(copy_of(across, slots.temperature));
    visit(copy_of(across, slots.heat_flux + axis));
  } else if (contact->kind == ContactKind::temperature) { // anti-bounce-back
    reflect(slots.temperature, -1, contact->value.plus(-geometry.properties.saturation_temperature).times(2));
    visit(copy_of(cell, slots.heat_flux + axis));
  } else if (contact->kind == ContactKind::heat_flux) { // bounce-back, with the flux added
    visit(copy_of(cell, slots.temperature));
    reflect(slots.heat_flux + axis, -1, contact->value.times(-2 * side / geometry.properties.capacity_scale));
  } else { // behind a wall node the temperature runs straight on
    visit({{place, slots.temperature},
           {cell, slots.temperature},
           2,
           Addend::item,
           -1,
           {},
           {shifted(cell, axis, -side), slots.temperature}});
    visit(copy_of(cell, slots.heat_flux + axis));
  }
}

} // namespace

void for_each_link(const Geometry& geometry, const Index3& cell, const Visit& visit) {
  const CellKind kind = geometry.kind_at(cell);
  if (kind < conducting_cell && !geometry.description.model.frozen_flow) {
    flow_links(geometry, cell, visit);
  }
  if (kind == fluid_cell && !geometry.description.model.frozen_flow && has_fused_heat(geometry.description)) {
    velocity_links(geometry, cell, visit);
  }
  for (int face = 0; kind != held_cell && face < 2 * geometry.partition.dims(); ++face) {
    const int side = face % 2 == 0 ? -1 : 1;
    if (!geometry.partition.block.contains(shifted(cell, face / 2, side)) && has_fused_heat(geometry.description)) {
      heat_links(geometry, cell, face / 2, side, visit);
    }
  }
}

} // namespace ebullio::detail
