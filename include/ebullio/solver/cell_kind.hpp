#pragma once

#include <cstdint>

namespace ebullio::detail {

/// In rising order of solidity: kernels compare them.
enum CellKind : std::uint8_t {
  fluid_cell,
  wall_node,       ///< fluid in the first row at an on-node wall: at rest, free of force, at the wall's temperature
  conducting_cell, ///< of a solid that conducts
  held_cell        ///< of a solid with a fixed temperature
};

} // namespace ebullio::detail
