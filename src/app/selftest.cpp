#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/reading.hpp"
#include "driver/driver.hpp"
#include "io/case_files.hpp"
#include "io/snapshot_form.hpp"
#include "platform/hash.hpp"
#include "platform/machine.hpp"
#include "platform/stopwatch.hpp"

#include <fmt/format.h>

namespace ebullio::detail {
namespace {

/// Each has a wall, an inlet, an open face, a held and a conducting solid, and a bubble. {0} and {1} are a third axis.
constexpr const char* lattice_trial = R"(domain.cells = [40, 24{1}]
model.sigma = 1.25
fluid.gravity = [0, -1e-4{0}]
initial.region = [{{ shape = "sphere", center = [12, 1{0}], radius = 7, phase = "vapor" }}]
solid = [{{ shape = "sphere", center = [24, 8{0}], radius = 3, temperature = 0.9, contact_angle = 50 }},
         {{ shape = "sphere", center = [31, 14{0}], radius = 4, conductivity = 1.5, heat_capacity = 6, heat_source = 1e-4 }}]
boundary.x_min = {{ flow = "inlet", velocity = [0.01, 0{0}] }}
boundary.x_max.flow = "open"
boundary.y_min = {{ flow = "wall", temperature = [[0, 0.9], [20, 0.95]], contact_angle = 60 }}
boundary.y_max.flow = "symmetry"
run.steps = 24
)";

constexpr const char* physical_trial = R"(domain = {{ cells = [40, 24{1}], cell_size = 1e-5 }}
fluid = {{ name = "FC-72", gravity = [0, -9.81{0}] }}
initial.region = [{{ shape = "sphere", center = [12e-5, 1e-5{0}], radius = 7e-5, phase = "vapor" }}]
solid = [{{ shape = "sphere", center = [21e-5, 8e-5{0}], radius = 3e-5, temperature = 335, contact_angle = 50 }},
         {{ shape = "sphere", center = [31e-5, 14e-5{0}], radius = 4e-5, material = "copper", heat_source = 1e10 }}]
boundary.x_min = {{ flow = "inlet", velocity = [0.05, 0{0}] }}
boundary.x_max.flow = "open"
boundary.y_max.flow = "symmetry"
run.steps = 24
[boundary.y_min]
flow = "wall"
temperature = 338
contact_angle = {{ advancing = 70, receding = 40 }}
site = [{{ position = [32e-5, 0{0}], superheat = 5 }}]
)";

/// NaNs differ in their bits from one processor to another, and mean the same.
std::uint64_t plain_bits(double value) { return bits_of(std::isnan(value) ? NAN : value); }

/// A run's rows and the sizes of its bubbles, and then this rank's outputs and state at the end.
struct FinalValues {
  std::vector<double> values;
  std::uint64_t digest = 0; ///< the same on any ranks
  std::int64_t steps = 0;
  double seconds = 0;
  Json series;
};

FinalValues results_of(const Case& description, const Properties& properties, const Partition& partition) {
  FinalValues results;
  Driver driver(description, properties, partition);
  Solver& solver = driver.solver;
  const auto keep = [&](const Rows& rows) {
    results.values.insert(results.values.end(), rows.series.begin(), rows.series.end());
    for (const BubbleEvent& event : rows.bubbles) {
      results.values.push_back(event.diameter);
    }
    return !solver.has_ended();
  };
  solver.start(open_initial_fields(description));
  const double began = clock_seconds();
  driver.advance(keep(driver.first_rows()) ? INT64_MAX : 0, keep);
  results.seconds = clock_seconds() - began;
  results.steps = solver.steps();

  std::uint64_t field_number = 0;
  const auto add_field = [&](const std::vector<double>& values) {
    const std::uint64_t seed = scramble(++field_number);
    for_each_in(partition.block, [&](const Index3& cell) {
      results.digest +=
          scramble(scramble(seed + partition.domain().index(cell)) + plain_bits(values[partition.block.index(cell)]));
    });
    results.values.insert(results.values.end(), values.begin(), values.end());
  };
  Rows last{driver.series.measure(), {}, {}};
  driver.track_bubbles(last);
  keep(last);
  for (std::size_t i = 0; i < last.series.size(); ++i) {
    results.series[driver.series.columns()[i]] = last.series[i];
  }
  for (const OutputField& output : possible_fields(solver.description(), solver.properties())) {
    for (int component = 0; component < output.components; ++component) {
      add_field(solver.read(output.name, component, partition.block));
    }
  }
  // The outputs add the saturation temperature, which would hide a difference in the least bits of the state.
  for (const SavedField& field : solver.saved_fields()) {
    if (field.read) {
      add_field(field.read(partition.block));
    }
  }
  results.digest = partition.ranks.wrapping_sum(results.digest);
  return results;
}

/// Runs a case on this back end and on one thread of the host.
Json compare_with_host(const std::string& name, LoadedCase loaded, const Communicator& ranks) {
  Case& description = loaded.description;
  const Properties properties = derive_properties(description, ranks);
  count_steps(description, properties.units);
  const Partition partition = fit_to_machine(loaded, properties, ranks);
  FinalValues own;
  FinalValues host;
  with_places(loaded.places, [&] {
    own = results_of(description, properties, partition);
    synchronise();
    kernels_on_host() = true;
    host = results_of(description, properties, partition);
    kernels_on_host() = false;
  });

  // A difference is over the size of its value, or of 1 if that is more.
  std::vector<double> worst{own.values.size() == host.values.size() ? 0.0 : 1.0, 0};
  for (std::size_t i = 0; i < std::min(own.values.size(), host.values.size()); ++i) {
    if (plain_bits(own.values[i]) != plain_bits(host.values[i])) {
      const double gap = std::abs(own.values[i] - host.values[i]) / std::max(1.0, std::abs(host.values[i]));
      worst = {1, std::isnan(gap) ? HUGE_VAL : std::max(worst[1], gap)};
    }
  }
  ranks.maximum(worst);
  const auto side = [](const FinalValues& results) {
    return Json{{"digest", fmt::format("{:016x}", results.digest)},
                {"steps", results.steps},
                {"seconds", results.seconds},
                {"series", results.series}};
  };
  return {{"name", name},
          {"same_bits", worst[0] == 0},
          {"largest_difference", worst[1]},
          {"backend", side(own)},
          {"host", side(host)}};
}

std::vector<std::pair<std::string, LoadedCase>> own_trials() {
  std::vector<std::pair<std::string, LoadedCase>> trials;
  for (int dims = 2; dims <= EBULLIO_DIMENSIONS; ++dims) {
    for (const auto& [text, setting] : {std::pair{lattice_trial, "model.precision=double"},
                                        {lattice_trial, "model.precision=single"},
                                        {lattice_trial, "model.thermal=rk4"},
                                        {physical_trial, "model.precision=double"},
                                        {physical_trial, "model.precision=single"}}) {
      const Case description =
          case_from_toml(fmt::format(fmt::runtime(text), dims == 3 ? ", 0" : "", dims == 3 ? ", 10" : ""),
                         text == physical_trial ? std::vector<std::string>{setting, "initial.settle_steps=4"}
                                                : std::vector<std::string>{setting});
      trials.emplace_back(
          fmt::format("{}D {:<16}{}", dims, text == physical_trial ? "phase field" : "pseudopotential", setting),
          LoadedCase{description, Problems("selftest")});
    }
  }
  return trials;
}

} // namespace

void selftest_command(const CaseOptions& options, bool json, const Communicator& ranks) {
  const auto trials = options.path.empty()
                          ? own_trials()
                          : std::vector{std::pair{options.path, load_case(options.path, options.overrides, ranks)}};
  const auto print = [&](bool is_wanted, const std::string& text) {
    if (is_wanted && ranks.is_root()) {
      say(text);
    }
  };
  Json report = describe_machine({ranks, {}, {}});
  report.erase("blocks");
  report["compiler"] = __VERSION__;
  report["dimensions"] = EBULLIO_DIMENSIONS;
  print(!json, json_text(report));
  int failed = 0;
  for (const auto& [name, loaded] : trials) {
    const Json& found = report["cases"].emplace_back(compare_with_host(name, loaded, ranks));
    const bool is_same = found["same_bits"];
    failed += is_same ? 0 : 1;
    print(!json, fmt::format("{:<42} {}  {}", name, found["backend"]["digest"].get<std::string>(),
                             is_same ? "the same bits"
                                     : fmt::format("DIFFERS by {:.2g}", found["largest_difference"].get<double>())));
  }
  print(json, json_text(report));
  if (failed > 0) {
    throw Error(Status::diverged,
                fmt::format("{} cases differ from the host: please send this report to the project", failed));
  }
  print(!json, "passed");
}

} // namespace ebullio::detail
