#include "io/output_folder.hpp"

#include "case/bad_input.hpp"
#include "io/own_files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <set>

namespace ebullio::detail {
namespace {

namespace fs = std::filesystem;

std::optional<std::int64_t> step_in(const std::string& name, Path (*path_for)(const Path&, std::int64_t)) {
  const std::int64_t step =
      std::strtoll(name.c_str() + std::min(name.find_first_of("0123456789"), name.size()), nullptr, 10);
  return path_for("", step) == name ? std::optional(step) : std::nullopt;
}

bool has_name_of_result(const Path& file) {
  static const std::set<std::string> names{"case.toml",   "run.json",    "series.csv",    "bubbles.csv", "sites.csv",
                                           "heaters.csv", "fields.xdmf", "checkpoint.h5", start_name};
  const std::string name = file.filename().string();
  return names.count(name) != 0 || step_in(name, snapshot_path) || step_in(name, earlier_case_path);
}

bool has_name_of_picture(const Path& file) {
  static const std::set<std::string> names{"report.html", "series.png", "slices.png", "departures.png",
                                           "surface.png", "energy.png", "heat.png"};
  return names.count(file.filename().string()) != 0;
}

} // namespace

FolderLock::FolderLock(const Path& folder) : path_(folder / ".ebullio-lock") {
  make_folder(folder);
  // The last holder unlinks the file, so a lock counts only if the file is still there.
  struct stat held {};
  struct stat named {};
  do {
    close(descriptor_);
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0) {
      fail_on(folder, "write in the output folder");
    }
    if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
      if (errno == EWOULDBLOCK) {
        close(descriptor_);
        throw Error(Status::io_failure,
                    folder.string() + ": this folder is in use by another run: choose another with --output");
      }
      warning_ =
          fmt::format("{}: this file system cannot lock the folder ({}), so nothing keeps a second run out of it",
                      folder.string(), std::strerror(errno));
      return;
    }
  } while (fstat(descriptor_, &held) == 0 && (stat(path_.c_str(), &named) != 0 || named.st_ino != held.st_ino));
}

FolderLock::~FolderLock() {
  unlink(path_.c_str());
  close(descriptor_);
}

void require_fresh_or_overwrite(const Path& folder, bool overwrite) {
  require_own_or_absent(folder / "case.toml");
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (!has_name_of_result(entry.path())) {
      continue;
    }
    if (!fs::exists(folder / "case.toml")) {
      throw bad_input(entry.path().string() + ": no run's case.toml is beside this file, so even --overwrite "
                                              "will not replace it: move it, or choose another folder");
    }
    if (!overwrite) {
      throw bad_input(folder.string() + ": this folder holds an earlier run: continue it with --resume, "
                                        "replace it with --overwrite, or choose another with --output");
    }
    require_own_or_absent(entry.path());
  }
}

void remove_results(const Path& folder) {
  // case.toml, which marks the rest as ours, is left to be replaced. So is the start, which the new run may need.
  for (const auto& entry : std::vector(fs::directory_iterator(folder), fs::directory_iterator())) {
    const Path& file = entry.path();
    const bool is_draft =
        file.extension() == draft_extension && has_name_of_result(file.stem()) && !entry.is_directory();
    if (is_draft || (file.filename() != "case.toml" && file.filename() != start_name &&
                     (has_name_of_result(file) || has_name_of_picture(file)) && is_own_file(file))) {
      fs::remove(file);
    }
  }
}

Path snapshot_path(const Path& folder, std::int64_t step) { return folder / fmt::format("fields_{:09}.vtkhdf", step); }

Path earlier_case_path(const Path& folder, std::int64_t step) {
  return folder / fmt::format("case_until_{:09}.toml", step);
}

std::vector<std::int64_t> steps_of_files(const Path& folder, Path (*path_for)(const Path&, std::int64_t)) {
  std::vector<std::int64_t> steps;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (const auto step = step_in(entry.path().filename().string(), path_for)) {
      steps.push_back(*step);
    }
  }
  std::sort(steps.begin(), steps.end());
  return steps;
}

} // namespace ebullio::detail
