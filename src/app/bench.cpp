#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/bad_input.hpp"
#include "case/file/names.hpp"
#include "case/rules.hpp"
#include "case/widening.hpp"
#include "driver/driver.hpp"
#include "grid/tuning.hpp"
#include "io/case_files.hpp"
#include "io/checkpoint.hpp"
#include "io/output_folder.hpp"
#include "io/snapshot.hpp"
#include "io/snapshot_form.hpp"
#include "physics/lattice.hpp"
#include "platform/machine.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

/// The boiling example at any size, with a bubble already on its heater.
constexpr const char* lattice_case = R"(domain.cells = [{cells}]
fluid = {{ conductivity = 0.66667, gravity = [{gravity}] }}
model.sigma = 1.25
initial.region = [{{ shape = "sphere", center = [{centre}], radius = {radius}, phase = "vapor" }}]
boundary.{up}_max = {{ flow = "open", temperature = 0.86 }}
run.steps = 0
[boundary.{up}_min]
flow = "wall"
contact_angle = 60
temperature = 0.86
patch = [{{ shape = "sphere", center = [{centre}], radius = {radius}, temperature = 1.05 }}]
)";

/// The same bubble in FC-72.
constexpr const char* physical_case = R"(domain = {{ cells = [{cells}], cell_size = {cell_size} }}
fluid = {{ name = "FC-72", gravity = [{gravity}] }}
boundary.{up}_max = {{ flow = "open", temperature = "saturation" }}
boundary.{up}_min = {{ flow = "wall", contact_angle = 60, temperature = "saturation + 8 K" }}
run.steps = 0
[initial]
thermal_layer = {radius}
settle_steps = 0
region = [{{ shape = "sphere", center = [{centre}], radius = {radius}, phase = "vapor" }}]
)";

std::string built_in_case(const BenchOptions& options, bool in_si) {
  const double cell_size = in_si ? 1e-5 : 1;
  const auto cells = options.cells.empty() ? std::vector<std::int64_t>(3, 128) : options.cells;
  std::vector<double> centre;
  std::vector<double> gravity(cells.size());
  centre.reserve(cells.size());
  for (const std::int64_t size : cells) {
    centre.push_back(centre.size() + 1 < cells.size() ? cell_size * static_cast<double>(size) / 2 : 0);
  }
  gravity.back() = in_si ? -9.81 : -3e-5;
  const auto smallest = static_cast<double>(*std::min_element(cells.begin(), cells.end()));
  const auto list = [](const auto& numbers) { return fmt::format("{}", fmt::join(numbers, ",")); };
  return fmt::format(fmt::runtime(in_si ? physical_case : lattice_case), fmt::arg("cells", list(cells)),
                     fmt::arg("gravity", list(gravity)), fmt::arg("centre", list(centre)),
                     fmt::arg("radius", cell_size * std::max(smallest / 5, 1.0)),
                     fmt::arg("up", cells.size() == 2 ? "y" : "z"), fmt::arg("cell_size", cell_size));
}

struct Benchmark {
  LoadedCase loaded;
  Properties properties;
};

Benchmark prepare(const BenchOptions& options, bool in_si, const Communicator& ranks) {
  auto overrides = options.overrides;
  overrides.insert(overrides.end(), options.precision.empty() ? 0 : 1, "model.precision=" + options.precision);
  if (!options.path.empty() && !options.cells.empty()) {
    overrides.push_back(fmt::format("domain.cells=[{}]", fmt::join(options.cells, ",")));
  }
  LoadedCase loaded = options.path.empty() ? load_text(built_in_case(options, in_si), "bench", overrides)
                                           : load_case(options.path, overrides, ranks);
  Case& description = loaded.description;
  // Every copy has the time step and the schemes of the case itself.
  const Properties properties = derive_properties(description, ranks);
  count_steps(description, properties.units);
  description.initial.relax_steps = 0;
  with_places(loaded.places, [&] {
    description = options.copies > 0 ? widen(description, options.copies) : description;
    return SnapshotForm(description, properties);
  });
  if (options.cut_between_copies) {
    description.domain.ranks.assign(description.domain.copies.begin(),
                                    description.domain.copies.begin() + description.dimensions());
  }
  return {loaded, properties};
}

/// What they add to each step, at the intervals that the case has.
Json time_outputs(Driver& driver, const Path& folder, double step_seconds) {
  Solver& solver = driver.solver;
  const Communicator& ranks = solver.partition().ranks;
  const Case::Output& output = solver.description().output;
  const auto often = [](auto interval) { return interval > 0 ? 1 / static_cast<double>(interval) : 0; };
  double bytes = 0;
  double seconds = 0;
  double each_step = 0;
  const auto time = [&](double how_often, const Path& path, const auto& write) {
    if (how_often > 0) {
      const double start = clock_seconds();
      write();
      ranks.on_root([&] { sync_file(path); });
      const double taken = ranks.maximum(clock_seconds() - start);
      seconds += taken;
      each_step += how_often * taken;
      ranks.on_root([&] {
        bytes += static_cast<double>(std::filesystem::file_size(path));
        std::filesystem::remove(path);
      });
    }
  };
  time(often(output.fields_every), snapshot_path(folder, solver.steps()), [&] { write_snapshot(folder, solver); });
  time(std::max(often(output.checkpoint_every), step_seconds * often(output.checkpoint_interval)),
       folder / "checkpoint.h5", [&] {
         write_checkpoint(folder / "checkpoint.h5", solver, driver.saved_fields(), {to_toml(solver.description())}, {});
       });
  return {{"output_seconds_per_step", each_step}, {"write_gbs", seconds > 0 ? bytes / seconds / 1e9 : 0}};
}

struct Timing {
  Json report;
  std::optional<StepForm> winner; ///< if there was a trial of both forms
};

/// Steps as `run` does, with its health checks, series and bubble tracking, but writes no rows.
Timing time_steps(const Benchmark& timed, const Partition& partition, const BenchOptions& options) {
  const Case& description = timed.loaded.description;
  const Communicator& ranks = partition.ranks;
  std::optional<ProfileRegion> setting_up("ebullio::set_up");
  std::optional<Driver> made;
  InitialFields initial;
  ranks.together([&] { initial = open_initial_fields(description); });
  with_places(timed.loaded.places,
              [&] { made.emplace(description, timed.properties, partition).solver.start(initial); });
  Driver& driver = made.value();
  const Solver& solver = driver.solver;
  const bool is_chosen_by_trial = solver.step_form() == StepForm::fused && !wanted_step_form();
  setting_up.reset();
  const auto advance = [&](int steps) {
    driver.advance(steps, [](const Rows& /*dropped*/) { return true; });
    synchronise();
  };

  const int round = options.steps;
  constexpr int warm_up = StepTrial::steps;
  advance(warm_up);
  const double halo_before = halo_seconds();
  const double analysis_before = driver.analysis_seconds;
  const double start = clock_seconds();
  double elapsed = 0;
  do {
    advance(round);
    elapsed = ranks.maximum(clock_seconds() - start);
  } while (elapsed < options.seconds);
  const auto cells = static_cast<double>(partition.domain().count());
  const std::int64_t steps = solver.steps() - warm_up;
  Json report{{"steps", steps},
              {"mlups", cells * static_cast<double>(steps) / elapsed / 1e6},
              {"seconds_per_step", elapsed / static_cast<double>(steps)},
              {"tile_rows", choose_tile_rows(partition.block)},
              {"step_form", step_form_names.at(static_cast<int>(solver.step_form()))},
              {"analysis_share", (driver.analysis_seconds - analysis_before) / elapsed},
              {"halo_share", ranks.maximum(halo_seconds() - halo_before) / elapsed},
              {"bytes_per_cell", peak_memory_bytes(ranks) / cells}};
  if (!options.output.empty()) {
    report.update(time_outputs(driver, options.output, elapsed / static_cast<double>(steps)));
  }
  if (options.kernels) {
    report["kernels"] = Json::object();
    for (const auto& [label, time] : time_kernels([&] { advance(round); })) {
      report["kernels"][label] = {{"launches_per_step", static_cast<double>(time.launches) / round},
                                  {"microseconds_per_step", 1e6 * time.seconds / round}};
    }
  }
  return {report, is_chosen_by_trial ? std::optional(solver.step_form()) : std::nullopt};
}

/// A line for each value. Those of a device or a kernel are indented under it.
void print_plainly(const Json& report, const std::string& indent) {
  for (const auto& [key, value] : report.items()) {
    if (value.is_object() || (value.is_array() && value.front().is_object())) {
      say(indent + key);
      print_plainly(value, indent + "  ");
    } else if (value.is_number_float()) {
      say(fmt::format("{}{:<24}{:.4g}", indent, key, value.get<double>()));
    } else {
      say(fmt::format("{}{:<24}{}", indent, key, value.is_string() ? value.get<std::string>() : value.dump()));
    }
  }
}

/// The limit is that of a plain scheme, which reads and writes every population once.
void add_limits(Json& report, const Case& description, const Communicator& ranks) {
  const int populations = direction_count(description.dimensions()) + 2 * description.dimensions() + 1;
  const int limit_bytes = 2 * populations * (description.model.precision == Precision::single_precision ? 4 : 8);
  const double bandwidth = measure_bandwidth(ranks);
  report["bandwidth_gbs"] = bandwidth;
  report["arithmetic_gflops"] = measure_arithmetic(ranks);
  report["limit_bytes"] = limit_bytes;
  report["fraction_of_limit"] = report["mlups"].get<double>() * limit_bytes / (bandwidth * 1e3);
}

} // namespace

void bench_command(const BenchOptions& options, const Communicator& ranks) {
  if (!options.cells.empty() && options.cells.size() != 2 && options.cells.size() != 3) {
    throw bad_input("--cells: expected two or three sizes, as in 128,128,128");
  }
  // The peak of the memory is the first model's, so of two the phase field goes first.
  const Benchmark benchmark = prepare(options, options.model != "pseudopotential", ranks);
  const Case& description = benchmark.loaded.description;
  const Partition partition = fit_to_machine(benchmark.loaded, benchmark.properties, ranks);
  std::optional<FolderLock> lock;
  if (!options.output.empty()) {
    ranks.on_root([&] {
      lock.emplace(options.output);
      require_fresh_or_overwrite(options.output, false);
    });
  }
  Json report = describe_machine(partition);
  report["cells"] = description.domain.cells;
  report["precision"] = name_of(description.model.precision);
  report["model"] = rules_of(description).model;
  const auto [timed, winner] = time_steps(benchmark, partition, options);
  report.update(timed);
  BenchOptions without_output = options;
  without_output.output.clear();
  if (winner && !options.brief) { // the form that lost is timed too
    report[std::string(step_form_names.at(static_cast<int>(*winner))) + "_mlups"] = timed.at("mlups");
    const StepForm other = winner == StepForm::split ? StepForm::fused : StepForm::split;
    const std::string name = step_form_names.at(static_cast<int>(other));
    wanted_step_form() = other;
    const Json found = time_steps(benchmark, partition, without_output).report;
    wanted_step_form().reset();
    report[name + "_mlups"] = found.at("mlups");
    if (options.kernels) {
      report[name + "_kernels"] = found.at("kernels");
    }
  }
  if (options.model == "both") {
    const double mlups = time_steps(prepare(options, false, ranks), partition, without_output).report.at("mlups");
    report["pseudopotential_mlups"] = mlups;
    report["times_pseudopotential"] = report["mlups"].get<double>() / mlups;
  }
  if (!options.brief) {
    add_limits(report, description, ranks);
  }
  if (ranks.is_root() && options.json) {
    say(json_text(report));
  } else if (ranks.is_root()) {
    print_plainly(report, "");
  }
}

} // namespace ebullio::detail
