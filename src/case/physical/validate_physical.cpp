#include "case/limits.hpp"
#include "case/physical/physical_case.hpp"
#include "case/tables/fluids.hpp"
#include "ebullio/error.hpp"

namespace ebullio::detail {
namespace {

/// The fluid's state, if its name and pressure are sound.
std::optional<SaturatedState> checked_state(const Checks& check) {
  const Case::RealFluid& fluid = check.description.real_fluid;
  const char* key = "fluid.name";
  try {
    if (!check.sound("fluid.name") || !check.sound("fluid.pressure")) {
      return std::nullopt;
    }
    if (fluid.name) {
      find_fluid(*fluid.name);
    }
    key = fluid.saturation_temperature && !fluid.pressure ? "fluid.saturation_temperature" : "fluid.pressure";
    const SaturatedState state = state_of(fluid);
    // Data sheets differ by less than this.
    constexpr double greatest_gap = 2;
    const double tabled = fluid.name ? find_fluid(*fluid.name).at(state.pressure).temperature : state.temperature;
    check.require(
        std::abs(tabled - state.temperature) <= greatest_gap, "fluid.saturation_temperature",
        fmt::format("at {:g} Pa this fluid boils at {:g} K, not {:g} K: give its pressure or this temperature, or "
                    "leave out its name and give every property",
                    state.pressure, tabled, state.temperature));
    return state;
  } catch (const Error& error) {
    check.require(false, key, error.what());
    return std::nullopt;
  }
}

void validate_real_fluid(const Checks& check) {
  const Case::RealFluid& given = check.description.real_fluid;
  const auto state = checked_state(check);
  if (!state) {
    return;
  }
  const auto property = [&](const std::string& name, bool is_given, double value) {
    check.require(is_given || given.name, "fluid." + name, "give this, or the fluid.name of a built-in fluid");
    check.require(value > 1e-12 && value < 1e12, "fluid." + name,
                  fmt::format("must be a positive number in SI, not {}", value));
  };
  const auto pair = [&](const std::string& name, const Case::RealFluid::Pair& own, const PerPhase& value) {
    property(name, own.liquid && own.vapor, value.liquid);
    property(name, own.liquid && own.vapor, value.vapor);
  };
  pair("density", given.density, state->density);
  pair("dynamic_viscosity", given.dynamic_viscosity, state->viscosity);
  if (given.surface_tension != 0.0) {
    property("surface_tension", given.surface_tension.has_value(), state->tension);
  }
  if (has_heat(check.description)) {
    pair("conductivity", given.conductivity, state->conductivity);
    pair("specific_heat", given.specific_heat, state->specific_heat);
    property("latent_heat", given.latent_heat.has_value(), state->latent_heat);
    property("saturation_temperature", given.saturation_temperature.has_value(), state->temperature);
  }
  if (given.saturation_temperature) {
    check.temperature(*given.saturation_temperature, "fluid.saturation_temperature");
  }
  check.require(state->pressure >= 0 && state->pressure < 1e12, "fluid.pressure", "must be a positive number in SI");
  // The analysis tells the phases apart by their densities.
  check.require(state->density.vapor < state->density.liquid, "fluid.density",
                "the vapor must be lighter than the liquid");
  if (const auto inertia = check.description.model.vapor_inertia; inertia && check.sound("fluid.density")) {
    check.between(*inertia, state->density.vapor, state->density.liquid, "model.vapor_inertia",
                  " kg/m^3, the densities of the two phases");
  }
}

void validate_wall_models(const Checks& check) {
  const Case& description = check.description;
  const Case::Initial& initial = description.initial;
  const char* const needs_heat = R"(this needs heat, and model.thermal is "none")";
  if (description.model.microlayer) {
    check.require(has_heat(description), "model.microlayer", needs_heat);
    check.require(description.dimensions() == 3 || description.domain.axisymmetric, "model.microlayer",
                  "its thickness is known for round bubbles alone: use 3D, or domain.axisymmetric");
    check.require(!check.sound("fluid.name") || microlayer_slope(description), "model.microlayer",
                  "only water has a measured slope built in: give this fluid's, as in { slope = 4.46e-3 }");
    check.between(description.model.microlayer_slope.value_or(1e-3), 1e-6, 0.1, "model.microlayer.slope");
  }
  check.between(initial.preheat, 0, limits::preheat_seconds, "initial.preheat", " s");
  check.require(has_heat(description) || !(initial.preheat > 0 || initial.preheat_to_first_site), "initial.preheat",
                needs_heat);
  check.require(!initial.preheat_to_first_site || has_sites(description), "initial.preheat",
                "the case has no nucleation site to wait for: add one, or give a time");
}

} // namespace

void validate_real_temperature(const Checks& check, double value, const std::string& key) {
  constexpr double zero_celsius = 273.15;
  const Case::RealFluid& fluid = check.description.real_fluid;
  const std::string as_celsius =
      fmt::format(R"(: a bare number is in kelvin, so for Celsius write "{:g} degC")", value);
  check.require(value > 0, key, fmt::format("{:g} K is not above absolute zero{}", value, as_celsius));
  check.require(value < 5000, key, fmt::format("{:g} K is past the limit of 5000 K", value));
  try {
    if (fluid.name) {
      // A little under the triple point, or for a fluid of one state, about its pour point.
      const BuiltInFluid& named = find_fluid(*fluid.name);
      const double coldest = named.states[0].temperature * (named.states.size() > 1 ? 0.95 : 0.55);
      check.require(value > coldest, key,
                    fmt::format("{:g} K is colder than liquid {} can be{}", value, named.name, as_celsius));
    } else if (const double saturation = fluid.saturation_temperature.value_or(0); value < saturation / 2) {
      check.require(
          std::abs(value + zero_celsius - saturation) > saturation - value, key,
          fmt::format("{:g} K is far below the saturation temperature, {:g} K{}", value, saturation, as_celsius));
    }
  } catch (const Error&) {
    return; // the name has its own complaint
  }
}

void validate_physical(const Checks& check) {
  const Case& description = check.description;
  const Case::Domain& domain = description.domain;
  check.between(*domain.cell_size, 1e-10, 1e4, "domain.cell_size", " m");
  for (const double size : check.sound("domain.cell_size") ? domain.size : std::vector<double>{}) {
    const double cells = size / *domain.cell_size;
    check.require(domain.cells.empty(), "domain.size", "give cells or size, not both");
    check.require(std::abs(cells - std::round(cells)) <= 1e-6 * cells && cells < 1e15, "domain.size",
                  fmt::format("{:g} m is {:.6g} cells, and must be a whole number of them, such as {:g} m", size, cells,
                              std::max(1.0, std::round(cells)) * *domain.cell_size));
  }
  validate_real_fluid(check);
  check.between(length(description.fluid.gravity), 0, 1e9, "fluid.gravity");

  const HeatSchemeId scheme = heat_scheme_of(description).id;
  check.require(
      scheme == HeatSchemeId::mrt || scheme == HeatSchemeId::none, "model.thermal",
      R"(this scheme is for a lattice case. A physical case has one of its own: leave this key out, or give "none")");
  check.between(description.model.time_step.value_or(1), 1e-20, 1e6, "model.time_step", " s");
  check.between(description.model.time_step_factor, 1e-3, 1, "model.time_step_factor");
  check.between(description.initial.thermal_layer, 0, 1e12, "initial.thermal_layer");
  check.require(description.initial.settle_steps.value_or(0) >= 0, "initial.settle_steps", "must not be negative");
  check.between(description.model.contact_line_resistance.value_or(1), 1e-15, 1e6, "model.contact_line_resistance",
                " m^2 K/W");
  check.between(description.real_fluid.thermal_expansion.value_or(0), -10, 10, "fluid.thermal_expansion", " /K");
  validate_wall_models(check);
  validate_axisymmetry(check);
  const Case::Output& output = description.output;
  for (const auto& [key, time] : {std::pair{"run.time", description.run.time},
                                  {"output.series_every", output.series_time},
                                  {"output.bubbles_every", output.bubbles_time},
                                  {"output.fields_every", output.fields_time},
                                  {"output.checkpoint_every", output.checkpoint_time}}) {
    check.require(time.value_or(0) >= 0, key, "must not be negative");
  }
  for (int index = 0; index < 2 * description.dimensions(); ++index) {
    const Face& face = description.boundary[index];
    const auto heats = [](const Surface& surface) { return surface.temperature || surface.heat_flux; };
    check.require(!kind_of(face).wraps() ||
                      !(heats(face) || std::any_of(face.patches.begin(), face.patches.end(), heats)),
                  "boundary." + face_name(index),
                  "in a physical case a periodic face has no temperature or heat flux of its own: set its flow");
    check.require(face.wall_rule == WallRule::half_way, "boundary." + face_name(index) + ".wall_rule",
                  "this is for a lattice case");
  }
}

} // namespace ebullio::detail
