#include "case/lattice/lattice_case.hpp"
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
  trial.third_rate = p.third_rate;
  trial.fourth_rate = model.rates.fourth;
  trial.flux_lag = p.flux_lag;
  trial.orthogonal_fourth = p.orthogonal_fourth;
  const auto is_stable = [&](const Setting& setting, double speed) {
    p.time_correction = setting.time_correction;
    p.bulk_rate = trial.bulk_rate = setting.bulk_rate;
    // The other heat schemes have no such correction, and are otherwise much like the paper's.
    trial.time_correction = has_fused_heat(description, p) ? setting.time_correction : 0;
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

/// Heat that travels far between collisions slips past a contact line, and finite differences then take over. A case
/// that sets the lattice's own keys keeps the lattice.
HeatSchemeEntry choose_heat_scheme(const Case& description, const LatticeProperties& p) {
  const Case::Model& model = description.model;
  const bool is_free = model.thermal == "auto" && !model.frozen_flow &&
                       model.temperature_gradient == Gradient::central && model.rates.heat_bulk == 1 &&
                       model.rates.heat_shear == 1;
  return is_free && heat_path(description, p) > thresholds::longest_heat_path
             ? heat_schemes[static_cast<int>(HeatSchemeId::rk4)]
             : heat_scheme_of(description);
}

/// Bounce-back puts a wall half-way if (1 / s_shear - 1/2) (1 / s_third - 1/2) is 3/16 (Ginzburg and d'Humieres 2003).
/// Under that the paper's rate of 1 is near enough, and the more stable.
double automatic_third_rate(const PerPhase& viscosity) {
  constexpr double half_way = 3.0 / 16;
  return std::max(1.0, 1 / (half_way / (3 * std::min(viscosity.liquid, viscosity.vapor)) + 0.5));
}

} // namespace

FlatInterfaceModel flat_interface_model(const Case& description, const LatticeProperties& p) {
  return {p.eos,           p.saturation_temperature, p.blend<double>(description.fluid.viscosity),
          1 - p.bulk_rate, 1 - p.third_rate,         1 - description.model.rates.fourth,
          p.kappa};
}

LatticeProperties bulk_properties(const Case& description, const FileExtremes& from_file) {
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
  p.automatic_scale = automatic_capacity_scale(description, p);
  p.capacity_scale = model.capacity_scale.value_or(p.automatic_scale);
  p.flux_lag = model.flux_lag.value_or(liquid_conductivity(description, p) <= thresholds::flux_lag_conductivity);
  p.orthogonal_fourth = model.orthogonal_fourth.value_or(description.dimensions() == 3 &&
                                                         std::min(fluid.viscosity.liquid, fluid.viscosity.vapor) <
                                                             thresholds::orthogonal_fourth_viscosity);
  p.heat_scheme = choose_heat_scheme(description, p);
  p.third_rate = model.rates.third.value_or(automatic_third_rate(fluid.viscosity));
  choose_stabilisers(description, p);
  if (p.ripples_grow && !model.rates.third && p.third_rate != 1) { // a wall that slips is the lesser harm
    p.third_rate = 1;
    p.ripples_grow = false;
    choose_stabilisers(description, p);
  }
  return p;
}

Properties lattice_properties(const Case& description, const FileExtremes& from_file) {
  const Case::Model& model = description.model;
  LatticeProperties p = bulk_properties(description, from_file);
  p.kappa = model.kappa;
  p.interface = solve_flat_interface(flat_interface_model(description, p), model.sigma);
  // Without a stable interface there is nothing to tune: the user is warned, and gets the paper's fluid's value.
  p.sigma = p.interface ? p.interface->sigma : model.sigma.value_or(thresholds::fallback_sigma);
  if (model.consistent_kappa) { // it leaves the densities of a flat interface alone
    p.kappa = 1 - 2 * p.sigma;
    p.interface = solve_flat_interface(flat_interface_model(description, p), p.sigma);
  }
  p.general_flow = p.bulk_rate != 1 || p.third_rate != 1 || model.rates.fourth != 1 || p.kappa != 0;
  p.general_rates = p.general_flow || keeps_second_moments(description, p);
  p.open_pressure = p.interface ? p.interface->phases.pressure : p.phases.pressure;
  p.ambient_pressure = ambient_pressure(description, p.open_pressure);
  p.isothermal_energy =
      fit_isothermal_energy(p.eos, p.saturation_temperature, p.phases.liquid_density, p.phases.pressure);
  p.phase_limit = p.eos.density_limit;
  Properties shared = static_cast<const Properties&>(p);
  shared.own = p;
  return shared;
}

} // namespace ebullio::detail
