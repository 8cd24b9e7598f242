#pragma once
// Reading and writing a pack of cells of the state.

#include "ebullio/grid/pack.hpp"
#include "ebullio/grid/row_task.hpp"
#include "ebullio/physics/collision.hpp"
#include "ebullio/physics/equation_of_state.hpp"
#include "ebullio/physics/heat.hpp"
#include "ebullio/physics/per_phase.hpp"
#include "ebullio/solver/cell_kind.hpp"
#include "ebullio/solver/state_layout.hpp"

namespace ebullio::detail {

/// The case's numbers as the kernels take them. Heat properties are divided by the capacity scale.
template <class Real> struct Parameters {
  EquationOfState<Real> eos;
  Real base_temperature, sigma, kappa, mean_density, inverse_capacity_scale, time_correction;
  Array<Real, 3> gravity;
  Blend<Real> viscosity;
  HeatProperties<Real> heat;
  Real keep_shear, keep_bulk, keep_third, keep_fourth, keep_heat_flux;
  bool with_heat, frozen, local_gradient, flux_lag, with_wall_nodes;

  template <class V> [[nodiscard]] EBULLIO_INLINE Retention<V> retention(V density) const {
    return {viscosity.uniform() ? splat<V>(keep_shear) : shear_retention(viscosity(density)), keep_bulk, keep_third,
            keep_fourth};
  }

  template <class V> [[nodiscard]] EBULLIO_INLINE V heat_flux_retention(V density) const {
    return heat.uniform_conductivity() ? splat<V>(keep_heat_flux) : flux_retention(heat.conductivity(density));
  }
};

/// With Solids, the cells may be of any CellKind.
template <int D, class V, bool General, bool Solids> struct CellState {
  using Real = Scalar<V>;

  static constexpr int lanes = lane_count<V>;

  Real *row_moments, *row_psi;
  std::int64_t pack;
  std::int64_t pitch, psi_row, psi_plane, to_kind;

  EBULLIO_INLINE CellState(Real* state, const StateLayout& layout, RowAddress row, int pack_index)
      : row_moments(state + row.moments), row_psi(state + row.psi), pack(pack_index), pitch(layout.row.pitch),
        psi_row(layout.row.ghosted_pitch), psi_plane(layout.psi_plane), to_kind(layout.to_kind) {}

  EBULLIO_INLINE static constexpr StateSlots slots() { return StateSlots(D); }
  [[nodiscard]] EBULLIO_INLINE Real* moment(int slot) const {
    return row_moments + offset_in_row(slots().place(slot), lanes, pitch, pack);
  }
  [[nodiscard]] EBULLIO_INLINE V get(int slot) const { return load<V>(moment(slot)); }
  EBULLIO_INLINE void set(int slot, V value) const { store(moment(slot), value); }

  [[nodiscard]] EBULLIO_INLINE Real* psi_toward(int direction) const {
    return row_psi + (pack + velocity(D, direction, 0)) * lanes + velocity(D, direction, 1) * psi_row +
           velocity(D, direction, 2) * psi_plane;
  }
  [[nodiscard]] EBULLIO_INLINE V kind_toward(int direction) const { return load<V>(psi_toward(direction) + to_kind); }

  /// `special` in cells of that kind or a more solid one, and `usual` in the rest.
  [[nodiscard]] EBULLIO_INLINE V from_kind([[maybe_unused]] CellKind kind, [[maybe_unused]] V special, V usual) const {
    if constexpr (Solids) {
      return kind_toward(0) >= Real(kind) ? special : usual;
    } else {
      return usual;
    }
  }

  [[nodiscard]] EBULLIO_INLINE Moments<D, V> moments() const {
    Moments<D, V> m{};
    m.density = get(slots().density);
    if constexpr (General) {
      m.normal[D - 1] = get(slots().last_normal);
    }
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      m.momentum[a] = from_kind(wall_node, V{}, get(slots().momentum + a));
      if (a < D - 1) {
        const V difference = get(slots().normal_difference + a);
        m.normal[a] = General ? difference + m.normal[D - 1] : difference;
      }
    }
    EBULLIO_UNROLL
    for (int p = 0; p < planes_in<D>; ++p) {
      m.shear[p] = get(slots().shear + p);
      if constexpr (General) {
        m.third[2 * p] = get(slots().third + 2 * p);
        m.third[2 * p + 1] = get(slots().third + 2 * p + 1);
        m.fourth[p] = get(slots().fourth + p);
      }
    }
    return m;
  }

  /// The rule of Zou and He: the unknown populations take a wall node's tangential momentum away, and that
  /// changes its shear. `moments` has already set the momentum to zero.
  EBULLIO_INLINE void stop_wall_nodes(Moments<D, V>& m) const {
    const V kind = kind_toward(0);
    const auto taken = [&](int normal, int along) {
      const V momentum = get(slots().momentum + along);
      return (kind == Real(wall_node_code(2 * normal)) ? momentum : V{}) -
             (kind == Real(wall_node_code(2 * normal + 1)) ? momentum : V{});
    };
    EBULLIO_UNROLL
    for (int p = 0; p < planes_in<D>; ++p) {
      m.shear[p] -= taken(first_axis(p), second_axis(p)) + taken(second_axis(p), first_axis(p));
    }
  }

  EBULLIO_INLINE void set_in_fluid(int slot, V value) const { set(slot, from_kind(conducting_cell, get(slot), value)); }

  EBULLIO_INLINE void set_moments(const Moments<D, V>& m) const {
    set_in_fluid(slots().density, m.density);
    if constexpr (General) {
      set_in_fluid(slots().last_normal, m.normal[D - 1]);
    }
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      set_in_fluid(slots().momentum + a, m.momentum[a]);
      if (a < D - 1) {
        set_in_fluid(slots().normal_difference + a, m.normal[a] - m.normal[D - 1]);
      }
    }
    EBULLIO_UNROLL
    for (int p = 0; p < planes_in<D>; ++p) {
      set_in_fluid(slots().shear + p, m.shear[p]);
      if constexpr (General) {
        set_in_fluid(slots().third + 2 * p, m.third[2 * p]);
        set_in_fluid(slots().third + 2 * p + 1, m.third[2 * p + 1]);
        set_in_fluid(slots().fourth + p, m.fourth[p]);
      }
    }
  }

  /// Attraction and buoyancy.
  [[nodiscard]] EBULLIO_INLINE Forcing<D, V> forcing(const Parameters<Real>& parameters) const {
    Directions<D, V> psi{};
    EBULLIO_UNROLL
    for (int i = 0; i < directions_in<D>; ++i) {
      psi[i] = load<V>(psi_toward(i));
    }
    Forcing<D, V> result = interaction<D>(psi, parameters.sigma);
    if constexpr (General) {
      add_tension_stress(result, psi, parameters.kappa);
      EBULLIO_UNROLL
      for (int p = 0; p < planes_in<D>; ++p) {
        result.shear[p] = from_kind(wall_node, V{}, result.shear[p]);
      }
    }
    const V excess_density = get(slots().density) - parameters.mean_density;
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      result.force[a] = from_kind(wall_node, V{}, result.force[a] + excess_density * parameters.gravity[a]);
      result.normal[a] = from_kind(wall_node, V{}, result.normal[a]);
    }
    return result;
  }

  [[nodiscard]] EBULLIO_INLINE V heat_flux_retention(const Parameters<Real>& parameters) const {
    return from_kind(conducting_cell, get(slots().solid_flux_retention),
                     parameters.heat_flux_retention(get(slots().density)));
  }
};

} // namespace ebullio::detail
