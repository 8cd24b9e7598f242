#pragma once

#include "io/files.hpp"
#include "solver/solver.hpp"

namespace ebullio::detail {

/// Writes the fields as VTKHDF, and returns the step that the file is named for. Collective.
std::int64_t write_snapshot(const Path& folder, Solver& solver);

} // namespace ebullio::detail
