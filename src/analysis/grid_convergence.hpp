#pragma once

#include <array>
#include <cmath>

namespace ebullio::detail {

/// How far a result is from its limit. Without convergence the numbers are NaN.
struct Convergence {
  double estimate = NAN, uncertainty = NAN, order = NAN;
  const char* verdict = "";
};

/// By the grid convergence index of Celik and others, J. Fluids Eng. 130 (2008) 078001. `values` are on grids with
/// `refinements` times the cells of the first along each axis, and `with_half_step` is on the first.
Convergence judge_convergence(const std::array<double, 3>& refinements, const std::array<double, 3>& values,
                              double with_half_step);

} // namespace ebullio::detail
