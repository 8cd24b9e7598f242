#pragma once
// Typed views of scratch: what a cell shows its neighbours, and what links show in its place beyond a face. Every
// encoding of scratch is in this file.

#include "physics/phase_field/flow.hpp"
#include "physics/phase_field/heat.hpp"
#include "solver/models/phase_field/fields.hpp"

namespace ebullio::detail::phase_field {

/// Two curvatures that no interface has. The first marks a pack whose cells and neighbours are all pure, and the second
/// a place in a wall or an inlet, toward which links get no push.
inline constexpr double bulk_curvature = 32, blocked_curvature = 1e6;

/// What goes through a side, or out through all of them.
template <class V> struct Flows { V liquid, owed, liquid_heat, vapor_heat; };

/// The cell in one direction, or with 0 the cell itself.
template <class Scratch> struct ShownCell {
  using V = decltype(std::declval<Scratch>().get(0));
  using Real = Scalar<V>;
  static constexpr ScratchFields out{Scratch::dims};

  const Scratch& scratch;
  Real weightless_share;
  int toward;

  [[nodiscard]] EBULLIO_INLINE V get(int field) const { return scratch.get(field, toward); }

  /// It is kept less the weightless share, so that a link can add a multiple of it to the pressure in a mirror.
  EBULLIO_INLINE void set_phase(V phase) const { scratch.set(out.phase, phase - weightless_share); }
  [[nodiscard]] EBULLIO_INLINE V phase() const { return weighing_share() + weightless_share; }
  [[nodiscard]] EBULLIO_INLINE V weighing_share() const { return get(out.phase); }

  EBULLIO_INLINE void mark_as_bulk() const { scratch.set(out.curvature, splat<V>(bulk_curvature)); }
  [[nodiscard]] EBULLIO_INLINE bool is_bulk() const { return lane(get(out.curvature), 0) == Real(bulk_curvature); }
  [[nodiscard]] EBULLIO_INLINE auto is_blocked() const { return get(out.curvature) >= Real(blocked_curvature); }

  EBULLIO_INLINE static constexpr int span_field(int phase, int axis) {
    return (phase == liquid ? out.liquid_span : out.vapor_span) + axis;
  }
  [[nodiscard]] EBULLIO_INLINE HeatEnd<V> heat(int phase, int axis) const {
    return {get(out.temperature + phase), get(span_field(phase, axis))};
  }

  /// Through its upper side along an axis, for the next cell to take. With one lane none would.
  EBULLIO_INLINE void set_upward_flows([[maybe_unused]] int axis, [[maybe_unused]] const Flows<V>& flows) const {
    if constexpr (lane_count<V> != 1) {
      const int first = out.upward_flows + 4 * axis;
      scratch.set(first, flows.liquid);
      scratch.set(first + 1, flows.owed);
      scratch.set(first + 2, flows.liquid_heat);
      scratch.set(first + 3, flows.vapor_heat);
    }
  }
  [[nodiscard]] EBULLIO_INLINE Flows<V> upward_flows(int axis) const {
    const int first = out.upward_flows + 4 * axis;
    return {get(first), get(first + 1), get(first + 2), get(first + 3)};
  }
};

/// Beyond a face there is no cell. These are the fields of scratch in which links put what may enter there.
struct FaceSlots {
  int least_share, greatest_share; ///< see Outside::entering()
  int temperature, has_temperature;

  EBULLIO_INLINE constexpr explicit FaceSlots(const ScratchFields& out)
      : least_share(out.mobile), greatest_share(out.owed), temperature(out.temperature),
        has_temperature(out.temperature + 1) {}
};

template <class Scratch> struct ShownFace {
  using V = typename ShownCell<Scratch>::V;
  static constexpr FaceSlots slots{ScratchFields{Scratch::dims}};

  ShownCell<Scratch> place;

  /// The liquid's share of what enters a cell with that share.
  [[nodiscard]] EBULLIO_INLINE V entering(V own) const {
    return lesser(greater(own, place.get(slots.least_share)), place.get(slots.greatest_share));
  }
  /// Of what enters a cell whose phase has that temperature.
  [[nodiscard]] EBULLIO_INLINE V temperature(V own) const {
    return place.get(slots.has_temperature) > Scalar<V>(0) ? place.get(slots.temperature) : own;
  }
};

} // namespace ebullio::detail::phase_field
