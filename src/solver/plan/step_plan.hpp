#pragma once

#include "solver/plan/ghost_plan.hpp"
#include "solver/plan/link_tables.hpp"
#include "solver/plan/row_task.hpp"
#include "solver/plan/scratch_layout.hpp"
#include "solver/plan/tile_plan.hpp"

namespace ebullio::detail {

/// All that a step does besides the physics of a cell, worked out once as lists of addresses.
struct StepPlan {
  /// With a ring, it plans the fused step too. Collective.
  StepPlan(const Geometry& geometry, const StepRules& rules, const StateLayout& state, int element_bytes,
           const std::optional<Ring>& ring);

  GhostPlan ghosts;
  ScratchLayout scratch;
  std::vector<RowTask> tasks;
  std::array<std::vector<TaskWave>, step_part_count> parts;
  std::optional<TilePlan> fused;

  LinkTables links;
  PrescribedList face_values;

  std::optional<ExchangePattern> link_pattern;
  std::vector<std::int64_t> link_targets;
};

} // namespace ebullio::detail
