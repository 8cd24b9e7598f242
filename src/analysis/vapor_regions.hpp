#pragma once
// Connected regions of vapor. Each rank labels its own block; the root joins summaries, and sees no cells.

#include "analysis/vapor_runs.hpp"

namespace ebullio::detail {

/// All whole numbers, so that sums do not depend on their order.
struct VaporRegion {
  std::int64_t cells = 0;
  std::array<std::int64_t, 3> position_sum{};
  std::int64_t overhang = 0; ///< see VaporRun
  std::int64_t wall_contacts = 0;
  std::int64_t once_attached = 0, once_free = 0; ///< cells, by their history
  std::int64_t mirrors = 0;                      ///< a bit for each symmetry face that it touches

  /// By the metric.
  [[nodiscard]] double volume(const Geometry& geometry) const;
};

/// Finds the regions, and the next history of each of the block's runs. Collective; the result is on the root.
/// The positions of a region that crosses a periodic face are unwrapped.
std::vector<VaporRegion> find_vapor_regions(const Solver& solver, VaporRuns& vapor, std::vector<std::uint8_t>& fates);

} // namespace ebullio::detail
