#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/resumable_run.hpp"
#include "app/stopping.hpp"
#include "app/sweep_summary.hpp"
#include "app/sweep_table.hpp"
#include "case/advice.hpp"
#include "case/bad_input.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "io/output_folder.hpp"
#include "platform/stopwatch.hpp"

#include <fmt/ranges.h>
#include <set>

namespace ebullio::detail {
namespace {

/// Splits at the commas that lie outside brackets and quotes.
std::vector<std::string> split_values(const std::string& list) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool quoted = false;
  for (const char letter : list) {
    quoted = quoted != (letter == '"');
    depth += quoted ? 0 : (letter == '[' || letter == '{' ? 1 : 0) - (letter == ']' || letter == '}' ? 1 : 0);
    if (letter == ',' && depth == 0 && !quoted) {
      values.emplace_back();
    } else if (letter != ' ' || !values.back().empty()) {
      values.back() += letter;
    }
  }
  return values;
}

/// From the value, not from its place in the list, so that values can be added to a finished sweep.
std::string folder_name(const std::string& value) {
  std::string name = "run_";
  for (const char letter : value.substr(0, 100)) {
    const bool plain = std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '.' || letter == '-';
    name += plain ? std::string(1, letter) : std::string(name.back() == '_' ? 0 : 1, '_');
  }
  return name.substr(0, name.find_last_not_of('_') + 1);
}

struct Point {
  std::string value, name;
  RunOptions options;
  Origin origin{};
  Case description{}; ///< without the files that it names, which may be large
  SchemeSwitches switches{};
  double scale = 1; ///< see CaseRules
};

/// Checks every case before any runs.
std::vector<Point> plan_points(const SweepOptions& options, const std::string& key, const Communicator& ranks) {
  std::vector<Point> points;
  std::set<std::string> values;
  std::set<std::string> names;
  auto list = split_values(options.vary.substr(key.size() + 1));
  const std::vector back(list.rbegin() + 1, options.and_back ? list.rend() : list.rbegin() + 1);
  list.insert(list.end(), back.begin(), back.end());
  for (const std::string& value : list) {
    if (!values.insert(value).second && !options.continues) {
      throw bad_input("--vary: the value {} is given twice, which only --continue allows", printable(value));
    }
    // A point that continues another is known by its place too.
    const std::string place = options.continues ? fmt::format("{:03}_", points.size()) : "";
    Point& point = points.emplace_back(Point{value, folder_name(place + value), options});
    while (!names.insert(point.name).second) {
      point.name += "_";
    }
    point.options.overrides.push_back(fmt::format("{}={}", key, value));
    if (const std::string reason = agree_on_requests(ranks, HUGE_VAL, HUGE_VAL).stop; !reason.empty()) {
      throw Error(Status::stopped, fmt::format("stopped by {} while checking the points, before any had run", reason));
    }
    point.description = load_case(options.path, point.options.overrides, ranks).description;
    point.origin = {to_toml(point.description), digest_named_files(point.description, ranks)};
    const Properties properties = derive_properties(point.description, ranks);
    count_steps(point.description, properties.units);
    for_each_shape(point.description, [](Shape& shape, const std::string& /*key*/) { shape.imported = nullptr; });
    point.switches = scheme_switches(point.description, properties);
    point.scale = rules_of(point.description).scale(properties);
    if (point.description.output.series_every == 0) {
      throw bad_input(options.path + ": output.series_every: a sweep averages the series, so this must not be 0");
    }
  }
  return points;
}

/// Points that continue each other share a state, so they must share the settings that give it its meaning.
std::vector<Point> plan_continued_points(SweepOptions options, const std::string& key, const Communicator& ranks) {
  const auto apart = plan_points(options, key, ranks);
  double least = HUGE_VAL;
  for (const Point& point : apart) {
    if (!changes_between(apart[0].origin, point.origin).fixed.empty()) {
      throw bad_input("--continue: {} cannot change within a run. Only the temperatures, fluxes, sources and "
                      "powers of faces and solids can",
                      printable(key));
    }
    least = std::min(least, point.scale);
  }
  // An adaptive step takes its unit of time from the checkpoint.
  if (!apart[0].description.model.adaptive_step) {
    options.overrides.push_back(fmt::format("{}={}", rules_of(apart[0].description).scale_key, least));
  }
  options.overrides.emplace_back("output.final_checkpoint=true");
  return plan_points(options, key, ranks);
}

/// Says so if an automatic choice differs among the points, for a curve through them may then have a false kink.
void announce_switches(const std::vector<Point>& points, const Communicator& ranks) {
  std::map<std::string, std::map<std::string, std::vector<std::string>>> users; // of each value of each key
  for (const Point& point : points) {
    for (const auto& [key, value] : point.switches) {
      users[key][value].push_back(printable(point.value));
    }
  }
  for (const auto& [key, values] : users) {
    std::vector<std::string> parts;
    for (const auto& [value, at] : values) {
      parts.push_back(fmt::format("{} at {}", value, fmt::join(at, ", ")));
    }
    if (values.size() > 1 && ranks.is_root()) {
      complain(fmt::format("warning: {0}: the scheme changes within this sweep: \"auto\" is {1}. Use --set {0}=VALUE "
                           "for one scheme throughout",
                           key, fmt::join(parts, "; ")));
    }
  }
}

/// Before anything runs. A row that this call does not name stays in the table, so it must be of this case too.
void require_same_sweep(const Path& folder, const std::vector<Point>& points, const std::string& key,
                        const std::optional<SweepTable>& table, const Communicator& ranks) {
  std::set<std::string> named;
  for (const Point& point : points) {
    require_same_case(folder / point.name, point.origin, false, ranks);
    named.insert(point.name);
  }
  ranks.on_root([&] {
    for (const SweepTable::Row& row : table ? table->rows() : std::vector<SweepTable::Row>{}) {
      if (named.count(row.folder) == 0 && std::filesystem::exists(folder / row.folder)) {
        RunOptions options = points[0].options;
        options.overrides.back() = fmt::format("{}={}", key, row.value);
        const Case description = load_case(options.path, options.overrides, {}).description;
        require_same_case(folder / row.folder, {to_toml(description), digest_named_files(description, {})}, true, {});
      }
    }
  });
}

SweepTable::Row summary_of(const Point& point, const std::string& status, const Path& folder, const std::string& key,
                           const std::optional<double>& average_from) {
  SweepTable::Row row{point.value, point.name, status, std::vector<double>(summary_columns().size(), NAN)};
  if (status == "done") {
    const FinishedRun run(folder / point.name, point.description, average_from);
    row.numbers = run.summarise();
    if (row.numbers.back() == 0) {
      complain(
          fmt::format("warning: {} = {} was not steady from step {:.0f} on, so its averages depend on the length of "
                      "the run: run it longer",
                      printable(key), printable(point.value), run.first_step()));
    }
  }
  return row;
}

} // namespace

void sweep_command(const SweepOptions& options, const Communicator& ranks) {
  const std::string key = options.vary.substr(0, options.vary.find('='));
  if (key.size() + 1 >= options.vary.size()) {
    throw bad_input("--vary: expected KEY=A,B,C, as in boundary.y_min.temperature=0.95,1.0,1.05");
  }
  const double began = clock_seconds();
  auto points = options.continues ? plan_continued_points(options, key, ranks) : plan_points(options, key, ranks);
  announce_switches(points, ranks);
  const Path folder = options.output.value_or(points[0].description.output.directory + "_sweep");
  std::optional<FolderLock> lock;
  std::optional<SweepTable> table;
  ranks.on_root([&] {
    lock.emplace(folder);
    table.emplace(folder / "sweep.csv", key, !options.overwrite);
  });
  if (!options.overwrite) {
    require_same_sweep(folder, points, key, options.continues ? std::nullopt : table, ranks);
  }

  int diverged = 0;
  std::optional<std::string> last_state;
  std::set<std::string> summarised;
  for (Point& point : points) {
    if (ranks.is_root() && !options.quiet) {
      say(fmt::format("{} = {}", printable(key), printable(point.value)));
    }
    point.options.began = began;
    point.options.start_from = last_state;
    // Later points go on from this one, so their rows no longer hold once it changes.
    const auto drop_later_rows = [&] {
      if (options.continues) {
        table->remove_rows([&](const SweepTable::Row& row) { return summarised.count(row.folder) == 0; });
      }
    };
    const std::string status = run_or_resume(point.options, point.origin, folder / point.name, ranks, [&] {
      ranks.on_root(drop_later_rows);
      LoadedCase loaded = load_case(options.path, point.options.overrides, ranks);
      if (to_toml(loaded.description) != point.origin.case_text ||
          digest_named_files(loaded.description, ranks) != point.origin.files) {
        throw bad_input(options.path + ": this case, or a file that it names, has been changed while the sweep ran: "
                                       "restore it, and run the sweep again");
      }
      return loaded;
    });
    diverged += status == "diverged" ? 1 : 0;
    if (options.continues && status == "done") {
      last_state = (folder / point.name / "checkpoint.h5").string();
    }
    ranks.on_root([&] { table->set_row(summary_of(point, status, folder, key, options.average_from)); });
    summarised.insert(point.name);
  }
  if (diverged > 0) {
    throw Error(Status::diverged, fmt::format("{} of the {} runs diverged; the others are in {}", diverged,
                                              points.size(), (folder / "sweep.csv").string()));
  }
  if (ranks.is_root() && !options.quiet) {
    say("the summary is in " + (folder / "sweep.csv").string());
  }
}

} // namespace ebullio::detail
