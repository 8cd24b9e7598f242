#pragma once

#include "physics/number.hpp"

namespace ebullio::detail {

/// A cell's volume and a side's area, which are 1 unless the case is axisymmetric. There they grow with the radius,
/// and count from those at the domain's rim, so that sums of them fit fixed point.
struct Metric {
  double inverse_rim = 0; ///< one over the domain's radius in cells; 0 if it has none

  [[nodiscard]] EBULLIO_INLINE bool is_axisymmetric() const { return inverse_rim > 0; }

  /// Of the cells in column x of the domain. It may be a pack of columns.
  template <class V> [[nodiscard]] EBULLIO_INLINE V volume_at(V x) const {
    return is_axisymmetric() ? (x + Scalar<V>(0.5)) * Scalar<V>(inverse_rim) : splat<V>(1);
  }
  [[nodiscard]] EBULLIO_INLINE double volume(int x) const { return volume_at<double>(x); }

  /// Of a cell's side along that axis, on the side -1 or +1.
  [[nodiscard]] EBULLIO_INLINE double area(int x, int axis, int side) const {
    return volume_at(x + (axis == 0 ? 0.5 * side : 0));
  }
};

} // namespace ebullio::detail
