#include "io/checkpoint.hpp"

#include "case/bad_input.hpp"
#include "grid/tuning.hpp"
#include "io/hdf5.hpp"
#include "platform/hash.hpp"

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

/// A surface field is stored as its numbers, and then its values.
const char* const surfaces_group = "surfaces/";

std::uint64_t checksum(const std::vector<double>& values) {
  std::uint64_t sum = 0;
  for (const double value : values) {
    sum = scramble(sum + static_cast<std::uint64_t>(bits_of(value)));
  }
  return sum;
}

/// Every rank has all of it, and the root writes it. Returns its checksum.
std::uint64_t write_surface_field(Hdf5File& file, const std::string& name, const SurfaceField& field, bool is_root) {
  std::vector<double> values(2 * field.size());
  auto next = values.begin();
  for (const auto& [number, value] : field) {
    next[static_cast<std::ptrdiff_t>(field.size())] = value;
    *next++ = static_cast<double>(number);
  }
  file.make_dataset(name, Stored::full, {2, field.size()});
  file.write(name, {{0, 0}, {2, is_root ? field.size() : 0}}, values);
  return checksum(values);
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
    refuse(path, "there is no checkpoint to resume from. A run that ended before its first can only start again, with "
                 "--overwrite");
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
  for (const double byte : shape.size() == 1 && shape[0] < std::filesystem::file_size(path)
                               ? file.read("header", {{0}, shape})
                               : std::vector<double>{}) {
    text += static_cast<char>(static_cast<int>(byte));
  }
  if (file.text_attribute("header_checksum") != text_checksum(text)) {
    refuse(path, "the checkpoint is corrupt: its header fails its checksum");
  }
  return text;
}

CheckpointHeader write_draft(const Path& path, Solver& solver, const std::vector<SavedField>& fields,
                             const Origin& origin, const TableRows& rows) {
  const Partition& partition = solver.partition();
  const SurfaceFields surfaces = solver.saved_surface_fields();
  CheckpointHeader header{origin, solver.run_state(), rules_of(solver.description()).kept_settings(solver.properties()),
                          {},     checkpoint_version, scheme_switches(solver.description(), solver.properties()),
                          rows};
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
  file.make_group(surfaces_group);
  for (const auto& [name, field] : surfaces) {
    if (!field.empty()) {
      header.checksums[surfaces_group + name] =
          write_surface_field(file, surfaces_group + name, field, partition.ranks.is_root());
    }
  }
  const std::string text = encode_header(header, solver.description());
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

void write_checkpoint(const Path& path, Solver& solver, std::vector<SavedField> fields, const Origin& origin,
                      const TableRows& rows) {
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
  std::optional<Draft> draft;
  partition.ranks.on_root([&] { draft.emplace(path, bytes); });
  try {
    // MPI-IO can lose a write to a full disk without a word, so the draft is read back.
    const CheckpointHeader header = write_draft(draft_of(path), solver, fields, origin, rows);
    partition.ranks.on_root([&] { read_header_text(draft_of(path)); });
    read_checkpoint_fields(draft_of(path), header, partition, discarding);
  } catch (const Error& error) {
    Communicator::share_failure(error.what(), static_cast<int>(Status::io_failure));
    const std::string cause = error.status() == Status::io_failure
                                  ? error.what()
                                  : path.string() + ": cannot write: it does not read back, as on a full disk";
    throw Error(Status::io_failure, cause + "; any earlier checkpoint is kept");
  }
  partition.ranks.on_root([&] { draft->publish(true); });
}

double checkpoint_bytes(const Case& description, const Properties& properties) {
  const ModelDeclaration model = model_rules(description).declare(description, properties);
  constexpr int bubble_history = 4;
  double bytes = model.state.count * (description.model.precision == Precision::single_precision ? 4 : 8) +
                 8 * model.saved_plain_fields + bubble_history;
  for (const std::int64_t size : description.domain.cells) {
    bytes *= static_cast<double>(size);
  }
  return bytes;
}

CheckpointHeader read_checkpoint_header(const Path& path, const Communicator& ranks) {
  std::string text;
  ranks.on_root([&] { text = read_header_text(path); });
  ranks.broadcast(text);
  try {
    return decode_header(text);
  } catch (const Error& error) {
    refuse(path, std::string("the checkpoint is corrupt: ") + error.what());
  }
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

SurfaceFields read_checkpoint_fields(const Path& path, const CheckpointHeader& header, const Partition& partition,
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
  SurfaceFields surfaces = header.run_state.surface_fields; // where versions 3 and 4 have them
  for (const auto& [name, expected] : header.checksums) {
    if (name.rfind(surfaces_group, 0) != 0) {
      continue;
    }
    const auto shape = file.shape(name);
    const bool fits = shape.size() == 2 && shape[0] == 2 && shape[1] < std::filesystem::file_size(path);
    const auto values = fits ? file.read(name, {{0, 0}, shape}) : std::vector<double>{};
    if (partition.ranks.maximum(static_cast<double>(checksum(values) != expected)) > 0) {
      refuse(path, fmt::format("the checkpoint is corrupt: the field {} fails its checksum", printable(name)));
    }
    SurfaceField& field = surfaces[name.substr(std::strlen(surfaces_group))];
    for (std::size_t i = 0; i < values.size() / 2; ++i) {
      field.emplace_hint(field.end(), static_cast<std::int64_t>(values[i]), values[values.size() / 2 + i]);
    }
  }
  file.close();
  return surfaces;
}

} // namespace ebullio::detail
