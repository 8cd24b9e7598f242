#pragma once

#include "io/files.hpp"
#include "solver/solver.hpp"

namespace ebullio::detail {

/// (z, y, x). VTK crashes on an image one layer thick, so such a field is written twice.
std::vector<std::uint64_t> image_shape(const Case& description);

/// Writes the fields as VTKHDF, and returns the step that the file is named for. Collective.
std::int64_t write_snapshot(const Path& folder, Solver& solver);

} // namespace ebullio::detail
