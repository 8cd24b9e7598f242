#include "analysis/bubbles.hpp"
#include "analysis/series.hpp"
#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/reading.hpp"
#include "io/case_files.hpp"
#include "platform/machine.hpp"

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

/// Every output of this rank's block, the series' row, and the sizes of the bubbles.
std::vector<double> results_of(const Case& description, const Properties& properties, const Partition& partition) {
  Solver solver(description, properties, partition);
  BubbleTracker tracker(solver);
  solver.start();
  while (solver.steps() < description.run.steps) {
    solver.step();
  }
  std::vector<double> results = Series(solver).measure();
  for (const BubbleEvent& event : tracker.track()) {
    results.push_back(event.diameter);
  }
  for (const OutputField& output : solver.outputs()) {
    for (int component = 0; component < output.components; ++component) {
      const auto values = solver.read(output.name, component, partition.block);
      results.insert(results.end(), values.begin(), values.end());
    }
  }
  return results;
}

/// The largest difference, over the size of its value or of 1 if that is more. NaN counts as infinite.
double difference_from_host(const Case& description, const Communicator& ranks) {
  const Properties properties = derive_properties(description);
  const Partition partition = make_partition(description, ranks);
  const auto own = results_of(description, properties, partition);
  synchronise();
  kernels_on_host() = true;
  const auto host = results_of(description, properties, partition);
  kernels_on_host() = false;
  double largest = own.size() == host.size() ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < std::min(own.size(), host.size()); ++i) {
    const double gap = std::abs(own[i] - host[i]) / std::max(1.0, std::abs(host[i]));
    largest = std::isnan(gap) ? HUGE_VAL : std::max(largest, gap);
  }
  return ranks.maximum(largest);
}

} // namespace

Status selftest_command(const Communicator& ranks) {
  const auto report = [&](const std::string& line) { ranks.on_root([&] { say(line); }); };
  Json machine = describe_machine({ranks, {}, {}});
  machine.erase("blocks");
  machine["compiler"] = __VERSION__;
  report(json_text(machine));
  int failed = 0;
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
      const double gap = difference_from_host(description, ranks);
      failed += gap == 0 ? 0 : 1;
      report(fmt::format("{}D {:<16}{:<24}{}", dims, text == physical_trial ? "phase field" : "pseudopotential",
                         setting, gap == 0 ? "the same bits" : fmt::format("DIFFERS by {:.2g}", gap)));
    }
  }
  if (failed > 0) {
    throw Error(Status::diverged,
                fmt::format("{} cases differ from the host: please send this report to the project", failed));
  }
  report("passed");
  return Status::done;
}

} // namespace ebullio::detail
