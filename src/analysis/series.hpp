#pragma once

#include "solver/solver.hpp"

namespace ebullio::detail {

/// A face of the domain or a solid, as the series reports it. Areas are by the metric.
struct ReportedSurface {
  std::string name;
  bool is_wall = false, passes_mass = false;
  double area = 0, wetted_area = 0; ///< all of it, and the part that touches fluid
};

/// The rows of series.csv. Every call is collective, and gives the same bits on any decomposition.
class Series {
public:
  explicit Series(Solver& solver);

  /// The columns after `step`.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  std::vector<double> measure();
  /// The faces that exist, and then the solids.
  [[nodiscard]] std::vector<ReportedSurface> surfaces() const;

private:
  struct SurfaceValues {
    double heat_flow, temperature, dry_fraction, line_length;
    std::array<double, 4> parts; ///< see ContactHeat
  };
  std::vector<SurfaceValues> measure_surfaces();
  void add_physical(const std::vector<SurfaceValues>& values, const RunState& run, std::vector<double>& row) const;

  Solver& solver_;
  std::vector<ReportedSurface> surfaces_; ///< by Contact::surface; unnamed ones are not reported
  std::vector<std::string> columns_;
};

} // namespace ebullio::detail
