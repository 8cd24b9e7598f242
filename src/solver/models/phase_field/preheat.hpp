#pragma once

#include "solver/models/model.hpp"

namespace ebullio::detail::phase_field {

/// Heats the solids and the still fluid by conduction alone, in the plain temperature, for `initial.preheat`. Heaters
/// have their values of time 0. Returns the time that has passed. Throws if no site would ever fire. Collective.
double preheat(const ModelSetting& setting);

} // namespace ebullio::detail::phase_field
