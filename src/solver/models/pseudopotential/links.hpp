#pragma once

#include "solver/domain/outside.hpp"
#include "solver/plan/step_rules.hpp"

namespace ebullio::detail::pseudopotential {

/// What comes in at a place beyond an inlet, if that holds a temperature.
std::optional<Inflow> entering_at(const Geometry& geometry, const Index3& place);

/// The model's fields, and its links at faces and solids. The geometry must outlive the result.
StepRules step_rules(const Geometry& geometry, const Outside& outside);

} // namespace ebullio::detail::pseudopotential
