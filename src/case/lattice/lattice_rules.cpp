// What the paper's model brings to a case.

#include "case/checks/checks.hpp"
#include "case/lattice/lattice_case.hpp"
#include "physics/pseudopotential/coexistence.hpp"

namespace ebullio::detail {
namespace {

bool is_among(const std::string& word, const Names& names) {
  return std::find(names.begin(), names.end(), word) != names.end();
}

void complete_lattice(Case& description) {
  Case::Fluid& fluid = description.fluid;
  if (!fluid.a && is_among(fluid.eos, EquationsOfState::names())) {
    // Every equation of state gets the critical temperature of the paper's fluid.
    fluid.a = 3.0 / 49 * (PengRobinson::critical_ratio / critical_ratio(fluid.eos));
  }
  if (!fluid.conductivity && !fluid.diffusivity) {
    fluid.conductivity = 1.0 / 3;
  }
  if (!description.initial.temperature) {
    description.initial.temperature = fluid.saturation_temperature;
  }
  for (Solid& solid : description.solids) {
    if (solid.conductivity) {
      solid.initial_temperature = solid.initial_temperature.value_or(fluid.saturation_temperature);
    }
  }
}

void validate_reduced_temperature(const Checks& check, double value, const std::string& key) {
  check.between(value, 0.3, 3, key,
                "; a temperature is a fraction of the critical temperature Tc, not kelvin or Celsius: "
                "water at 556 K is 556 / 647.1 = 0.86");
}

void validate_fluid(const Checks& check) {
  const Case::Fluid& fluid = check.description.fluid;
  check.require(is_among(fluid.eos, EquationsOfState::names()), "fluid.eos", "unknown equation of state");
  check.between(fluid.a.value_or(1), 1e-4, 100, "fluid.a");
  check.between(fluid.b, 1e-2, 100, "fluid.b");
  check.between(fluid.acentric_factor, -0.2, 1.5, "fluid.acentric_factor");
  check.temperature(fluid.saturation_temperature, "fluid.saturation_temperature");
  check.between(fluid.saturation_temperature, 0.4, 0.995, "fluid.saturation_temperature",
                "; two phases coexist only below the critical temperature");
  const auto both_positive = [&](const std::optional<PerPhase>& value, const std::string& key, double high) {
    if (value) {
      check.positive(value->liquid, key, high);
      check.positive(value->vapor, key, high);
    }
  };
  both_positive(fluid.viscosity, "fluid.viscosity", 100);
  both_positive(fluid.specific_heat, "fluid.specific_heat", 1e3);
  both_positive(fluid.conductivity, "fluid.conductivity", 1e3);
  both_positive(fluid.diffusivity, "fluid.diffusivity", 100);
  check.require(!(fluid.conductivity && fluid.diffusivity), "fluid.diffusivity",
                "give conductivity or diffusivity, not both");
  check.require(length(fluid.gravity) <= 0.01, "fluid.gravity",
                fmt::format("{:g} is far too strong; gravity is in lattice units, not m/s^2: 1e-5 to 1e-4 is usual",
                            length(fluid.gravity)));
  if (check.sound("fluid")) {
    const Eos eos = make_eos(fluid.eos, fluid.a.value_or(1), fluid.b, fluid.acentric_factor);
    const double temperature = fluid.saturation_temperature / eos.constants.inverse_critical_temperature;
    check.require(eos.psi_squared(maxwell(eos, temperature).vapor_density, temperature) > 0, "fluid.a",
                  "the vapor's pressure exceeds a third of its density, so it has no pseudopotential: lower a / b");
  }
}

void validate_model(const Checks& check) {
  const Case::Model& model = check.description.model;
  check.require(is_among(model.thermal, thermal_schemes()), "model.thermal", "unknown thermal scheme");
  check.between(model.sigma.value_or(1), 0, 5, "model.sigma", "; it is not the surface tension: try \"auto\"");
  check.between(model.time_correction.value_or(1), 0, 1, "model.time_correction");
  check.between(model.kappa, -2, 0.99, "model.kappa");
  check.positive(model.capacity_scale.value_or(1), "model.capacity_scale");
  const auto rate = [&](double value, const std::string& key) {
    check.require(value > 0 && value < 2, "model.rates." + key, fmt::format("{} is not between 0 and 2", value));
  };
  rate(model.rates.bulk.value_or(1), "bulk");
  rate(model.rates.third.value_or(1), "third");
  rate(model.rates.fourth, "fourth");
  rate(model.rates.heat_bulk, "heat_bulk");
  rate(model.rates.heat_shear, "heat_shear");
  if (heat_scheme_of(check.description).method == HeatMethod::earlier_lattice) {
    const auto& solids = check.description.solids;
    check.require(std::none_of(solids.begin(), solids.end(), [](const Solid& s) { return s.conductivity.has_value(); }),
                  "model.thermal",
                  "this scheme cannot take the jump in heat capacity at a conducting solid: use mrt, bgk, weno or rk4");
  }
}

std::vector<Choice> lattice_choices(const Case& description, const LatticeProperties& p) {
  const Case::Model& model = description.model;
  return {{"model.sigma", p.sigma, !model.sigma},
          {"model.capacity_scale", p.capacity_scale, !model.capacity_scale},
          {"model.time_correction", p.time_correction, !model.time_correction, true},
          {"model.flux_lag", p.flux_lag, !model.flux_lag.has_value(), true},
          {"model.orthogonal_fourth", p.orthogonal_fourth, !model.orthogonal_fourth.has_value(), true},
          {"model.rates.bulk", p.bulk_rate, !model.rates.bulk, true},
          {"model.rates.third", p.third_rate, !model.rates.third},
          {"model.kappa", p.kappa, model.consistent_kappa},
          {"model.thermal", std::string(p.heat_scheme.name), model.thermal == "auto", true}};
}

template <auto Function> auto with_own(const Case& description, const Properties& properties) {
  return Function(description, lattice_of(properties));
}

EnteringFluid entering_fluid(const Case& description, const Properties& properties, double temperature, Phase phase) {
  const LatticeProperties& p = lattice_of(properties);
  const double density = p.density_of_state(phase, temperature, p.ambient_pressure);
  return {density, p.heat<double>(description.fluid).capacity(density) * (temperature - p.saturation_temperature) +
                       density * p.isothermal_energy(density)};
}

Properties resumed_lattice(Case description, const SavedRun& saved, const Derive& derive) {
  description.model.capacity_scale = saved.settings.at("capacity_scale");
  // Formats 1 to 4 had neither of these choices.
  const auto kept_or = [&](const char* name, double once) {
    return saved.settings.count(name) > 0 ? saved.settings.at(name) : once;
  };
  description.model.rates.third = description.model.rates.third.value_or(kept_or("third_rate", 1));
  if (description.model.thermal == "auto") {
    description.model.thermal = kept_or("finite_differences", 0) != 0 ? "rk4" : "mrt";
  }
  // The bulk rate decides whether the state has the flow's higher moments. Before format 5 only they tell it.
  Properties found = derive(description);
  const bool had_them = saved.fields.count("last_normal") > 0;
  const double same = had_them == lattice_of(found).general_flow ? lattice_of(found).bulk_rate
                                                                 : (had_them ? thresholds::damping_bulk_rate : 1);
  if (const double bulk = kept_or("bulk_rate", same); bulk != lattice_of(found).bulk_rate) {
    description.model.rates.bulk = bulk;
    found = derive(description);
  }
  // Only where it must be, since a sigma that is given settles on an open pressure with other last digits.
  if (lattice_of(found).sigma != saved.settings.at("sigma")) {
    description.model.sigma = saved.settings.at("sigma");
    found = derive(description);
  }
  return found;
}

} // namespace

const CaseRules& lattice_rules() {
  static const CaseRules all = [] {
    CaseRules rules;
    rules.kind = CaseKind::lattice;
    rules.model = "pseudopotential";
    rules.phase_field = "density";
    rules.lengths = "cells";
    rules.unit_hint = "; values are in lattice units";
    rules.heat_flux = {-1, 1, "; it is in lattice units, not W/m^2: 1e-3 boils hard"};
    rules.pressure = {1e-9, 10, rules.unit_hint};
    rules.temperature_noise = {0, 0.25, "; it is a fraction of Tc"};
    rules.solid_source = {-1, 1, "; it is in lattice units, for each cell and step"};
    rules.greatest_capacity = 1e6;
    rules.greatest_speed = 0.3;
    rules.carries_density = true;
    rules.scale_key = "model.capacity_scale";
    rules.scale = [](const Properties& p) { return lattice_of(p).capacity_scale; };
    rules.complete = complete_lattice;
    rules.validate = [](const Checks& check) {
      validate_fluid(check);
      validate_model(check);
    };
    rules.validate_temperature = validate_reduced_temperature;
    rules.derive = lattice_properties;
    rules.figures = with_own<lattice_figures>;
    rules.choices = with_own<lattice_choices>;
    rules.advise = with_own<lattice_advice>;
    rules.entering = entering_fluid;
    rules.kept_settings = [](const Properties& p) -> KeptSettings {
      return {{"sigma", lattice_of(p).sigma},
              {"capacity_scale", lattice_of(p).capacity_scale},
              {"bulk_rate", lattice_of(p).bulk_rate},
              {"third_rate", lattice_of(p).third_rate},
              {"finite_differences", lattice_of(p).heat_scheme.method == HeatMethod::differences ? 1 : 0}};
    };
    rules.resume = resumed_lattice;
    return rules;
  }();
  return all;
}

} // namespace ebullio::detail
