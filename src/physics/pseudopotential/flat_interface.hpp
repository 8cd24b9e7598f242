#pragma once
// The lattice's own flat interface, found by relaxing one row of cells with the solver's collision.

#include "physics/per_phase.hpp"
#include "physics/pseudopotential/coexistence.hpp"

#include <map>
#include <optional>
#include <vector>

namespace ebullio::detail {

struct FlatInterfaceModel {
  Eos eos;
  double temperature;
  Blend<double> viscosity;
  double keep_bulk, keep_third, keep_fourth;
  double kappa;
};

struct FlatInterface {
  double sigma = 0;
  Coexistence phases;
  double surface_tension = 0;
  double width = 0; ///< the density jump over the steepest slope
  bool settled = true;
  std::vector<double> profile{}; ///< the density of each cell, from the liquid to the vapor
  double middle = 0;             ///< the place in that list where it is the mean of the phases'

  /// How far the density is from the vapor's to the liquid's, at that distance into the vapor.
  [[nodiscard]] double liquid_share(double distance) const;
};

/// Without a sigma, finds the one that meets Maxwell's vapor density. Empty if no interface is stable.
std::optional<FlatInterface> solve_flat_interface(const FlatInterfaceModel& model, std::optional<double> sigma);

/// The sigma that meets Maxwell's vapor density at any pressure. Each fit is made when it is first needed.
class SigmaByPressure {
public:
  /// From the fit at the model's own temperature.
  SigmaByPressure(const FlatInterfaceModel& model, const FlatInterface& fitted);

  /// Past the last interface that is stable, it is that one's.
  double operator()(double pressure);

private:
  const std::optional<FlatInterface>& fit(int knot);

  FlatInterfaceModel model_;
  std::map<int, std::optional<FlatInterface>> fits_;
};

} // namespace ebullio::detail
