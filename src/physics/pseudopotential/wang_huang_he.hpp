#pragma once
// The heat scheme of Wang, Huang and He, their equation 39, in the moments of their equation 40. With its second-order
// rates at 1, the population that leaves a cell along +-a is w (T + S) +- q_a / 2, so the temperature T, the source S
// and the flux moments q are the whole state. With other rates, so is each second moment's distance from equilibrium.

#include "physics/lattice.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail {

/// One minus the rate of the flux moments (below equation 53), from the conductivity over the capacity scale.
template <class V> EBULLIO_INLINE V flux_retention(V conductivity, double weight = heat_weight) {
  using Real = Scalar<V>;
  return Real(1) - Real(1) / (conductivity * Real(0.5 / weight) + Real(0.5));
}

/// Formats 1 to 3 had a weight of 1/8. A flux moment of theirs, times this, stands for the same flux of heat now.
template <class V> EBULLIO_INLINE V flux_from_format_3(V retention) {
  return Scalar<V>(8) / (Scalar<V>(7) + retention);
}

/// Gamma, from the heat capacity by volume over the capacity scale. Vapor that is thinner than the scale allows for, as
/// in a pore under tension, is given the least that is stable.
template <class V> EBULLIO_INLINE V gamma_of(V capacity) {
  return greater(capacity, splat<V>(thresholds::least_gamma));
}

/// The weight of the correction term of equation 24, lowered where gamma is too small for it.
template <class V> EBULLIO_INLINE V correction_weight(Scalar<V> wanted, V inverse_capacity) {
  return lesser(Scalar<V>(thresholds::correction_ceiling) - inverse_capacity, splat<V>(wanted));
}

/// A cell after the collision, seen along one axis.
template <class V> struct HeatNode {
  V temperature;
  V sourced; ///< with its source and what its second moment keeps, as its populations carry it
  V flux;
};

template <int D, class V> struct HeatState {
  V temperature;
  Array<V, D> flux;
  V last_change, earlier_change;
  V source{};    ///< as the populations carry it
  V conducted{}; ///< the heat that conduction brought in the last step
};

/// The terms of the energy equation at a cell, divided by the capacity scale.
template <int D, class V> struct HeatTerms {
  V capacity, inverse_capacity;
  V flux_response; ///< the paper's is inverse_capacity; 1 takes the lag out of the flux
  V source;        ///< heating by compression, or a solid's own
  Array<V, D> velocity;
};

/// u(direction, axis) is a neighbour's velocity. The stencil is the lattice's own: with the axes alone, it
/// would have the wrong sign for the shortest waves of D3Q19, and feed a checkerboard of temperature.
template <int D, class Velocity> EBULLIO_INLINE auto divergence(const Velocity& u) {
  using V = decltype(u(0, 0));
  V axes{};
  V planes{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    accumulate(a, axes, u(1 + 2 * a, a) - u(2 + 2 * a, a));
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    const int i = plane_direction(D, p);
    const int a = first_axis(p);
    const int b = second_axis(p);
    accumulate(p, planes,
               ((u(i, a) - u(i + 1, a)) + (u(i + 2, a) - u(i + 3, a))) +
                   ((u(i, b) - u(i + 1, b)) - (u(i + 2, b) - u(i + 3, b))));
  }
  return axes * Scalar<V>(3 * weight(D, 1)) + planes * Scalar<V>(1.0 / 12);
}

/// The same from the mass that crosses each link. outflow(i) is what leaves along a direction, and density(i) that of
/// the neighbour there. Where a surface is not flat, no image of the velocity agrees with what bounces back, and the
/// stencil would find a compression that is not there.
template <int D, class Outflow, class Density>
EBULLIO_INLINE auto divergence_by_links(const Outflow& outflow, const Density& density) {
  using V = decltype(density(0));
  V sum{};
  EBULLIO_UNROLL
  for (int i = 1; i < directions_in<D>; ++i) {
    sum += outflow(i) / (density(0) + density(i));
  }
  return Scalar<V>(2) * sum;
}

/// node(axis, side) is the neighbour on side -1 or +1, and the cell itself for side 0.
/// The source (23) streams with the populations. A neighbour's needs the velocities two cells away, which a fused step
/// has not yet got. So the populations carry a source that follows the true one as they do themselves, by 1 / gamma in
/// a step, and each cell makes up its own difference. No steady state can tell.
template <int D, class V, class Node>
EBULLIO_INLINE HeatState<D, V> stream_heat(const HeatState<D, V>& now, const Node& node, const HeatTerms<D, V>& terms,
                                           bool local_gradient, Scalar<V> time_correction) {
  using Real = Scalar<V>;
  constexpr auto w = Real(heat_weight);
  HeatState<D, V> next{};
  V curvature{};
  V inflow{};
  V advection{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    const V own = node(a, 0).sourced;
    const HeatNode<V> below = node(a, -1);
    const HeatNode<V> above = node(a, +1);
    accumulate(a, curvature, (below.sourced - own) + (above.sourced - own));
    accumulate(a, inflow, below.flux - above.flux);
    const V arriving = Real(0.5) * (below.flux + above.flux) - w * (above.sourced - below.sourced);
    next.flux[a] = now.flux[a] + terms.flux_response * (arriving - now.flux[a]);
    accumulate(a, advection, terms.velocity[a] * (above.temperature - below.temperature));
  }
  if (local_gradient) { // equations 49 and 50
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      accumulate(a, advection, terms.velocity[a] * (node(a, 0).flux - now.flux[a]) * (Real(1) / w));
    }
  }
  next.conducted = w * curvature + Real(0.5) * inflow;
  const V source = terms.source - Real(0.5) * terms.capacity * advection;
  next.source = now.source + terms.inverse_capacity * (source - now.source);
  next.last_change =
      terms.inverse_capacity * (next.conducted + source) +
      Real(0.5) * correction_weight(time_correction, terms.inverse_capacity) * (now.last_change - now.earlier_change);
  next.earlier_change = now.last_change;
  next.temperature = now.temperature + next.last_change;
  return next;
}

/// What the second moments' distances from equilibrium add to HeatNode::sourced, after their collision.
template <int D, class V>
EBULLIO_INLINE Array<V, D> collide_second_moments(Array<V, D> distance, V keep_bulk, V keep_shear) {
  V mean{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    accumulate(a, mean, distance[a] * Scalar<V>(1.0 / D));
  }
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    distance[a] = (keep_bulk * mean + keep_shear * (distance[a] - mean)) * Scalar<V>(0.5 / heat_weight);
  }
  return distance;
}

/// The distance from equilibrium of the second moment that streams in along an axis. `centre` is what equilibrium is
/// counted from: the cell's temperature, its source and what conduction brings.
template <class V>
EBULLIO_INLINE V arriving_second_moment(const HeatNode<V>& below, const HeatNode<V>& above, V centre) {
  using Real = Scalar<V>;
  return Real(heat_weight) * ((below.sourced - centre) + (above.sourced - centre)) +
         Real(0.5) * (below.flux - above.flux);
}

} // namespace ebullio::detail
