#pragma once
// The format is in docs/outputs.md. Every function here is collective.

#include "io/checkpoint_header.hpp"
#include "io/files.hpp"
#include "solver/solver.hpp"

namespace ebullio::detail {

/// Replaces the file only once the new one has been read back whole.
void write_checkpoint(const Path& path, Solver& solver, std::vector<SavedField> fields, const Origin& origin,
                      const TableRows& rows);

/// Without its header and its surfaces, which are small. This alone is not collective.
double checkpoint_bytes(const Case& description, const Properties& properties);

/// Throws, with the true cause, unless this is a checkpoint with a whole header.
CheckpointHeader read_checkpoint_header(const Path& path, const Communicator& ranks);

/// What follows from a case that continues a checkpoint. The settings that give the state its meaning stay as they
/// were, whatever new wall temperatures would choose.
Properties resumed_properties(const Case& description, const CheckpointHeader& header, const Communicator& ranks);

/// Throws if a field's checksum fails. Fields that are newer than the checkpoint are left for the model's resume().
/// Returns those of the surfaces.
SurfaceFields read_checkpoint_fields(const Path& path, const CheckpointHeader& header, const Partition& partition,
                                     const std::vector<SavedField>& fields);

} // namespace ebullio::detail
