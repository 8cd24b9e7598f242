#pragma once
// What passes between a pack of cells and their neighbours in a step, gathered from scratch. Solids need no links: the
// kernel turns back what would enter one. The heat of walls and solids is not here, but in walls.cpp.

#include "solver/models/phase_field/cell.hpp"
#include "solver/models/phase_field/shown.hpp"
#include "solver/step/scratch_pack.hpp"

namespace ebullio::detail::phase_field {

/// What a pack has round it. A pure phase that gravity pulls on counts as near faces. Each includes those before it,
/// and gives the same bits as they do at a higher cost.
enum class Near : std::uint8_t { nothing, faces, interface, solids };

template <int D, class V, Near What> struct Transport {
  using Real = Scalar<V>;
  using Scratch = ScratchPack<DeclaredFields<D>, V>;
  static constexpr bool has_faces = What >= Near::faces, has_interface = What >= Near::interface;
  static constexpr ScratchFields out{D};

  const Parameters<Real>& p;
  const Cell<D, V, What == Near::solids>& cell;
  const Scratch& scratch;

  [[nodiscard]] EBULLIO_INLINE ShownCell<Scratch> at(int toward) const {
    return {scratch, p.fluid.weightless_share, toward};
  }
  [[nodiscard]] EBULLIO_INLINE V share(int toward) const {
    return has_interface ? liquid_share(at(toward).phase()) : at(0).phase();
  }

  /// (6) For the link along `direction` between two neighbours, or between the cell and one.
  [[nodiscard]] EBULLIO_INLINE V push(int from, int to, int direction) const {
    [[maybe_unused]] const auto end = [&](int toward) EBULLIO_ALWAYS_INLINE {
      return LinkEnd<V>{at(toward).get(out.pressure), share(toward),
                        has_interface ? at(toward).get(out.curvature) : V{}, at(toward).get(out.head)};
    };
    if constexpr (has_faces) {
      const V gain = link_push<has_interface, D>(p.fluid, direction, end(from), end(to));
      return (from == 0 ? at(to).is_blocked() : at(from).is_blocked() || at(to).is_blocked()) ? V{} : gain;
    } else {
      return V{};
    }
  }

  /// Those of the cell's own links, which both the populations and the volumes need.
  [[nodiscard]] EBULLIO_INLINE Directions<D, V> own_pushes() const {
    Directions<D, V> pushes{};
    EBULLIO_UNROLL
    for (int i = 1; i < directions_in<D>; ++i) {
      pushes[i] = push(0, i, i);
    }
    return pushes;
  }

  /// (7) The population that arrives along a direction.
  [[nodiscard]] EBULLIO_INLINE V arriving(const Directions<D, V>& pushes, int direction) const {
    const V left = scratch.get(out.population + direction, opposite(direction));
    return direction == 0 ? V{}
                          : cell.by_link(opposite(direction), scratch.get(out.population + opposite(direction)),
                                         left - own_push(pushes, opposite(direction)));
  }

  /// (8) The volume that leaves through each side in this step, by its direction less 1. Both cells of a side would
  /// find the same bits, so the second takes them from the first.
  [[nodiscard]] EBULLIO_INLINE Array<V, 2 * D> side_volumes(const Directions<D, V>& pushes) const {
    Array<V, 2 * D> sides{};
    EBULLIO_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      sides[2 * axis] = Transport{p, cell, scratch.afresh()}.side_volume(axis_direction(axis, +1), pushes);
    }
    EBULLIO_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      const int down = axis_direction(axis, -1);
      sides[down - 1] = scratch.is_done_below(axis)
                            ? cell.by_link(down, V{}, -scratch.get(out.side_volume + 2 * axis, down))
                            : Transport{p, cell, scratch.afresh()}.side_volume(down, pushes);
    }
    return sides;
  }

  /// (20) A side's area over the cell's volume, times what leaves through it.
  [[nodiscard]] EBULLIO_INLINE static V by_area(int toward, V inverse_radius, V leaving) {
    return D == 2 && toward <= 2 ? leaving * (Real(1) + Real(toward == 1 ? 0.5 : -0.5) * inverse_radius) : leaving;
  }

  /// The share of the cell that has come in through open faces.
  [[nodiscard]] EBULLIO_INLINE V backflow(const Array<V, 2 * D>& volumes) const {
    V entered{};
    EBULLIO_UNROLL
    for (int toward = 1; toward <= 2 * D; ++toward) {
      const int face = (toward - 1) ^ 1;
      if (has_faces && ((cell.faces() & p.open_faces) >> static_cast<unsigned>(face) & 1U) != 0) {
        entered += cell.lanes_on(face) == Real(0) || at(toward).is_blocked() ? V{} : greater(-volumes[toward - 1], V{});
      }
    }
    return entered;
  }

  /// Through all the sides. Here too a side is worked out once.
  [[nodiscard]] EBULLIO_INLINE Flows<V> outflow() const {
    const V inverse_radius = cell.inverse_radius(p);
    const auto has_heat = [&](int k) EBULLIO_ALWAYS_INLINE {
      return p.with_heat && (has_interface || any_nonzero(share_of(k, share(0)) * cell.real_lanes()));
    };
    const Array<bool, 2> is_present{{has_heat(liquid), has_heat(vapor)}};
    Flows<V> sum{};
    EBULLIO_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      const auto add = [&](int toward, const Flows<V>& upward) EBULLIO_ALWAYS_INLINE {
        update(sum, upward, [&](V so_far, V flow) EBULLIO_ALWAYS_INLINE {
          const V part = by_area(toward, inverse_radius, cell.by_link(toward, V{}, flow));
          return toward == 1 ? part : (toward % 2 == 1 ? so_far + part : so_far - part);
        });
      };
      const int up = axis_direction(axis, +1);
      const int down = axis_direction(axis, -1);
      const Flows<V> above = upward_through(up, is_present);
      at(0).set_upward_flows(axis, above);
      add(up, above);
      scratch.is_done_below(axis) ? add(down, at(down).upward_flows(axis))
                                  : add(down, upward_through(down, is_present));
    }
    return sum;
  }

private:
  /// Member by member, since a copy of the whole would go through memory.
  template <class Combine>
  EBULLIO_INLINE static void update(Flows<V>& own, const Flows<V>& other, const Combine& combine) {
    own.liquid = combine(own.liquid, other.liquid);
    own.owed = combine(own.owed, other.owed);
    own.liquid_heat = combine(own.liquid_heat, other.liquid_heat);
    own.vapor_heat = combine(own.vapor_heat, other.vapor_heat);
  }

  /// To spare registers, each is found again.
  [[nodiscard]] EBULLIO_INLINE V own_push(const Directions<D, V>& pushes, int direction) const {
    return spares_registers ? push(0, direction, direction) : pushes[direction];
  }

  /// A diagonal link goes half one way round the corner, and half the other.
  [[nodiscard]] EBULLIO_INLINE V side_volume(int toward, const Directions<D, V>& pushes) const {
    const auto link = [&](int from, int to, int direction, V gain) EBULLIO_ALWAYS_INLINE {
      const V carried =
          scratch.get(out.population + direction, from) - scratch.get(out.population + opposite(direction), to);
      return has_faces ? carried + gain : carried;
    };
    const int axis = (toward - 1) / 2;
    V round_corners{};
    EBULLIO_UNROLL
    for (int corner = 0; corner < 2 * (D - 1); ++corner) {
      const int beside = 1 + corner + (corner < 2 * axis ? 0 : 2);
      const int first = lesser(toward, beside);
      const int second = greater(toward, beside);
      const int diagonal = diagonal_between(D, first, second);
      const int across = diagonal_between(D, first, opposite(second));
      const V own = link(0, diagonal, diagonal, own_push(pushes, diagonal));
      const V passing = link(second, first, across, push(second, first, across));
      accumulate(corner, round_corners, cell.by_link(diagonal, V{}, toward == first ? own + passing : own - passing));
    }
    const V straight = cell.by_link(toward, V{}, link(0, toward, toward, own_push(pushes, toward)));
    const V volume = p.pace * (straight + Real(0.5) * round_corners);
    if constexpr (spares_registers) { // a store makes the compiler take one side at a time
      scratch.set(out.side_volume + toward - 1, volume);
    }
    return volume;
  }

  /// What goes upward through the side in one direction. What crosses a face is counted.
  [[nodiscard]] EBULLIO_INLINE Flows<V> upward_through(int toward, const Array<bool, 2>& is_present) const {
    const V leaving = scratch.get(out.side_volume + toward - 1);
    const bool is_up = toward % 2 == 1;
    Flows<V> flow = between_cells(toward, is_up ? leaving : -leaving, is_present);
    if (const int face = (toward - 1) ^ 1; has_faces && cell.touches(face)) {
      const V lanes = cell.from_kind(conducting_cell, V{}, cell.lanes_on(face));
      const Flows<V> own = through_face(toward, leaving);
      cell.count(p, face, lanes, {{leaving, own.liquid, own.liquid_heat + p.capacity[vapor] * own.vapor_heat}});
      update(flow, own, [&](V within, V out_of) EBULLIO_ALWAYS_INLINE {
        return lanes > Real(0) ? (is_up ? out_of : -out_of) : within;
      });
    }
    return {flow.liquid, flow.owed, flow.liquid_heat, flow.vapor_heat};
  }

  /// (9, 11, 15) What goes upward with a volume. Both cells of the side would find the same bits.
  [[nodiscard]] EBULLIO_INLINE Flows<V> between_cells(int toward, V volume, const Array<bool, 2>& is_present) const {
    const int axis = (toward - 1) / 2;
    const bool is_up = toward % 2 == 1;
    const auto lower = at(is_up ? 0 : toward);
    const auto upper = at(is_up ? toward : 0);
    const auto mean = [&](int field)
                          EBULLIO_ALWAYS_INLINE { return Real(0.5) * (lower.get(field) + upper.get(field)); };
    [[maybe_unused]] const Profile<V> side = profile_between(share(lower.toward), share(upper.toward));
    V content = volume * mean(out.mobile);
    if constexpr (has_interface) {
      content += volume * content_correction(side) +
                 p.mobility * sharpening_flow(side, upper.phase() - lower.phase(), mean(out.normal + axis));
    }
    V owed = owed_spread(lower.get(out.owed), upper.get(out.owed));
    if constexpr (has_interface) {
      owed += owed_drift(lower.get(out.owed), upper.get(out.owed), side);
    }
    const auto heat = [&](int k, V carrier) EBULLIO_ALWAYS_INLINE {
      V conductance = splat<V>(p.depth[k].diffusivity);
      if constexpr (has_interface) {
        conductance =
            p.depth[k].conductance(share_of(k, side.middle), lesser(share_of(k, side.lower), share_of(k, side.upper)),
                                   Tail<V>{mean(out.stretch + k), mean(out.blur + k)});
      }
      return is_present[k] ? heat_flow(carrier, conductance, lower.heat(k, axis), upper.heat(k, axis)) : V{};
    };
    return {content, p.with_heat ? owed : V{}, heat(liquid, content), heat(vapor, volume - content)};
  }

  /// What the flow takes out through a face of the domain.
  [[nodiscard]] EBULLIO_INLINE Flows<V> through_face(int toward, V leaving) const {
    const ShownFace<Scratch> face{at(toward)};
    const V entering = face.entering(share(0));
    const V squeezed = entering + squeezed_in(entering, p.felt(scratch.get(out.pressure)));
    const V content = leaving * (leaving > Real(0) ? scratch.get(out.mobile) : squeezed);
    const auto heat = [&](int k, V carrier) EBULLIO_ALWAYS_INLINE {
      const V own = scratch.get(out.temperature + k);
      const V brought = share_of(k, entering) > Real(0) ? face.temperature(own) : V{};
      return p.with_heat ? carrier * (leaving > Real(0) ? own : brought) : V{};
    };
    return {content, V{}, heat(liquid, content), heat(vapor, leaving - content)};
  }
};

} // namespace ebullio::detail::phase_field
