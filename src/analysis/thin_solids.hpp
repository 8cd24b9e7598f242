#pragma once

#include "case/advice.hpp"
#include "solver/domain/geometry.hpp"

namespace ebullio::detail {

/// The solids that have a cell with separate fluid on two sides. Such a cell has one ghost value for both, so it cannot
/// set a contact angle. Collective.
std::vector<Advice> find_thin_solids(const Geometry& geometry);

} // namespace ebullio::detail
