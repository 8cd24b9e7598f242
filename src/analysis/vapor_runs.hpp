#pragma once
// The vapor of a block as runs of cells along x. Kernels find and sum them, so that the host sees no field.

#include "solver/solver.hpp"

namespace ebullio::detail {

/// What a cell was when bubbles were last tracked.
enum CellHistory : std::uint8_t { was_liquid, was_attached, was_free };

inline constexpr double overhang_unit = 1 << 20;

struct VaporRun {
  int begin, end; ///< in the domain
  std::int64_t
      overhang; ///< how far the contour lies beyond the cells' sides, summed by the metric, in 1 / overhang_unit cells
  int wall_contacts;            ///< with solids and wall nodes
  int once_attached, once_free; ///< cells, by their history
};

class VaporRuns {
public:
  explicit VaporRuns(Solver& solver);

  /// Fills the two lists. Collective.
  void find();
  /// Rewrites the history of every cell, from one value for each run.
  void remember(const std::vector<std::uint8_t>& fates);
  /// Of cells of the block.
  [[nodiscard]] std::vector<double> history_at(const std::vector<Index3>& cells) const;
  SavedField saved_history();

  std::vector<VaporRun> runs;
  std::vector<std::int64_t> row_begin; ///< for each row of the block, and then the count

private:
  struct OnDevice;
  Solver& solver_;
  std::shared_ptr<OnDevice> device_;
};

} // namespace ebullio::detail
