#pragma once
// Turns the fields of a pack of cells into the terms that the physics takes, and back. Solids and on-node walls are
// dealt with here, so that the step itself need not mention them.

#include "solver/models/pseudopotential/fields.hpp"
#include "solver/models/pseudopotential/parameters.hpp"
#include "solver/step/state_pack.hpp"

namespace ebullio::detail::pseudopotential {

template <int D, class V, bool General, bool Solids> struct Cell : StatePack<DeclaredFields<D, General>, V, Solids> {
  using Real = Scalar<V>;
  using Base = StatePack<DeclaredFields<D, General>, V, Solids>;
  using Base::Base;
  using Base::from_kind;
  using Base::get;
  using Base::kind_toward;
  using Base::set;
  using Base::set_in_fluid;
  static constexpr StateFields in{D, General};
  static constexpr ScratchFields out{D, General};

  [[nodiscard]] EBULLIO_INLINE V density() const { return get(in.density); }
  [[nodiscard]] EBULLIO_INLINE V absolute_temperature(const Parameters<Real>& p) const {
    return get(in.temperature) + p.fluid.temperature;
  }
  /// Zero in solids and on wall nodes.
  [[nodiscard]] EBULLIO_INLINE V where_flowing(V value) const { return from_kind(wall_node, V{}, value); }

  [[nodiscard]] EBULLIO_INLINE Moments<D, V> moments() const {
    Moments<D, V> m{};
    m.density = density();
    if constexpr (General) {
      m.normal[D - 1] = get(in.last_normal);
    }
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      m.momentum[a] = where_flowing(get(in.momentum + a));
      if (a < D - 1) {
        const V difference = get(in.normal_difference + a);
        m.normal[a] = General ? difference + m.normal[D - 1] : difference;
      }
    }
    EBULLIO_UNROLL
    for (int p = 0; p < planes_in<D>; ++p) {
      m.shear[p] = get(in.shear + p);
      if constexpr (General) {
        m.third[2 * p] = get(in.third + 2 * p);
        m.third[2 * p + 1] = get(in.third + 2 * p + 1);
        m.fourth[p] = get(in.fourth + p);
      }
    }
    return m;
  }

  /// The same, with the rule of Zou and He on wall nodes: the unknown populations take the momentum along the wall
  /// away, and that changes the shear and the third moments.
  [[nodiscard]] EBULLIO_INLINE Moments<D, V> moments_to_collide(const Parameters<Real>& parameters) const {
    Moments<D, V> m = moments();
    if (Solids && parameters.with_wall_nodes) {
      const V kind = kind_toward(0);
      const auto taken = [&](int face, int along) EBULLIO_ALWAYS_INLINE {
        return kind == Real(wall_node_code(face)) ? get(in.momentum + along) : V{};
      };
      EBULLIO_UNROLL
      for (int p = 0; p < planes_in<D>; ++p) {
        const int a = first_axis(p);
        const int b = second_axis(p);
        m.shear[p] -= (taken(2 * a, b) - taken(2 * a + 1, b)) + (taken(2 * b, a) - taken(2 * b + 1, a));
        if constexpr (General) {
          m.third[2 * p] -= taken(2 * b, a) + taken(2 * b + 1, a);
          m.third[2 * p + 1] -= taken(2 * a, b) + taken(2 * a + 1, b);
        }
      }
    }
    return m;
  }

  EBULLIO_INLINE void set_moments(const Moments<D, V>& m) const {
    set_in_fluid(in.density, m.density);
    if constexpr (General) {
      set_in_fluid(in.last_normal, m.normal[D - 1]);
    }
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      set_in_fluid(in.momentum + a, m.momentum[a]);
      if (a < D - 1) {
        set_in_fluid(in.normal_difference + a, m.normal[a] - m.normal[D - 1]);
      }
    }
    EBULLIO_UNROLL
    for (int p = 0; p < planes_in<D>; ++p) {
      set_in_fluid(in.shear + p, m.shear[p]);
      if constexpr (General) {
        set_in_fluid(in.third + 2 * p, m.third[2 * p]);
        set_in_fluid(in.third + 2 * p + 1, m.third[2 * p + 1]);
        set_in_fluid(in.fourth + p, m.fourth[p]);
      }
    }
  }

  /// `closed` where a diagonal link passes between two solid cells to fluid, and `open` elsewhere.
  [[nodiscard]] EBULLIO_INLINE V by_link(int toward, V closed, V open) const {
    if (toward <= 2 * D) {
      return open;
    }
    V sides = splat<V>(isothermal_cell);
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      if (velocity(D, toward, a) != 0) {
        sides = lesser(sides, kind_toward(axis_direction(a, velocity(D, toward, a))));
      }
    }
    return sides >= Real(conducting_cell) && kind_toward(toward) < Real(conducting_cell) ? closed : open;
  }

  /// The population that streams in along a direction. It bounces back from a link that solids close.
  template <class Scratch>
  [[nodiscard]] EBULLIO_INLINE V arriving(const Parameters<Real>& p, const Scratch& scratch, int direction) const {
    const V streamed = scratch.get(out.population + direction, opposite(direction));
    return Solids && p.with_thin_solids
               ? by_link(opposite(direction), scratch.get(out.population + opposite(direction)), streamed)
               : streamed;
  }

  [[nodiscard]] EBULLIO_INLINE V unless_thin(int toward, V if_thin, V usual) const {
    const V kind = kind_toward(toward);
    return kind == Real(int{conducting_cell} + thin_solid_code) || kind > Real(isothermal_cell) ? if_thin : usual;
  }

  /// Of the cell and its neighbours. No attraction passes through a thin solid or past it: the cell finds its own value
  /// there.
  [[nodiscard]] EBULLIO_INLINE Directions<D, V> pseudopotentials(const Parameters<Real>& p) const {
    Directions<D, V> psi{};
    EBULLIO_UNROLL
    for (int i = 0; i < directions_in<D>; ++i) {
      psi[i] = get(in.psi, i);
    }
    if (Solids && p.with_thin_solids) {
      EBULLIO_UNROLL
      for (int i = 1; i < directions_in<D>; ++i) {
        psi[i] = unless_thin(i, psi[0], by_link(i, psi[0], psi[i]));
        EBULLIO_UNROLL
        for (int a = 0; a < D; ++a) {
          if (i > 2 * D && velocity(D, i, a) != 0) {
            psi[i] = unless_thin(axis_direction(a, velocity(D, i, a)), psi[0], psi[i]);
          }
        }
      }
    }
    return psi;
  }

  /// Attraction (equation 9) and buoyancy.
  [[nodiscard]] EBULLIO_INLINE Forcing<D, V> forcing(const Parameters<Real>& parameters) const {
    const Directions<D, V> psi = pseudopotentials(parameters);
    Forcing<D, V> result = interaction<D>(psi, parameters.sigma);
    if constexpr (General) {
      add_tension_stress(result, psi, parameters.kappa);
      EBULLIO_UNROLL
      for (int p = 0; p < planes_in<D>; ++p) {
        result.shear[p] = where_flowing(result.shear[p]);
      }
    }
    const V excess_density = density() - parameters.resting_density;
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      result.force[a] = where_flowing(result.force[a] + excess_density * parameters.gravity[a]);
      result.normal[a] = where_flowing(result.normal[a]);
    }
    return result;
  }

  [[nodiscard]] EBULLIO_INLINE V heat_flux_retention(const Parameters<Real>& parameters) const {
    return from_kind(conducting_cell, get(in.solid_flux_retention), parameters.heat_flux_retention(density()));
  }

  [[nodiscard]] EBULLIO_INLINE HeatState<D, V> heat() const {
    HeatState<D, V> now{get(in.temperature), {}, get(in.last_change), get(in.earlier_change), get(in.streamed_source)};
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      now.flux[a] = get(in.heat_flux + a);
    }
    return now;
  }

  /// An isothermal cell keeps its temperature.
  EBULLIO_INLINE void set_heat(const HeatState<D, V>& next) const {
    set(in.temperature, from_kind(isothermal_cell, get(in.temperature), next.temperature));
    set(in.last_change, from_kind(isothermal_cell, V{}, next.last_change));
    set(in.earlier_change, next.earlier_change);
    set(in.streamed_source, from_kind(isothermal_cell, V{}, next.source));
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      set(in.heat_flux + a, from_kind(isothermal_cell, V{}, next.flux[a]));
    }
  }

  [[nodiscard]] EBULLIO_INLINE Array<V, D> second_moments() const {
    Array<V, D> found{};
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      found[a] = get(in.heat_second + a);
    }
    return found;
  }

  /// Like every population, a second moment goes 1 / gamma of the way to what arrives.
  EBULLIO_INLINE void move_second_moment(int axis, V arriving, V gamma) const {
    const V response = from_kind(conducting_cell, get(in.solid_inverse_capacity), Real(1) / gamma);
    const V old = get(in.heat_second + axis);
    set(in.heat_second + axis, from_kind(isothermal_cell, V{}, old + response * (arriving - old)));
  }

  /// The terms of the energy equation, given the fluid's source. A solid has its own capacity and source.
  template <class Scratch>
  [[nodiscard]] EBULLIO_INLINE HeatTerms<D, V> heat_terms(const Parameters<Real>& p, const Scratch& scratch,
                                                          V fluid_source) const {
    HeatTerms<D, V> terms{};
    terms.capacity = gamma_of(p.heat.capacity(density())); // it weighs the flow, which a solid has none of
    const V inverse_capacity = Real(1) / terms.capacity;
    terms.inverse_capacity =
        from_kind(conducting_cell, get(in.solid_inverse_capacity), where_flowing(inverse_capacity));
    terms.flux_response = from_kind(conducting_cell, splat<V>(1), p.flux_lag ? inverse_capacity : splat<V>(1));
    terms.source = from_kind(conducting_cell, get(in.solid_source), where_flowing(fluid_source));
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      terms.velocity[a] = where_flowing(scratch.get(out.velocity + a));
    }
    return terms;
  }

  template <class Scratch>
  [[nodiscard]] EBULLIO_INLINE V velocity_divergence(const Parameters<Real>& p, const Scratch& scratch) const {
    const V by_stencil = divergence<D>([&](int toward, int axis)
                                           EBULLIO_ALWAYS_INLINE { return scratch.get(out.velocity + axis, toward); });
    if constexpr (Solids) {
      const auto is_rough = kind_toward(0) == Real(rough_fluid_code);
      if (p.with_rough_surfaces && any_nonzero(is_rough ? splat<V>(1) : V{})) {
        const auto outflow = [&](int i) EBULLIO_ALWAYS_INLINE {
          return scratch.get(out.population + i) - arriving(p, scratch, opposite(i));
        };
        const auto density_toward = [&](int i) EBULLIO_ALWAYS_INLINE { return scratch.get(out.density, i); };
        return is_rough ? divergence_by_links<D>(outflow, density_toward) : by_stencil;
      }
    }
    return by_stencil;
  }

  /// What its density and temperature hold, by volume.
  [[nodiscard]] EBULLIO_INLINE V energy_of_state(const Parameters<Real>& p) const {
    const V in_fluid = p.heat.capacity(density()) * get(in.temperature) + density() * p.isothermal_energy(density());
    if constexpr (Solids) {
      return from_kind(conducting_cell, get(in.temperature) / get(in.solid_inverse_capacity), in_fluid);
    } else {
      return in_fluid;
    }
  }

  /// The part of its owed heat that it is paid in this step.
  template <class Scratch>
  [[nodiscard]] EBULLIO_INLINE V payment(const Parameters<Real>& p, const Scratch& scratch) const {
    return scratch.get(out.owed) * lesser(density() * p.settling_rate_by_density, splat<V>(p.settling_rate));
  }

  /// What the flow carries in, and the owed heat that spreads in. Only conduction crosses into a solid or a wall node.
  template <bool ByLinks, class Scratch>
  [[nodiscard]] EBULLIO_INLINE V energy_inflow(const Parameters<Real>& p, const Scratch& scratch) const {
    const auto enthalpy = [&](int toward)
                              EBULLIO_ALWAYS_INLINE { return scratch.get(out.energy, toward) + p.bulk_pressure; };
    V outflow{};
    EBULLIO_UNROLL
    for (int i = 1; i < (ByLinks ? directions_in<D> : 2 * D + 1); ++i) {
      V flow = i <= 2 * D ? owed_flow(scratch.get(out.owed), scratch.get(out.owed, i)) : V{};
      if constexpr (ByLinks) {
        V own_enthalpy = enthalpy(0);
        V own_density = scratch.get(out.density);
        if constexpr (Solids) { // what an inlet lets in has its own enthalpy
          own_enthalpy = kind_toward(i) == Real(inlet_code) ? V{} : own_enthalpy;
          own_density = kind_toward(i) == Real(inlet_code) ? V{} : own_density;
        }
        flow += energy_flow_by_link(scratch.get(out.population + i) - arriving(p, scratch, opposite(i)),
                                    own_enthalpy + enthalpy(i), own_density + scratch.get(out.density, i));
      } else {
        const int along = out.velocity + (i - 1) / 2;
        const V carried = energy_flow(enthalpy(0) + enthalpy(i), scratch.get(along) + scratch.get(along, i));
        flow += i % 2 == 1 ? carried : -carried;
      }
      if constexpr (Solids) {
        flow = greater(kind_toward(0), kind_toward(i)) >= Real(wall_node) ? V{} : flow;
      }
      accumulate(i - 1, outflow, flow);
    }
    return -outflow;
  }

  /// Counts the heat of conduction, and of a solid's source.
  EBULLIO_INLINE void add_conducted(V heat) const {
    set(in.energy,
        get(in.energy) + from_kind(isothermal_cell, V{},
                                   from_kind(conducting_cell, heat + get(in.solid_source), where_flowing(heat))));
  }

  /// The neighbour on one side along an axis, or the cell itself for side 0. An isothermal neighbour mirrors the
  /// cell about its own temperature, which is anti-bounce-back.
  template <class Scratch>
  [[nodiscard]] EBULLIO_INLINE HeatNode<V> heat_node(const Parameters<Real>& p, const Scratch& scratch, int axis,
                                                     int side) const {
    const auto at = [&](int toward) EBULLIO_ALWAYS_INLINE {
      const V sourced = scratch.get(out.sourced, toward);
      return HeatNode<V>{scratch.get(out.temperature, toward),
                         General && p.with_second_moments ? sourced + scratch.get(out.heat_second + axis, toward)
                                                          : sourced,
                         scratch.get(out.heat_flux + axis, toward)};
    };
    HeatNode<V> node = at(side == 0 ? 0 : axis_direction(axis, side));
    if (Solids && side != 0) {
      const HeatNode<V> own = at(0);
      const V kind = kind_toward(axis_direction(axis, side));
      node.sourced = kind >= Real(isothermal_cell) ? Real(2) * node.temperature - own.sourced : node.sourced;
      node.flux = kind >= Real(isothermal_cell) ? own.flux : node.flux;
      node.temperature =
          kind >= Real(isothermal_cell) ? Real(2) * node.temperature - own.temperature : node.temperature;
    }
    return node;
  }
};

} // namespace ebullio::detail::pseudopotential
