// `ebullio converge`: the same physical case on three grids, and once with half the step.

#include "analysis/grid_convergence.hpp"
#include "analysis/solid_survey.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "app/resumable_run.hpp"
#include "app/sweep_summary.hpp"
#include "case/bad_input.hpp"
#include "case/file/quantities.hpp"
#include "case/reading.hpp"
#include "case/vectors.hpp"
#include "io/case_files.hpp"
#include "io/output_folder.hpp"
#include "io/own_files.hpp"
#include "platform/stopwatch.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

constexpr std::array run_names{"coarse", "medium", "fine", "half_step"};

/// The case with nothing left that counts in cells or in steps.
Case in_metres_and_seconds(Case description, const Properties& properties) {
  const Units& units = properties.units;
  const auto to_time = [&](std::int64_t steps, std::optional<double>& time) {
    time = time.value_or(time_of(static_cast<double>(steps), units));
  };
  Case::Output& output = description.output;
  to_time(description.run.steps, description.run.time);
  to_time(output.series_every, output.series_time);
  to_time(output.bubbles_every, output.bubbles_time);
  to_time(output.fields_every, output.fields_time);
  const auto to_times = [&](std::optional<Timeline>& timeline) {
    for (std::size_t i = 0; timeline && timeline->values.size() > 1 && timeline->times.size() < timeline->values.size();
         ++i) {
      timeline->times.push_back(time_of(timeline->steps[i], units));
    }
  };
  for (Solid& solid : description.solids) {
    to_times(solid.heat_source);
    to_times(solid.power);
  }
  // Scattered sites draw their lots by the cells, so those of this grid are listed.
  const auto placed = survey_solids(description, properties).placed_sites;
  for_each_owner(description, [&](auto& owner, int surface) {
    to_times(owner.temperature);
    to_times(owner.heat_flux);
    for (Patch& patch : owner.patches) {
      to_times(patch.temperature);
      to_times(patch.heat_flux);
    }
    if (std::exchange(owner.nucleation.scattered, std::nullopt)) {
      owner.nucleation.sites.clear();
      for (const PlacedSite& site : placed) {
        if (site.surface == surface) {
          owner.nucleation.sites.push_back({{tidied(site.radius * units.length), time_of(site.wait, units)},
                                            plus_scaled({}, units.length, site.position),
                                            site.superheat});
        }
      }
    }
  });
  return description;
}

/// Half as many cells again, and twice, if the domain and every box then still end between two cells.
std::array<double, 3> choose_refinements(const Case& description) {
  Case measured = in_cells(description);
  bool is_even = true;
  for (const std::int64_t size : description.domain.cells) {
    is_even = is_even && size % 2 == 0;
  }
  for_each_shape(measured, [&](const Shape& shape, const std::string& key) {
    for (int axis = 0; key.rfind("initial", 0) != 0 && axis < description.dimensions(); ++axis) {
      const auto size = static_cast<double>(description.domain.cells[axis]);
      for (const double at : {shape.min[axis], shape.max[axis], shape.point[axis], shape.repeat.spacing[axis]}) {
        is_even = is_even && shape.kind != ShapeKind::voxels && std::fmod(std::clamp(at, 0.0, size), 2) == 0;
      }
    }
  });
  return is_even ? std::array<double, 3>{1, 1.5, 2} : std::array<double, 3>{1, 2, 3};
}

Case refined(Case description, double refinement, double step_factor) {
  description.domain.cell_size = tidied(description.domain.cell_size.value() / refinement);
  for (std::int64_t& size : description.domain.cells) {
    size = std::llround(static_cast<double>(size) * refinement);
  }
  if (auto& step = description.model.time_step) {
    step = tidied(*step * step_factor / (refinement * refinement)); // as the tightest limit falls
  } else {
    description.model.time_step_factor *= step_factor;
  }
  if (auto& steps = description.initial.settle_steps) {
    steps = std::llround(static_cast<double>(*steps) * refinement);
  }
  return description;
}

using Results = std::map<std::string, double>;

Results results_of(const Path& folder, const Case& description) {
  Results found;
  const auto add_mean = [&](const char* name, const std::vector<double>& values) {
    for (const double value : values) {
      found[name] += value / static_cast<double>(values.size());
    }
  };
  const FinishedRun run(folder, description);
  const TableColumns bubbles = run.table("bubbles.csv");
  add_mean("departure_diameter", of_departures(bubbles, "diameter"));
  if (has_sites(description)) {
    add_mean("growth_time", run.table("sites.csv")["growth_time"]);
  } else if (const auto times = of_departures(bubbles, "time"); !times.empty()) {
    found["growth_time"] = times[0]; // a bubble that the case starts with has grown since time 0
  }
  for (const std::string& column : run.series().names()) {
    if (column.rfind("heat_flux_", 0) == 0) {
      found[column] = run.average_of(column).mean;
    }
  }
  return found;
}

void write_summary(const Path& folder, const std::array<double, 3>& refinements, const std::vector<Results>& results,
                   bool quiet) {
  std::map<std::string, std::vector<double>> rows;
  for (std::size_t run = 0; run < results.size(); ++run) {
    for (const auto& [quantity, value] : results[run]) {
      rows.try_emplace(quantity, results.size(), NAN).first->second[run] = value;
    }
  }
  std::string text = fmt::format("quantity,{},estimate,uncertainty,order,verdict\n", fmt::join(run_names, ","));
  std::string shown =
      fmt::format("{:<28}{:>12}{:>12}{:>12}\n", "", fmt::join(run_names, ""), "estimate", "uncertainty");
  for (auto& [quantity, values] : rows) {
    if (std::all_of(values.begin(), values.end(), [](double value) { return value == 0; })) {
      continue; // an insulated wall
    }
    const Convergence found = judge_convergence(refinements, {values[0], values[1], values[2]}, values[3]);
    values.insert(values.end(), {found.estimate, found.uncertainty});
    shown += fmt::format("{:<28}{:>12.4g}  {}\n", quantity, fmt::join(values, ""), found.verdict);
    values.push_back(found.order);
    text += fmt::format("{},{},{}\n", csv_text(quantity), csv_numbers(values), csv_text(found.verdict));
    if (std::isnan(found.estimate)) {
      complain(fmt::format("warning: {} has no estimate, and is {}", quantity, found.verdict));
    }
  }
  write_whole(folder / "converge.csv", text);
  if (!quiet) {
    say(fmt::format("{}the table is in {}, and ebullio-plot draws its folder", shown,
                    (folder / "converge.csv").string()));
  }
}

void require_refinable(const LoadedCase& loaded) {
  const auto require = [&](bool holds, const char* key, const char* cause) {
    if (!holds) {
      throw bad_input(loaded.places.describe(key, cause));
    }
  };
  const Case& description = loaded.description;
  require(description.domain.cell_size.has_value(), "domain.cell_size",
          "converge needs this: only a case in SI is the same on another grid");
  require(!description.initial.file, "initial.file",
          "this is for one grid, and converge needs three: describe the start with regions");
  require(description.output.series_every > 0, "output.series_every",
          "converge averages the series, so this must not be 0");
}

} // namespace

void converge_command(const RunOptions& options, const Communicator& ranks) {
  const double began = clock_seconds();
  LoadedCase loaded = load_case(options.path, options.overrides, ranks);
  const Properties properties = derive_properties(loaded.description, ranks);
  count_steps(loaded.description, properties.units);
  require_refinable(loaded);
  Case base;
  with_places(loaded.places, [&] { base = in_metres_and_seconds(loaded.description, properties); });
  const auto refinements = choose_refinements(base);
  const Path folder = options.output.value_or(base.output.directory + "_converge");
  std::vector cases{refined(base, 1, 1), refined(base, refinements[1], 1), refined(base, refinements[2], 1),
                    refined(base, 1, 0.5)};

  std::optional<FolderLock> lock;
  ranks.on_root([&] {
    lock.emplace(folder);
    require_own_or_absent(folder / "converge.csv");
  });
  const FileDigests digests = digest_named_files(base, ranks);
  std::string costs = "these runs will take, roughly:";
  for (std::size_t i = 0; i < cases.size(); ++i) {
    Case& description = cases[i];
    Problems problems(fmt::format("{}, as the run `{}`", options.path, run_names.at(i)));
    validate(description, problems);
    problems.throw_if_any();
    if (!options.overwrite) {
      require_same_case(folder / run_names.at(i), {to_toml(description), digests}, false, ranks);
    }
    count_steps(description, derive_properties(description, ranks).units);
    costs += fmt::format("\n  {:<10} {} cells of {:.3g} m, {} steps: {}", run_names.at(i),
                         fmt::join(description.domain.cells, " x "), *description.domain.cell_size,
                         description.run.steps, duration_text(rough_seconds(description) / ranks.size()));
  }
  if (ranks.is_root() && !options.quiet) {
    say(costs);
  }
  std::vector<Results> results(cases.size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    RunOptions own = options;
    own.began = began;
    const auto load = [&] { return LoadedCase{cases[i], Problems((folder / run_names.at(i) / "case.toml").string())}; };
    if (run_or_resume(own, {to_toml(cases[i]), digests}, folder / run_names.at(i), ranks, load) == "done") {
      ranks.on_root([&] { results[i] = results_of(folder / run_names.at(i), cases[i]); });
    }
  }
  ranks.on_root([&] { write_summary(folder, refinements, results, options.quiet); });
}

} // namespace ebullio::detail
