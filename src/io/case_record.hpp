#pragma once
// What a run's folder keeps so that its results can be made again: its cases, and copies of the files that they name.

#include "io/checkpoint_header.hpp"
#include "io/files.hpp"

namespace ebullio::detail {

/// Copies the files that the case names into `inputs/` of a folder, each under its digest, unless they are there.
void keep_inputs(const Path& holder, Case description, const FileDigests& digests);

/// Removes the copies in a folder that the case does not name.
void remove_other_inputs(const Path& holder, const FileDigests& digests);

struct CaseRecord {
  Path folder, holder; ///< the second has the inputs: it is the run's own folder, or its study's
  FileDigests digests;
  std::optional<Path> started_from;

  /// Keeps the case of a checkpoint that is about to be resumed, if the heating changes from there on.
  void keep_earlier_case(const CheckpointHeader& checkpoint, const Changes& changes) const;
  /// case.toml
  void write_case(const Case& description) const;
};

} // namespace ebullio::detail
