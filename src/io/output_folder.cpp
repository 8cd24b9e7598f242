#include "io/output_folder.hpp"

#include "case/bad_input.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <set>

namespace ebullio::detail {
namespace {

namespace fs = std::filesystem;

const char* const case_heading = "# Written by Ebullio: the case as it ran, with every default filled in.";

std::optional<std::int64_t> step_in(const std::string& name) {
  const std::int64_t step = name.size() > 7 ? std::strtoll(name.c_str() + 7, nullptr, 10) : -1;
  return step >= 0 && snapshot_path("", step) == name ? std::optional(step) : std::nullopt;
}

bool is_result(const Path& file) {
  static const std::set<std::string> names{"case.toml", "run.json",    "series.csv",  "bubbles.csv",
                                           "sites.csv", "heaters.csv", "fields.xdmf", "checkpoint.h5"};
  const std::string name = (file.extension() == ".part" ? file.stem() : file.filename()).string();
  return names.count(name) != 0 || step_in(name);
}

/// ebullio-plot signs what it draws, near the start of each file.
bool is_picture(const Path& file) {
  static const std::set<std::string> names{"report.html", "series.png", "slices.png", "departures.png",
                                           "surface.png", "energy.png", "heat.png"};
  std::string start(1024, '\0');
  return names.count(file.filename().string()) != 0 && std::ifstream(file, std::ios::binary).read(start.data(), 1024) &&
         start.find("ebullio-plot") != std::string::npos;
}

bool is_case_copy(const Path& file) {
  std::string first;
  std::ifstream text(file);
  std::getline(text, first);
  return first == case_heading;
}

void require_not_users_case(const Path& folder) {
  if (fs::exists(folder / "case.toml") && !is_case_copy(folder / "case.toml")) {
    throw bad_input("{}: Ebullio did not write this file, and will not replace it: choose "
                    "another folder with --output",
                    (folder / "case.toml").string());
  }
}

} // namespace

FolderLock::FolderLock(const Path& folder) : path_(folder / ".ebullio-lock") {
  std::error_code failure;
  fs::create_directories(folder, failure);
  if (failure) {
    errno = failure.value();
    fail_on(folder, "create the output folder");
  }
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
  require_not_users_case(folder);
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (!is_result(entry.path()) || entry.path().extension() == ".part") {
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
  }
}

void remove_results(const Path& folder) {
  // case.toml, which marks the rest as ours, is left to be replaced.
  for (const auto& entry : std::vector(fs::directory_iterator(folder), fs::directory_iterator())) {
    if (!entry.is_directory() && entry.path().filename() != "case.toml" &&
        (is_result(entry.path()) || is_picture(entry.path()))) {
      fs::remove(entry.path());
    }
  }
}

void write_case_copy(const Path& folder, const Case& description) {
  require_not_users_case(folder);
  write_whole(folder / "case.toml", fmt::format("{}\n\n{}", case_heading, to_toml(description)));
}

Path snapshot_path(const Path& folder, std::int64_t step) { return folder / fmt::format("fields_{:09}.vtkhdf", step); }

std::vector<std::int64_t> snapshot_steps(const Path& folder) {
  std::vector<std::int64_t> steps;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (const auto step = step_in(entry.path().filename().string())) {
      steps.push_back(*step);
    }
  }
  std::sort(steps.begin(), steps.end());
  return steps;
}

} // namespace ebullio::detail
