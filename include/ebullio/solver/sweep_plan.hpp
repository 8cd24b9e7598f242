#pragma once

#include "ebullio/solver/ghost_plan.hpp"
#include "ebullio/solver/links.hpp"

#include <functional>

namespace ebullio::detail {

/// All that a step does besides the physics of a cell, worked out once as lists of addresses.
/// Scratch holds a 1 and a 0, the boundaries' values, what other ranks send, and then its rows.
struct SweepPlan {
  /// Collective.
  SweepPlan(const Geometry& geometry, const Layout& state, int element_bytes);

  GhostPlan ghosts;
  std::vector<RowTask> tasks;
  std::array<std::vector<TaskPhase>, sweep_part_count> parts;

  std::vector<CopyLink> copies;
  std::vector<MixLink> mixes;
  std::vector<PassageLink> passages;
  std::vector<std::uint8_t> passage_faces;
  HeaterList face_heaters;

  std::optional<ExchangePattern> link_pattern;
  std::vector<std::int64_t> link_targets;
  std::function<std::int64_t(const Item&)> scratch_address;
  std::int64_t scratch_size = 0;
};

} // namespace ebullio::detail
