#include "ebullio/case/properties.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

/// Every temperature that the case sets, as a fraction of Tc.
std::vector<double> temperatures_in(const Case& description) {
  const PerPhase initial = description.initial.temperature.value_or(description.fluid.saturation_temperature);
  std::vector<double> found{description.fluid.saturation_temperature, initial.liquid, initial.vapor};
  const auto add = [&](const Surface& surface) {
    if (surface.temperature) {
      found.insert(found.end(), surface.temperature->values.begin(), surface.temperature->values.end());
    }
  };
  for (const Region& region : description.initial.regions) {
    found.push_back(region.temperature.value_or(found[0]));
  }
  for (const Face& face : description.boundary) {
    add(face);
    std::for_each(face.patches.begin(), face.patches.end(), add);
  }
  for (const Solid& solid : description.solids) {
    add(solid);
    std::for_each(solid.patches.begin(), solid.patches.end(), add);
    found.push_back(solid.initial_temperature.value_or(found[0]));
  }
  return found;
}

/// Then no temperature of the case bounds the vapor's, and a dry heater's is assumed.
bool is_heated_by_power(const Case& description) {
  const auto heats = [](const std::optional<Timeline>& power) {
    return power && *std::max_element(power->values.begin(), power->values.end()) > 0;
  };
  const auto has_flux = [&](const Surface& surface) { return heats(surface.heat_flux); };
  return std::any_of(description.boundary.begin(), description.boundary.end(),
                     [&](const Face& face) {
                       return has_flux(face) || std::any_of(face.patches.begin(), face.patches.end(), has_flux);
                     }) ||
         std::any_of(description.solids.begin(), description.solids.end(),
                     [&](const Solid& solid) { return heats(solid.heat_source); });
}

double liquid_conductivity(const Case& description, const Properties& properties) {
  return properties.heat<double>(description.fluid).conductivity(properties.phases.liquid_density);
}

/// The heat scheme is unstable where the scaled heat capacity is well under 1.
double automatic_capacity_scale(const Case& description, const Properties& properties) {
  const Eos& eos = properties.eos;
  const double lowest_pressure = maxwell(eos, properties.coldest).pressure;
  const double hottest =
      std::max(properties.hottest, is_heated_by_power(description) ? 1.6 * properties.critical_temperature : 0);
  const double thinnest = density_at(eos, hottest, lowest_pressure, false);
  const PerPhase& specific_heat = description.fluid.specific_heat;
  // A rate of the flux far under 1 costs accuracy, so a good conductor is scaled down as far as its vapor allows.
  double scale = std::min(std::max(1.0, liquid_conductivity(description, properties)),
                          0.8 * thinnest * std::min(specific_heat.vapor, specific_heat.liquid));
  for (const Solid& solid : description.solids) {
    scale = std::min(scale, solid.heat_capacity.value_or(scale));
  }
  return scale;
}

double adiabatic_stiffness(const Case::Fluid& fluid) {
  const Eos eos = make_eos(fluid.eos, fluid.a.value(), fluid.b, fluid.acentric_factor);
  const double temperature = fluid.saturation_temperature / eos.constants.inverse_critical_temperature;
  const double liquid = maxwell(eos, temperature).liquid_density;
  return stiffness(eos, liquid, temperature) *
         (1 + specific_heat_gap(eos, liquid, temperature) / fluid.specific_heat.liquid);
}

/// The heat of compression comes a step late, which feeds sound. If that is strong, more bulk viscosity damps it.
double bulk_rate(const Case& description) {
  const Case::Model& model = description.model;
  const bool feeds_sound =
      model.thermal != "none" && !model.frozen_flow && adiabatic_stiffness(description.fluid) > 1.05;
  return model.rates.bulk.value_or(feeds_sound ? 0.5 : 1);
}

} // namespace

Properties derive_properties(const Case& description) {
  const Case::Fluid& fluid = description.fluid;
  const Case::Model& model = description.model;
  Properties p;
  p.eos = make_eos(fluid.eos, fluid.a.value(), fluid.b, fluid.acentric_factor);
  p.eos.attraction_in_derivative = model.pressure_derivative == PressureDerivative::full ? 1 : 0;
  p.critical_temperature = 1 / p.eos.constants.inverse_critical_temperature;
  p.saturation_temperature = fluid.saturation_temperature * p.critical_temperature;
  p.phases = maxwell(p.eos, p.saturation_temperature);
  p.latent_heat = latent_heat(p.eos, p.saturation_temperature, p.phases);
  p.adiabatic_stiffness = adiabatic_stiffness(fluid);
  p.bulk_rate = bulk_rate(description);
  p.interface = solve_flat_interface({p.eos, p.saturation_temperature, p.blend<double>(fluid.viscosity),
                                      1 - p.bulk_rate, 1 - model.rates.third, 1 - model.rates.fourth, model.kappa},
                                     model.sigma);
  // Without a stable interface there is nothing to tune: the user is warned, and gets the paper's fluid's value.
  p.sigma = p.interface ? p.interface->sigma : model.sigma.value_or(1.25);
  p.open_pressure = p.interface ? p.interface->phases.pressure : p.phases.pressure;
  const auto temperatures = temperatures_in(description);
  p.coldest = *std::min_element(temperatures.begin(), temperatures.end()) * p.critical_temperature;
  p.hottest = *std::max_element(temperatures.begin(), temperatures.end()) * p.critical_temperature;
  p.capacity_scale = model.capacity_scale ? *model.capacity_scale : automatic_capacity_scale(description, p);
  p.flux_lag = model.flux_lag.value_or(liquid_conductivity(description, p) <= 1);
  // The correction looks two steps back, and so amplifies sound whose period is only a few steps.
  p.time_correction = model.time_correction.value_or(p.adiabatic_stiffness < 0.75 || model.frozen_flow ? 1 : 0);
  return p;
}

bool has_flow(const Face& face, Flow flow) {
  return face.flow == flow ||
         std::any_of(face.patches.begin(), face.patches.end(), [&](const Patch& patch) { return patch.flow == flow; });
}

bool passes_mass(const Face& face) { return has_flow(face, Flow::open) || has_flow(face, Flow::inlet); }

bool has_fast_collision(const Case& description) {
  const auto& rates = description.model.rates;
  return bulk_rate(description) == 1 && rates.third == 1 && rates.fourth == 1 && description.model.kappa == 0;
}

bool has_fused_heat(const Case& description) {
  const auto& rates = description.model.rates;
  return description.model.thermal == "mrt" && rates.heat_bulk == 1 && rates.heat_shear == 1;
}

} // namespace ebullio::detail
