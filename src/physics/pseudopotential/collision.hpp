#pragma once
// The MRT collision of the flow: the paper's equation 5, m* = m - S (m - m_eq) + (I - S/2) m_F, with the equilibrium
// of equation 7 and the forcing of equation 8. It is written in raw moments and multiplied out, so that no matrix
// remains. validation/reference/pseudopotential.py has the same with matrices, and tests hold the two equal.

#include "physics/moments.hpp"
#include "physics/pseudopotential/interaction.hpp"

namespace ebullio::detail {

/// One minus each relaxation rate: the share of its distance from equilibrium that a moment keeps.
template <class V> struct Retention {
  V shear;
  Scalar<V> bulk, third, fourth;
  bool orthogonal_fourth; ///< in 3D, whether the fourth moments relax apart from the shear stresses that they overlap
};

template <class V> EBULLIO_INLINE V shear_retention(V viscosity) {
  using Real = Scalar<V>;
  return Real(1) - Real(1) / (Real(3) * viscosity + Real(0.5));
}

template <int D, class V> struct Collided {
  Moments<D, V> moments;
  Array<V, D> velocity;
};

/// Unless General, every rate but the shear's is 1 and only the deviator of `before.normal` counts,
/// so that nine numbers (five in 2D) are the whole state of a cell.
template <bool General, int D, class V>
EBULLIO_INLINE Collided<D, V> collide(const Moments<D, V>& before, const Forcing<D, V>& forcing,
                                      const Retention<V>& keep) {
  using Real = Scalar<V>;
  Collided<D, V> result{};
  auto& after = result.moments;
  auto& u = result.velocity;
  const V inverse_density = Real(1) / before.density;
  Array<V, D> half_force{};
  Array<V, D> flux{};   // density times velocity
  Array<V, D> target{}; // the normal stress in equilibrium, with half the forcing, less density / 3
  Array<V, D> excess{}; // its distance from equilibrium
  V mean_excess{};
  after.density = before.density;
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    half_force[a] = forcing.force[a] * Real(0.5);
    flux[a] = before.momentum[a] + half_force[a];
    u[a] = flux[a] * inverse_density;
    after.momentum[a] = flux[a] + half_force[a];
    target[a] = u[a] * (flux[a] + forcing.force[a]) + forcing.normal[a];
    excess[a] = before.normal[a] - u[a] * (flux[a] - forcing.force[a]);
    if constexpr (General) {
      excess[a] -= before.density * Real(1.0 / 3) + forcing.normal[a];
    }
    accumulate(a, mean_excess, excess[a]);
  }
  mean_excess *= Real(1.0 / D);
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    after.normal[a] = before.density * Real(1.0 / 3) + target[a] + keep.shear * (excess[a] - mean_excess);
    if constexpr (General) {
      after.normal[a] += keep.bulk * mean_excess;
    }
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    const int a = first_axis(p);
    const int b = second_axis(p);
    const V convected = flux[a] * u[b];
    const V work = u[a] * half_force[b] + u[b] * half_force[a];
    after.shear[p] = (convected + work) + keep.shear * (before.shear[p] + (work - convected));
    after.third[2 * p] = after.momentum[a] * Real(1.0 / 3);
    after.third[2 * p + 1] = after.momentum[b] * Real(1.0 / 3);
    after.fourth[p] = (before.density * Real(1.0 / 3) + (target[a] + target[b])) * Real(1.0 / 3);
    // In 2D the two normal stresses of the plane cancel.
    const V overlap = D == 3 && keep.orthogonal_fourth ? Real(0.5) * (excess[a] + excess[b]) - mean_excess : V{};
    if constexpr (General) {
      after.shear[p] += (Real(1) - keep.shear) * forcing.shear[p];
      after.third[2 * p] += keep.third * (before.third[2 * p] - before.momentum[a] * Real(1.0 / 3));
      after.third[2 * p + 1] += keep.third * (before.third[2 * p + 1] - before.momentum[b] * Real(1.0 / 3));
      // The fourth moment holds a share of the bulk mode, as in the orthogonal D2Q9 basis.
      const V bulk = mean_excess * Real(4.0 / 3);
      const V power = u[a] * forcing.force[a] + u[b] * forcing.force[b];
      const V own = before.fourth[p] - after.fourth[p] + power * Real(2.0 / 3) - bulk - overlap;
      after.fourth[p] += keep.fourth * own + keep.bulk * bulk;
    }
    if (D == 3 && keep.orthogonal_fourth) {
      after.fourth[p] += keep.shear * overlap;
    }
  }
  return result;
}

/// The moments of a cell in equilibrium whose velocity, with half the force counted, is `u`.
template <int D, class V>
EBULLIO_INLINE Moments<D, V> equilibrium(V density, const Array<V, D>& u, const Forcing<D, V>& forcing) {
  using Real = Scalar<V>;
  Moments<D, V> m{};
  m.density = density;
  EBULLIO_UNROLL
  for (int a = 0; a < D; ++a) {
    m.momentum[a] = density * u[a] - forcing.force[a] * Real(0.5);
    m.normal[a] = density * (Real(1.0 / 3) + u[a] * u[a]) - u[a] * forcing.force[a] + forcing.normal[a];
  }
  EBULLIO_UNROLL
  for (int p = 0; p < planes_in<D>; ++p) {
    const int a = first_axis(p);
    const int b = second_axis(p);
    m.shear[p] = m.momentum[a] * u[b] - u[a] * forcing.force[b] * Real(0.5);
    m.third[2 * p] = m.momentum[a] * Real(1.0 / 3);
    m.third[2 * p + 1] = m.momentum[b] * Real(1.0 / 3);
    m.fourth[p] = (m.normal[a] + m.normal[b] - density * Real(1.0 / 3)) * Real(1.0 / 3);
  }
  return m;
}

} // namespace ebullio::detail
