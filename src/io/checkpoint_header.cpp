#include "io/checkpoint_header.hpp"

#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"
#include "platform/hash.hpp"

#include <nlohmann/json.hpp>

namespace ebullio::detail {
namespace {

using nlohmann::json;

/// All but the model's own part.
CheckpointHeader decode_shared(const json& all) {
  CheckpointHeader header{{all.at("case"), {}, all.value("started_from", "")},
                          {all.at("step"), all.at("mean_density"), all.at("initial_mass"), all.at("mass_in")},
                          {},
                          all.at("checksums"),
                          all.value("format_version", 1)};
  for (const auto& [name, value] : all.items()) {
    if (value.is_number()) {
      header.settings[name] = value;
    }
  }
  RunState& run = header.run_state;
  if (header.format_version >= 2) {
    for (const auto& site : all.at("sites")) {
      run.sites.push_back({site.at(0), site.at(1), site.at(2), site.at(3), site.at(4), site.at(5), site.at(6),
                           site.at(7), site.at(8), site.size() > 9 ? site.at(9).get<double>() : 0,
                           site.size() > 9 && site.at(10).get<bool>()});
    }
    run.initial_energy = all.at("initial_energy");
    header.origin.files = all.at("digests");
    header.switches = all.at("switches");
  }
  if (header.format_version >= 3) {
    std::tie(run.pace, run.last_pace, run.lead, run.time_before) =
        all.at("clock").get<std::tuple<double, double, double, double>>();
    run.earlier_steps = all.at("earlier_steps");
  }
  if (header.format_version == 3 || header.format_version == 4) {
    all.at("surface_fields").get_to(run.surface_fields);
  }
  header.rows = all.value("rows", TableRows());
  run.lost_seeds = all.value("lost_seeds", 0);
  return header;
}

bool is_sound(const RunState& run) {
  const auto is_count = [](std::int64_t steps) { return steps >= -limits::steps && steps <= limits::steps; };
  return is_count(run.step) && is_count(run.earlier_steps) && run.mass_in.size() == RunState().mass_in.size() &&
         run.pace > 0 && run.last_pace > 0;
}

} // namespace

std::string text_checksum(const std::string& text) {
  std::uint64_t sum = 0;
  for (const unsigned char letter : text) {
    sum = scramble(sum + letter);
  }
  return fmt::format("{:016x}", sum);
}

std::string encode_header(const CheckpointHeader& header, const Case& description) {
  const RunState& run = header.run_state;
  json all{{"case", header.origin.case_text},
           {"digests", header.origin.files},
           {"started_from", header.origin.start},
           {"step", run.step},
           {"mean_density", run.mean_density},
           {"initial_mass", run.initial_mass},
           {"initial_energy", run.initial_energy},
           {"mass_in", run.mass_in},
           {"clock", {run.pace, run.last_pace, run.lead, run.time_before}},
           {"earlier_steps", run.earlier_steps},
           {"sites", json::array()},
           {"lost_seeds", run.lost_seeds},
           {"switches", header.switches},
           {"rows", header.rows},
           {"checksums", header.checksums},
           {"format_version", header.format_version}};
  for (const SiteState& site : run.sites) {
    all["sites"].push_back({site.fired, site.departed, site.wet_since, site.displaced, site.left, site.rate, site.heat,
                            site.price, site.has_bubble, site.debt, site.is_covered});
  }
  all.update(header.settings);
  model_rules(description).save(run, all);
  return all.dump(-1, ' ', false, json::error_handler_t::replace);
}

CheckpointHeader decode_header(const std::string& text) {
  try {
    json all = json::parse(text, [](int depth, json::parse_event_t /*event*/, json& /*parsed*/) {
      return depth <= limits::nesting ? true : throw bad_input("its header is nested too deeply");
    });
    CheckpointHeader header = decode_shared(all);
    Problems ignored("its case");
    const Case description = parse_case(header.origin.case_text, "its case", {}, ignored);
    if (!model_rules(description).load(all, header.format_version, header.run_state) || !is_sound(header.run_state)) {
      throw bad_input("its header has values that no run writes");
    }
    if (header.format_version >= 5) {
      all.erase("case");
      all.erase("rows");
      header.digest = text_checksum(all.dump());
    }
    return header;
  } catch (const json::exception& failure) {
    throw bad_input("its header cannot be read: " + printable(failure.what()));
  }
}

} // namespace ebullio::detail
