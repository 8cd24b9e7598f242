#include "io/checkpoint.hpp"

#include "case/bad_input.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "io/hdf5.hpp"
#include "platform/hash.hpp"

#include <nlohmann/json.hpp>

#include <fmt/ranges.h>
#include <fstream>

namespace ebullio::detail {
namespace {

const char* const format_name = "ebullio-checkpoint";

/// A sum over cells, so that it does not depend on who holds which.
std::uint64_t checksum(const std::vector<double>& values, const Box& part, const Box& domain) {
  std::uint64_t sum = 0;
  const double* value = values.data();
  for_each_in(part, [&](const Index3& cell) {
    sum += scramble(static_cast<std::uint64_t>(bits_of(*value++)) ^ scramble(domain.index(cell)));
  });
  return sum;
}

std::string text_checksum(const std::string& text) {
  std::uint64_t sum = 0;
  for (const unsigned char letter : text) {
    sum = scramble(sum + letter);
  }
  return fmt::format("{:016x}", sum);
}

/// The checksum of what visit(part) gives for each slice of the block.
template <class Visit> std::uint64_t over_slices(const Partition& partition, const Visit& visit) {
  const int slices = slice_count(partition.block, partition.ranks);
  std::uint64_t sum = 0;
  for (int slice = 0; slice < slices; ++slice) {
    const Box part = partition.block.piece(partition.dims() - 1, slice, slices);
    sum += checksum(visit(part), part, partition.domain());
  }
  return partition.ranks.wrapping_sum(sum);
}

std::string encode(const CheckpointHeader& header, const Case& description) {
  const RunState& run = header.run_state;
  nlohmann::json json{{"case", header.case_text},
                      {"step", run.step},
                      {"mean_density", run.mean_density},
                      {"initial_mass", run.initial_mass},
                      {"initial_energy", run.initial_energy},
                      {"mass_in", run.mass_in},
                      {"clock", {run.pace, run.last_pace, run.lead, run.time_before}},
                      {"earlier_steps", run.earlier_steps},
                      {"surface_fields", run.surface_fields},
                      {"sites", nlohmann::json::array()},
                      {"digests", header.digests},
                      {"switches", header.switches},
                      {"checksums", header.checksums},
                      {"format_version", header.format_version}};
  for (const SiteState& site : run.sites) {
    json["sites"].push_back({site.fired, site.departed, site.wet_since, site.displaced, site.left, site.rate, site.heat,
                             site.price, site.has_bubble, site.debt, site.is_covered});
  }
  json.update(header.settings);
  model_rules(description).save(run, json);
  return json.dump(1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// All but the model's own part.
CheckpointHeader decode(const nlohmann::json& json) {
  CheckpointHeader header{json.at("case"),
                          {json.at("step"), json.at("mean_density"), json.at("initial_mass"), json.at("mass_in")},
                          {},
                          json.at("checksums"),
                          json.value("format_version", 1)};
  for (const auto& [name, value] : json.items()) {
    if (value.is_number()) {
      header.settings[name] = value;
    }
  }
  RunState& run = header.run_state;
  if (header.format_version >= 2) {
    for (const auto& site : json.at("sites")) {
      run.sites.push_back({site.at(0), site.at(1), site.at(2), site.at(3), site.at(4), site.at(5), site.at(6),
                           site.at(7), site.at(8), site.size() > 9 ? site.at(9).get<double>() : 0,
                           site.size() > 9 && site.at(10).get<bool>()});
    }
    run.initial_energy = json.at("initial_energy");
    header.digests = json.at("digests");
    header.switches = json.at("switches");
  }
  if (header.format_version >= 3) {
    json.at("surface_fields").get_to(run.surface_fields);
    std::tie(run.pace, run.last_pace, run.lead, run.time_before) =
        json.at("clock").get<std::tuple<double, double, double, double>>();
    run.earlier_steps = json.at("earlier_steps");
  }
  return header;
}

[[noreturn]] void refuse(const Path& path, const std::string& cause) { throw bad_input(path.string() + ": " + cause); }

void require_openable(const Path& path, const std::string& failure) {
  const std::string signature = "\x89HDF\r\n\x1A\n";
  constexpr std::size_t superblock = 48;
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    fail_on(path, "read");
  }
  std::string start(superblock, '\0');
  file.read(start.data(), superblock);
  start.resize(file.gcount());
  if (start.substr(0, signature.size()) != signature.substr(0, start.size())) {
    refuse(path, "this is not an Ebullio checkpoint: it is not an HDF5 file");
  }
  if (start.size() < superblock || failure.find("truncated") != std::string::npos) {
    refuse(path, fmt::format("the checkpoint is truncated: it ends after {} bytes, as an interrupted copy would",
                             std::filesystem::file_size(path)));
  }
  if (!failure.empty()) {
    refuse(path, "the checkpoint is corrupt: " + failure);
  }
}

std::string read_header_text(const Path& path) {
  if (!std::filesystem::exists(path)) {
    refuse(path, "there is no checkpoint to resume from");
  }
  Hdf5File file(path.string(), Hdf5File::Mode::read);
  require_openable(path, file.failure());
  if (file.text_attribute("format") != format_name) {
    refuse(path, "this is not an Ebullio checkpoint: it is some other HDF5 file");
  }
  if (const double version = file.number_attribute("format_version").value_or(0);
      version < 1 || version > checkpoint_version) {
    refuse(path,
           fmt::format(
               "the checkpoint has format version {}, and this Ebullio reads up to version {}: use a newer release",
               version, checkpoint_version));
  }
  const auto shape = file.shape("header");
  std::string text;
  for (const double byte :
       shape.size() == 1 && shape[0] < 1 << 26 ? file.read("header", {{0}, shape}) : std::vector<double>{}) {
    text += static_cast<char>(static_cast<int>(byte));
  }
  if (file.text_attribute("header_checksum") != text_checksum(text)) {
    refuse(path, "the checkpoint is corrupt: its header fails its checksum");
  }
  return text;
}

CheckpointHeader write_draft(const Path& path, Solver& solver, const std::vector<SavedField>& fields,
                             const FileDigests& digests) {
  const Partition& partition = solver.partition();
  CheckpointHeader header{to_toml(solver.description()),
                          solver.state_to_save(),
                          rules_of(solver.description()).kept_settings(solver.properties()),
                          {},
                          checkpoint_version,
                          digests,
                          scheme_switches(solver.description(), solver.properties())};
  Hdf5File file(path.string(), Hdf5File::Mode::create, partition.ranks);
  file.check();
  file.make_group("state");
  for (const SavedField& field : fields) {
    const std::string name = "state/" + field.name;
    file.make_dataset(name, field.is_single ? Stored::single : Stored::full, Hyperslab::of(partition.domain()).count);
    header.checksums[field.name] = over_slices(partition, [&](const Box& part) {
      auto values = field.read(part);
      file.write(name, Hyperslab::of(part), values);
      return values;
    });
  }
  const std::string text = encode(header, solver.description());
  const std::vector<unsigned char> bytes(text.begin(), partition.ranks.is_root() ? text.end() : text.begin());
  file.make_dataset("header", Stored::byte, {text.size()});
  file.write("header", {{0}, {bytes.size()}}, {bytes.begin(), bytes.end()});
  file.set_attribute("/", "format", format_name);
  file.set_attribute("/", "format_version", Stored::integer, {checkpoint_version});
  file.set_attribute("/", "step", Stored::integer, {static_cast<double>(header.run_state.step)});
  file.set_attribute("/", "header_checksum", text_checksum(text));
  file.flush();
  file.close();
  return header;
}

} // namespace

void write_checkpoint(const Path& path, Solver& solver, std::vector<SavedField> fields, const FileDigests& digests) {
  const auto has_ended = [](const SavedField& field) { return field.until_format < checkpoint_version; };
  fields.erase(std::remove_if(fields.begin(), fields.end(), has_ended), fields.end());
  const Partition& partition = solver.partition();
  std::vector<SavedField> discarding;
  double bytes = 0;
  for (const SavedField& field : fields) {
    if (field.since_format > checkpoint_version) {
      throw std::logic_error(field.name + " would never be read back: raise checkpoint_version");
    }
    bytes += static_cast<double>(partition.domain().count()) * (field.is_single ? 4 : 8);
    discarding.push_back(
        {field.name, field.is_single, {}, [](const Box& /*part*/, const std::vector<double>& /*values*/) {}});
  }
  partition.ranks.on_root([&] { require_space(path, bytes); });
  try {
    // MPI-IO can lose a write to a full disk without a word, so the draft is read back.
    const CheckpointHeader header = write_draft(draft_of(path), solver, fields, digests);
    partition.ranks.on_root([&] { read_header_text(draft_of(path)); });
    read_checkpoint_fields(draft_of(path), header, partition, discarding);
  } catch (const Error& error) {
    Communicator::share_failure(error.what(), static_cast<int>(Status::io_failure));
    std::remove(draft_of(path).c_str());
    throw Error(Status::io_failure, fmt::format("{}; any earlier checkpoint is kept", error.what()));
  }
  partition.ranks.on_root([&] { publish(path, true); });
}

CheckpointHeader read_checkpoint_header(const Path& path, const Case& description, const FileDigests& digests,
                                        const Communicator& ranks) {
  std::string text;
  ranks.on_root([&] { text = read_header_text(path); });
  ranks.broadcast(text);
  const auto json = nlohmann::json::parse(text);
  CheckpointHeader header = decode(json);
  auto changes = forbidden_changes(header.case_text, description);
  for (const auto& [key, digest] : header.digests) {
    if (changes.empty() && digests.count(key) > 0 && digests.at(key) != digest) {
      changes.push_back(fmt::format("{}, {}, has changed since", key, settings_of(description).at(key)));
    }
  }
  if (!changes.empty()) {
    refuse(path, fmt::format("the checkpoint does not match this case: {}. Only [run], [output], domain.ranks and the "
                             "heating of faces and solids may change on --resume",
                             fmt::join(changes, "; ")));
  }
  model_rules(description).load(json, header.format_version, header.run_state);
  return header;
}

Properties resumed_properties(const Case& description, const CheckpointHeader& header, const Communicator& ranks) {
  SavedRun saved{header.settings, {}};
  for (const auto& entry : header.checksums) {
    saved.fields.insert(entry.first);
  }
  return rules_of(description).resume(description, saved, [&](const Case& kept) {
    return derive_properties(kept, ranks);
  });
}

void read_checkpoint_fields(const Path& path, const CheckpointHeader& header, const Partition& partition,
                            const std::vector<SavedField>& fields) {
  Hdf5File file(path.string(), Hdf5File::Mode::read, partition.ranks);
  file.check();
  for (const SavedField& field : fields) {
    if (field.since_format > header.format_version || field.until_format < header.format_version) {
      continue;
    }
    const std::string name = "state/" + field.name;
    const auto load = [&](const Box& part) {
      auto values = file.read(name, Hyperslab::of(part));
      field.write(part, values);
      return values;
    };
    const auto expected = header.checksums.find(field.name);
    if (expected == header.checksums.end() || file.shape(name) != Hyperslab::of(partition.domain()).count ||
        over_slices(partition, load) != expected->second) {
      refuse(path, fmt::format("the checkpoint is corrupt: the field {} fails its checksum", field.name));
    }
  }
  file.close();
}

} // namespace ebullio::detail
