#include "case/lattice/lattice_case.hpp"
#include "case/vectors.hpp"
#include "physics/pseudopotential/sound_trial.hpp"
#include "physics/thresholds.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

double liquid_conductivity(const Case& description, const LatticeProperties& properties) {
  return properties.heat<double>(description.fluid).conductivity(properties.phases.liquid_density);
}

/// The heat scheme is unstable where the scaled heat capacity is well under 1.
double automatic_capacity_scale(const Case& description, const LatticeProperties& properties) {
  const PerPhase& specific_heat = description.fluid.specific_heat;
  // A rate of the flux far under 1 costs accuracy, so a good conductor is scaled down as far as its vapor allows.
  double scale = std::min(std::max(1.0, liquid_conductivity(description, properties)),
                          thresholds::capacity_margin * properties.reach.thinnest_vapor *
                              std::min(specific_heat.vapor, specific_heat.liquid));
  for (const Solid& solid : description.solids) {
    scale = std::min(scale, solid.heat_capacity.value_or(scale));
  }
  return scale;
}

/// The time correction amplifies short sound waves, and the heat of compression, which comes a step late, feeds long
/// ones. So the correction is dropped, and then the bulk viscosity raised, as far as the liquid needs.
void choose_stabilisers(const Case& description, LatticeProperties& p) {
  const Case::Model& model = description.model;
  const bool feeds_sound = has_heat(description) && !model.frozen_flow;
  const double sound = feeds_sound ? p.reach.adiabatic_sound : 0;
  struct Setting {
    double time_correction, bulk_rate;
  };
  const Setting first{model.time_correction.value_or(sound < thresholds::correction_sound ? 1 : 0),
                      model.rates.bulk.value_or(sound > thresholds::damping_sound ? thresholds::damping_bulk_rate : 1)};
  const Setting second{model.time_correction.value_or(0), first.bulk_rate};
  const Setting third{second.time_correction, model.rates.bulk.value_or(thresholds::damping_bulk_rate)};

  SoundTrial trial;
  trial.dims = description.dimensions();
  trial.eos = p.eos;
  trial.density = p.reach.densest_liquid;
  trial.temperature = p.reach.coldest_liquid;
  trial.viscosity = description.fluid.viscosity.liquid;
  trial.capacity = p.heat<double>(description.fluid, 1 / p.capacity_scale).capacity(trial.density);
  trial.conductivity = liquid_conductivity(description, p) / p.capacity_scale;
  trial.capacity_scale = p.capacity_scale;
  trial.third_rate = model.rates.third;
  trial.fourth_rate = model.rates.fourth;
  trial.flux_lag = p.flux_lag;
  trial.orthogonal_fourth = p.orthogonal_fourth;
  const auto is_stable = [&](const Setting& setting, double speed) {
    p.time_correction = setting.time_correction;
    p.bulk_rate = trial.bulk_rate = setting.bulk_rate;
    // The other heat schemes have no such correction, and are otherwise much like the paper's.
    trial.time_correction =
        heat_scheme_of(description).method == HeatMethod::wang_huang_he ? setting.time_correction : 0;
    return !feeds_sound || !(ripples_grow(trial, 0) || (speed > 0 && ripples_grow(trial, speed)));
  };
  // If nothing will stand boiling's speeds, the case's own must do.
  for (const double speed : {std::max(thresholds::trial_speed, p.reach.fastest_flow), p.reach.fastest_flow}) {
    if (is_stable(first, speed) || is_stable(second, speed) || is_stable(third, speed)) {
      return;
    }
  }
  p.ripples_grow = true;
}

} // namespace

Properties lattice_properties(const Case& description, const FileExtremes& from_file) {
  const Case::Fluid& fluid = description.fluid;
  const Case::Model& model = description.model;
  LatticeProperties p;
  p.eos = make_eos(fluid.eos, fluid.a.value(), fluid.b, fluid.acentric_factor);
  p.eos.attraction_in_derivative = model.pressure_derivative == PressureDerivative::full ? 1 : 0;
  p.critical_temperature = 1 / p.eos.constants.inverse_critical_temperature;
  p.saturation_temperature = fluid.saturation_temperature * p.critical_temperature;
  p.phases = maxwell(p.eos, p.saturation_temperature);
  p.latent_heat = latent_heat(p.eos, p.saturation_temperature, p.phases);
  p.reach = find_reach(description, p.eos, from_file);
  p.capacity_scale = model.capacity_scale ? *model.capacity_scale : automatic_capacity_scale(description, p);
  p.flux_lag = model.flux_lag.value_or(liquid_conductivity(description, p) <= thresholds::flux_lag_conductivity);
  p.orthogonal_fourth = model.orthogonal_fourth.value_or(description.dimensions() == 3 &&
                                                         std::min(fluid.viscosity.liquid, fluid.viscosity.vapor) <
                                                             thresholds::orthogonal_fourth_viscosity);
  choose_stabilisers(description, p);
  p.general_flow = p.bulk_rate != 1 || model.rates.third != 1 || model.rates.fourth != 1 || model.kappa != 0;
  p.general_rates = p.general_flow || keeps_second_moments(description);
  p.interface = solve_flat_interface({p.eos, p.saturation_temperature, p.blend<double>(fluid.viscosity),
                                      1 - p.bulk_rate, 1 - model.rates.third, 1 - model.rates.fourth, model.kappa},
                                     model.sigma);
  // Without a stable interface there is nothing to tune: the user is warned, and gets the paper's fluid's value.
  p.sigma = p.interface ? p.interface->sigma : model.sigma.value_or(thresholds::fallback_sigma);
  p.open_pressure = p.interface ? p.interface->phases.pressure : p.phases.pressure;
  p.ambient_pressure = ambient_pressure(description, p.open_pressure);
  p.isothermal_energy =
      fit_isothermal_energy(p.eos, p.saturation_temperature, p.phases.liquid_density, p.phases.pressure);
  p.phase_limit = p.eos.density_limit;
  Properties shared = static_cast<const Properties&>(p);
  shared.own = p;
  return shared;
}

std::vector<Figure> lattice_figures(const Case& description, const LatticeProperties& p) {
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
