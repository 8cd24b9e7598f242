#pragma once
// The flow of the phase-field model. Its populations carry velocity alone (Zu and He 2013; Fakhari and others 2017),
// and pressure, tension and buoyancy act on the links between cells. Equation numbers are those of docs/phase-field.md.

#include "physics/moments.hpp"

namespace ebullio::detail::phase_field {

/// The populations' first moments, and their second less those of the equilibrium.
template <int D, class V> struct Motion {
  Array<V, D> velocity;
  Array<V, D> normal; ///< along the axes; only their differences count
  Array<V, plane_count(D)> shear;
};

/// What a collision needs to know of its cell.
template <int D, class V> struct FlowTerms {
  V viscosity;                   ///< kinematic
  V expansion;                   ///< the volume that evaporation makes
  V swelling;                    ///< the liquid's share, times how far the divergence was from that in the last step
  Array<V, D> density_slope;     ///< the gradient of the logarithm of the inertia
  Array<V, D> lift;              ///< the acceleration of warm liquid
  V hoop_strain, inverse_radius; ///< of an axisymmetric case: see (20)
};

template <int D, class V> struct Collided {
  Moments<D, V> moments;
  Array<V, D> velocity; ///< with half of the acceleration
};

/// (5) The force of the viscous stress that the lattice leaves out, since it knows neither the density nor the axis.
/// `normal` has no trace.
template <int D, class V>
EBULLIO_INLINE Array<V, D> viscous_pull(const Array<V, D>& normal, const Array<V, plane_count(D)>& shear, V keep,
                                        const FlowTerms<D, V>& cell) {
  using Real = Scalar<V>;
  const V to_stress = Real(-0.5) * (Real(1) + keep);
  const V hoop_stress = D == 2 ? cell.viscosity * cell.hoop_strain : V{};
  Array<V, D> pull{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    pull[a] = (to_stress * normal[a] - hoop_stress + Real(1.0 / 3) * cell.swelling) * cell.density_slope[a];
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    pull[first_axis(p)] += to_stress * shear[p] * cell.density_slope[second_axis(p)];
    pull[second_axis(p)] += to_stress * shear[p] * cell.density_slope[first_axis(p)];
  }
  if constexpr (D == 2) {
    pull[0] += (to_stress * normal[0] - Real(3) * hoop_stress) * cell.inverse_radius;
    pull[1] += to_stress * shear[0] * cell.inverse_radius;
  }
  return pull;
}

/// (5)
template <int D, class V>
EBULLIO_INLINE Collided<D, V> collide(const Motion<D, V>& before, const FlowTerms<D, V>& cell) {
  using Real = Scalar<V>;
  const auto& u = before.velocity;
  const auto& shear = before.shear;
  const V keep = Real(1) - Real(1) / (Real(3) * cell.viscosity + Real(0.5));
  Array<V, D> normal = before.normal;
  V trace{};
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    accumulate(a, trace, normal[a]);
  }
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    normal[a] -= trace * Real(1.0 / D);
  }
  const Array<V, D> pull = viscous_pull<D>(normal, shear, keep, cell);
  const V spread = D == 2 ? cell.expansion - cell.hoop_strain : cell.expansion;
  // The lattice has a large bulk viscosity, which damps sound. This pressure takes it off the volume that evaporation
  // makes, where it would push a bubble away from its hotter side.
  V relief = Real(1.0 / 6 + 1.0 / (3 * D)) * spread;
  if constexpr (D == 2) {
    relief += cell.viscosity * cell.hoop_strain;
  }
  Collided<D, V> result{};
  auto& after = result.moments;
  auto& mid = result.velocity;
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    const V acceleration = u[a] * spread + pull[a] + cell.lift[a];
    mid[a] = u[a] + Real(0.5) * acceleration;
    after.momentum[a] = u[a] + acceleration;
    after.normal[a] = mid[a] * mid[a] + keep * normal[a] + relief;
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    const int a = first_axis(p);
    const int b = second_axis(p);
    after.shear[p] = mid[a] * mid[b] + keep * shear[p];
    after.fourth[p] = (mid[a] * mid[a] + mid[b] * mid[b] + relief) * Real(1.0 / 3);
    if constexpr (D == 2) {
      // A divergence gives this moment half of what it gives the pressure, and not a third. Unless the hoop strain's is
      // taken off in that proportion, eddies grow along the axis at a low viscosity.
      after.fourth[p] -= cell.hoop_strain * Real(1.0 / 18);
    } else { // makes the collision an orthogonal projection, which is stable at low viscosity
      after.fourth[p] += Real(0.5) * keep * (normal[a] + normal[b]);
    }
  }
  return result;
}

/// One end of a link.
template <class V> struct LinkEnd { V pressure, share, curvature; };

/// The fluid as the links feel it.
template <class Real> struct LinkFluid {
  Real vapor_inertia, tension;
  Real weightless_share;   ///< the liquid's share of the phase whose weight is left out of the pressure
  Array<Real, 3> buoyancy; ///< gravity times the difference of the densities
  Real duration = 1;       ///< of the step

  template <class V> [[nodiscard]] EBULLIO_INLINE V inertia(V share) const {
    return vapor_inertia + share * (Real(1) - vapor_inertia);
  }
};

/// (6) What a population gains on its way along a direction. Without Interface, both ends have the same pure phase,
/// and the result has the same bits as with it.
template <bool Interface, int D, class V>
EBULLIO_INLINE V link_push(const LinkFluid<Scalar<V>>& fluid, int direction, const LinkEnd<V>& from,
                           const LinkEnd<V>& to) {
  using Real = Scalar<V>;
  Real weight_along = 0;
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    if (velocity(D, direction, a) != 0) {
      weight_along += Real(velocity(D, direction, a)) * fluid.buoyancy[a];
    }
  }
  const V share = Real(0.5) * (from.share + to.share);
  V drive = (from.pressure - to.pressure) + weight_along * (share - fluid.weightless_share);
  if constexpr (Interface) {
    const auto smooth = [](V x) { return x * x * (Real(3) - Real(2) * x); };
    drive += Real(0.5) * fluid.tension * (from.curvature + to.curvature) * (smooth(from.share) - smooth(to.share));
  }
  return drive * (Real(3 * weight(D, direction)) * (fluid.duration / fluid.inertia(share)));
}

} // namespace ebullio::detail::phase_field
