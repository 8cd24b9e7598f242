#pragma once
// One step of the model of Wang, Huang and He, from top to bottom. Equation numbers are the paper's.
// `cell` is a cell's state, and `scratch` what it and its neighbours have left after colliding.

#include "solver/models/pseudopotential/cell.hpp"
#include "solver/models/pseudopotential/links.hpp"
#include "solver/step/row_kernel.hpp"

namespace ebullio::detail::pseudopotential {

template <int D, class Number, bool General, template <class, class> class ScratchOf = ScratchPack> struct Step {
  using Real = Number;
  using V = Pack<Real>;
  using Declared = DeclaredFields<D, General>;
  using Parameters = pseudopotential::Parameters<Real>;
  using Scratch = ScratchOf<Declared, V>;
  template <template <class, class> class Other> using On = Step<D, Number, General, Other>;
  static constexpr bool can_fuse = D == 3;
  template <bool Solids> using Cell = pseudopotential::Cell<D, V, General, Solids>;
  static constexpr StateFields in{D, General};
  static constexpr ScratchFields out{D, General};

  /// 1. The force of the neighbours' pseudopotential (9), and the flow's MRT collision (5).
  struct CollideFlow {
    static constexpr int cost = 6;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return !p.frozen; }

    template <class C> EBULLIO_INLINE static V apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      const auto keep = p.retention(cell.density());
      const auto forcing = cell.forcing(p);
      const auto after = collide<General>(cell.moments_to_collide(p), forcing, keep);
      V speed_squared{};
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        const V u = cell.where_flowing(after.velocity[a]);
        scratch.set(out.velocity + a, u);
        accumulate(a, speed_squared, u * u);
      }
      to_populations<!General>(after.moments,
                               [&](int i, V f) EBULLIO_ALWAYS_INLINE { scratch.set(out.population + i, f); });
      return speed_margin(speed_squared);
    }

    template <class C>
    EBULLIO_INLINE static FaultCause diagnose(const Parameters& /*p*/, const C& /*cell*/, const Scratch& scratch,
                                              int k) {
      return diagnose_speed<D>([&](int a) { return lane(scratch.get(out.velocity + a), k); });
    }
  };

  /// 2. The heat's MRT collision (39). With the paper's rates only the flux moments are left to relax. The
  /// populations take the source (23) with them.
  struct CollideHeat {
    static constexpr int cost = 0;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return p.with_heat; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      const V keep = cell.heat_flux_retention(p);
      scratch.set(out.temperature, cell.get(in.temperature));
      scratch.set(out.sourced, cell.get(in.temperature) + cell.get(in.streamed_source));
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        scratch.set(out.heat_flux + a, keep * cell.get(in.heat_flux + a));
      }
      if (General && p.with_second_moments) {
        const Array<V, D> kept = p.kept_second_moments(cell.second_moments(), keep);
        EBULLIO_UNROLL
        for (int a = 0; a < D; ++a) {
          scratch.set(out.heat_second + a, kept[a]);
        }
      }
    }
  };

  /// 3. For the first law: the energy that the flow will carry, and the heat that the cell is owed.
  struct FindOwedHeat {
    static constexpr int cost = 1;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return p.with_energy && !p.frozen; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      const V held = cell.energy_of_state(p);
      scratch.set(out.energy, cell.where_flowing(held)); // a held solid's is infinite
      scratch.set(out.owed, cell.get(in.energy) - held);
      if (p.with_rough_surfaces) {
        scratch.set(out.density, cell.density());
      }
    }
  };

  /// 4. The heat streams (39), with its source (23), its correction (24) and a part of what it is owed. It needs the
  /// density of this step, so it goes before the flow.
  struct StreamHeat {
    static constexpr int cost = 4;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return p.with_heat; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      const V thermal_pressure =
          p.inverse_capacity_scale * p.fluid.eos.thermal_pressure(cell.density(), cell.absolute_temperature(p));
      const V source = cell.payment(p, scratch) - thermal_pressure * cell.velocity_divergence(p, scratch);
      const auto node = [&](int axis, int side)
                            EBULLIO_ALWAYS_INLINE { return cell.heat_node(p, scratch, axis, side); };
      const auto now = cell.heat();
      const auto terms = cell.heat_terms(p, scratch, source);
      const auto next = stream_heat(now, node, terms, p.local_gradient, p.time_correction);
      if (General && p.with_second_moments) {
        const V centre = now.temperature + now.source + next.conducted;
        EBULLIO_UNROLL
        for (int a = 0; a < D; ++a) {
          cell.move_second_moment(a, arriving_second_moment(node(a, -1), node(a, +1), centre), terms.capacity);
        }
      }
      cell.set_heat(next);
      cell.add_conducted(next.conducted);
    }
  };

  /// In its place, another heat scheme is handed the terms of that source, and goes after the step.
  struct HandOverSource {
    static constexpr int cost = 0;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return p.with_energy && !p.with_heat; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      cell.set(in.handed_divergence, cell.where_flowing(cell.velocity_divergence(p, scratch)));
      cell.set(in.handed_payment, cell.where_flowing(cell.payment(p, scratch)));
    }
  };

  /// 5. The flow carries energy from cell to cell, and works against the bulk's pressure. None is made or lost.
  template <bool ByLinks> struct CarryEnergy {
    static constexpr int cost = ByLinks ? 0 : 1;
    EBULLIO_INLINE static bool is_on(const Parameters& p) {
      return p.with_energy && !p.frozen && p.with_rough_surfaces == ByLinks;
    }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      cell.set(in.energy, cell.get(in.energy) + cell.template energy_inflow<ByLinks>(p, scratch));
    }
  };

  /// 6. The flow streams (6), and its populations are summed into moments (11).
  struct StreamFlow {
    static constexpr int cost = 4;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return !p.frozen; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      cell.set_moments(to_moments<D>([&](int i) EBULLIO_ALWAYS_INLINE { return cell.arriving(p, scratch, i); }));
    }
  };

  /// 7. The equation of state (10) gives the next pseudopotential. This is what makes the fluid change phase.
  struct UpdatePsi {
    static constexpr int cost = 1;
    EBULLIO_INLINE static bool is_on(const Parameters& /*p*/) { return true; }

    template <class C> EBULLIO_INLINE static V apply(const Parameters& p, const C& cell, const Scratch& /*scratch*/) {
      const V density = cell.density();
      const V temperature = cell.absolute_temperature(p);
      const V square = cell.from_kind(conducting_cell, temperature, p.fluid.eos.psi_squared(density, temperature));
      cell.set(in.psi, root(square));
      // A NaN anywhere reaches `square`, which comes last so that it is the result.
      return lesser(lesser(lesser(density, p.fluid.eos.density_limit - density), temperature), square);
    }

    template <class C>
    EBULLIO_INLINE static FaultCause diagnose(const Parameters& p, const C& cell, const Scratch& /*scratch*/, int k) {
      return diagnose_state(lane(cell.density(), k), p.fluid.eos.density_limit, lane(cell.absolute_temperature(p), k),
                            lane(cell.get(in.psi), k));
    }
  };

  // The step, in order.

  /// Messages bring psi from other ranks. Contact angles and open faces give it beyond the fluid.
  using Ghosts = pseudopotential::Ghosts;
  using Collision = Passes<CollideFlow, CollideHeat, FindOwedHeat>;
  /// Messages bring what other ranks' cells have left. Links stand in for the other missing neighbours: bounce-back at
  /// walls and solids, anti-bounce-back at a held temperature, and copies at mirrors, periodic and open faces.
  static constexpr auto links = step_rules;
  using Streaming = Passes<StreamHeat, HandOverSource, CarryEnergy<false>, CarryEnergy<true>, StreamFlow, UpdatePsi>;
};

} // namespace ebullio::detail::pseudopotential
