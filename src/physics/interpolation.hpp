#pragma once

#include "physics/number.hpp"

namespace ebullio::detail {

/// Linear between the knots, which rise, and constant outside them.
EBULLIO_INLINE double interpolate(const double* knots, const double* values, int count, double at) {
  int low = 0;
  int high = count - 1;
  if (at <= knots[low] || at >= knots[high]) {
    return at <= knots[low] ? values[low] : values[high];
  }
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    (knots[middle] <= at ? low : high) = middle;
  }
  return values[low] + (values[high] - values[low]) * (at - knots[low]) / (knots[high] - knots[low]);
}

} // namespace ebullio::detail
