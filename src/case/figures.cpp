#include "case/advice.hpp"
#include "case/checks/checks.hpp"
#include "case/file/quantities.hpp"

namespace ebullio::detail {

double fritz_diameter(const Case& description, double capillary_length) {
  double angle = description.solids.empty() ? 90 : description.solids[0].contact_angle.value_or(90);
  double heaviest = 0;
  for (int face = 0; face < 2 * description.dimensions(); ++face) {
    const double load = description.fluid.gravity[face / 2] * (face % 2 == 0 ? -1 : 1);
    if (description.solids.empty() && kind_of(description.boundary[face]).wets() && load > heaviest) {
      heaviest = load;
      angle = description.boundary[face].contact_angle.value_or(on_node_angle);
    }
  }
  return fritz_diameter(angle, capillary_length);
}

std::vector<Choice> choices(const Case& description, const Properties& p) {
  const Case::Model& model = description.model;
  if (p.physical) {
    return {{"model.time_step", p.units.time, !model.time_step},
            {"model.vapor_inertia", tidied(p.physical->lattice.vapor_inertia * p.units.density), !model.vapor_inertia},
            {"model.contact_line_resistance", p.physical->contact_line_resistance, !model.contact_line_resistance}};
  }
  return {{"model.sigma", p.sigma, !model.sigma},
          {"model.capacity_scale", p.capacity_scale, !model.capacity_scale},
          {"model.time_correction", p.time_correction, !model.time_correction},
          {"model.flux_lag", p.flux_lag, !model.flux_lag.has_value()},
          {"model.orthogonal_fourth", p.orthogonal_fourth, !model.orthogonal_fourth.has_value()},
          {"model.rates.bulk", p.bulk_rate, !model.rates.bulk}};
}

SchemeSwitches scheme_switches(const Case& description, const Properties& p) {
  SchemeSwitches switches;
  for (const Choice& choice : choices(description, p)) {
    // These follow the case smoothly, and change no scheme.
    if (choice.is_automatic && !p.physical && choice.key != "model.sigma" && choice.key != "model.capacity_scale") {
      switches[choice.key] = std::visit([](const auto& value) { return fmt::format("{}", value); }, choice.value);
    }
  }
  return switches;
}

std::vector<Figure> figures(const Case& description, const Properties& p) {
  if (p.physical) {
    return physical_figures(description, p);
  }
  const double liquid = p.phases.liquid_density;
  const double vapor = p.phases.vapor_density;
  const auto heat = p.heat<double>(description.fluid);
  const double liquid_cp = heat.specific_heat(liquid) + specific_heat_gap(p.eos, liquid, p.saturation_temperature);
  const double vapor_cp = heat.specific_heat(vapor) + specific_heat_gap(p.eos, vapor, p.saturation_temperature);
  const PerPhase& viscosity = description.fluid.viscosity;
  const double superheat = p.reach.hottest - p.saturation_temperature;
  std::vector<Figure> list{
      {"critical_temperature", "critical temperature Tc", p.critical_temperature},
      {"liquid_density", "liquid density", liquid},
      {"vapor_density", "vapor density", vapor},
      {"density_ratio", "density ratio", liquid / vapor},
      {"saturation_pressure", "saturation pressure", p.phases.pressure},
      {"open_pressure", "the same, on the lattice", p.open_pressure},
      {"latent_heat", "latent heat", p.latent_heat},
      {"liquid_cp", "c_p of the liquid", liquid_cp},
      {"vapor_cp", "c_p of the vapor", vapor_cp},
      {"sigma", "model.sigma", p.sigma},
      {"capacity_scale", "model.capacity_scale", p.capacity_scale},
      {"time_correction", "model.time_correction", p.time_correction},
      {"bulk_rate", "model.rates.bulk", p.bulk_rate},
      {"heat_path", "heat's path between collisions, liquid", heat_path(description, p)},
      {"prandtl", "Prandtl number, liquid", viscosity.liquid * liquid * liquid_cp / heat.conductivity(liquid)},
      {"prandtl_vapor", "Prandtl number, vapor", viscosity.vapor * vapor * vapor_cp / heat.conductivity(vapor)},
      {"jakob", "Jakob number, c_p superheat / latent heat", liquid_cp * superheat / p.latent_heat}};
  if (!p.interface) {
    return list;
  }
  const double tension = p.interface->surface_tension;
  const double weight = length(description.fluid.gravity) * (liquid - vapor);
  const auto& cells = description.domain.cells;
  const auto narrowest = static_cast<double>(*std::min_element(cells.begin(), cells.end()));
  list.push_back({"surface_tension", "surface tension", tension});
  list.push_back({"interface_width", "interface width", p.interface->width});
  list.push_back({"bond", "Bond number, on the domain's smallest size", weight * narrowest * narrowest / tension});
  if (weight > 0) {
    const double capillary_length = std::sqrt(tension / weight);
    list.push_back({"capillary_length", "capillary length", capillary_length});
    list.push_back({"departure_diameter", "departure diameter (Fritz)", fritz_diameter(description, capillary_length)});
  }
  return list;
}

} // namespace ebullio::detail
