#pragma once
// The format is in docs/outputs.md. Every function here is collective.

#include "case/rules.hpp"
#include "io/case_files.hpp"
#include "io/files.hpp"
#include "solver/solver.hpp"

#include <map>

namespace ebullio::detail {

inline constexpr int checkpoint_version = 5;

struct CheckpointHeader {
  std::string case_text;
  RunState run_state;
  KeptSettings settings;
  std::map<std::string, std::uint64_t> checksums;
  int format_version = checkpoint_version;
  FileDigests digests{};     ///< empty in version 1
  SchemeSwitches switches{}; ///< likewise
};

/// Replaces the file only once the new one has been read back whole.
void write_checkpoint(const Path& path, Solver& solver, std::vector<SavedField> fields, const FileDigests& digests);

/// Throws, with the true cause, unless this is a whole checkpoint of a case that `description` may continue.
CheckpointHeader read_checkpoint_header(const Path& path, const Case& description, const FileDigests& digests,
                                        const Communicator& ranks);

/// What follows from a case that continues a checkpoint. The settings that give the state its meaning stay as they
/// were, whatever new wall temperatures would choose.
Properties resumed_properties(const Case& description, const CheckpointHeader& header, const Communicator& ranks);

/// Throws if a field's checksum fails. Fields that are newer than the checkpoint are left for the model's resume().
void read_checkpoint_fields(const Path& path, const CheckpointHeader& header, const Partition& partition,
                            const std::vector<SavedField>& fields);

/// The keys in which a case differs from an earlier one, leaving out those that may change on resuming.
std::vector<std::string> forbidden_changes(const std::string& earlier_case, const Case& description);

} // namespace ebullio::detail
