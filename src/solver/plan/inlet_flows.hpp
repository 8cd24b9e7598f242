#pragma once

#include "solver/domain/geometry.hpp"

namespace ebullio::detail {

/// Mass that an inlet adds to a population as it bounces back, in each step.
struct InletFlow {
  int face; ///< that it is counted for
  Prescribed mass;
};

/// For the population that reaches a cell along a direction from beyond an inlet. A link through an edge of the domain
/// has several, so that each inlet lets in just its density times its velocity across the face.
std::vector<InletFlow> inlet_flows(const Geometry& geometry, const Index3& cell, int direction);

} // namespace ebullio::detail
