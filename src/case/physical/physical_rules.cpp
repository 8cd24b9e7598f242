// What the phase-field model brings to a case.

#include "case/file/quantities.hpp"
#include "case/physical/physical_case.hpp"
#include "case/tables/materials.hpp"
#include "physics/thresholds.hpp"

#include <utility>

namespace ebullio::detail {
namespace {

/// A size that is no whole number of cells stays, for validate() to refuse.
void complete_physical(Case& description) {
  description.model.thermal = description.model.thermal == "auto" ? "mrt" : description.model.thermal;
  Case::Domain& domain = description.domain;
  const double dx = domain.cell_size.value();
  const auto is_whole = [&](double size) {
    return std::abs(size / dx) < 1e15 && std::abs(size / dx - std::round(size / dx)) <= 1e-6 * size / dx;
  };
  if (domain.cells.empty() && std::all_of(domain.size.begin(), domain.size.end(), is_whole)) {
    for (const double size : std::exchange(domain.size, {})) {
      domain.cells.push_back(std::llround(size / dx));
    }
  }
  for_each_owner(description, [&](auto& owner, int /*surface*/) {
    owner.noise.size = owner.noise.size == Noise{}.size ? dx : owner.noise.size; // its default is one cell
    for_each_seed(owner.nucleation,
                  [&](Seed& seed) { seed.radius = seed.radius.value_or(tidied(thresholds::seed_radius * dx)); });
  });
  if (domain.axisymmetric) {
    description.boundary[x_min].flow = description.boundary[x_min].flow.value_or(Flow::symmetry);
  }
  for (Solid& solid : description.solids) {
    if (const Material* material = find_material(solid.material.value_or(""))) {
      solid.conductivity = solid.conductivity.value_or(material->conductivity);
      solid.heat_capacity = solid.heat_capacity.value_or(material->density * material->specific_heat);
    }
  }
}

Properties physical_properties(const Case& description, const FileExtremes& from_file) {
  Properties p;
  const Physical& physical = p.own.emplace<Physical>(derive_physical(description, from_file, p.units));
  p.saturation_temperature = physical.state.temperature;
  p.phases = {1, physical.lattice.vapor_density, 0};
  p.open_pressure = (physical.state.pressure - p.units.pressure_origin) / p.units.pressure();
  p.ambient_pressure =
      (ambient_pressure(description, physical.state.pressure) - p.units.pressure_origin) / p.units.pressure();
  return p;
}

std::vector<Choice> physical_choices(const Case& description, const Properties& p) {
  const Case::Model& model = description.model;
  return {{"model.time_step", p.units.time, !model.time_step},
          {"model.vapor_inertia", tidied(physical_of(p).lattice.vapor_inertia * p.units.density), !model.vapor_inertia},
          {"model.contact_line_resistance", physical_of(p).contact_line_resistance, !model.contact_line_resistance}};
}

} // namespace

const CaseRules& physical_rules() {
  static const CaseRules all = [] {
    CaseRules rules;
    rules.kind = CaseKind::physical;
    rules.model = "phase-field";
    rules.phase_field = "liquid_fraction";
    rules.lengths = "metres";
    rules.length_unit = " m";
    rules.heat_flux = {-1e12, 1e12};
    rules.pressure = {0, 1e12};
    rules.temperature_noise = {0, 1000, " K"};
    rules.solid_source = {-1e18, 1e18};
    rules.greatest_capacity = 1e12;
    rules.greatest_speed = HUGE_VAL;
    rules.counts_seconds = rules.has_wall_models = rules.names_outside = rules.has_uneven_work = true;
    rules.scale_key = "model.time_step";
    rules.scale = [](const Properties& p) { return p.units.time; };
    rules.complete = complete_physical;
    rules.validate = validate_physical;
    rules.validate_temperature = validate_real_temperature;
    rules.derive = physical_properties;
    rules.figures = physical_figures;
    rules.choices = physical_choices;
    rules.advise = physical_advice;
    rules.step_limit = [](const Properties& p) { return physical_of(p).limits[0].cause; };
    rules.kept_settings = [](const Properties& p) -> KeptSettings { return {{"time_step", p.units.time}}; };
    rules.resume = [](Case description, const SavedRun& saved, const Derive& derive) {
      description.model.time_step = saved.settings.at("time_step");
      return derive(description);
    };
    return rules;
  }();
  return all;
}

} // namespace ebullio::detail
