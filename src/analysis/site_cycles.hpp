#pragma once

#include "analysis/bubbles.hpp"

namespace ebullio::detail {

/// The columns of sites.csv after `step`.
std::vector<std::string> site_columns();

/// Counts each departure to its site. A seed that comes off before it has grown is no departure, and is taken out of
/// the events. Returns the rows of sites.csv.
std::vector<std::vector<double>> end_site_cycles(Solver& solver, std::vector<BubbleEvent>& events);

} // namespace ebullio::detail
