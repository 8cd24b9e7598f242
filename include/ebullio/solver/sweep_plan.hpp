#pragma once

#include "ebullio/grid/row_task.hpp"
#include "ebullio/solver/ghost_plan.hpp"
#include "ebullio/solver/link_lists.hpp"
#include "ebullio/solver/scratch_layout.hpp"

namespace ebullio::detail {

/// All that a step does besides the physics of a cell, worked out once as lists of addresses.
struct SweepPlan {
  /// Collective.
  SweepPlan(const Geometry& geometry, const StateLayout& state, int element_bytes);

  GhostPlan ghosts;
  ScratchLayout scratch;
  std::vector<RowTask> tasks;
  std::array<std::vector<TaskPhase>, sweep_part_count> parts;

  LinkLists links;
  HeaterList face_heaters;

  std::optional<ExchangePattern> link_pattern;
  std::vector<std::int64_t> link_targets;
};

} // namespace ebullio::detail
