#pragma once

#include "ebullio/physics/number.hpp"

#include <cstdint>

namespace ebullio::detail {

/// In rising order of solidity: kernels compare them.
enum CellKind : std::uint8_t {
  fluid_cell,
  wall_node,       ///< fluid in the first row at an on-node wall: at rest, free of force, at the wall's temperature
  conducting_cell, ///< of a solid that conducts
  held_cell        ///< of a solid with a fixed temperature
};

/// In the state, a wall node's kind also tells its face, by a fraction that comparisons ignore.
EBULLIO_INLINE constexpr double wall_node_code(int face) { return double{wall_node} + face / 8.0; }

} // namespace ebullio::detail
