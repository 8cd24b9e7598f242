#pragma once

#include "solver/domain/run_state.hpp"

#include <array>

namespace ebullio::detail::phase_field {

/// RunState::own.
struct OwnState {
  double mobility = 0;
  std::vector<FixedSum> volume_in = std::vector<FixedSum>(6), liquid_in = volume_in; ///< through each face
  std::vector<FixedSum> heat_in = std::vector<FixedSum>(7); ///< likewise, and then from solids and to seeds
  double outside_level = 0;                                 ///< see Outside
  FixedSum microlayer_vapor{};
  std::array<double, 3> initial_momentum{};
  double preheat = 0;         ///< how long that took
  double preheated_by = 0;    ///< the greatest superheat that it left in the liquid; not in a checkpoint
  double breathing_steps = 0; ///< see release_rate()

  /// The mass of the vapor that has come in through a face.
  [[nodiscard]] double vapor_in(std::size_t face, double density) const {
    return density * (volume_in[face].value() - liquid_in[face].value());
  }
};

inline OwnState& own_of(RunState& run) { return std::any_cast<OwnState&>(run.own); }
inline const OwnState& own_of(const RunState& run) { return std::any_cast<const OwnState&>(run.own); }

} // namespace ebullio::detail::phase_field
