#include "app/resumable_run.hpp"

#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/bad_input.hpp"

namespace ebullio::detail {
namespace {

/// How an earlier attempt at this very case ended; "other" if the folder holds another case's, and "" if none.
std::string earlier_status(const Case& description, const Path& folder) {
  if (!std::filesystem::exists(folder / "case.toml")) {
    return "";
  }
  Case earlier = read_case((folder / "case.toml").string());
  earlier.output.directory = description.output.directory;
  earlier.run.wall_time = description.run.wall_time;
  earlier.domain.ranks = description.domain.ranks;
  if (to_toml(earlier) != to_toml(description)) {
    earlier.run = description.run;
    return to_toml(earlier) == to_toml(description) && std::filesystem::exists(folder / "checkpoint.h5") ? "stopped"
                                                                                                         : "other";
  }
  const Json report = std::filesystem::exists(folder / "run.json")
                          ? Json::parse(read_whole(folder / "run.json"), nullptr, false)
                          : Json();
  return report.is_object() ? report.value("status", "running") : "running";
}

} // namespace

std::string run_or_resume(RunOptions options, const Case& description, const Path& folder, const Communicator& ranks) {
  std::string status;
  ranks.on_root([&] {
    status = options.overwrite ? "" : earlier_status(description, folder);
    if (status == "other") {
      throw bad_input(folder.string() + ": this folder holds a run of another case: replace it with "
                                        "--overwrite, or choose another with --output");
    }
    if (!status.empty() && status != "done" && status != "diverged") {
      status = std::filesystem::exists(folder / "checkpoint.h5") ? "resume" : "restart";
    }
  });
  ranks.broadcast(status);
  if (status == "done" || status == "diverged") {
    return status;
  }
  options.output = folder.string();
  options.resume = status == "resume";
  options.overwrite = options.overwrite || status == "restart";
  try {
    run_command(options, ranks);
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
