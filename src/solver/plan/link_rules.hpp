#pragma once
// Streaming reads its neighbours' scratch without asking what they are. Where a neighbour is a wall, a solid or on
// another rank, a link first writes the right value in its place. A link goes through four stages: a rule (here), the
// LinkPlanner, which finds its addresses, LinkTables, which pack it, and Links, which apply it.

#include "physics/lattice.hpp"
#include "solver/domain/contacts.hpp"

#include <functional>

namespace ebullio::detail {

/// What the ghost site of an open face leaves in scratch for the links: the share of a leaving population that is sent
/// back, and what the outward velocity and the populations' density gain across the face.
enum OutletValue : std::uint8_t { outlet_resistance, outlet_velocity, outlet_density, outlet_value_count };

/// target = scale * source + weight * addend, in scratch. Sources are cells of the domain.
struct LinkRule {
  enum class Addend : std::uint8_t { none, one, prescribed, field, outlet };

  CellField target, source;
  double scale = 1;
  Addend addend = Addend::none;
  double weight = 0;
  Prescribed prescribed{}; ///< the addend, if it follows a timeline
  CellField other{};       ///< the addend, if it is a field, or an OutletValue of the target's place
  int face = -1;           ///< the face that mass passes through
  bool is_outlet = false;  ///< that face is open, and sends back a share of what leaves
  bool is_shared = false;  ///< other cells read the same target, and have the same rule for it

  /// Makes the addend a value of the open face that the target lies beyond.
  [[nodiscard]] LinkRule plus(OutletValue value, double times) const {
    LinkRule rule = *this;
    rule.addend = Addend::outlet;
    rule.other = {target.cell, value};
    rule.weight = times;
    return rule;
  }

  /// Makes the addend that value. One that never changes needs no place in scratch.
  [[nodiscard]] LinkRule plus(const Prescribed& value) const {
    LinkRule rule = *this;
    rule.addend = value.varies() ? Addend::prescribed : Addend::one;
    rule.weight = value.varies() ? 1 : value.at(0);
    rule.prescribed = value;
    return rule;
  }
};

/// A place takes a cell's value of a field: across a periodic face or to another rank, or with no gradient at a face.
inline LinkRule copied(const Index3& place, const Index3& cell, int field) { return {{place, field}, {cell, field}}; }

/// A place takes the negative of a cell's value. For a flux, nothing then crosses the face between them.
inline LinkRule reflected(const Index3& place, const Index3& cell, int field) {
  return {{place, field}, {cell, field}, -1};
}

/// The face between a place and a cell is held at that value.
inline LinkRule anti_bounce_back(const Index3& place, const Index3& cell, int field, const Prescribed& value) {
  return reflected(place, cell, field).plus(value.times(2));
}

/// A place is given that value. The cell only lends a finite number to multiply by zero.
inline LinkRule fixed_value(const Index3& place, const Index3& cell, int field, const Prescribed& value) {
  return LinkRule{{place, field}, {cell, field}, 0}.plus(value);
}

/// The population that would come from a place is the one that the cell sent toward it.
inline LinkRule bounce_back(const Index3& place, const Index3& cell, int direction) {
  return {{place, direction}, {cell, opposite(direction)}};
}

using LinkVisitor = std::function<void(const LinkRule&)>;

/// That direction in the mirrors of Resolved::mirrored.
int mirrored_direction(int dims, int direction, unsigned axes);

/// Where the flow's population that reaches a place along a direction comes from. Every model streams by this rule.
LinkRule arriving_population(const Geometry& geometry, const Index3& cell, int direction);

} // namespace ebullio::detail
