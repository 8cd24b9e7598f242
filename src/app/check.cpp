#include "analysis/solid_survey.hpp"
#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/advice.hpp"
#include "case/file/quantities.hpp"
#include "case/rules.hpp"
#include "io/case_files.hpp"
#include "platform/machine.hpp"
#include "solver/memory.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {

namespace {

/// In the case's units.
Json describe_solids(const Case& description, const Units& units, const SolidSurvey& survey, const Box& domain) {
  const int dims = description.dimensions();
  const auto corner = [&](const Index3& cell) {
    std::vector<double> point(dims);
    std::transform(cell.begin(), cell.begin() + dims, point.begin(), [&](int at) { return tidied(at * units.length); });
    return point;
  };
  Json list = Json::array();
  for (std::size_t i = 0; i < survey.solids.size(); ++i) {
    const auto& [cells, bounds, volume] = survey.solids[i];
    if (!description.solids[i].cut) {
      list.push_back({{"name", description.solids[i].name},
                      {"min", corner(cells > 0 ? bounds.low : Index3{})},
                      {"max", corner(bounds.high)},
                      {"cells", cells},
                      {"volume", volume * units.volume(dims)},
                      {"share", static_cast<double>(cells) / static_cast<double>(domain.count())}});
    }
  }
  return list;
}

void print_solids(const Case& description, const Json& solids) {
  for (const Json& solid : solids) {
    const std::string unit = rules_of(description).length_unit;
    const std::string volume = !unit.empty()
                                   ? fmt::format("{:.4g} m^{} in ", solid["volume"].get<double>(),
                                                 description.domain.axisymmetric ? 3 : description.dimensions())
                                   : "";
    say(fmt::format("  solid {}: from {} to {}{}, {}{} cells, {:.3g}% of the domain", solid["name"].get<std::string>(),
                    solid["min"].dump(), solid["max"].dump(), unit, volume, solid["cells"].dump(),
                    100 * solid["share"].get<double>()));
  }
}

} // namespace

void check_command(const CaseOptions& options, bool json) {
  LoadedCase loaded = load_case(options.path, options.overrides, Communicator());
  Case& description = loaded.description;
  const Problems& places = loaded.places;
  const Properties properties = derive_properties(description, Communicator());
  count_steps(description, properties.units);
  const auto& cells = description.domain.cells;
  Box domain{{}, {1, 1, 1}};
  std::copy(cells.begin(), cells.end(), domain.high.begin());
  const Partition whole{{}, {description.dimensions(), domain}, domain};
  const int threads = threads_to_start(claim_cores({}));
  const double available = available_memory_bytes(1, threads);
  const double memory =
      memory_needed(description, properties, whole, threads, measure_solids(description, properties, whole)).total();
  auto found = warnings(description, properties, places);
  SolidSurvey survey;
  with_places(places, [&] { survey = survey_solids(description, properties); });
  const Json solids = describe_solids(description, properties.units, survey, domain);
  for (const Advice& advice : survey.advice) {
    found.push_back(places.describe(advice.key, advice.text));
  }
  if (memory > available) {
    found.push_back(
        places.describe("domain.cells", fmt::format("this needs more memory than the {:.3g} GB at hand here: use fewer "
                                                    "cells, single precision or a cluster",
                                                    available / 1e9)));
  }
  if (json) {
    Json report{{"properties", describe_properties(description, properties)},
                {"choices", describe_choices(description, properties)},
                {"memory_bytes", memory},
                {"output", description.output.directory},
                {"solids", solids},
                {"sites", survey.sites},
                {"outside", survey.outside},
                {"warnings", found}};
    report.update(describe_physical(description, properties));
    say(json_text(report));
    return;
  }
  const std::string size = fmt::format("{}", fmt::join(cells, " x "));
  say(fmt::format("{}: a valid {}D case of {} cells and {} steps\n", options.path, cells.size(), size,
                  description.run.steps));
  std::vector<std::pair<std::string, std::string>> lines;
  for (const Figure& figure : figures(description, properties)) {
    std::string remark = (figure.unit.empty() ? "" : " " + figure.unit) + figure.remark;
    if (figure.name.rfind("departure_diameter", 0) == 0 && figure.unit.empty()) {
      remark += ", in a domain of " + size;
    }
    lines.emplace_back(figure.label, fmt::format("{:.6g}{}", figure.value, remark));
  }
  lines.emplace_back("memory",
                     fmt::format("{:.3g} {}", memory / (memory < 1e9 ? 1e6 : 1e9), memory < 1e9 ? "MB" : "GB"));
  if (rules_of(description).counts_seconds) {
    lines.emplace_back("rough run time on these cores", duration_text(rough_seconds(description)));
  }
  if (!survey.outside.empty()) {
    lines.emplace_back("what rests, and lies outside open faces", survey.outside);
  }
  if (survey.sites > 0) {
    lines.emplace_back("nucleation sites", std::to_string(survey.sites));
  }
  std::size_t width = 0;
  for (const auto& line : lines) {
    width = std::max(width, line.first.size());
  }
  for (const auto& [label, value] : lines) {
    say(fmt::format("  {:<{}}  {}", label, width, value));
  }
  print_solids(description, solids);
  for (const std::string& warning : found) {
    complain("warning: " + warning);
  }
}

} // namespace ebullio::detail
