#pragma once

#include "solver/plan/field_list.hpp"
#include "solver/plan/link_rules.hpp"

namespace ebullio::detail {

/// All that the planning of a step needs to know of a model.
struct StepRules {
  FieldList state, scratch;
  /// The fields of the state that a ghost site samples: one that tells the phase, and the temperature.
  /// Both must be haloed, or be in the same group.
  int phase_field, temperature_field;
  /// Whether open faces have ghost sites. Otherwise their ghosts are copies of the cell inside.
  bool has_outlets;
  /// Visits the links that a cell of the block needs.
  std::function<void(const Index3& cell, const LinkVisitor& visit)> for_each_link;
  /// Whether its Step can_fuse.
  bool can_fuse = false;
};

} // namespace ebullio::detail
