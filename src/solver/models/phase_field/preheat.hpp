#pragma once

#include "solver/models/model.hpp"

namespace ebullio::detail::phase_field {

struct Preheated {
  double time = 0;
  double superheat = 0; ///< of the hottest liquid
};

/// Heats the solids and the still fluid by conduction alone, in the plain temperature, for `initial.preheat`. Heaters
/// have their values of time 0. Throws if no site would ever fire. Collective.
Preheated preheat(const ModelSetting& setting, const StartWatch& watch);

} // namespace ebullio::detail::phase_field
