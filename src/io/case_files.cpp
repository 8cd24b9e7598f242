#include "io/case_files.hpp"

#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "io/file_survey.hpp"
#include "io/files.hpp"
#include "io/voxel_file.hpp"
#include "platform/hash.hpp"
#include "platform/machine.hpp"

#include <fstream>

namespace ebullio {
namespace detail {

namespace {

std::uint64_t digest_of(const Path& path, std::uint64_t sum) {
  std::ifstream file(path, std::ios::binary);
  std::vector<std::uint64_t> words(1 << 16);
  while (file) {
    std::fill(words.begin(), words.end(), 0);
    file.read(reinterpret_cast<char*>(words.data()), static_cast<std::streamsize>(words.size() * sizeof(words[0])));
    sum = scramble(sum + file.gcount());
    for (std::streamsize i = 0; i * 8 < file.gcount(); ++i) {
      sum = scramble(sum + words[i]);
    }
  }
  if (!file.eof()) {
    fail_on(path, "read");
  }
  return sum;
}

} // namespace

LoadedCase load_text(const std::string& bytes, const std::string& path, const std::vector<std::string>& overrides) {
  LoadedCase loaded{{}, Problems(path)};
  loaded.description = parse_case(bytes, path, overrides, loaded.places);
  open_named_files(loaded.description, loaded.places);
  loaded.places.throw_if_any();
  return loaded;
}

void with_places(const Problems& places, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    const std::string message = error.what();
    const std::size_t colon = message.find(": ");
    const bool has_key = message.rfind("solid", 0) == 0 || message.rfind("boundary.", 0) == 0 ||
                         message.rfind("initial.preheat: ", 0) == 0;
    throw has_key ? Error(error.status(), places.describe(message.substr(0, colon), message.substr(colon + 2))) : error;
  }
}

void open_named_files(Case& description, Problems& problems) {
  const auto attempt = [&](const std::string& key, const auto& open) {
    try {
      if (!problems.has(key) && !problems.has("domain.cells") && !description.domain.cells.empty()) {
        open();
      }
    } catch (const Error& error) {
      problems.add(key, error.what());
    }
  };
  for_each_shape(description, [&](Shape& shape, const std::string& key) {
    if (shape.kind == ShapeKind::mesh) {
      attempt(key + ".file", [&] { shape.imported = import_mesh(shape.file, description.dimensions()); });
    } else if (shape.kind == ShapeKind::voxels) {
      attempt(key + ".file", [&] { shape.imported = import_voxels(shape, description.dimensions()); });
    }
  });
  attempt("initial.file", [&] { open_initial_fields(description); });
}

LoadedCase load_case(const std::string& path, const std::vector<std::string>& overrides, const Communicator& ranks) {
  std::string bytes;
  ranks.on_root([&] { bytes = read_case_bytes(path); });
  ranks.broadcast(bytes);
  LoadedCase loaded{{}, Problems(path)};
  ranks.together([&] { loaded = load_text(bytes, path, overrides); });
  return loaded;
}

Properties derive_properties(const Case& description, const Communicator& ranks) {
  const FileExtremes extremes = survey_initial_file(description, ranks);
  if (extremes.hottest && extremes.coldest && (has_heat(description) || rules_of(description).carries_density)) {
    Problems problems(*description.initial.file);
    validate_temperatures(description, {*extremes.coldest, *extremes.hottest}, "temperature", problems);
    problems.throw_if_any();
  }
  return derive_properties(description, extremes);
}

FileDigests digest_named_files(Case description, const Communicator& ranks) {
  FileDigests digests;
  const auto add = [&](const std::string& key, const std::string& path) {
    ranks.on_root([&] {
      std::uint64_t sum = 0;
      for (const Path& part : std::filesystem::is_directory(path) ? images_in(path) : std::vector<Path>{path}) {
        sum = digest_of(part, sum);
      }
      digests[key] = fmt::format("{:016x}", sum);
    });
    ranks.broadcast(digests[key]);
  };
  for_each_shape(description, [&](const Shape& shape, const std::string& key) {
    if (shape.imported) {
      add(key + ".file", shape.file);
    }
  });
  if (description.initial.file) {
    add("initial.file", *description.initial.file);
  }
  return digests;
}

Partition fit_to_machine(const LoadedCase& loaded, const Properties& properties, const Communicator& ranks) {
  Partition partition;
  try {
    partition = make_partition(loaded.description, ranks);
  } catch (const Error& error) {
    const char* key = loaded.description.domain.ranks.empty() ? "domain.cells" : "domain.ranks";
    throw bad_input(loaded.places.describe(key, error.what()));
  }
  const double needed =
      memory_needed(loaded.description, properties, partition.block, partition.decomposition.blocks[0] > 1);
  const int on_node = ranks.on_node().size;
  // Beside a GPU the host holds the plan of the step, and slices of the fields.
  constexpr double host_share = 0.15;
  const double on_host = available_memory_bytes() / on_node;
  const double available = backend_is_gpu() ? std::min(device_memory_bytes(on_node), on_host / host_share) : on_host;
  ranks.together([&] {
    if (needed > available) {
      throw bad_input(loaded.places.describe(
          "domain.cells", fmt::format("this needs about {:.3g} GB of memory for each rank, and {:.3g} GB are at hand: "
                                      "use fewer cells, model.precision = \"single\", or more nodes",
                                      needed / 1e9, available / 1e9)));
    }
  });
  return partition;
}

} // namespace detail

Case read_case(const std::string& path, const std::vector<std::string>& overrides) {
  return detail::load_case(path, overrides, detail::Communicator()).description;
}

Case case_from_file_text(const std::string& bytes, const std::string& path, const std::vector<std::string>& overrides) {
  if (bytes.size() > detail::limits::case_bytes) {
    throw detail::bad_input("{}: too large: the size limit of a case is {} bytes", path, detail::limits::case_bytes);
  }
  return detail::load_text(bytes, path, overrides).description;
}

Case case_from_toml(const std::string& text, const std::vector<std::string>& overrides) {
  return case_from_file_text(text, "case", overrides);
}

} // namespace ebullio
