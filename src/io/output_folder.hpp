#pragma once

#include "io/files.hpp"

#include <optional>
#include <vector>

namespace ebullio::detail {

/// Of the checkpoint of another run that was this run's step 0.
inline constexpr const char* start_name = "start_checkpoint.h5";

/// Creates a folder, and keeps other runs out of it for this object's lifetime or the process's.
class FolderLock {
public:
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// Empty if the lock holds.
  [[nodiscard]] const std::string& warning() const { return warning_; }

private:
  std::string warning_;
  Path path_;
  int descriptor_ = -1;
};

/// Throws if a new run would replace anything, unless `overwrite` is given and it is an earlier run's.
void require_fresh_or_overwrite(const Path& folder, bool overwrite);
/// Removes the files that Ebullio wrote, and no others.
void remove_results(const Path& folder);

Path snapshot_path(const Path& folder, std::int64_t step);
/// The case that a run had until it was resumed at that step with other heating.
Path earlier_case_path(const Path& folder, std::int64_t step);
/// The steps for which the folder has a file of one of those two kinds, in rising order.
std::vector<std::int64_t> steps_of_files(const Path& folder, Path (*path_for)(const Path&, std::int64_t));

} // namespace ebullio::detail
