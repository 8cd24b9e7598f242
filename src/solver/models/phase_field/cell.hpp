#pragma once
// Turns the fields of a pack of cells into the terms that the physics takes, and back.

#include "grid/prefetch.hpp"
#include "platform/fixed_sum.hpp"
#include "platform/kokkos_versions.hpp"
#include "solver/models/phase_field/fields.hpp"
#include "solver/models/phase_field/parameters.hpp"
#include "solver/step/state_pack.hpp"

namespace ebullio::detail::phase_field {

/// Takes what has left through a face out of its accounts. The lanes are the columns x, x + stride and so on.
template <class V>
EBULLIO_APART void debit(std::int64_t* accounts, Array<V, account_count> left, Metric metric, int face, int x,
                         int stride) {
  EBULLIO_UNROLL
  for (int account = 0; account < account_count; ++account) {
    if (any_nonzero(left[account])) {
      std::int64_t sum = 0;
      for (int k = 0; k < lane_count<V>; ++k) {
        sum -= to_fixed(lane(left[account], k) * metric.area(x + k * stride, face / 2, face % 2 == 0 ? -1 : 1));
      }
      Kokkos::atomic_add(accounts + account, sum);
    }
  }
}

template <int D, class V, bool Solids> struct Cell : StatePack<DeclaredFields<D>, V, Solids> {
  using Real = Scalar<V>;
  using Base = StatePack<DeclaredFields<D>, V, Solids>;
  using Base::from_kind;
  using Base::get;
  using Base::kind_toward;
  using Base::pack;
  using Base::set;
  using Base::set_in_fluid;
  static constexpr StateFields in{D};

  RowAddress row;
  int cells, packs, first_column;
  PackPosition last;

  EBULLIO_INLINE Cell(Real* state, const StateLayout& layout, RowAddress address, int pack_index)
      : Base(state, layout, address, pack_index), row(address), cells(layout.row.cells), packs(layout.row.packs),
        first_column(layout.corner[0]), last(layout.row.position(cells - 1)) {}

  /// The same pack, for where no solid is near.
  template <bool Other>
  EBULLIO_INLINE explicit Cell(const Cell<D, V, Other>& other)
      : Base(other), row(other.row), cells(other.cells), packs(other.packs), first_column(other.first_column),
        last(other.last) {}

  /// 1 in the lanes that hold cells, and 0 in padding.
  [[nodiscard]] EBULLIO_INLINE V real_lanes() const {
    return lane_numbers<V>() * Real(packs) + Real(pack) < Real(cells) ? splat<V>(1) : V{};
  }

  /// Each lane's x in the domain.
  [[nodiscard]] EBULLIO_INLINE V column() const { return lane_numbers<V>() * Real(packs) + Real(pack + first_column); }

  /// 0 unless the case is axisymmetric.
  [[nodiscard]] EBULLIO_INLINE V inverse_radius(const Parameters<Real>& p) const {
    return D == 2 && p.metric.is_axisymmetric() ? Real(1) / (column() + Real(0.5)) : V{};
  }

  [[nodiscard]] EBULLIO_INLINE V share() const { return liquid_share(get(in.phase)); }

  /// That of the phase that fills most of the cell.
  [[nodiscard]] EBULLIO_INLINE V temperature() const {
    return get(in.phase) > Real(0.5) ? get(in.temperature + liquid) : get(in.temperature + vapor);
  }

  [[nodiscard]] EBULLIO_INLINE V fluid_lanes() const { return from_kind(conducting_cell, V{}, real_lanes()); }

  [[nodiscard]] EBULLIO_INLINE bool is_all_solid() const { return Solids && !any_nonzero(fluid_lanes()); }

  [[nodiscard]] EBULLIO_INLINE bool touches_solid() const {
    V kind = kind_toward(0);
    EBULLIO_UNROLL
    for (int i = 1; i < directions_in<D>; ++i) {
      kind += kind_toward(i);
    }
    return any_nonzero(kind * real_lanes());
  }

  /// `shut` where the link in that direction is shut, and `open` elsewhere. A diagonal is shut if it even grazes a
  /// solid, for half of its volume would pass through that.
  [[nodiscard]] EBULLIO_INLINE V by_link([[maybe_unused]] int direction, [[maybe_unused]] V shut, V open) const {
    if constexpr (Solids) {
      V kind = kind_toward(direction);
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        if (direction > 2 * D && velocity(D, direction, a) != 0) {
          kind += kind_toward(axis_direction(a, velocity(D, direction, a)));
        }
      }
      return kind > Real(0) ? shut : open;
    } else {
      return open;
    }
  }

  /// Whether every cell of the fluid, and every neighbour of it, has the same pure phase.
  [[nodiscard]] EBULLIO_INLINE bool is_bulk() const {
    const V own = get(in.phase);
    V least = own;
    V greatest = own;
    EBULLIO_UNROLL
    for (int i = 1; i < directions_in<D>; ++i) {
      least = lesser(get(in.phase, i), least);
      greatest = greater(get(in.phase, i), greatest);
    }
    return !any_nonzero(least != greatest || own * own != own ? fluid_lanes() : V{});
  }

  /// A bit for each face that a cell of this pack touches.
  [[nodiscard]] EBULLIO_INLINE unsigned faces() const {
    return row.faces & (~3U | (pack == 0 ? 1U : 0U) | (pack == last.pack ? 2U : 0U));
  }

  [[nodiscard]] EBULLIO_INLINE bool touches(int face) const {
    return (faces() >> static_cast<unsigned>(face) & 1U) != 0;
  }

  /// 1 in the lanes that touch one of those faces.
  [[nodiscard]] EBULLIO_INLINE V lanes_on(int face) const {
    if (face >= 2) {
      return real_lanes();
    }
    return lane_numbers<V>() == Real(face == 0 ? 0 : last.lane) ? splat<V>(1) : V{};
  }

  /// For HeatEnd. Beyond a face or in a solid, the cell's own temperature stands in.
  [[nodiscard]] EBULLIO_INLINE V temperature_span(int phase, int axis) const {
    const auto beside = [&](int side) EBULLIO_ALWAYS_INLINE {
      const int toward = axis_direction(axis, side);
      const int face = 2 * axis + (side > 0 ? 1 : 0);
      const V own = get(in.temperature + phase);
      const V other = by_link(toward, own, get(in.temperature + phase, toward));
      return touches(face) ? (lanes_on(face) > Real(0) ? own : other) : other;
    };
    return beside(+1) - beside(-1);
  }

  /// Counts what has left through each unit of a face's area, by Account, in those lanes.
  EBULLIO_INLINE void count(const Parameters<Real>& p, int face, V lanes, Array<V, account_count> left) const {
    EBULLIO_UNROLL
    for (int account = 0; account < account_count; ++account) {
      left[account] = lanes > Real(0) ? left[account] : V{};
    }
    constexpr std::int64_t in_a_row = 2 * D * account_count;
    std::int64_t* accounts = p.accounts + row.number * in_a_row + std::int64_t{face} * account_count;
    prefetch(accounts + in_a_row); // the next row's, which have left the cache since the last step
    debit(accounts, left, p.metric, face, first_column + static_cast<int>(pack), packs);
  }

  /// In the units of this step.
  [[nodiscard]] EBULLIO_INLINE Motion<D, V> motion(const Parameters<Real>& p) const {
    Motion<D, V> m{};
    const auto equilibrium = [&](int a, int b) EBULLIO_ALWAYS_INLINE {
      return p.last_pace * get(in.velocity + a) * get(in.velocity + b);
    };
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      m.velocity[a] = p.pace * get(in.velocity + a);
      m.stress.normal[a] = p.pace * ((a < D - 1 ? get(in.normal_difference + a) : V{}) - equilibrium(a, a));
    }
    EBULLIO_UNROLL
    for (int plane = 0; plane < planes_in<D>; ++plane) {
      m.stress.shear[plane] = p.pace * (get(in.shear + plane) - equilibrium(first_axis(plane), second_axis(plane)));
      m.fourth[plane] = p.pace * get(in.fourth + plane);
    }
    return m;
  }

  /// (1, 2, 10) Sets the phase, the distance and the temperatures from the contents and the heats.
  EBULLIO_INLINE void renew(const Parameters<Real>& p) const {
    const V phase = phase_of(get(in.content), p.felt(get(in.pressure)));
    const bool is_pure = !any_nonzero(phase * phase != phase ? fluid_lanes() : V{});
    set_in_fluid(in.phase, phase);
    set_in_fluid(in.distance, is_pure ? bulk_distance(phase) : distance_of(phase));
    if (!p.with_heat) {
      return;
    }
    const V own = liquid_share(phase);
    const Array<V, 2> contents = p.contents(get(in.content), get(in.pressure), own);
    EBULLIO_UNROLL
    for (int k = liquid; k <= vapor; ++k) {
      const V part = share_of(k, own);
      set_in_fluid(in.temperature + k, any_nonzero(part) ? temperature_of(get(in.heat + k), contents[k], part) : V{});
    }
  }

  /// With the velocity times a factor.
  EBULLIO_INLINE void set_motion(const Moments<D, V>& m, const Array<V, plane_count(D)>& fourth, V factor) const {
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      set_in_fluid(in.velocity + a, m.momentum[a] * factor);
      if (a < D - 1) {
        set_in_fluid(in.normal_difference + a, m.normal[a] - m.normal[D - 1]);
      }
    }
    EBULLIO_UNROLL
    for (int p = 0; p < planes_in<D>; ++p) {
      set_in_fluid(in.shear + p, m.shear[p]);
      set_in_fluid(in.fourth + p, fourth[p]);
    }
  }

  /// The gradient of the logarithm of the inertia.
  [[nodiscard]] EBULLIO_INLINE Array<V, D> density_slope(const Parameters<Real>& p) const {
    const V own = p.fluid.inertia(liquid_share(get(in.phase)));
    Array<V, D> slope{};
    EBULLIO_UNROLL
    for (int i = 1; i < directions_in<D>; ++i) {
      const V other = p.fluid.inertia(liquid_share(get(in.phase, i)));
      const V rise = Real(6 * weight(D, i)) * (other - own) / (other + own);
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        if (velocity(D, i, a) != 0) {
          slope[a] += velocity(D, i, a) > 0 ? rise : -rise;
        }
      }
    }
    return slope;
  }
};

} // namespace ebullio::detail::phase_field
