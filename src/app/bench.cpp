#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/bad_input.hpp"
#include "case/file/names.hpp"
#include "case/rules.hpp"
#include "driver/driver.hpp"
#include "grid/tuning.hpp"
#include "io/case_files.hpp"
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

LoadedCase benchmark_case(const BenchOptions& options, bool in_si) {
  const double cell_size = in_si ? 1e-5 : 1;
  const auto& cells = options.cells;
  std::vector<double> centre;
  std::vector<double> gravity(cells.size());
  centre.reserve(cells.size());
  for (const std::int64_t size : cells) {
    centre.push_back(centre.size() + 1 < cells.size() ? cell_size * static_cast<double>(size) / 2 : 0);
  }
  gravity.back() = in_si ? -9.81 : -3e-5;
  const auto smallest = static_cast<double>(*std::min_element(cells.begin(), cells.end()));
  const auto list = [](const auto& numbers) { return fmt::format("{}", fmt::join(numbers, ",")); };
  const std::string text =
      fmt::format(fmt::runtime(in_si ? physical_case : lattice_case), fmt::arg("cells", list(cells)),
                  fmt::arg("gravity", list(gravity)), fmt::arg("centre", list(centre)),
                  fmt::arg("radius", cell_size * std::max(smallest / 5, 1.0)),
                  fmt::arg("up", cells.size() == 2 ? "y" : "z"), fmt::arg("cell_size", cell_size));
  auto overrides = options.overrides;
  overrides.push_back("model.precision=" + options.precision);
  return load_text(text, "bench", overrides);
}

struct Timing {
  Json report;
  std::optional<StepForm> winner; ///< if there was a trial of both forms
};

/// Steps as `run` does, with its health checks, series and bubble tracking, but writes no files.
Timing time_steps(const Case& description, const Properties& properties, const Partition& partition,
                  const BenchOptions& options) {
  const Communicator& ranks = partition.ranks;
  std::optional<ProfileRegion> setting_up("ebullio::set_up");
  Driver driver(description, properties, partition);
  const Solver& solver = driver.solver;
  driver.solver.start();
  const bool is_chosen_by_trial = solver.step_form() == StepForm::fused && !wanted_step_form();
  setting_up.reset();
  const auto advance = [&](int steps) {
    driver.advance(steps, [](const Rows& /*dropped*/) { return true; });
    synchronise();
  };

  constexpr int round = 100; // holds the diagnostics once
  constexpr int warm_up = StepTrial::steps;
  advance(warm_up);
  const double halo_before = halo_seconds();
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
              {"tile_rows", choose_tile_rows(partition.block)},
              {"step_form", step_form_names.at(static_cast<int>(solver.step_form()))},
              {"analysis_share", driver.analysis_seconds / elapsed},
              {"halo_share", ranks.maximum(halo_seconds() - halo_before) / elapsed},
              {"bytes_per_cell", peak_memory_bytes(ranks) / cells}};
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

} // namespace

void bench_command(const BenchOptions& options, const Communicator& ranks) {
  if (options.cells.size() != 2 && options.cells.size() != 3) {
    throw bad_input("--cells: expected two or three sizes, as in 128,128,128");
  }
  // The peak of the memory is the first model's, so of two the phase field goes first.
  const LoadedCase loaded = benchmark_case(options, options.model != "pseudopotential");
  const Case& description = loaded.description;
  const Properties properties = derive_properties(description);
  const Partition partition = fit_to_machine(loaded, properties, ranks);
  Json report = describe_machine(partition);
  report["cells"] = description.domain.cells;
  report["precision"] = name_of(description.model.precision);
  report["model"] = rules_of(description).model;
  const auto [timed, winner] = time_steps(description, properties, partition, options);
  report.update(timed);
  if (winner) { // the form that lost is timed too
    report[std::string(step_form_names.at(static_cast<int>(*winner))) + "_mlups"] = timed.at("mlups");
    const StepForm other = winner == StepForm::split ? StepForm::fused : StepForm::split;
    const std::string name = step_form_names.at(static_cast<int>(other));
    wanted_step_form() = other;
    const Json found = time_steps(description, properties, partition, options).report;
    wanted_step_form().reset();
    report[name + "_mlups"] = found.at("mlups");
    if (options.kernels) {
      report[name + "_kernels"] = found.at("kernels");
    }
  }
  if (options.model == "both") {
    const Case paper = benchmark_case(options, false).description;
    const double mlups = time_steps(paper, derive_properties(paper), partition, options).report.at("mlups");
    report["pseudopotential_mlups"] = mlups;
    report["times_pseudopotential"] = report["mlups"].get<double>() / mlups;
  }

  // The limit is that of a plain scheme, which reads and writes every population once.
  const int populations = direction_count(partition.dims()) + 2 * partition.dims() + 1;
  const int limit_bytes = 2 * populations * (description.model.precision == Precision::single_precision ? 4 : 8);
  const double bandwidth = measure_bandwidth(ranks);
  report["bandwidth_gbs"] = bandwidth;
  report["arithmetic_gflops"] = measure_arithmetic(ranks);
  report["limit_bytes"] = limit_bytes;
  report["fraction_of_limit"] = report["mlups"].get<double>() * limit_bytes / (bandwidth * 1e3);
  if (ranks.is_root() && options.json) {
    say(json_text(report));
  } else if (ranks.is_root()) {
    print_plainly(report, "");
  }
}

} // namespace ebullio::detail
