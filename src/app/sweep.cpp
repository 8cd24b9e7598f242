#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "app/resumable_run.hpp"
#include "app/sweep_summary.hpp"
#include "case/advice.hpp"
#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "io/case_files.hpp"
#include "io/checkpoint.hpp"
#include "io/output_folder.hpp"
#include "io/table.hpp"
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
  Case description;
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
    Point& point = points.emplace_back(Point{value, folder_name(place + value), options, {}});
    while (!names.insert(point.name).second) {
      point.name += "_";
    }
    point.options.overrides.push_back(fmt::format("{}={}", key, value));
    point.description = load_case(options.path, point.options.overrides, ranks).description;
    const Properties properties = derive_properties(point.description, ranks);
    count_steps(point.description, properties.units);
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
    if (!forbidden_changes(to_toml(apart[0].description), point.description).empty()) {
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

/// The rows of sweep.csv, in order, each known by its key, value and folder.
class SweepTable {
public:
  /// Keeps the rows of an earlier call. Those of format version 1 get no value in the later columns.
  SweepTable(Path path, bool keep)
      : path_(std::move(path)), header_(fmt::format("key,value,folder,status,{}", fmt::join(summary_columns(), ","))) {
    // It is written whole, so a last line with no end has been edited and not cut short.
    TableText old(keep && std::filesystem::exists(path_) ? read_whole(path_) + "\n" : "");
    if (!old.extend_to(header_)) {
      throw bad_input(path_.string() + ": its columns have been changed: move it aside to go on");
    }
    rows_ = old.rows;
  }

  void set_row(const std::string& start, const std::string& rest) {
    const auto row =
        std::find_if(rows_.begin(), rows_.end(), [&](const auto& old) { return old.rfind(start, 0) == 0; });
    (row == rows_.end() ? rows_.emplace_back() : *row) = start + rest;
    write_whole(path_, fmt::format("{}\n{}\n", header_, fmt::join(rows_, "\n")));
  }

private:
  Path path_;
  std::string header_;
  std::vector<std::string> rows_;
};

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
    const Path path = folder / "sweep.csv";
    if (std::filesystem::exists(path) && !options.overwrite &&
        read_whole(path).find(fmt::format("\n{},", csv_text(key))) == std::string::npos) {
      throw bad_input(path.string() + ": this is not a sweep of this key: use --overwrite, or another --output");
    }
    table.emplace(path, !options.overwrite);
  });

  int diverged = 0;
  std::optional<std::string> last_state;
  for (Point& point : points) {
    if (ranks.is_root() && !options.quiet) {
      say(fmt::format("{} = {}", printable(key), printable(point.value)));
    }
    point.options.began = began;
    point.options.start_from = last_state;
    const std::string status = run_or_resume(point.options, point.description, folder / point.name, ranks);
    diverged += status == "diverged" ? 1 : 0;
    if (options.continues && status == "done") {
      last_state = (folder / point.name / "checkpoint.h5").string();
    }
    ranks.on_root([&] {
      const double from = options.average_from.value_or(
          status == "done" ? first_averaged_step(folder / point.name, point.description) : 0);
      const auto numbers = status == "done" ? summarise(folder / point.name, point.description, from)
                                            : std::vector<double>(summary_columns().size(), NAN);
      if (numbers.back() == 0) {
        complain(fmt::format(
            "warning: {} = {} was not steady from step {:.0f} on, so its averages depend on the length of the run: "
            "run it longer",
            printable(key), printable(point.value), from));
      }
      std::string cells = status;
      for (const double number : numbers) {
        cells += std::isfinite(number) ? fmt::format(",{}", number) : ",nan";
      }
      table->set_row(fmt::format("{},{},{},", csv_text(key), csv_text(point.value), point.name), cells);
    });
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
