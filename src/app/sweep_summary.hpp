#pragma once

#include "analysis/time_average.hpp"
#include "app/report.hpp"
#include "io/table.hpp"

namespace ebullio::detail {

/// The time averages of a finished run, from its files.
class FinishedRun {
public:
  /// By default they start at the step at which 40% of its time has passed. Throws if its series is not whole.
  FinishedRun(const Path& folder, const Case& description, std::optional<double> first_step = {});

  [[nodiscard]] double first_step() const { return first_step_; }
  /// Throws if it has lost or gained rows.
  [[nodiscard]] TableColumns table(const std::string& name) const;
  [[nodiscard]] const TableColumns& series() const { return series_; }
  [[nodiscard]] TimeAverage average_of(const std::string& column) const { return time_average(samples(column)); }
  /// By summary_columns(). What does not exist is NaN. The last is 1 if the run was steady, and 0 if not.
  [[nodiscard]] std::vector<double> summarise() const;

private:
  [[nodiscard]] std::vector<double> samples(const std::string& column) const;
  [[nodiscard]] std::vector<std::string> working_surfaces(double saturation) const;

  Path folder_;
  const Case& description_;
  Json report_;
  TableColumns series_;
  double first_step_;
};

/// A column of bubbles.csv, without the nucleations.
std::vector<double> of_departures(const TableColumns& bubbles, const std::string& column);

/// The columns of sweep.csv that hold numbers.
std::vector<std::string> summary_columns();

} // namespace ebullio::detail
