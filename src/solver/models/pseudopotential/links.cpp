#include "solver/models/pseudopotential/links.hpp"

#include "case/lattice/pool.hpp"
#include "solver/models/pseudopotential/fields.hpp"
#include "solver/models/pseudopotential/parameters.hpp"

namespace ebullio::detail::pseudopotential {
namespace {

/// Which way is out of the open face that a place lies beyond, along an axis. It is 0 at any other place, and at an
/// edge.
int outward_at(const Geometry& geometry, const Index3& place, int axis) {
  const Resolved beyond = geometry.resolve(place);
  const bool is_face = std::count(beyond.crossed.begin(), beyond.crossed.end(), -1) == 2;
  return is_face && geometry.is_fluid(place) && beyond.kind().holds_pressure() ? -beyond.inward()[axis] : 0;
}

/// For those populations of a cell that do not come straight from the block's fluid.
void population_links(const Geometry& geometry, const Index3& cell, const LinkVisitor& visit) {
  const int dims = geometry.partition.dims();
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 place = cell - lattice_step(dims, direction);
    if (!geometry.partition.block.contains(place) || geometry.solid_at(place) >= 0) {
      const LinkRule rule = arriving_population(geometry, cell, direction);
      visit(rule.is_outlet ? rule.plus(outlet_density, weight(dims, direction)) : rule);
    }
  }
}

/// The divergence reads each neighbour's velocity along the way to it.
void velocity_links(const Geometry& geometry, const ScratchFields& out, const Index3& cell, const LinkVisitor& visit) {
  const int dims = geometry.partition.dims();
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 step = lattice_step(dims, direction);
    const Index3 place = cell + step;
    if (geometry.partition.block.contains(place) && geometry.solid_at(place) < 0) {
      continue;
    }
    const auto image = velocity_image(geometry, place);
    for (int axis = 0; axis < dims; ++axis) {
      const int field = out.velocity + axis;
      // A solid cell of the block has its zero from the collision.
      if (step[axis] != 0 && (image || !geometry.partition.block.contains(place))) {
        const VelocityImage given = image.value_or(VelocityImage{cell, {}, {}});
        LinkRule rule = LinkRule{{place, field}, {given.source, field}, given.scale[axis]}.plus(
            Prescribed::constant(given.offset[axis]));
        if (const int outward = outward_at(geometry, place, axis); outward != 0) {
          rule = rule.plus(outlet_velocity, outward);
        }
        rule.is_shared = true;
        visit(rule);
      }
    }
  }
}

/// The heat scheme reads the temperature and the flux beyond one side of a cell.
void heat_links(const Geometry& geometry, const ScratchFields& out, const Index3& cell, int axis, int side,
                const LinkVisitor& visit) {
  const Index3 place = shifted(cell, axis, side);
  const int flux = out.heat_flux + axis;
  const auto contact = contact_at(geometry, cell, axis, side);
  const auto visit_temperatures = [&](const auto& rule_for) {
    visit(rule_for(out.temperature));
    visit(rule_for(out.sourced));
  };
  const bool on_face = contact && contact->on_face;
  const Index3 across = on_face ? cell : geometry.resolve(place).cell;
  if (keeps_second_moments(geometry.description, lattice_of(geometry.properties))) {
    const bool is_held = on_face && contact->kind == ContactKind::temperature;
    visit((is_held ? reflected : copied)(place, across, out.heat_second + axis));
  }
  if (!on_face) {
    visit_temperatures([&](int field) { return copied(place, across, field); });
    visit(copied(place, across, flux));
  } else if (contact->kind == ContactKind::temperature) {
    const Prescribed excess = contact->value.plus(-geometry.properties.saturation_temperature);
    visit_temperatures([&](int field) { return anti_bounce_back(place, cell, field, excess); });
    visit(copied(place, cell, flux));
  } else if (contact->kind == ContactKind::heat_flux) { // bounce-back, with the flux added
    visit_temperatures([&](int field) { return copied(place, cell, field); });
    visit(reflected(place, cell, flux)
              .plus(contact->value.times(-2 * side / lattice_of(geometry.properties).capacity_scale)));
  } else { // behind a wall node the temperature runs straight on
    visit_temperatures([&](int field) {
      LinkRule extrapolation{{place, field}, {cell, field}, 2};
      extrapolation.addend = LinkRule::Addend::field;
      extrapolation.other = {shifted(cell, axis, -side), field};
      extrapolation.weight = -1;
      return extrapolation;
    });
    visit(copied(place, cell, flux));
  }
}

/// What the flow's energy needs of a neighbour: with rough surfaces also its density, and along the diagonals too.
/// A solid of the block has both values, and no mass crosses to it.
void energy_links(const Geometry& geometry, const ScratchFields& out, const Index3& cell, const LinkVisitor& visit) {
  const bool by_links = has_rough_surfaces(geometry);
  for (int direction = 1; direction < (by_links ? direction_count(out.dims) : 2 * out.dims + 1); ++direction) {
    const Index3 place = cell + lattice_step(out.dims, direction);
    if (geometry.partition.block.contains(place)) {
      continue;
    }
    const Index3 across = geometry.resolve(place).cell;
    const auto given = entering_at(geometry, place);
    const auto share = [&](LinkRule rule) {
      rule.is_shared = by_links;
      visit(rule);
    };
    const double scale = lattice_of(geometry.properties).capacity_scale;
    share(given ? fixed_value(place, cell, out.energy, given->energy.times(1 / scale))
                : copied(place, across, out.energy));
    if (by_links) {
      share(given ? fixed_value(place, cell, out.density, given->density) : copied(place, across, out.density));
    }
    if (direction <= 2 * out.dims) { // at a wall the cell's own owed heat stands beyond it, so that none crosses
      visit(copied(place, across, out.owed));
    }
  }
}

void cell_links(const Geometry& geometry, const ScratchFields& out, const Index3& cell, const LinkVisitor& visit) {
  const CellKind kind = geometry.kind_at(cell);
  const bool flows = !geometry.description.model.frozen_flow;
  if (kind < conducting_cell && flows) {
    population_links(geometry, cell, visit);
  }
  if (!has_heat(geometry.description)) {
    return;
  }
  if (kind == fluid_cell && flows) {
    velocity_links(geometry, out, cell, visit);
    energy_links(geometry, out, cell, visit);
  }
  for (int face = 0; kind != isothermal_cell && face < 2 * geometry.partition.dims(); ++face) {
    const int side = face % 2 == 0 ? -1 : 1;
    const Index3 place = shifted(cell, face / 2, side);
    if (!geometry.partition.block.contains(place) &&
        has_fused_heat(geometry.description, lattice_of(geometry.properties))) {
      heat_links(geometry, out, cell, face / 2, side, visit);
    }
  }
}

Outlet outlet_at(const Geometry& geometry, const Outside& outside, const Pool& pool, const Index3& place) {
  const Outside::Column column = outside.column_over(place);
  Outlet found{column.pressure + pool.head(std::max(column.liquid, 0.0)), 0};
  for (int axis = 0; axis < geometry.partition.dims() && outside.has_phase; ++axis) {
    if (const int side = outward_at(geometry, place, axis); side != 0) {
      const auto [least, greatest] = outside.entering({geometry.resolve(place).cell, axis, side});
      found.phase = least > 0.5 ? 1 : (greatest < 0.5 ? -1 : 0);
    }
  }
  return found;
}

} // namespace

std::optional<Inflow> entering_at(const Geometry& geometry, const Index3& place) {
  const Resolved beyond = geometry.resolve(place);
  const Inflow inflow = beyond.kind().feeds() ? geometry.condition_beyond(beyond).inflow : Inflow{};
  return inflow.energy ? std::optional(inflow) : std::nullopt;
}

StepRules step_rules(const Geometry& geometry, const Outside& outside) {
  const StateFields in(geometry.partition.dims(), lattice_of(geometry.properties).general_rates);
  const ScratchFields out(in.dims, in.general);
  // Liquid that rests has no weight.
  const Pool pool(geometry.description, lattice_of(geometry.properties),
                  outside.resting_phase() == Phase::vapor ? outside.gravity() : 0);
  return {in,
          out,
          in.density,
          in.temperature,
          Ghosts::has_outlets,
          [&geometry, out](const Index3& cell, const LinkVisitor& visit) { cell_links(geometry, out, cell, visit); },
          in.dims == 3,
          in.momentum,
          [&geometry, outside, pool](const Index3& place) { return outlet_at(geometry, outside, pool, place); }};
}

} // namespace ebullio::detail::pseudopotential
