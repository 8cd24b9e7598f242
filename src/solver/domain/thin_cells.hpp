#pragma once

#include "solver/domain/geometry.hpp"

namespace ebullio::detail {

/// Whether the fluid round a solid place falls into parts that do not touch by their sides, within a cell of it.
bool parts_the_fluid(const Geometry& geometry, const Index3& place);

/// Whether a diagonal link of a cell passes between two solid cells that meet only at a corner.
bool has_pinched_link(const Geometry& geometry, const Index3& cell);

} // namespace ebullio::detail
