#pragma once

namespace ebullio::detail {

/// Central differences along an open face, at the cell inside it.
template <class V> struct AlongFace {
  V inward_momentum, momentum_divergence;
  V inlet_divergence; ///< of the velocity: what inlets beside the cell add
  V psi_curvature, psi_slope_squared;
  V wide_psi_curvature; ///< the divergence of the gradient, which reaches two cells
};

/// The fluid in front of a place in a wall or a solid, or beyond an inlet or an open face.
template <class V> struct GhostSample {
  V phase;         ///< the field that tells the phases apart, such as the density
  V temperature;   ///< less the saturation temperature
  V slope_squared; ///< of `phase`: along a wall, and in all directions at an open face
  V lean;          ///< the sample's distance from the place, times the cotangent of the contact angle; or Outlet::phase
  V prescribed;    ///< an inlet's density or an open face's pressure; 0 at a wall
  /// With hysteresis, `lean` is the advancing angle's and this the receding one's. Otherwise they are equal.
  V receding_lean{};
  V remembered{};    ///< with hysteresis, the phase that the place was given last time
  V outward_slope{}; ///< of `phase`, at an open face
  AlongFace<V> along{};
};

} // namespace ebullio::detail
