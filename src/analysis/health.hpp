#pragma once

#include "solver/solver.hpp"

namespace ebullio::detail {

/// Step, cell, field, the likely cause and what to change.
std::string explain(const Fault& fault, const Case& description, const Properties& properties);

/// What is wrong with a run that has not diverged. `heat_passed` is the heat that has gone in or out through its
/// surfaces, whichever is more. Collective.
std::vector<std::string> check_results(Solver& solver, double heat_passed);

} // namespace ebullio::detail
