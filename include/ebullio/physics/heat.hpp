#pragma once
// The heat scheme of Wang, Huang and He, in moments. With its second-order rates at 1, the population that
// leaves a cell along +-a is w T +- q_a / 2, so temperature and flux moments are the whole state.

#include "ebullio/physics/lattice.hpp"

namespace ebullio::detail {

/// One minus the rate of the flux moments. The conductivity is divided by the capacity scale.
template <class V> EBULLIO_INLINE V flux_retention(V conductivity) {
  using Real = Scalar<V>;
  return Real(1) - Real(1) / (conductivity * Real(0.5 / heat_weight) + Real(0.5));
}

/// A cell after the collision, seen along one axis.
template <class V> struct HeatNode {
  V temperature, flux, velocity, expansion;
};

template <int D, class V> struct HeatState {
  V temperature;
  Array<V, D> flux;
  V last_change, earlier_change;
  V expansion; ///< the heat that compression gave in the last step
};

/// The terms of the energy equation at a cell, divided by the capacity scale.
template <class V> struct HeatTerms {
  V inverse_capacity;
  V flux_response; ///< the paper's is inverse_capacity; 1 takes the lag out of the flux
  V thermal_pressure;
  V source;
};

/// node(axis, side) is the neighbour on side -1 or +1, and the cell itself for side 0.
///
/// The paper streams its source with the populations, which spreads it over the neighbours. Without that, the
/// expansion term feeds a checkerboard in 3D. Here a cell takes its own source, and the spreading follows a
/// step later, so that it needs no second pass over the neighbours.
template <int D, class V, class Node>
EBULLIO_INLINE HeatState<D, V> stream_heat(const HeatState<D, V>& now, const Node& node, const HeatTerms<V>& terms,
                                           bool local_gradient) {
  using Real = Scalar<V>;
  constexpr auto w = Real(heat_weight);
  HeatState<D, V> next{};
  const V twice_own = Real(2) * (now.temperature + now.expansion);
  V curvature{};
  V inflow{};
  V compression{};
  V advection{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    const HeatNode<V> below = node(a, -1);
    const HeatNode<V> above = node(a, +1);
    const V rise = above.temperature - below.temperature;
    accumulate(a, curvature, (below.temperature + above.temperature) + (below.expansion + above.expansion) - twice_own);
    accumulate(a, inflow, below.flux - above.flux);
    accumulate(a, compression, below.velocity - above.velocity);
    const V arriving = Real(0.5) * (below.flux + above.flux) - w * rise;
    next.flux[a] = now.flux[a] + terms.flux_response * (arriving - now.flux[a]);
    accumulate(a, advection, node(a, 0).velocity * rise);
  }
  if (local_gradient) {
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      accumulate(a, advection, node(a, 0).velocity * (node(a, 0).flux - now.flux[a]) * (Real(1) / w));
    }
  }
  next.expansion = Real(0.5) * terms.thermal_pressure * compression;
  const V gain = w * curvature + Real(0.5) * inflow + next.expansion + terms.source;
  next.last_change = terms.inverse_capacity * gain + Real(0.5) * (now.last_change - now.earlier_change - advection);
  next.earlier_change = now.last_change;
  next.temperature = now.temperature + next.last_change;
  return next;
}

} // namespace ebullio::detail
