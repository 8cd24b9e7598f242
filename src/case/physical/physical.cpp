#include "case/physical/physical.hpp"

#include "case/file/quantities.hpp"
#include "case/lattice/heat_schemes.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"
#include "physics/number.hpp"
#include "physics/thresholds.hpp"
#include <utility>

namespace ebullio::detail {
namespace {

/// The next value down that divides round times evenly.
double round_step(double limit) {
  const double decade = std::pow(10, std::floor(std::log10(limit)));
  double step = decade;
  for (const double mantissa : {1.25, 1.6, 2.0, 2.5, 3.125, 4.0, 5.0, 6.25, 8.0}) {
    step = mantissa * decade <= limit ? mantissa * decade : step;
  }
  return tidied(step);
}

/// Without the last bits of the division, so that a shape meant to end between two cells does.
double whole_if_near(double value) { return std::abs(value) < 1e6 ? std::round(value * 1e9) / 1e9 : value; }

/// Schrage's, for a vapor whose every molecule sticks. Where the pressure is not given, Trouton's rule stands in for
/// the ideal gas.
double kinetic_resistance(const SaturatedState& s) {
  constexpr double trouton = 10.5;
  const double gas_energy = s.pressure > 0 ? s.pressure / s.density.vapor : s.latent_heat / trouton;
  return s.temperature * std::sqrt(2 * pi * gas_energy) / (2 * s.density.vapor * s.latent_heat * s.latent_heat);
}

} // namespace

Physical derive_physical(const Case& description, const FileExtremes& from_file, Units& units) {
  Physical found;
  const SaturatedState& state = found.state = state_of(description.real_fluid);
  const double inertia = description.model.vapor_inertia.value_or(
      std::max(state.density.vapor, thresholds::inertia_floor * state.density.liquid));
  LatticeFluid& lattice = found.lattice;
  units.length = description.domain.cell_size.value();
  if (has_heat(description)) {
    found.contact_line_resistance = description.model.contact_line_resistance.value_or(kinetic_resistance(state));
    lattice.interface_depth = state.conductivity.liquid * found.contact_line_resistance / units.length;
    lattice.microlayer_slope = description.model.microlayer ? microlayer_slope(description).value() : 0;
  }
  found.limits = find_step_limits(description, from_file, inertia, found);

  units.time = description.model.time_step.value_or(
      tidied(description.model.time_step_factor * round_step(found.limits.at(0).time_step)));
  units.density = state.density.liquid;
  if (description.domain.axisymmetric) {
    units.girth = 2 * pi * static_cast<double>(description.domain.cells[0]) * units.length;
  }
  units.heat_capacity = has_heat(description) ? state.density.liquid * state.specific_heat.liquid : 1;
  // The state's pressure counts from that of the open faces, to keep its digits.
  units.pressure_origin = found.least_pressure;

  const double diffusivity = units.length * units.speed();
  lattice.vapor_density = state.density.vapor / units.density;
  lattice.vapor_inertia = inertia / units.density;
  lattice.tension = state.tension / (units.pressure() * units.length);
  lattice.viscosity = {state.viscosity.liquid / (units.density * diffusivity),
                       state.viscosity.vapor / (units.density * diffusivity)};
  for (int axis = 0; axis < 3; ++axis) {
    lattice.gravity[axis] = description.fluid.gravity[axis] * units.time / units.speed();
  }
  if (has_heat(description)) {
    lattice.conductivity = {state.conductivity.liquid / (units.heat_capacity * diffusivity),
                            state.conductivity.vapor / (units.heat_capacity * diffusivity)};
    lattice.vapor_capacity = state.density.vapor * state.specific_heat.vapor / units.heat_capacity;
    lattice.latent_heat = state.latent_heat / state.specific_heat.liquid;
    lattice.thermal_expansion = state.thermal_expansion;
    lattice.neutral_excess = description.initial.temperature.value_or(state.temperature).liquid - state.temperature;
  }
  return found;
}

std::optional<double> microlayer_slope(const Case& description) {
  constexpr double in_water = 4.46e-3; // Utaka, Kashiwabara and Ozaki (2013)
  const auto& name = description.real_fluid.name;
  return !description.model.microlayer_slope && name && find_fluid(*name).name == "water"
             ? in_water
             : description.model.microlayer_slope;
}

Case in_cells(Case description) {
  if (!description.domain.cell_size) {
    return description;
  }
  const double dx = *description.domain.cell_size;
  const auto convert = [&](double& length) { length = whole_if_near(length / dx); };
  for_each_shape(description, [&](Shape& shape, const std::string& /*key*/) {
    for (Vec3* vector : {&shape.center, &shape.min, &shape.max, &shape.start, &shape.end, &shape.point, &shape.offset,
                         &shape.repeat.spacing}) {
      std::for_each(vector->begin(), vector->end(), convert);
    }
    convert(shape.radius);
    convert(shape.end_radius);
    shape.scale /= shape.kind == ShapeKind::mesh || shape.kind == ShapeKind::voxels ? dx : 1;
  });
  for_each_owner(description, [&](auto& owner, int /*surface*/) {
    convert(owner.noise.size);
    for_each_seed(owner.nucleation, [&](Seed& seed) { convert(seed.radius.value()); });
    for (Site& site : owner.nucleation.sites) {
      std::for_each(site.position.begin(), site.position.end(), convert);
      std::for_each(site.repeat.spacing.begin(), site.repeat.spacing.end(), convert);
    }
    if (auto& sites = owner.nucleation.scattered) {
      sites->density *= dx * dx;
      for (std::size_t i = 0; sites->density_curve && i < sites->density_curve->values.size(); ++i) {
        sites->density_curve->values[i] *= dx * dx;
      }
    }
  });
  convert(description.initial.thermal_layer);
  return description;
}

double time_of(double steps, const Units& units) { return tidied(steps * units.time); }

void count_steps(Case& description, const Units& units) {
  const auto count = [&](const std::optional<double>& time, std::int64_t& steps) {
    if (time) {
      // Only a time of 0 gives no steps.
      steps = *time > 0 ? std::llround(std::clamp(*time / units.time, 1.0, static_cast<double>(limits::steps))) : 0;
    }
  };
  Case::Output& output = description.output;
  count(description.run.time, description.run.steps);
  count(output.series_time, output.series_every);
  count(output.bubbles_time, output.bubbles_every);
  count(output.fields_time, output.fields_every);
  count(output.checkpoint_time, output.checkpoint_every);
}

Case in_lattice_units(Case description, const Units& units) {
  if (!description.domain.cell_size) {
    return description;
  }
  description = in_cells(std::move(description));
  const auto convert_speed = [&](Vec3& velocity) {
    for (double& component : velocity) {
      component /= units.speed();
    }
  };
  const auto convert_timeline = [&](std::optional<Timeline>& timeline, double unit) {
    if (!timeline) {
      return;
    }
    if (!timeline->times.empty()) {
      timeline->steps = std::exchange(timeline->times, {});
      for (double& step : timeline->steps) {
        step /= units.time;
      }
    }
    for (double& value : timeline->values) {
      value /= unit;
    }
  };
  const auto convert_surface = [&](Surface& surface) {
    convert_timeline(surface.temperature, 1);
    convert_timeline(surface.heat_flux, units.heat_flux());
    if (surface.velocity) {
      convert_speed(*surface.velocity);
    }
    if (surface.pressure) {
      surface.pressure = (*surface.pressure - units.pressure_origin) / units.pressure();
    }
  };
  for_each_owner(description, [&](auto& owner, int /*surface*/) {
    convert_surface(owner);
    std::for_each(owner.patches.begin(), owner.patches.end(), convert_surface);
    owner.noise.heat_flux /= units.heat_flux();
    for_each_seed(owner.nucleation, [&](Seed& seed) { seed.wait /= units.time; });
  });
  convert_speed(description.initial.velocity);
  description.initial.preheat /= units.time;
  const PerPhase initial = description.initial.temperature.value_or(state_of(description.real_fluid).temperature);
  description.initial.temperature = initial;
  for (Solid& solid : description.solids) {
    const double source = units.heat_capacity / units.time;
    convert_timeline(solid.heat_source, source);
    convert_timeline(solid.power, source * units.volume(description.dimensions()));
    if (solid.conductivity) {
      solid.conductivity = *solid.conductivity / units.conductivity();
      solid.heat_capacity = solid.heat_capacity.value() / units.heat_capacity;
      solid.initial_temperature = solid.initial_temperature.value_or(
          description.initial.phase == Phase::liquid ? initial.liquid : initial.vapor);
    }
  }
  return description;
}

} // namespace ebullio::detail
