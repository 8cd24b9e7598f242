#pragma once

#include "physics/number.hpp"

#include <cstdint>

namespace ebullio::detail {

/// In rising order of solidity: kernels compare them.
enum CellKind : std::uint8_t {
  fluid_cell,
  wall_node,       ///< fluid in the first row at an on-node wall: at rest, free of force, at the wall's temperature
  conducting_cell, ///< of a solid that conducts
  isothermal_cell  ///< of a solid with a fixed temperature
};

/// The state stores a wall node's kind plus an eighth of the number of its face. That still compares as a wall node,
/// and spares a field. A node at which two such walls meet has the number 6.
EBULLIO_INLINE constexpr double wall_node_code(int face) { return double{wall_node} + face / 8.0; }

/// The state stores this in place of fluid_cell where is_beside_rough_surface(). It still compares as fluid.
inline constexpr double rough_fluid_code = 0.5;

/// And this at a place beyond an inlet that holds a temperature.
inline constexpr double inlet_code = 0.25;

/// The state adds this to the kind of a solid cell that parts_the_fluid().
inline constexpr double thin_solid_code = 0.5;

} // namespace ebullio::detail
