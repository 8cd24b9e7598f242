#include "case/checks/checks.hpp"
#include "case/limits.hpp"
#include "physics/pseudopotential/coexistence.hpp"

namespace ebullio::detail {
namespace {

bool is_among(const std::string& word, const Names& names) {
  return std::find(names.begin(), names.end(), word) != names.end();
}

void validate_domain(const Checks& check) {
  const auto& cells = check.description.domain.cells;
  const auto& ranks = check.description.domain.ranks;
  if (!check.description.domain.size.empty() && check.description.is_physical()) {
    return; // it is no whole number of cells
  }
  check.require(cells.size() == 2 || cells.size() == 3, "domain.cells", "expected two or three sizes");
  check.require(cells.size() <= EBULLIO_DIMENSIONS, "domain.cells", "this is a 2D-only build (EBULLIO_DIMENSIONS=2)");
  double total = 1;
  for (const std::int64_t size : cells) {
    check.require(size >= 1 && size <= limits::cells_per_axis, "domain.cells",
                  fmt::format("a size must be from 1 to the limit of {} cells, not {}", limits::cells_per_axis, size));
    total *= static_cast<double>(size);
  }
  check.require(total <= limits::cells, "domain.cells",
                fmt::format("{:.3g} cells are past any memory, and the limit of {}", total, limits::cells));
  if (!ranks.empty() && check.sound("domain.cells")) {
    check.require(ranks.size() == cells.size(), "domain.ranks",
                  "expected one count for each axis, or [] for automatic");
    for (std::size_t axis = 0; axis < std::min(ranks.size(), cells.size()); ++axis) {
      check.require(ranks[axis] >= 1 && ranks[axis] <= cells[axis], "domain.ranks",
                    "each count must be from 1 to the cells along its axis");
    }
  }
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
  rate(model.rates.third, "third");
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

void validate_initial(const Checks& check) {
  const Case::Initial& initial = check.description.initial;
  check.velocity(initial.velocity, "initial.velocity");
  if (initial.temperature) {
    check.temperature(initial.temperature->liquid, "initial.temperature");
    check.temperature(initial.temperature->vapor, "initial.temperature");
  }
  check.between(initial.interface_width, 0, 1e3, "initial.interface_width");
  for (std::size_t i = 0; i < initial.regions.size(); ++i) {
    validate_shape(check, initial.regions[i].shape, element_key("initial.region", i));
    if (const auto& temperature = initial.regions[i].temperature) {
      check.temperature(*temperature, element_key("initial.region", i) + ".temperature");
    }
  }
  check.require(!initial.file || initial.regions.empty(), "initial.file", "give a file or regions, not both");
}

void validate_counts(const Checks& check) {
  const Case& description = check.description;
  const auto count = [&](std::int64_t value, const char* key) {
    check.require(value >= 0, key, "must not be negative");
    check.require(value <= limits::steps, key, fmt::format("the limit is {} steps", limits::steps));
  };
  count(description.initial.relax_steps, "initial.relax_steps");
  count(description.run.steps, "run.steps");
  count(description.output.series_every, "output.series_every");
  count(description.output.bubbles_every, "output.bubbles_every");
  count(description.output.fields_every, "output.fields_every");
  count(description.output.checkpoint_every, "output.checkpoint_every");
  check.require(description.run.wall_time >= 0, "run.wall_time", "must not be negative; 0 sets no limit");
}

} // namespace

void validate_temperatures(const Case& description, const std::vector<double>& values, const std::string& key,
                           Problems& problems) {
  for (const double value : values) {
    Checks(description, problems).temperature(value, key);
  }
}

void validate(const Case& description, Problems& problems) {
  if (description.is_physical()) {
    validate_physical(Checks(description, problems));
  }
  // The checks of shapes count in cells.
  const Case measured =
      description.is_physical() && !problems.has("domain.cell_size") ? in_cells(description) : description;
  const Checks check(measured, problems);
  validate_domain(check);
  if (!description.is_physical()) {
    validate_fluid(check);
    validate_model(check);
  }
  validate_initial(check);
  validate_faces(check);
  validate_solids(check);
  validate_sites(check);
  validate_counts(check);
}

} // namespace ebullio::detail
