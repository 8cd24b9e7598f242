#include "io/case_files.hpp"

#include "case/bad_input.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "io/file_survey.hpp"
#include "io/files.hpp"
#include "io/voxel_file.hpp"
#include "platform/hash.hpp"
#include "platform/machine.hpp"
#include "solver/memory.hpp"

#include <fstream>

namespace ebullio {
namespace detail {

namespace {

std::uint64_t with_content(const Path& path, std::uint64_t sum) {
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
                         message.rfind("initial.preheat: ", 0) == 0 || message.rfind("initial.file: ", 0) == 0 ||
                         message.rfind("domain.", 0) == 0 || message.rfind("output.fields: ", 0) == 0;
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

std::string digest_of(const Path& path) {
  std::uint64_t sum = 0;
  for (const Path& part : std::filesystem::is_directory(path) ? images_in(path) : std::vector{path}) {
    sum = with_content(part, sum);
  }
  return fmt::format("{:016x}", sum);
}

FileDigests digest_named_files(Case description, const Communicator& ranks) {
  FileDigests digests;
  std::map<std::string, std::string> by_path;
  for_each_named_file(description, [&](const std::string& path, const std::string& key) {
    if (const auto [known, is_new] = by_path.emplace(path, ""); is_new) {
      std::string& digest = known->second;
      ranks.on_root([&] { digest = digest_of(path); });
      ranks.broadcast(digest);
    }
    digests[key] = by_path[path];
  });
  return digests;
}

Decomposition decompose(const LoadedCase& loaded, int ranks) {
  try {
    return decompose(loaded.description, ranks);
  } catch (const Error& error) {
    const char* key = loaded.description.domain.ranks.empty() ? "domain.cells" : "domain.ranks";
    throw bad_input(loaded.places.describe(key, error.what()));
  }
}

Partition fit_to_machine(const LoadedCase& loaded, const Properties& properties, const Communicator& ranks) {
  const Decomposition cut = decompose(loaded, ranks.size());
  Partition partition{ranks, cut, cut.block(ranks.rank())};
  const int on_node = ranks.on_node().size;
  const double on_host = available_memory_bytes(on_node, thread_count());
  const double on_device = backend_is_gpu() ? device_memory_bytes(on_node) : 0;
  /// What it needs and what is at hand, if it does not fit.
  const auto shortage = [&](const SolidShares& solids) -> std::optional<std::pair<double, double>> {
    MemoryNeeded needed =
        memory_needed(loaded.description, properties, partition, thread_count(), solids, backend_is_gpu());
    if (backend_is_gpu()) {
      if (needed.on_device() > on_device) {
        return std::pair{needed.on_device(), on_device};
      }
      needed.fields *= 0.1; // the host takes a few of them at a time
    }
    return needed.total() > on_host ? std::optional(std::pair{needed.total(), on_host}) : std::nullopt;
  };
  ranks.together([&] {
    auto found = shortage({});
    // Solids take time to measure, and that is spent only if they could decide it.
    if (!found && !loaded.description.solids.empty() && shortage(SolidShares::most(partition.dims()))) {
      found = shortage(measure_solids(loaded.description, properties, partition));
    }
    if (found) {
      throw bad_input(loaded.places.describe(
          "domain.cells", fmt::format("this needs about {:.3g} GB of memory for each rank, and {:.3g} GB are at hand: "
                                      "use fewer cells, model.precision = \"single\", or more nodes",
                                      found->first / 1e9, found->second / 1e9)));
    }
  });
  return partition;
}

} // namespace detail

Case read_case(const std::string& path, const std::vector<std::string>& overrides) {
  return detail::load_case(path, overrides, detail::Communicator()).description;
}

Case case_from_file_text(const std::string& bytes, const std::string& path, const std::vector<std::string>& overrides) {
  detail::require_case_size(bytes, path);
  return detail::load_text(bytes, path, overrides).description;
}

Case case_from_toml(const std::string& text, const std::vector<std::string>& overrides) {
  return case_from_file_text(text, "case", overrides);
}

} // namespace ebullio
