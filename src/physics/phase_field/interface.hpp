#pragma once
// The interface of the phase-field model: a conservative Allen-Cahn equation (Chiu and Lin 2011), one cell wide.
// Equation numbers are those of docs/phase-field.md.

#include "physics/elementary.hpp"
#include "physics/ghost_sample.hpp"
#include "physics/lattice.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail::phase_field {

/// The logarithm of 1 / thresholds::least_share.
inline constexpr double farthest = 13.815510557964274;

/// What the pressure squeezes into a cell with that content. The liquid's bulk modulus is 1/3.
template <class V> EBULLIO_INLINE V squeezed_in(V content, V pressure) {
  // The whole of it counts a little before the cell is full, or expanded liquid would not come out as pure.
  return Scalar<V>(3) * pressure * clamped(content * Scalar<V>(1.25), 0, 1);
}

/// (1) The phase field, from the conserved liquid content. It is exactly 0 or 1 in the bulk, and passes them only where
/// vapor has just been released or condensed.
template <class V> EBULLIO_INLINE V phase_of(V content, V pressure) {
  using Real = Scalar<V>;
  constexpr auto band = Real(thresholds::pure_band);
  const V share = content - squeezed_in(content, pressure);
  const V pure = share > Real(0.5) ? splat<V>(1) : V{};
  const V impurity = share - pure;
  return pure + (impurity - clamped(impurity, -band, band)) * Real(1 / (1 - 2 * thresholds::pure_band));
}

/// The inverse of that, for a share from 0 to 1. A pure phase gets the middle of its band.
template <class V> EBULLIO_INLINE V content_of(V share, V pressure) {
  using Real = Scalar<V>;
  constexpr auto band = Real(thresholds::pure_band);
  const V pure = share > Real(0.5) ? splat<V>(1) : V{};
  const V impurity = (share - pure) * (Real(1) - Real(2) * band);
  const V content = pure + impurity + clamped(impurity * Real(10), -band, band);
  return content + squeezed_in(content, pressure);
}

template <class V> EBULLIO_INLINE V liquid_share(V phase) { return clamped(phase, 0, 1); }

/// (9) The content that the flow carries. Liquid under the band of (1) stays where it is, or it would leave with the
/// vapor, unpaid for.
template <class V> EBULLIO_INLINE V mobile_content(V content, V pressure, V share) {
  using Real = Scalar<V>;
  const V unbanded = content - squeezed_in(content, pressure);
  const V impurity = unbanded - (unbanded > Real(0.5) ? splat<V>(1) : V{});
  return content - (Real(1) - share) * clamped(impurity, -thresholds::pure_band, thresholds::pure_band);
}

/// The distance of a pure cell.
template <class V> EBULLIO_INLINE V bulk_distance(V phase) {
  return phase > Scalar<V>(0.5) ? splat<V>(farthest) : splat<V>(-farthest);
}

/// (2) The distance into the liquid, in cells.
template <class V> EBULLIO_INLINE V distance_of(V phase) {
  using Real = Scalar<V>;
  constexpr auto least = Real(thresholds::least_share);
  const V minority = lesser(phase, Real(1) - phase);
  const V bounded = greater(minority, splat<V>(least));
  const V far = magnitude(logarithm((Real(1) - bounded) / bounded));
  return minority <= least ? bulk_distance(phase) : (phase > Real(0.5) ? far : -far);
}

template <class V> EBULLIO_INLINE V share_at(V distance) {
  using Real = Scalar<V>;
  const V bounded = clamped(distance, -farthest, farthest);
  const V share = Real(1) / (Real(1) + exponential(-bounded));
  return distance >= Real(farthest) ? splat<V>(1) : (distance <= Real(-farthest) ? V{} : share);
}

/// (3) The distance that the interface, continued at the contact angle, has inside a wall. Between the two angles of a
/// hysteresis it stays as it was, which pins the contact line.
template <class V> EBULLIO_INLINE V wall_distance(const GhostSample<V>& at) {
  const V slope = lesser(root(at.slope_squared), splat<V>(thresholds::steepest_wetting_slope));
  const V held = lesser(greater(at.remembered, at.phase + at.lean * slope), at.phase + at.receding_lean * slope);
  return clamped(held, -farthest, farthest);
}

template <int D, class V> struct Shape {
  Array<V, D> normal; ///< into the liquid
  V curvature;        ///< of the level one half: positive round a bubble
};

/// The curvature of the level one half, from that of a level so far from it, which bends in `ways` directions.
template <class V> EBULLIO_INLINE V curvature_at_half(V own, V distance, int ways) {
  using Real = Scalar<V>;
  const V bounded = clamped(own, -1, 1); // no grid holds a radius under a cell
  return bounded / clamped(Real(1) - distance * bounded * Real(1.0 / ways), 1 / thresholds::curvature_correction,
                           thresholds::curvature_correction);
}

/// (4) From the distances d(direction) at a cell and its neighbours. A planar case has no inverse radius.
template <int D, class V, class Distance>
EBULLIO_INLINE Shape<D, V> shape_of(const Distance& d, [[maybe_unused]] V inverse_radius) {
  using Real = Scalar<V>;
  Array<V, D> slope{};
  Array<V, D> bend{};
  Array<V, plane_count(D)> twist{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    slope[a] = (d(1 + 2 * a) - d(2 + 2 * a)) * Real(3 * weight(D, 1));
    bend[a] = (d(1 + 2 * a) - d(0)) + (d(2 + 2 * a) - d(0));
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    const int i = plane_direction(D, p);
    const V along = d(i) - d(i + 1);
    const V across = d(i + 2) - d(i + 3);
    slope[first_axis(p)] += (along + across) * Real(1.0 / 12);
    slope[second_axis(p)] += (along - across) * Real(1.0 / 12);
    twist[p] = ((d(i) + d(i + 1)) - (d(i + 2) + d(i + 3))) * Real(0.25);
  }
  V square = splat<V>(1e-12); // keeps the normal finite, and zero, where the distance is flat
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    square += slope[a] * slope[a];
  }
  const V inverse_slope = Real(1) / root(square);
  Shape<D, V> shape{};
  V across_normal{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    shape.normal[a] = slope[a] * inverse_slope;
    across_normal += (Real(1) - shape.normal[a] * shape.normal[a]) * bend[a];
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    across_normal -= Real(2) * shape.normal[first_axis(p)] * shape.normal[second_axis(p)] * twist[p];
  }
  shape.curvature = curvature_at_half(across_normal * inverse_slope, d(0), D - 1);
  if constexpr (D == 2) {
    shape.curvature += curvature_at_half(shape.normal[0] * inverse_radius, d(0), 1);
  }
  return shape;
}

/// The profile between two cells, of which the upper lies farther along an axis.
template <class V> struct Profile {
  V lower, upper; ///< the liquid's shares
  V middle;       ///< its share at the mean of the two distances
  V overlap;      ///< the geometric mean of share (1 - share), which is 0 beside a pure cell
};

template <class V> EBULLIO_INLINE Profile<V> profile_between(V lower, V upper) {
  using Real = Scalar<V>;
  const V liquid = root(lower * upper);
  const V vapor = root((Real(1) - lower) * (Real(1) - upper));
  return {lower, upper, liquid + vapor > Real(0) ? liquid / (liquid + vapor) : splat<V>(0.5), liquid * vapor};
}

/// (9) What the profile's bend adds to the mean content at a side. Without it the flow carries a profile that lags,
/// and whose curvature then pulls a drop along.
template <class V> EBULLIO_INLINE V content_correction(const Profile<V>& side) {
  using Real = Scalar<V>;
  return Real(4.0 / 3) * (side.middle - Real(0.5) * (side.lower + side.upper));
}

/// (9) The liquid that keeping the profile in shape moves upward through a side, for a mobility of 1. `rise` is that of
/// the phase, and `normal` the mean of the two cells' normals along the axis.
template <class V> EBULLIO_INLINE V sharpening_flow(const Profile<V>& side, V rise, V normal) {
  using Real = Scalar<V>;
  const V twice_sinh_of_half = normal * (Real(1) + normal * normal * Real(1.0 / 24));
  return twice_sinh_of_half * side.overlap - rise;
}

} // namespace ebullio::detail::phase_field
