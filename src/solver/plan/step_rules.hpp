#pragma once

#include "solver/plan/field_list.hpp"
#include "solver/plan/link_rules.hpp"

namespace ebullio::detail {

/// What lies at a place beyond an open face.
struct Outlet {
  double pressure;
  int phase; ///< 1 if only liquid may come in there, -1 if only vapor, and 0 if either
};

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
  /// With outlets: the first component of the momentum in the state, and what lies beyond open faces.
  int momentum_field = -1;
  std::function<Outlet(const Index3&)> outlet_at{};
};

} // namespace ebullio::detail
