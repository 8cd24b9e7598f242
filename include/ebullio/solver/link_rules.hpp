#pragma once
// Streaming reads its neighbours without asking what they are. Where a neighbour is a wall, a solid or on
// another rank, a link first writes the right value in its place.

#include "ebullio/physics/lattice.hpp"
#include "ebullio/solver/contacts.hpp"

#include <functional>

namespace ebullio::detail {

/// target = scale * source + weight * addend, in scratch. Sources are cells of the domain.
struct LinkRule {
  enum class Addend : std::uint8_t { none, one, heating, item };

  Item target, source;
  double scale = 1;
  Addend addend = Addend::none;
  double weight = 0;
  Heating heating{};
  Item other{};           ///< the addend, if it is an item
  int face = -1;          ///< the face that mass passes through
  bool is_outlet = false; ///< that face is open, and sends back a share of what leaves
  bool is_shared = false; ///< other cells read the same target, and have the same rule for it
};

/// The links that a cell of the block needs.
void for_each_link(const Geometry& geometry, const Index3& cell, const std::function<void(const LinkRule&)>& visit);

inline Index3 lattice_step(int dims, int direction) {
  return {velocity(dims, direction, 0), velocity(dims, direction, 1), velocity(dims, direction, 2)};
}

} // namespace ebullio::detail
