#pragma once
// What a run's folder keeps so that its results can be made again: its cases, the files that they name, and its start.

#include "io/checkpoint_header.hpp"
#include "io/files.hpp"

namespace ebullio::detail {

struct CaseRecord {
  Path folder;
  Origin origin;

  /// Copies the files that the case names into `inputs/`, each under its digest, unless they are there. The runs of
  /// a study share theirs by links.
  void keep_inputs(Case description, const std::optional<std::string>& study) const;
  void remove_other_inputs() const;
  /// Or removes that of an earlier run.
  void keep_start(const std::optional<std::string>& checkpoint) const;
  /// Keeps the case of a checkpoint that is about to be resumed, if the heating changes from there on.
  void keep_earlier_case(const CheckpointHeader& checkpoint) const;
  /// case.toml
  void write_case(const Case& description) const;
};

/// What a case file says of the run that wrote it.
struct StoredCase {
  explicit StoredCase(const Path& path);

  std::optional<Path> folder, start;
};

} // namespace ebullio::detail
