#include "app/job_size.hpp"

#include "case/bad_input.hpp"
#include "case/file/names.hpp"
#include "case/rules.hpp"
#include "io/checkpoint.hpp"
#include "io/csv.hpp"
#include "io/snapshot_form.hpp"
#include "platform/machine.hpp"
#include "solver/memory.hpp"

#include <fmt/ranges.h>
#include <fstream>
#include <numeric>
#include <set>

namespace ebullio::detail {
namespace {

struct Speed {
  double mlups = 0;             ///< of one rank
  double writing = HUGE_VAL;    ///< of all ranks together, in bytes a second
  std::string source = "given"; ///< in words
};

/// From the point that is nearest, in its ranks and in the cells of each.
Speed speed_in_study(Path path, const Case& description, int ranks, double cells) {
  path = std::filesystem::is_regular_file(path) ? path : path / "scaling.csv";
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw bad_input("--study: there is no {}: name the folder of a weak or a strong study", path.string());
  }
  CsvReader table(file, path.string(), "kind");
  const auto column = [&](const char* name) {
    return static_cast<std::size_t>(std::find(table.names().begin(), table.names().end(), name) -
                                    table.names().begin());
  };
  const auto text = [&](const char* name) {
    return column(name) < table.names().size() ? table.cells()[column(name)] : "";
  };
  const auto number = [&](const char* name) { return text(name).empty() ? NAN : table.number(column(name)); };
  Speed found;
  for (std::pair best{HUGE_VAL, 0.0}; table.next_row();) {
    for (const auto& [name, own] : {std::pair{"model", std::string(rules_of(description).model)},
                                    {"precision", name_of(description.model.precision)},
                                    {"dimensions", std::to_string(description.dimensions())}}) {
      if (!text(name).empty() && text(name) != own) {
        throw bad_input("{}: {}: this study has {}, and the case {}: time this case, or give --rate", path.string(),
                        name, printable(text(name)), own);
      }
    }
    const double timed = text("over") == "ranks" ? number("workers") : 1;
    if (!(timed >= 1 && number("cells") >= 1 && number("mlups") > 0 && std::isfinite(number("mlups")))) {
      table.refuse("workers, cells and mlups must be positive numbers");
    }
    // Among points of threads, the quickest has the whole node.
    const double far =
        2 * std::abs(std::log(timed / ranks)) + std::abs(std::log(number("cells") / timed / (cells / ranks)));
    if (const std::pair distance{far, -number("mlups")}; text("over") != "copies" && distance < best) {
      best = distance;
      found = {number("mlups") / timed, number("write_gbs") > 0 ? 1e9 * number("write_gbs") : HUGE_VAL,
               fmt::format("from the study's {} {} of {:.3g} cells in all", number("workers"), printable(text("over")),
                           number("cells"))};
    }
  }
  if (found.mlups == 0) {
    throw bad_input("{}: this study has no point of threads or ranks yet", path.string());
  }
  return found;
}

/// The most of any rank. The first and the last blocks have the faces, and one in the middle has the most halos.
void add_memory(Json& job, const Case& description, const Properties& properties, const Decomposition& cut,
                int threads) {
  const Box all{{}, cut.blocks};
  std::array<double, 3> most{};
  const auto middle = all.index({cut.blocks[0] / 2, cut.blocks[1] / 2, cut.blocks[2] / 2});
  for (const std::int64_t rank : std::set<std::int64_t>{0, middle, all.count() - 1}) {
    const Partition part{{}, cut, cut.block(static_cast<int>(rank))};
    const SolidShares solids = measure_solids(description, properties, part);
    const MemoryNeeded gpu = memory_needed(description, properties, part, threads, solids, true);
    most = {std::max(most[0], memory_needed(description, properties, part, threads, solids, backend_is_gpu()).total()),
            std::max(most[1], gpu.on_device()), std::max(most[2], gpu.on_device() + gpu.second_state)};
  }
  const double mpi = all.count() > 1 ? 35e6 : 0; // which this process has not started
  job.update({{"memory_bytes", most[0] + mpi}, {"gpu_memory_bytes", most[1]}, {"fused_gpu_memory_bytes", most[2]}});
}

/// At step 0, at each interval, and at the end.
double count_of(std::int64_t every, std::int64_t steps) {
  return every > 0 ? std::ceil(static_cast<double>(steps) / static_cast<double>(every)) + 1 : 0;
}

std::string bytes_text(double bytes) {
  constexpr std::array units{"kB", "MB", "GB", "TB", "PB"};
  const int unit = std::clamp(static_cast<int>(std::log10(std::max(bytes, 1.0) / 0.9995) / 3), 1, 5);
  return fmt::format("{:.3g} {}", bytes / std::pow(1000, unit), units.at(unit - 1));
}

} // namespace

Json size_job(const LoadedCase& loaded, const Properties& properties, const CheckOptions& options, int threads) {
  const Case& description = loaded.description;
  const auto& wanted = description.domain.ranks;
  const double named = std::accumulate(wanted.begin(), wanted.end(), 1.0, std::multiplies<>());
  const int ranks = options.ranks > 0 ? options.ranks : static_cast<int>(std::min<double>(named, INT32_MAX));
  const Decomposition cut = decompose(loaded, ranks);
  const Box largest = cut.block(ranks - 1);
  std::vector<int> block_cells(cut.dims);
  for (int axis = 0; axis < cut.dims; ++axis) {
    block_cells[axis] = largest.size(axis);
  }
  Json job{{"ranks", ranks},
           {"blocks", std::vector(cut.blocks.begin(), cut.blocks.begin() + cut.dims)},
           {"block_cells", block_cells}};
  add_memory(job, description, properties, cut, threads);

  const Case::Output& output = description.output;
  const std::int64_t steps = description.run.steps;
  constexpr double file_overhead = 7e3; // of HDF5, and of the list in XDMF
  double snapshot = 0;
  with_places(loaded.places, [&] { snapshot = SnapshotForm(description, properties).bytes() + file_overhead; });
  const double snapshots = count_of(output.fields_every, steps);
  const bool saves = output.final_checkpoint || output.checkpoint_interval > 0 || output.checkpoint_every > 0;
  const double checkpoint = saves ? checkpoint_bytes(description, properties) + 4 * file_overhead : 0;
  constexpr double bytes_for_a_surface = 200;
  const double tables =
      count_of(output.series_every, steps) * bytes_for_a_surface * static_cast<double>(4 + description.solids.size());
  job.update({{"snapshots", std::llround(snapshots)},
              {"snapshot_bytes", snapshot},
              {"checkpoint_bytes", checkpoint},
              {"disk_bytes", snapshots * snapshot + 2 * checkpoint + tables}});

  if (std::isnan(options.rate)) {
    throw bad_input("--rate: expected a number of MLUPS");
  }
  if (options.rate > 0 || !options.study.empty()) {
    const auto cells = static_cast<double>(cut.domain.count());
    const Speed speed =
        options.rate > 0 ? Speed{options.rate} : speed_in_study(options.study, description, ranks, cells);
    const double stepping =
        cells * static_cast<double>(steps + description.initial.relax_steps) / (1e6 * speed.mlups * ranks);
    const double checkpoints =
        std::max(count_of(output.checkpoint_every, steps) - 1,
                 output.checkpoint_interval > 0 ? std::ceil(stepping / output.checkpoint_interval) : 1);
    const double writing = (snapshots * snapshot + checkpoints * checkpoint) / speed.writing;
    job.update({{"mlups_of_a_rank", speed.mlups},
                {"rate_from", speed.source},
                {"hours", (stepping + writing) / 3600},
                {"output_hours", writing / 3600},
                {"write_gbs", writing > 0 ? speed.writing / 1e9 : 0},
                {"rank_hours", ranks * (stepping + writing) / 3600}});
  }
  return job;
}

std::vector<std::pair<std::string, std::string>> job_in_words(const Json& job) {
  const auto bytes = [&](const char* key) { return bytes_text(job.at(key)); };
  const auto sizes = [&](const char* key) {
    return fmt::format("{}", fmt::join(job.at(key).get<std::vector<int>>(), " x "));
  };
  std::vector<std::pair<std::string, std::string>> lines;
  if (job.at("ranks") > 1) {
    lines.emplace_back("blocks", fmt::format("{}, of at most {} cells", sizes("blocks"), sizes("block_cells")));
  }
  lines.emplace_back(job.at("ranks") > 1 ? "memory of a rank" : "memory", bytes("memory_bytes"));
  const bool fuses = job.at("fused_gpu_memory_bytes") > job.at("gpu_memory_bytes");
  lines.emplace_back("or of a GPU",
                     bytes("gpu_memory_bytes") +
                         (fuses ? ", and " + bytes("fused_gpu_memory_bytes") + " for the fused step" : ""));
  lines.emplace_back("disk",
                     fmt::format("{}: {} snapshots of {}, and twice a checkpoint of {}", bytes("disk_bytes"),
                                 job.at("snapshots").dump(), bytes("snapshot_bytes"), bytes("checkpoint_bytes")));
  if (job.contains("hours")) {
    const auto number = [&](const char* key) { return job.at(key).get<double>(); };
    lines.emplace_back("MLUPS of a rank",
                       fmt::format("{:.4g}, {}", number("mlups_of_a_rank"), job.at("rate_from").get<std::string>()));
    lines.emplace_back("hours", fmt::format("{:.3g}, {}", number("hours"),
                                            number("output_hours") > 0
                                                ? fmt::format("with {:.2g} of output at the study's {:.2g} GB/s",
                                                              number("output_hours"), number("write_gbs"))
                                                : "without output"));
    lines.emplace_back("hours times ranks", fmt::format("{:.4g}", number("rank_hours")));
  }
  return lines;
}

} // namespace ebullio::detail
