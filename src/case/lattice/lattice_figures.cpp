#include "case/lattice/lattice_case.hpp"
#include "case/lattice/room.hpp"
#include "case/vectors.hpp"

#include "boundary/boundary_kind.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

/// Only where they are not those of saturation.
void add_initial_densities(const Case& description, const LatticeProperties& p, std::vector<Figure>& list) {
  const PerPhase reduced = description.initial.temperature.value();
  const auto add = [&](Phase phase, const char* name, const char* label, double density) {
    if (has_phase(description, phase) && !description.initial.file &&
        std::abs(density / p.density_of(phase) - 1) > 1e-3) {
      list.push_back({name, label, density});
    }
  };
  add(Phase::liquid, "initial_liquid_density", "liquid density at the start",
      p.density_of_state(Phase::liquid, reduced.liquid * p.critical_temperature, p.ambient_pressure));
  const double pressure = description.initial.phase == Phase::vapor ? p.ambient_pressure : p.open_pressure;
  add(Phase::vapor, "initial_vapor_density", "vapor density at the start",
      anywhere(description, &BoundaryKind::holds_pressure)
          ? p.density_of_state(Phase::vapor, reduced.vapor * p.critical_temperature, pressure)
          : p.own_phases().vapor_density);
}

} // namespace

std::vector<Figure> lattice_figures(const Case& description, const LatticeProperties& p) {
  const double liquid = p.phases.liquid_density;
  const double vapor = p.phases.vapor_density;
  const auto heat = p.heat<double>(description.fluid);
  const double liquid_cp = heat.specific_heat(liquid) + specific_heat_gap(p.eos, liquid, p.saturation_temperature);
  const double vapor_cp = heat.specific_heat(vapor) + specific_heat_gap(p.eos, vapor, p.saturation_temperature);
  const PerPhase& viscosity = description.fluid.viscosity;
  const double superheat = p.reach.hottest - p.saturation_temperature;
  const double subcooling = p.saturation_temperature - p.reach.coldest;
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
      {"jakob",
       superheat > 0 || subcooling == 0 ? "Jakob number, c_p superheat / latent heat"
                                        : "Jakob number, c_p subcooling / latent heat",
       liquid_cp * (superheat > 0 ? superheat : subcooling) / p.latent_heat}};
  add_initial_densities(description, p, list);
  if (const auto channel = channel_flow(description, p)) {
    list.push_back({"channel_pressure_drop", "laminar pressure drop along the channel", channel->pressure_drop});
    list.push_back({"inlet_subcooling", "subcooling at the inlet's pressure, over Tc", channel->subcooling});
  }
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
    if (has_pool(description)) {
      list.push_back(
          {"departure_diameter", "departure diameter (Fritz)", fritz_diameter(description, capillary_length)});
    }
  }
  return list;
}

} // namespace ebullio::detail
