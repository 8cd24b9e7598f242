#include "case/advice.hpp"
#include "case/checks/checks.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail {
namespace {

/// The sizes that the grid must resolve, in metres. Those that the case has none of are 0.
struct Scales {
  double capillary_length = 0, departure_diameter = 0, thermal_layer = 0, jakob = 0;
};

Scales find_scales(const Case& description, const Physical& physical) {
  const SaturatedState& s = physical.state;
  Scales scales;
  if (const double weight = length(description.fluid.gravity) * (s.density.liquid - s.density.vapor); weight > 0) {
    scales.capillary_length = std::sqrt(s.tension / weight);
    scales.departure_diameter =
        physical.superheat > 0 || physical.heat_flux > 0 ? fritz_diameter(description, scales.capillary_length) : 0;
  }
  if (has_heat(description)) {
    scales.jakob = s.density.liquid * s.specific_heat.liquid * std::max(physical.superheat, physical.subcooling) /
                   (s.density.vapor * s.latent_heat);
    // The layer round one of Scriven's bubbles, from its limits of slow and of fast growth.
    if (description.initial.phase == Phase::liquid && physical.smallest_radius && scales.jakob > 0) {
      scales.thermal_layer = *physical.smallest_radius / (1 + 6 / pi * scales.jakob);
    }
  }
  return scales;
}

double compression(const Properties& p) {
  return 3 * p.physical->compressing_pressure / p.units.pressure() / p.physical->lattice.vapor_inertia;
}

void advise_on_step(const Properties& p, std::vector<Advice>& found) {
  const LatticeFluid& lattice = p.physical->lattice;
  if (compression(p) > 1.001 * thresholds::vapor_compression) {
    found.push_back(
        {"model.time_step",
         fmt::format(R"(the vapor would be compressed by about {:.0f}%, and should be by {:g}% at most: use "auto")",
                     100 * compression(p), 100 * thresholds::vapor_compression)});
  }
  for (const StepLimit& limit : p.physical->limits) {
    if (!limit.compresses && p.units.time > 1.001 * limit.time_step) {
      found.push_back(
          {"model.time_step",
           fmt::format(
               R"(this is {:.3g} times the limit set by {}, so the run is less accurate and may diverge: use "auto")",
               p.units.time / limit.time_step, limit.cause)});
    }
  }
  if (const double viscosity = std::min(lattice.viscosity.liquid, lattice.viscosity.vapor / lattice.vapor_inertia);
      viscosity < thresholds::least_viscosity) {
    found.push_back(
        {"domain.cell_size",
         fmt::format(
             "the viscosity is only {:.2g} in lattice units, under the {:g} that is known to be stable, and thin "
             "viscous layers are not resolved: use smaller cells",
             viscosity, thresholds::least_viscosity)});
  }
}

void advise_on_grid(const Case& description, const Properties& p, std::vector<Advice>& found) {
  const Scales scales = find_scales(description, *p.physical);
  const auto check_size = [&](const char* what, double size, double least) {
    if (size > 0 && size < least * p.units.length) {
      found.push_back(
          {"domain.cell_size",
           fmt::format(
               "the grid cannot resolve {}, which is {:.2g} cells and needs {:g}: use cells of {:.2g} m or less", what,
               size / p.units.length, least, size / least)});
    }
  };
  check_size("the capillary length", scales.capillary_length, thresholds::resolved_capillary_length);
  check_size("the radius of the smallest region", p.physical->smallest_radius.value_or(0), thresholds::resolved_radius);
  if (scales.jakob > thresholds::greatest_jakob && scales.thermal_layer > 0 &&
      scales.thermal_layer < thresholds::resolved_thermal_layer * p.units.length) {
    found.push_back(
        {"domain.cell_size", fmt::format("the Jakob number by volume is {:.3g}, and past {:g} a bubble whose thermal "
                                         "layer is not resolved grows at a speed that the grid sets: use cells of "
                                         "{:.2g} m or less, less superheat, or a higher pressure",
                                         scales.jakob, thresholds::greatest_jakob,
                                         scales.thermal_layer / thresholds::resolved_thermal_layer)});
  }
  for_each_owner(description, [&](const auto& owner, int surface) {
    double least = HUGE_VAL;
    for_each_seed(owner.nucleation,
                  [&](const Seed& seed) { least = std::min(least, seed.radius.value() / p.units.length); });
    if (least < 0.7 * thresholds::seed_radius) {
      found.push_back(
          {surface_key(surface), fmt::format("a seed of {:.2g} cells in radius may dissolve before it grows: give "
                                             "its site a radius of {:g} cells",
                                             least, thresholds::seed_radius)});
    }
  });
  // A wall's superheat is felt only at the bubble's foot, so this is for a bubble that is all in such liquid.
  const double own =
      description.initial.temperature.value_or(p.saturation_temperature).liquid - p.saturation_temperature;
  if (std::abs(own) > 0.5 * std::max(p.physical->superheat, p.physical->subcooling)) {
    check_size("the thermal layer round the smallest bubble", scales.thermal_layer, thresholds::resolved_thermal_layer);
  }
}

void advise_on_room(const Case& description, const Physical& physical, std::vector<Advice>& found) {
  const Case::Initial& initial = description.initial;
  const auto is_other = [&](const Region& region) { return region.phase != initial.phase; };
  bool has_interface =
      initial.file || has_sites(description) || std::any_of(initial.regions.begin(), initial.regions.end(), is_other);
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& /*key*/) {
    has_interface = has_interface || surface.phase.value_or(initial.phase) != initial.phase;
  });
  const bool is_driven = physical.superheat > 0 || physical.subcooling > 0 || physical.heat_flux > 0;
  if (!anywhere(description, &BoundaryKind::holds_pressure) &&
      ((is_driven && has_interface) || anywhere(description, &BoundaryKind::feeds))) {
    found.push_back(
        {"boundary",
         "the box is closed, so vapor has nowhere to go or to come from, and will only be squeezed or stretched: "
         "open a face"});
  }
  if (!has_interface && (initial.phase == Phase::liquid ? physical.superheat : physical.subcooling) > 0) {
    found.push_back({"initial.region", "there is no interface, and nothing nucleates by itself: for a change of phase, "
                                       "seed a region of the other one, or give the heater nucleation sites"});
  }
}

} // namespace

std::vector<Figure> physical_figures(const Case& description, const Properties& p) {
  const Physical& physical = *p.physical;
  const SaturatedState& s = physical.state;
  const Scales scales = find_scales(description, physical);
  const double dx = p.units.length;
  std::vector<Figure> list;
  const auto add = [&](const char* name, const char* label, double value, const char* unit = "") {
    if (value > 0 && std::isfinite(value)) {
      list.push_back({name, label, value, unit});
    }
  };
  add("saturation_pressure", "pressure", s.pressure, "Pa");
  add("saturation_temperature", "saturation temperature", s.temperature, "K");
  add("liquid_density", "liquid density", s.density.liquid, "kg/m^3");
  add("vapor_density", "vapor density", s.density.vapor, "kg/m^3");
  add("vapor_inertia", "vapor density, for its inertia alone", physical.lattice.vapor_inertia * p.units.density,
      "kg/m^3");
  add("density_ratio", "density ratio", s.density.liquid / s.density.vapor);
  add("liquid_viscosity", "dynamic viscosity, liquid", s.viscosity.liquid, "Pa s");
  add("vapor_viscosity", "dynamic viscosity, vapor", s.viscosity.vapor, "Pa s");
  add("liquid_conductivity", "conductivity, liquid", s.conductivity.liquid, "W/(m K)");
  add("vapor_conductivity", "conductivity, vapor", s.conductivity.vapor, "W/(m K)");
  add("liquid_cp", "c_p of the liquid", s.specific_heat.liquid, "J/(kg K)");
  add("vapor_cp", "c_p of the vapor", s.specific_heat.vapor, "J/(kg K)");
  add("latent_heat", "latent heat", s.latent_heat, "J/kg");
  add("surface_tension", "surface tension", s.tension, "N/m");
  if (s.thermal_expansion != 0 && has_heat(description)) {
    list.push_back({"thermal_expansion", "thermal expansion of the liquid", s.thermal_expansion, "1/K"});
  }
  add("contact_line_resistance", "resistance of the interface at a contact line", physical.contact_line_resistance,
      "m^2 K/W");
  add("cell_size", "cell size", dx, "m");
  add("time_step", "time step", p.units.time, "s");
  add("vapor_compression", "compression of the vapor, at most", compression(p));
  add("capillary_length", "capillary length", scales.capillary_length, "m");
  add("capillary_length_cells", "capillary length", scales.capillary_length / dx, "cells");
  add("departure_diameter", "departure diameter (Fritz)", scales.departure_diameter, "m");
  add("departure_diameter_cells", "departure diameter (Fritz)", scales.departure_diameter / dx, "cells");
  add("thermal_layer_cells", "thermal layer round the smallest bubble", scales.thermal_layer / dx, "cells");
  add("prandtl", "Prandtl number, liquid", s.viscosity.liquid * s.specific_heat.liquid / s.conductivity.liquid);
  add("prandtl_vapor", "Prandtl number, vapor", s.viscosity.vapor * s.specific_heat.vapor / s.conductivity.vapor);
  add("jakob", "Jakob number, c_p superheat / latent heat",
      s.specific_heat.liquid * physical.superheat / s.latent_heat);
  add("jakob_by_volume", "Jakob number by volume", scales.jakob);
  const double diameter = 2 * physical.smallest_radius.value_or(0);
  const double gravity = length(description.fluid.gravity);
  const double weight = gravity * (s.density.liquid - s.density.vapor);
  add("bond", "Bond number, on the smallest diameter", weight * diameter * diameter / s.tension);
  add("ohnesorge", "Ohnesorge number, on that diameter",
      s.viscosity.liquid / std::sqrt(s.density.liquid * s.tension * diameter));
  add("morton", "Morton number",
      weight * std::pow(s.viscosity.liquid, 4) / (std::pow(s.density.liquid, 2) * std::pow(s.tension, 3)));
  return list;
}

std::vector<Advice> physical_advice(const Case& description, const Properties& p) {
  std::vector<Advice> found;
  advise_on_step(p, found);
  advise_on_grid(description, p, found);
  advise_on_room(description, *p.physical, found);
  return found;
}

} // namespace ebullio::detail
