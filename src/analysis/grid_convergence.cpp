#include "analysis/grid_convergence.hpp"

#include <algorithm>

namespace ebullio::detail {

Convergence judge_convergence(const std::array<double, 3>& refinements, const std::array<double, 3>& values,
                              double with_half_step) {
  // The scheme is of second order at best, and under half an order an extrapolation is many times what was seen.
  constexpr double least_order = 0.5;
  constexpr double greatest_order = 2;
  constexpr double safety = 1.25;
  // Changes under this share are the noise of sampling, and show no order. Two grids' factor of safety then holds.
  constexpr double noise = 0.01;
  constexpr double safety_without_order = 3;

  const auto [coarse, medium, fine] = values;
  if (!std::isfinite(coarse + medium + fine + with_half_step)) {
    return {NAN, NAN, NAN, "not converged: a run has no such result"};
  }
  const double step_error = 2 * (with_half_step - coarse); // of first order
  const double spread = std::max({coarse, medium, fine}) - std::min({coarse, medium, fine});
  if (spread <= noise * std::abs(fine)) {
    return {fine, std::hypot(safety_without_order * spread, step_error), NAN, "converged: the grids agree within 1%"};
  }
  const double first_ratio = refinements[1] / refinements[0];
  const double last_ratio = refinements[2] / refinements[1];
  const double shrinking = (medium - coarse) / (fine - medium);
  const double sign = shrinking > 0 ? 1 : -1;
  // What that ratio of the changes is at an order. It rises with the order.
  const auto expected = [&](double order) {
    return std::pow(last_ratio, order) * (std::pow(first_ratio, order) - sign) / (std::pow(last_ratio, order) - sign);
  };
  if (std::abs(shrinking) < expected(least_order)) {
    return {NAN, NAN, NAN, "not converged: the changes do not shrink with the cell"};
  }
  double order = least_order;
  for (double high = greatest_order; high - order > 1e-9;) {
    const double middle = (order + high) / 2;
    (expected(middle) < std::abs(shrinking) ? order : high) = middle;
  }
  const double remaining = (fine - medium) / (std::pow(last_ratio, order) - 1);
  if (sign < 0) { // the limit lies between the last two, and extrapolating would leave it
    return {fine, std::hypot(safety * std::max(std::abs(remaining), spread / 2), step_error), order,
            "converges, and oscillates"};
  }
  return {fine + remaining, std::hypot(safety * remaining, step_error), order, "converges"};
}

} // namespace ebullio::detail
