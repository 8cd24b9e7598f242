#include "case/checks/checks.hpp"
#include "case/limits.hpp"

namespace ebullio::detail {
namespace {

void validate_domain(const Checks& check) {
  const auto& cells = check.description.domain.cells;
  const auto& ranks = check.description.domain.ranks;
  if (!check.description.domain.size.empty() && check.description.domain.cell_size) {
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

void validate_initial(const Checks& check) {
  const Case::Initial& initial = check.description.initial;
  check.velocity(initial.velocity, "initial.velocity");
  if (initial.temperature) {
    check.temperature(initial.temperature->liquid, "initial.temperature");
    check.temperature(initial.temperature->vapor, "initial.temperature");
  }
  check.between(initial.interface_width.value_or(0), 0, 1e3, "initial.interface_width");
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
  check.require(description.output.fields_stride >= 1 && description.output.fields_stride <= limits::cells_per_axis,
                "output.fields_stride",
                fmt::format("must be from 1, which keeps every cell, to {}", limits::cells_per_axis));
  check.require(!description.output.fields || !description.output.fields->empty(), "output.fields",
                "name at least one field; for no snapshots, set output.fields_every = 0");
  check.require(description.output.checkpoint_interval >= 0, "output.checkpoint_interval",
                "must not be negative; 0 turns it off");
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
  rules_of(description).validate(Checks(description, problems));
  // The checks of shapes count in cells.
  const Case measured = problems.has("domain.cell_size") ? description : in_cells(description);
  const Checks check(measured, problems);
  validate_domain(check);
  validate_initial(check);
  validate_faces(check);
  validate_solids(check);
  validate_sites(check);
  validate_counts(check);
}

} // namespace ebullio::detail
