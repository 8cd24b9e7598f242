#pragma once

#include "platform/fixed_sum.hpp"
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

/// A link's mass is all counted for one face. This keeps count of the parts that belong to another.
class EdgeFlows {
public:
  /// Of the block. The geometry must outlive this.
  explicit EdgeFlows(const Geometry& geometry);

  void count(std::int64_t step);
  /// Corrects the mass that has come in through each face since the last call.
  void move_between(std::vector<FixedSum>& by_face);

private:
  std::vector<std::pair<int, InletFlow>> flows_; ///< each after the face that its link is counted for
  std::array<FixedSum, 6> owed_{};
};

} // namespace ebullio::detail
