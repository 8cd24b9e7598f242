#include "case/physical/physical_case.hpp"
#include "case/physical/scales.hpp"
#include "case/vectors.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail {
namespace {

std::string remark_on_step(const Case& description, const Physical& physical, double step) {
  if (description.model.adaptive_step) {
    return fmt::format(" if it were fixed; it adapts, up to {:.3g} s", physical.longest_step());
  }
  const double room = physical.longest_step() / step;
  const bool may_speed_up = has_sites(description) && has_heat(description);
  return description.model.time_step
             ? ""
             : ", limited by " + physical.limits[0].cause +
                   (room > 2 ? fmt::format(R"(; "adaptive" could take up to {:.2g} times that)", room)
                             : (may_speed_up ? R"(; "adaptive" would follow bubbles that pinch off or merge)" : ""));
}

} // namespace

Scales find_scales(const Case& description, const Physical& physical) {
  const SaturatedState& s = physical.state;
  Scales scales;
  if (const double weight = length(description.fluid.gravity) * (s.density.liquid - s.density.vapor); weight > 0) {
    scales.capillary_length = std::sqrt(s.tension / weight);
    scales.departure_diameter =
        physical.superheat > 0 || physical.heat_flux > 0 ? fritz_diameter(description, scales.capillary_length) : 0;
  }
  if (has_heat(description)) {
    scales.jakob = s.density.liquid * s.specific_heat.liquid *
                   std::max({physical.superheat, physical.subcooling, physical.site_superheat}) /
                   (s.density.vapor * s.latent_heat);
    // The layer round one of Scriven's bubbles, from its limits of slow and of fast growth.
    const double radius =
        std::min(physical.smallest_radius.value_or(HUGE_VAL), physical.smallest_seed.value_or(HUGE_VAL));
    if (description.initial.phase == Phase::liquid && radius < HUGE_VAL && scales.jakob > 0) {
      scales.thermal_layer = radius / (1 + 6 / pi * scales.jakob);
    }
  }
  return scales;
}

double compression(const Properties& p) {
  return 3 * physical_of(p).compressing_pressure / p.units.pressure() / physical_of(p).lattice.vapor_inertia;
}

std::vector<Figure> physical_figures(const Case& description, const Properties& p) {
  const Physical& physical = physical_of(p);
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
  list.back().remark = remark_on_step(description, physical, p.units.time);
  add("microlayer_slope", "thickness of the microlayer over its radius", physical.lattice.microlayer_slope);
  add("release_time", "lag of new vapor behind its heat",
      has_heat(description) ? thresholds::release_steps * p.units.time : 0, "s");
  add("vapor_compression", "compression of the vapor, at most", compression(p));
  add("capillary_length", "capillary length", scales.capillary_length, "m");
  add("capillary_length_cells", "capillary length", scales.capillary_length / dx, "cells");
  add("departure_diameter", "departure diameter (Fritz)", scales.departure_diameter, "m");
  add("departure_diameter_cells", "departure diameter (Fritz)", scales.departure_diameter / dx, "cells");
  add("thermal_layer_cells", "thermal layer round the smallest bubble", scales.thermal_layer / dx, "cells");
  add("prandtl", "Prandtl number, liquid", s.viscosity.liquid * s.specific_heat.liquid / s.conductivity.liquid);
  add("prandtl_vapor", "Prandtl number, vapor", s.viscosity.vapor * s.specific_heat.vapor / s.conductivity.vapor);
  add("jakob", "Jakob number, c_p superheat / latent heat",
      s.specific_heat.liquid * std::max(physical.superheat, physical.site_superheat) / s.latent_heat);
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

} // namespace ebullio::detail
