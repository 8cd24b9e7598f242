#include "app/resumable_run.hpp"

#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/bad_input.hpp"
#include "case/reading.hpp"
#include "io/checkpoint.hpp"
#include "io/output_folder.hpp"
#include "io/own_files.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

namespace fs = std::filesystem;

struct Attempt {
  Changes changes;
  std::string status;
  bool has_checkpoint;
};

/// Empty if the folder has none. Throws if it is of another case.
std::optional<Attempt> earlier_attempt(const Path& folder, const Origin& wanted, bool any_tables) {
  require_own_or_absent(folder / "case.toml");
  if (!fs::exists(folder / "case.toml")) {
    return std::nullopt;
  }
  const bool has_checkpoint = fs::exists(folder / "checkpoint.h5");
  const Json report =
      fs::exists(folder / "run.json") ? Json::parse(read_whole(folder / "run.json"), nullptr, false) : Json();
  Origin stored{read_case_bytes((folder / "case.toml").string()), {}, wanted.start};
  if (report.contains("origin")) {
    stored.files = report["origin"].at("files");
    stored.start = report["origin"].at("start");
  } else if (has_checkpoint) { // earlier releases have no more than this
    stored = {stored.case_text, read_checkpoint_header(folder / "checkpoint.h5", {}).origin.files, ""};
  }
  Changes changes = changes_between(stored, wanted);
  std::vector<std::string> causes = changes.fixed;
  causes.insert(causes.end(), changes.heating.begin(), changes.heating.end());
  causes.insert(causes.end(), changes.tables.begin(), any_tables ? changes.tables.begin() : changes.tables.end());
  if (!steps_of_files(folder, earlier_case_path).empty()) {
    causes.emplace_back("it was resumed with other heating");
  }
  const std::string status = report.is_object() ? report.value("status", "running") : "running";
  if (changes.length && !has_checkpoint && status == "done" && !any_tables) {
    causes.emplace_back("it has another length, and no checkpoint to go on from");
  }
  if (!causes.empty()) {
    throw bad_input("{}: this folder holds a run of another case: {}. Replace it with --overwrite, or choose another "
                    "with --output",
                    folder.string(), fmt::join(causes, "; "));
  }
  return Attempt{changes, status, has_checkpoint};
}

void set_aside(const Path& folder) {
  Path aside;
  for (int count = 1; aside.empty() || fs::exists(aside); ++count) {
    aside = fmt::format("{}.old{}", folder.string(), count);
  }
  fs::rename(folder, aside);
  complain(fmt::format("warning: {} did not start where the last point now ends, so it is run again. The earlier run "
                       "is in {}",
                       folder.string(), aside.string()));
}

} // namespace

void require_same_case(const Path& folder, const Origin& wanted, bool any_tables, const Communicator& ranks) {
  ranks.on_root([&] { earlier_attempt(folder, wanted, any_tables); });
}

std::string run_or_resume(RunOptions options, Origin wanted, const Path& folder, const Communicator& ranks,
                          const std::function<LoadedCase()>& load) {
  wanted.start = options.start_from ? read_checkpoint_header(*options.start_from, ranks).digest : "";
  std::string verdict = "start";
  ranks.on_root([&] {
    const auto attempt = options.overwrite ? std::nullopt : earlier_attempt(folder, wanted, false);
    if (attempt && attempt->changes.start) {
      set_aside(folder);
    } else if (attempt && !attempt->changes.length && (attempt->status == "done" || attempt->status == "diverged")) {
      verdict = attempt->status;
    } else if (attempt) {
      verdict = attempt->has_checkpoint ? "resume" : "restart";
    }
  });
  ranks.broadcast(verdict);
  if (verdict == "done" || verdict == "diverged") {
    return verdict;
  }
  options.output = folder.string();
  options.study = folder.parent_path().string();
  options.resume = verdict == "resume";
  options.overwrite = options.overwrite || verdict == "restart";
  try {
    run_case(load(), wanted.files, options, ranks);
    return "done";
  } catch (const Error& error) {
    if (error.status() != Status::diverged) {
      throw;
    }
    ranks.on_root([&] { complain(fmt::format("{}: {}", folder.string(), error.what())); });
    return "diverged";
  }
}

} // namespace ebullio::detail
