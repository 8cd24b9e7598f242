#include "analysis/health.hpp"
#include "analysis/thin_solids.hpp"
#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/recorder.hpp"
#include "app/report.hpp"
#include "app/stopping.hpp"
#include "case/advice.hpp"
#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "case/vectors.hpp"
#include "grid/tuning.hpp"
#include "io/case_record.hpp"
#include "io/checkpoint.hpp"
#include "io/output_folder.hpp"
#include "io/snapshot_form.hpp"
#include "platform/machine.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

struct Ending {
  Status status;
  std::string message;
};

Path checkpoint_path(const RunOptions& options, const Path& folder) {
  return options.resume ? folder / "checkpoint.h5" : Path(options.start_from.value());
}

/// One run, from a folder that is ours to its run.json.
class Run {
public:
  Run(const LoadedCase& loaded, const Properties& properties, const Partition& partition, const Origin& origin,
      const RunOptions& options, double began)
      : ranks_(partition.ranks), folder_(loaded.description.output.directory),
        shown_(ranks_.is_root() && !options.quiet), is_in_study_(options.study), began_(began),
        stop_at_(deadline(options.began.value_or(began), loaded.description.run.wall_time)), places_(loaded.places),
        origin_(origin), driver_(loaded.description, properties, partition), recorder_(driver_, folder_, origin) {
    for (const std::string& warning : warnings(loaded.description, properties, loaded.places)) {
      warn(warning);
    }
    warn(find_thin_solids(solver_.geometry()));
  }

  /// Nothing in the folder changes until the new state is in hand.
  void prepare(const std::optional<CheckpointHeader>& checkpoint, const RunOptions& options) {
    const Case& description = solver_.description();
    InitialFields initial;
    ranks_.together([&] { initial = open_initial_fields(description); });
    if (checkpoint) {
      RunState state = checkpoint->run_state;
      state.surface_fields = read_checkpoint_fields(checkpoint_path(options, folder_), *checkpoint, solver_.partition(),
                                                    driver_.saved_fields());
      solver_.resume(std::move(state), checkpoint->format_version, initial);
      for (const auto& [key, value] : scheme_switches(description, solver_.properties())) {
        if (const auto old = checkpoint->switches.find(key);
            old != checkpoint->switches.end() && old->second != value) {
          warn(fmt::format("{}: \"auto\" was {} and is {} from here on, to suit the new heating", key, old->second,
                           value));
        }
      }
    } else {
      start(initial);
    }
    resumed_ = options.resume;
    if (!resumed_) {
      ranks_.on_root([&] { remove_results(folder_); });
    }
    recorder_.take_up(resumed_ ? checkpoint : std::nullopt, !is_in_study_);
    ranks_.on_root([&] { record_case(checkpoint, options); });
    recorder_.open();
    if (options.preview) {
      recorder_.write_heaters();
    }
    first_step_ = solver_.steps();
    halo_before_ = halo_seconds();
    stepping_began_ = clock_seconds();
    write_report("running", "");
  }

  void go() {
    const Box& domain = solver_.partition().domain();
    if (shown_) {
      say(fmt::format("{} cells on {} with {} x {} ranks x threads, into {}",
                      fmt::join(solver_.description().domain.cells, " x "), backend_name(), ranks_.size(),
                      thread_count(), folder_.string()));
    }
    Progress progress(shown_, static_cast<double>(domain.count()), first_step_);
    Ending ending;
    try {
      ending = advance(progress);
      recorder_.close();
    } catch (const Error& error) {
      Communicator::share_failure(error.what(), static_cast<int>(error.status()));
      ending = {error.status(), error.what()};
    }
    progress.finish(solver_.steps(), solver_.last_step());
    if (ending.status == Status::done || ending.status == Status::stopped) {
      for (const std::string& warning : check_results(solver_, recorder_.heat_passed())) {
        warn(warning);
      }
    }
    const std::map<Status, const char*> words{
        {Status::done, "done"}, {Status::stopped, "stopped"}, {Status::diverged, "diverged"}};
    const bool failed = words.count(ending.status) == 0;
    try {
      write_report(failed ? "failed" : words.at(ending.status), ending.message);
    } catch (const Error&) {
      if (ending.status == Status::done) {
        throw;
      }
    }
    if (ending.status != Status::done) {
      throw Error(ending.status, ending.message);
    }
  }

  void warn(const std::string& warning) {
    warnings_.push_back(warning);
    if (ranks_.is_root()) {
      complain("warning: " + warning);
    }
  }

private:
  void warn(const std::vector<Advice>& found) {
    for (const Advice& advice : found) {
      warn(places_.describe(advice.key, advice.text));
    }
  }

  /// There is no state to save yet, so a stop waits a moment, in case there soon is one.
  void start(const InitialFields& initial) {
    constexpr double patience = 1;
    Progress progress(shown_, 0, 0);
    double give_up_at = HUGE_VAL;
    const auto found = solver_.start(initial, [&](const StartProgress& now) {
      progress.update(now);
      const std::string reason = agree_on_requests(ranks_, stop_at_, HUGE_VAL).stop;
      give_up_at = reason.empty() ? give_up_at : std::min(give_up_at, clock_seconds() + patience);
      if (!reason.empty() && ranks_.maximum(clock_seconds() - give_up_at) > 0) {
        throw Error(Status::stopped,
                    fmt::format("stopped by {} while {}, at {:.6g} {}: there is no state to save before "
                                "step 0, so the folder is as it was, and the run must start again",
                                reason, now.doing, now.done, now.unit));
      }
    });
    progress.end_line();
    warn(found);
  }

  void record_case(const std::optional<CheckpointHeader>& checkpoint, const RunOptions& options) {
    const CaseRecord record{folder_, origin_};
    record.keep_inputs(solver_.description(), options.study);
    resumed_ ? record.keep_earlier_case(checkpoint.value()) : record.keep_start(options.start_from);
    record.write_case(solver_.description());
    if (!resumed_) {
      record.remove_other_inputs();
    }
  }

  Ending advance(Progress& progress) {
    if (!resumed_) {
      recorder_.record(driver_.first_rows());
    }
    std::string reason;
    try {
      driver_.advance(solver_.has_ended() ? 0 : INT64_MAX, [&](const Rows& rows) {
        recorder_.record(rows);
        progress.update(solver_.steps(), solver_.last_step());
        if (solver_.has_ended()) {
          return false;
        }
        const Requests requests = agree_on_requests(
            ranks_, stop_at_, deadline(recorder_.last_saved(), solver_.description().output.checkpoint_interval));
        if (requests.checkpoint) {
          recorder_.write_checkpoint();
        }
        reason = requests.stop;
        return reason.empty();
      });
    } catch (const Error& error) {
      if (error.status() != Status::diverged) {
        throw;
      }
      recorder_.write_snapshot();
      return {Status::diverged,
              fmt::format("{}\n  the fields at that time are in {}", error.what(),
                          snapshot_path(folder_, std::max<std::int64_t>(solver_.steps(), 0)).string())};
    }
    if (!reason.empty()) {
      return {Status::stopped, fmt::format("stopped at step {} by {}, with a checkpoint written: continue with {}",
                                           solver_.steps(), reason, is_in_study_ ? "the same command" : "--resume")};
    }
    if (solver_.description().output.final_checkpoint) {
      recorder_.write_checkpoint();
    }
    return {Status::done, ""};
  }

  void write_report(const std::string& status, const std::string& message) {
    synchronise();
    const double now = clock_seconds();
    const double halo = ranks_.maximum(halo_seconds() - halo_before_);
    const double stepping = now - stepping_began_ - recorder_.output_seconds;
    const auto cells = static_cast<double>(solver_.partition().domain().count());
    Json report = describe_machine(solver_.partition());
    report["status"] = status;
    report["message"] = message;
    report["origin"] = {{"files", origin_.files}, {"start", origin_.start}};
    report["first_step"] = first_step_;
    report["step"] = solver_.steps();
    report["cells"] = solver_.description().domain.cells;
    report["properties"] = describe_properties(solver_.description(), solver_.properties());
    report["choices"] = describe_choices(solver_.description(), solver_.properties());
    report["warnings"] = warnings_;
    const Units& units = solver_.properties().units;
    const auto area = [&](double sides) {
      return solver_.description().domain.cell_size ? Json(sides * units.area(solver_.partition().dims()))
                                                    : Json(std::llround(sides));
    };
    report.update(describe_physical(solver_.description(), solver_.properties()));
    for (const auto& [name, value] : model_rules(solver_.description()).report(solver_.standing())) {
      report[name] = value;
    }
    for (const ReportedSurface& surface : driver_.series.surfaces()) {
      report["surfaces"][surface.name] = {{"area", area(surface.area)}, {"wetted_area", area(surface.wetted_area)}};
    }
    for (const PlacedSite& site : solver_.sites()) {
      report["sites"].push_back({{"surface", surface_key(site.surface)},
                                 {"position", plus_scaled({}, units.length, site.position)},
                                 {"superheat", site.superheat}});
    }
    report["surface_maps"] = SnapshotForm(solver_.description(), solver_.properties()).has_surface_maps();
    report["tile_rows"] = choose_tile_rows(solver_.partition().block);
    report["step_form"] = step_form_names.at(static_cast<int>(solver_.step_form()));
    report["timings"] = {{"total", now - began_},
                         {"setup", stepping_began_ - began_},
                         {"compute", stepping - halo - driver_.analysis_seconds},
                         {"halo", halo},
                         {"analysis", driver_.analysis_seconds},
                         {"output", recorder_.output_seconds}};
    report["mlups"] = cells * static_cast<double>(solver_.steps() - first_step_) / stepping / 1e6;
    report["bytes_per_cell"] = peak_memory_bytes(ranks_) / cells;
    ranks_.on_root([&] {
      report["rows"] = recorder_.row_counts();
      report["earlier_cases"] = Json::array();
      for (const std::int64_t step : steps_of_files(folder_, earlier_case_path)) {
        report["earlier_cases"].push_back({{"file", earlier_case_path("", step).string()}, {"until_step", step}});
      }
      write_whole(folder_ / "run.json", json_text(report) + "\n");
    });
  }

  Communicator ranks_;
  Path folder_;
  bool shown_, is_in_study_, resumed_ = false;
  double began_, stop_at_, stepping_began_ = 0, halo_before_ = 0;
  const Problems& places_;
  Origin origin_;
  std::int64_t first_step_ = 0;
  std::vector<std::string> warnings_;
  Driver driver_;
  Solver& solver_ = driver_.solver;
  Recorder recorder_;
};

void require_input_outside(const Case& description, const RunOptions& options, const Path& folder) {
  std::error_code missing;
  if (options.start_from && std::filesystem::equivalent(*options.start_from, folder / "checkpoint.h5", missing)) {
    throw bad_input(*options.start_from + ": this run would replace the checkpoint that it starts from: use --resume, "
                                          "or choose another folder with --output");
  }
  if (description.initial.file &&
      std::filesystem::equivalent(Path(*description.initial.file).parent_path(), folder, missing) &&
      Path(*description.initial.file).extension() == ".vtkhdf") {
    throw bad_input(*description.initial.file + ": this run starts from a snapshot in its own output folder, "
                                                "which it would replace: choose another with --output");
  }
}

/// The case of a folder that has been copied or moved still names the first one.
void require_own_folder(const StoredCase& stored, const LoadedCase& loaded, const RunOptions& options) {
  const std::string& named = loaded.description.output.directory;
  const bool is_chosen =
      options.output || std::any_of(options.overrides.begin(), options.overrides.end(),
                                    [](const auto& given) { return given.rfind("output.directory", 0) == 0; });
  std::error_code missing;
  if (stored.folder && (options.resume || options.overwrite) && !is_chosen &&
      !std::filesystem::equivalent(*stored.folder, named, missing)) {
    throw bad_input(loaded.places.describe(
        "output.directory",
        fmt::format("this is the case of the run in {}, but it names {}: say which you mean with --output",
                    stored.folder->string(), printable(named))));
  }
}

} // namespace

void run_command(const RunOptions& options, const Communicator& ranks) {
  RunOptions timed = options;
  timed.began = clock_seconds();
  const LoadedCase loaded = load_case(options.path, options.overrides, ranks);
  std::string start;
  ranks.on_root([&] {
    const StoredCase stored(options.path);
    require_own_folder(stored, loaded, options);
    start = stored.start.value_or("").string();
  });
  ranks.broadcast(start);
  timed.start_from = options.start_from || start.empty() ? options.start_from : start;
  run_case(loaded, digest_named_files(loaded.description, ranks), timed, ranks);
}

void run_case(LoadedCase loaded, const FileDigests& digests, const RunOptions& options, const Communicator& ranks) {
  const double began = options.study ? clock_seconds() : options.began.value();
  std::optional<ProfileRegion> setting_up("ebullio::set_up");
  Case& description = loaded.description;
  description.output.directory = options.output.value_or(description.output.directory);
  const Path folder = description.output.directory;
  if (options.preview) {
    description.run = {};
    description.initial.relax_steps = 0;
    description.initial.settle_steps = 0;
    description.output = {folder.string(), 1, 1, 0, 0, false};
  }
  Properties properties = derive_properties(description, ranks);
  count_steps(description, properties.units);
  with_places(loaded.places, [&] { return SnapshotForm(description, properties); });
  const Partition partition = fit_to_machine(loaded, properties, ranks);

  std::optional<FolderLock> lock;
  ranks.on_root([&] {
    if (!options.resume || std::filesystem::exists(folder)) {
      lock.emplace(folder);
    }
    if (!options.resume) {
      require_input_outside(description, options, folder);
      require_fresh_or_overwrite(folder, options.overwrite);
    }
  });
  Origin origin{to_toml(description), digests};
  std::optional<CheckpointHeader> checkpoint;
  if (options.resume || options.start_from) {
    const Path path = checkpoint_path(options, folder);
    checkpoint = read_checkpoint_header(path, ranks);
    if (const auto changes = changes_between(checkpoint->origin, origin).fixed; !changes.empty()) {
      throw bad_input("{}: the checkpoint does not match this case: {}. Only [run], [output], domain.ranks and the "
                      "heating of faces and solids may change on --resume",
                      path.string(), fmt::join(changes, "; "));
    }
    origin.start = options.resume ? checkpoint->origin.start : checkpoint->digest;
    if (!options.resume) {
      checkpoint->run_state.restart_clock();
    }
    properties = resumed_properties(description, *checkpoint, ranks);
    count_steps(description, properties.units);
    const RunState& state = checkpoint->run_state;
    const bool ends_by_time = description.model.adaptive_step && description.run.time;
    if (ends_by_time ? state.time_before * properties.units.time > *description.run.time
                     : state.step > description.run.steps) {
      throw bad_input(loaded.places.describe(description.run.time ? "run.time" : "run.steps",
                                             fmt::format("the checkpoint is already at step {}: ask for "
                                                         "more steps to extend the run",
                                                         checkpoint->run_state.step)));
    }
  }
  std::optional<Run> run;
  with_places(loaded.places, [&] { run.emplace(loaded, properties, partition, origin, options, began); });
  if (lock && !lock->warning().empty()) {
    run->warn(lock->warning());
  }
  with_places(loaded.places, [&] { run->prepare(checkpoint, options); });
  setting_up.reset();
  run->go();
}

} // namespace ebullio::detail
