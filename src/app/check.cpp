#include "analysis/solid_survey.hpp"
#include "app/commands.hpp"
#include "app/job_size.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/advice.hpp"
#include "case/file/quantities.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "case/widening.hpp"
#include "io/case_files.hpp"
#include "io/checkpoint_header.hpp"
#include "platform/machine.hpp"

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

/// Of its keys and of the contents of its files, wherever those lie.
std::string digest_of_case(Case description) {
  const FileDigests digests = digest_named_files(description, {});
  for_each_named_file(description, [&](std::string& file, const std::string& key) { file = digests.at(key); });
  description.output.directory = "";
  return text_checksum(to_toml(description));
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

void check_command(const CaseOptions& options, const CheckOptions& sizing, bool json) {
  LoadedCase loaded = load_case(options.path, options.overrides, Communicator());
  Case& description = loaded.description;
  const Problems& places = loaded.places;
  const Properties properties = derive_properties(description, Communicator());
  count_steps(description, properties.units);
  const auto& cells = description.domain.cells;
  const Box domain = box_of(cells);
  const int threads = threads_to_start(claim_cores({}));
  const double available = available_memory_bytes(1, threads);
  LoadedCase sized = loaded;
  with_places(places, [&] { sized.description = sizing.copies > 0 ? widen(description, sizing.copies) : description; });
  const Json job = size_job(sized, properties, sizing, threads);
  auto found = warnings(description, properties, places);
  SolidSurvey survey;
  with_places(places, [&] { survey = survey_solids(description, properties); });
  const Json solids = describe_solids(description, properties.units, survey, domain);
  for (const Advice& advice : survey.advice) {
    found.push_back(places.describe(advice.key, advice.text));
  }
  if (sizing.ranks == 0 && job.at("ranks") == 1 && job.at("memory_bytes") > available) {
    found.push_back(
        places.describe("domain.cells", fmt::format("this needs more memory than the {:.3g} GB at hand here: use fewer "
                                                    "cells, single precision or a cluster",
                                                    available / 1e9)));
  }
  if (json) {
    Json report{{"properties", describe_properties(description, properties)},
                {"choices", describe_choices(description, properties)},
                {"digest", digest_of_case(description)},
                {"output", description.output.directory},
                {"solids", solids},
                {"sites", survey.sites},
                {"outside", survey.outside},
                {"warnings", found}};
    report.update(job);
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
  const auto of_job = job_in_words(job);
  lines.insert(lines.end(), of_job.begin(), of_job.end());
  if (rules_of(description).counts_seconds && job.at("ranks") == 1 && !job.contains("hours")) {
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
