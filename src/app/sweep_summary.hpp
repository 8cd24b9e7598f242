#pragma once

#include "analysis/time_average.hpp"
#include "ebullio/case.hpp"
#include "io/table.hpp"

namespace ebullio::detail {

/// A column of bubbles.csv, without the nucleations.
std::vector<double> of_departures(TableColumns bubbles, const std::string& column);

/// The columns of sweep.csv that summarise() fills.
std::vector<std::string> summary_columns();

/// Time averages of a finished run from `first_step` on, from its files. What does not exist is NaN.
/// The last is 1 if the run was steady, and 0 if not.
std::vector<double> summarise(const Path& folder, const Case& description, double first_step);

/// By default: the step at which 40% of the run's time has passed.
double first_averaged_step(const Path& folder, const Case& description);

/// Of a finished run: the time average of a column of series.csv, from a step on.
TimeAverage average_of(const Path& folder, const std::string& column, double first_step);

} // namespace ebullio::detail
