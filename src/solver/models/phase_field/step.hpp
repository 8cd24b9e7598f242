#pragma once
// One step of the phase-field model, from top to bottom. Equation numbers are those of docs/phase-field.md, and
// validation/reference/phase_field.py is the same step in NumPy. Walls and solids have given their heat
// just before it. `cell` is a cell's state, and `scratch` what it and its neighbours show each other.

#include "solver/models/phase_field/links.hpp"
#include "solver/models/phase_field/transport.hpp"
#include "solver/step/row_kernel.hpp"

namespace ebullio::detail::phase_field {

template <int D, class Number> struct Step {
  using Real = Number;
  using V = Pack<Real>;
  using Declared = DeclaredFields<D>;
  using Parameters = phase_field::Parameters<Real>;
  using Scratch = ScratchPack<Declared, V>;
  static constexpr bool can_fuse = false; // its scratch is too large for a ring
  using Shown = ShownCell<Scratch>;
  template <bool Solids> using Cell = phase_field::Cell<D, V, Solids>;
  static constexpr StateFields in{D};
  static constexpr ScratchFields out{D};

  EBULLIO_INLINE static Shown own(const Parameters& p, const Scratch& scratch) {
    return {scratch, p.fluid.weightless_share, 0};
  }

  /// 1. The shape of the interface (4). The bulk has none, and is marked, so that the later passes can leave it out.
  struct FindShape {
    static constexpr int cost = 1;
    EBULLIO_INLINE static bool is_on(const Parameters& /*p*/) { return true; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      own(p, scratch).set_phase(cell.get(in.phase));
      scratch.set(out.pressure, cell.get(in.pressure));
      scratch.set(out.head, cell.get(in.pressure) * p.fluid.response(cell.share()));
      scratch.set(out.mobile, mobile_content(cell.get(in.content), p.felt(cell.get(in.pressure)), cell.share()));
      if (cell.is_bulk()) {
        own(p, scratch).mark_as_bulk();
        return;
      }
      const auto shape =
          shape_of<D>([&](int i) EBULLIO_ALWAYS_INLINE { return cell.get(in.distance, i); }, cell.inverse_radius(p));
      scratch.set(out.curvature, shape.curvature);
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        scratch.set(out.normal + a, shape.normal[a]);
      }
    }
  };

  /// 2. Each phase gives heat to the interface (12 to 14). The liquid that this evaporates goes at once, and its vapor
  /// is owed until it can be released (16).
  struct Evaporate {
    static constexpr int cost = 1;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return p.with_heat && p.friction == 0; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      const bool is_bulk = own(p, scratch).is_bulk();
      const V share = cell.share();
      const Array<V, 2> shares = is_bulk ? Array<V, 2>{{Real(1) - share, share}} : sinks(p, cell, scratch);
      V latent{};
      EBULLIO_UNROLL
      for (int k = liquid; k <= vapor; ++k) {
        const V given = cell.get(in.heat + k) * shares[k];
        cell.set_in_fluid(in.heat + k, cell.get(in.heat + k) - given);
        accumulate(k, latent, p.capacity[k] * given);
      }
      const V evaporated = latent * (Real(1) / p.latent_heat);
      const V owed = cell.get(in.owed) + evaporated;
      const V vaporised = p.release_rate * releasable(owed, share, is_bulk ? V{} : scratch.get(out.blur + liquid));
      const V returned = p.release_rate * stranded(owed, share);
      cell.set_in_fluid(in.content, cell.get(in.content) + (returned - evaporated));
      cell.set_in_fluid(in.heat + liquid, cell.get(in.heat + liquid) + p.latent_heat * returned);
      scratch.set(out.owed, owed - (vaporised + returned));
      scratch.set(out.expansion, p.expansion * vaporised);
    }

    /// It also shows each phase's tail.
    template <class C>
    EBULLIO_INLINE static Array<V, 2> sinks(const Parameters& p, const C& cell, const Scratch& scratch) {
      const Array<V, 2> depths = depths_at(cell.share(), cell.get(in.distance));
      Array<V, 2> found{};
      EBULLIO_UNROLL
      for (int k = liquid; k <= vapor; ++k) {
        const Real outside = k == liquid ? 1 : -1;
        const V bend = scratch.get(out.curvature) * (outside / Real(p.curvatures));
        const Tail<V> tail =
            p.depth[k].tail(depths[1 - k], bend, p.curvatures, outside * cell.get(in.temperature + k) < Real(0));
        scratch.set(out.stretch + k, tail.stretch);
        scratch.set(out.blur + k, tail.blur);
        found[k] = p.depth[k].sink(share_of(k, cell.share()), depths[k], tail);
      }
      return found;
    }
  };

  /// 3. The temperatures that the flow will carry.
  struct ShowTemperatures {
    static constexpr int cost = 1;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return Evaporate::is_on(p); }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      EBULLIO_UNROLL
      for (int k = liquid; k <= vapor; ++k) {
        scratch.set(out.temperature + k, cell.get(in.temperature + k));
        if (!own(p, scratch).is_bulk() || any_nonzero(share_of(k, cell.share()) * cell.real_lanes())) {
          EBULLIO_UNROLL
          for (int a = 0; a < D; ++a) {
            scratch.set(Shown::span_field(k, a), cell.temperature_span(k, a));
          }
        }
      }
    }
  };

  EBULLIO_INLINE static V expansion(const Parameters& p, const Scratch& scratch) {
    return Evaporate::is_on(p) ? scratch.get(out.expansion) : V{};
  }

  /// 4. The collision (5).
  struct Collide {
    static constexpr int cost = 3;
    EBULLIO_INLINE static bool is_on(const Parameters& /*p*/) { return true; }

    template <class C> EBULLIO_INLINE static void apply(const Parameters& p, const C& cell, const Scratch& scratch) {
      if (cell.is_all_solid()) {
        return;
      }
      own(p, scratch).is_bulk() ? apply_to<false>(p, cell, scratch) : apply_to<true>(p, cell, scratch);
    }

    template <bool Interface, class C>
    EBULLIO_INLINE static void apply_to(const Parameters& p, const C& cell, const Scratch& scratch) {
      const auto after = collide<Interface>(cell.motion(p), terms<Interface>(p, cell, scratch));
      const Real to_unit_time = Real(1) / p.pace;
      to_populations<true>(after.moments.times(to_unit_time), [&](int i, V f) EBULLIO_ALWAYS_INLINE {
        if (i > 0) { // the one that rests never moves, and nothing reads it
          scratch.set(out.population + i, f);
        }
      });
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        cell.set_in_fluid(in.velocity + a, after.velocity[a] * to_unit_time);
      }
    }

    template <bool Interface, class C>
    EBULLIO_INLINE static FlowTerms<D, V> terms(const Parameters& p, const C& cell, const Scratch& scratch) {
      const V share = cell.share();
      const V lightness = Real(1) / p.fluid.inertia(share);
      FlowTerms<D, V> found{};
      found.viscosity = p.viscosity.stretched(share) * lightness;
      found.head = p.pace * scratch.get(out.head);
      found.expansion = expansion(p, scratch);
      found.inverse_radius = cell.inverse_radius(p);
      found.keep_fourth = p.keep_fourth;
      if constexpr (Interface) {
        found.sliding_viscosity = p.viscosity.sheared(share) * lightness;
        found.swelling = share * p.pace * cell.get(in.swelling);
        found.density_slope = cell.density_slope(p);
      }
      const V warmth = share > Real(0.5) ? cell.get(in.temperature + liquid) - p.neutral_excess : V{};
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        found.lift[a] = p.lift[a] * warmth;
        found.normal[a] = Interface ? scratch.get(out.normal + a) : V{};
      }
      if constexpr (D == 2) {
        found.hoop_strain = p.pace * cell.get(in.hoop_strain);
      }
      return found;
    }
  };

  /// A pass that pays only for what is near a pack.
  template <class Pass> struct ByWhatIsNear {
    template <Near What> struct Way {
      template <class C> EBULLIO_INLINE static auto apply(const Parameters& p, const C& cell, const Scratch& scratch) {
        return Pass::apply(Transport<D, V, What>{p, cell, scratch});
      }
    };
    using Choices = Ways<Way<Near::nothing>, Way<Near::faces>, Way<Near::interface>, Way<Near::solids>>;

    EBULLIO_INLINE static int way(const Parameters& p, const Cell<false>& cell, const Scratch& scratch,
                                  bool near_solid) {
      if (near_solid && Cell<true>(cell).touches_solid()) {
        return int(Near::solids);
      }
      if (!own(p, scratch).is_bulk()) {
        return int(Near::interface);
      }
      return int(Pass::needs_faces(p, cell, scratch) ? Near::faces : Near::nothing);
    }
  };

  /// 5. The populations stream, and are pushed on their way (6). The volume that they take through the sides (8)
  /// changes the pressure (7).
  struct StreamFlow : ByWhatIsNear<StreamFlow> {
    static constexpr int cost = 4;
    EBULLIO_INLINE static bool is_on(const Parameters& /*p*/) { return true; }

    /// In a pure phase only gravity and open faces push.
    EBULLIO_INLINE static bool needs_faces(const Parameters& p, const Cell<false>& cell, const Scratch& scratch) {
      return (cell.faces() & p.open_faces) != 0 ||
             (p.pushes_bulk && any_nonzero(own(p, scratch).weighing_share() * cell.real_lanes()));
    }

    template <class Around> EBULLIO_INLINE static V apply(const Around& around) {
      if (around.cell.is_all_solid()) {
        return splat<V>(1);
      }
      const Parameters& p = around.p;
      const Directions<D, V> pushes = around.own_pushes();
      const Array<V, 2 * D> volumes = around.side_volumes(pushes);
      squeeze(around, volumes);
      const auto arrived = to_moments<D>([&](int i) EBULLIO_ALWAYS_INLINE { return around.arriving(pushes, i); });
      // What comes in at an open face was at rest. If it brought the cell's own momentum, a jet could feed itself
      // there.
      around.cell.set_motion(arrived, fourth_excess(arrived, p.pace), Real(1) - p.friction - around.backflow(volumes));
      V speed_squared{};
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        accumulate(a, speed_squared, arrived.momentum[a] * arrived.momentum[a]);
      }
      return speed_margin(around.cell.from_kind(conducting_cell, V{}, speed_squared * (p.pace * p.pace)));
    }

    /// It needs the collision's velocity.
    template <class Around> EBULLIO_INLINE static void squeeze(const Around& around, const Array<V, 2 * D>& volumes) {
      const Parameters& p = around.p;
      const auto& cell = around.cell;
      const V pressure = cell.get(in.pressure);
      const V inverse_radius = cell.inverse_radius(p);
      V swelling = -expansion(p, around.scratch);
      V advection{};
      EBULLIO_UNROLL
      for (int toward = 1; toward <= 2 * D; ++toward) {
        around.scratch.set(out.side_volume + toward - 1, volumes[toward - 1]);
        swelling += Around::by_area(toward, inverse_radius, volumes[toward - 1]);
        const V carried = cell.get(in.velocity + (toward - 1) / 2) *
                          (cell.by_link(toward, pressure, around.at(toward).get(out.pressure)) - pressure);
        advection += toward % 2 == 1 ? carried : -carried;
      }
      const Real to_unit_time = Real(1) / p.pace;
      cell.set_in_fluid(in.swelling, swelling * to_unit_time);
      cell.set_in_fluid(in.pressure,
                        pressure - (p.fluid.inertia(cell.share()) * swelling * (to_unit_time * to_unit_time / 3) +
                                    Real(0.5) * p.pace * advection));
      if constexpr (D == 2) {
        cell.set_in_fluid(in.hoop_strain, (volumes[0] - volumes[1]) * inverse_radius * (Real(0.5) * to_unit_time));
      }
    }

    template <class C>
    EBULLIO_INLINE static FaultCause diagnose(const Parameters& p, const C& cell, const Scratch& /*scratch*/, int k) {
      const auto u = [&](int a) { return p.pace * lane(cell.get(in.velocity + a), k); };
      return magnitude(u(0)) >= 0 ? diagnose_speed<D>(u) : FaultCause::density_nan;
    }
  };

  /// 6. Liquid (9), heat (11) and owed vapor (15) cross the sides, and give the next phase and temperatures.
  struct Carry : ByWhatIsNear<Carry> {
    static constexpr int cost = 4;
    EBULLIO_INLINE static bool is_on(const Parameters& p) { return p.friction == 0; }

    EBULLIO_INLINE static bool needs_faces(const Parameters& /*p*/, const Cell<false>& cell,
                                           const Scratch& /*scratch*/) {
      return cell.faces() != 0;
    }

    template <class Around> EBULLIO_INLINE static void apply(const Around& around) {
      const auto& cell = around.cell;
      if (cell.is_all_solid()) {
        return;
      }
      const Flows<V> gone = around.outflow();
      cell.set_in_fluid(in.content, cell.get(in.content) - gone.liquid);
      if (around.p.with_heat) {
        cell.set_in_fluid(in.owed, unless_tiny(around.scratch.get(out.owed) - gone.owed));
        cell.set_in_fluid(in.heat + liquid, unless_tiny(cell.get(in.heat + liquid) - gone.liquid_heat));
        cell.set_in_fluid(in.heat + vapor, unless_tiny(cell.get(in.heat + vapor) - gone.vapor_heat));
      }
      cell.renew(around.p);
    }
  };

  // The step, in order.

  /// Messages bring the phase and the temperatures from other ranks. Contact angles give the phase beyond the fluid.
  using Ghosts = phase_field::Ghosts;
  using Collision = Passes<FindShape, Evaporate, ShowTemperatures, Collide>;
  /// Messages bring what other ranks' cells have left. Links stand in for the neighbours beyond a face: bounce-back at
  /// walls, anti-bounce-back for the pressure at open faces, and copies at mirrors and periodic faces.
  static constexpr auto links = step_rules;
  using Streaming = Passes<StreamFlow, Carry>;
};

} // namespace ebullio::detail::phase_field
