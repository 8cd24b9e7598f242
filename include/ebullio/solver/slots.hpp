#pragma once
// The fields of a row of the state, and of a row of scratch.

#include "ebullio/grid/packed_row.hpp"
#include "ebullio/physics/lattice.hpp"

namespace ebullio::detail {

/// Moments before the collision. Temperature is stored less the saturation temperature, to keep its digits.
struct StateSlots {
  int psi = 0, density = 1, temperature = 2, momentum = 3;
  int shear, normal_difference, heat_flux, last_change, earlier_change, fast_count;
  int last_normal, third, fourth, general_count; ///< kept only for general rates

  /// A solid cell has no flow, and keeps its material in the flow's place.
  int solid_inverse_capacity = 3, solid_flux_retention = 4, solid_source;

  EBULLIO_INLINE constexpr explicit StateSlots(int dims)
      : shear(momentum + dims), normal_difference(shear + plane_count(dims)), heat_flux(normal_difference + dims - 1),
        last_change(heat_flux + dims), earlier_change(last_change + 1), fast_count(earlier_change + 1),
        last_normal(fast_count), third(last_normal + 1), fourth(third + 2 * plane_count(dims)),
        general_count(fourth + plane_count(dims)), solid_source(shear) {}

  /// The CellKind, where there is more than fluid, follows the rest.
  [[nodiscard]] EBULLIO_INLINE constexpr int kind(bool general) const { return general ? general_count : fast_count; }

  /// Among the moments, which psi is not one of. A group is what one loop of the sweep needs together.
  [[nodiscard]] EBULLIO_INLINE constexpr FieldPlace place(int slot) const {
    const int first = slot < momentum     ? density
                      : slot < heat_flux  ? momentum
                      : slot < fast_count ? heat_flux
                                          : fast_count;
    const int end = slot < momentum     ? momentum
                    : slot < heat_flux  ? heat_flux
                    : slot < fast_count ? fast_count
                                        : general_count;
    return {first - density, end - first, slot - first};
  }
};

/// After the collision. The populations come first.
struct ScratchSlots {
  int dims, temperature, heat_flux, velocity, count;

  EBULLIO_INLINE constexpr explicit ScratchSlots(int dimensions)
      : dims(dimensions), temperature(direction_count(dims)), heat_flux(temperature + 1), velocity(heat_flux + dims),
        count(velocity + dims) {}

  /// Populations that stream to the same row are a group, and so are the heat's fields and the velocity.
  [[nodiscard]] EBULLIO_INLINE constexpr FieldPlace place(int slot) const {
    if (slot >= velocity) {
      return {velocity, dims, slot - velocity};
    }
    if (slot >= temperature) {
      return {temperature, 1 + dims, slot - temperature};
    }
    const int dy = detail::velocity(dims, slot, 1);
    const int dz = detail::velocity(dims, slot, 2);
    if (dy != 0 && dz != 0) {
      return {slot, 1, 0}; // these four are the last directions
    }
    return {3 * (dz == 0 ? dy + 1 : 3 + (dz + 1) / 2), 3, detail::velocity(dims, slot, 0) + 1};
  }
};

} // namespace ebullio::detail
