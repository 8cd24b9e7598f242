#pragma once

#include "solver/domain/outside.hpp"
#include "solver/plan/step_rules.hpp"

namespace ebullio::detail::phase_field {

/// Both must outlive the rules.
StepRules step_rules(const Geometry& geometry, const Outside& outside);

} // namespace ebullio::detail::phase_field
