#pragma once
// D2Q9 (the paper's equation 2) and D3Q19. Direction 0 rests; then come + and - along each axis, and
// ++, --, +-, -+ in each coordinate plane. D2Q5 and D3Q7 are the first 2D + 1.

#include "physics/number.hpp"

namespace ebullio::detail {

EBULLIO_INLINE constexpr int plane_count(int dims) { return dims == 2 ? 1 : 3; }
EBULLIO_INLINE constexpr int direction_count(int dims) { return dims == 2 ? 9 : 19; }

// For loop bounds: GCC ignores an unroll request whose condition calls a function.
template <int D> inline constexpr int planes_in = plane_count(D);
template <int D> inline constexpr int directions_in = direction_count(D);

/// The planes are xy, xz and yz.
EBULLIO_INLINE constexpr int first_axis(int plane) { return plane == 2 ? 1 : 0; }
EBULLIO_INLINE constexpr int second_axis(int plane) { return plane == 0 ? 1 : 2; }

EBULLIO_INLINE constexpr int axis_direction(int axis, int sign) { return 1 + 2 * axis + (sign < 0 ? 1 : 0); }
EBULLIO_INLINE constexpr int plane_direction(int dims, int plane) { return 1 + 2 * dims + 4 * plane; }
/// The diagonal of a plane with these signs along its first and its second axis.
EBULLIO_INLINE constexpr int diagonal_direction(int dims, int plane, int first_sign, int second_sign) {
  return plane_direction(dims, plane) + (first_sign == second_sign ? 0 : 2) + (first_sign < 0 ? 1 : 0);
}
/// The sum of two directions along axes, of which the first has the lower axis.
EBULLIO_INLINE constexpr int diagonal_between(int dims, int first, int second) {
  return diagonal_direction(dims, (first - 1) / 2 + (second - 1) / 2 - 1, first % 2 == 1 ? 1 : -1,
                            second % 2 == 1 ? 1 : -1);
}
EBULLIO_INLINE constexpr int opposite(int direction) { return direction == 0 ? 0 : ((direction - 1) ^ 1) + 1; }

/// One component of a direction's lattice velocity.
EBULLIO_INLINE constexpr int velocity(int dims, int direction, int axis) {
  const int sign = direction % 2 == 1 ? 1 : -1;
  if (direction <= 2 * dims) {
    return direction > 0 && (direction - 1) / 2 == axis ? sign : 0;
  }
  const int diagonal = direction - plane_direction(dims, 0);
  if (axis == first_axis(diagonal / 4)) {
    return sign;
  }
  if (axis == second_axis(diagonal / 4)) {
    return diagonal % 4 < 2 ? sign : -sign;
  }
  return 0;
}

EBULLIO_INLINE constexpr double weight(int dims, int direction) {
  if (direction == 0) {
    return dims == 2 ? 4.0 / 9 : 1.0 / 3;
  }
  if (direction <= 2 * dims) {
    return dims == 2 ? 1.0 / 9 : 1.0 / 18;
  }
  return 1.0 / 36;
}

/// The weight of each moving direction of the heat lattice: half its squared sound speed, which is the paper's 1/3.
/// In 3D that leaves none to rest, but the heat capacity holds back all but 1 / gamma of every population. A 3D case
/// that is uniform along one axis is exactly the 2D case.
inline constexpr double heat_weight = 1.0 / 6;

/// One value for each direction: populations, or a field around a cell.
template <int D, class V> using Directions = Array<V, direction_count(D)>;

} // namespace ebullio::detail
