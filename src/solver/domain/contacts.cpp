#include "solver/domain/contacts.hpp"

#include "physics/lattice.hpp"

namespace ebullio::detail {
namespace {

int face_of(int axis, int side) { return 2 * axis + (side > 0 ? 1 : 0); }

std::optional<Contact> face_contact(const Geometry& geometry, const Index3& cell, int axis, int side) {
  const int face = face_of(axis, side);
  const SurfaceCondition condition = geometry.face_condition(face, cell);
  if (kind_of(condition.flow).wraps() && !condition.temperature && !condition.heat_flux) {
    return std::nullopt;
  }
  Contact contact{cell, axis, side};
  contact.on_face = true;
  const bool is_node = geometry.kind_at(cell) == wall_node;
  if (is_node && geometry.description.boundary[face].wall_rule == WallRule::on_node) {
    contact.kind = ContactKind::behind_wall_node;
    return contact;
  }
  contact.kind = condition.temperature ? ContactKind::temperature : ContactKind::heat_flux;
  contact.value = condition.temperature ? condition.temperature : condition.heat_flux;
  contact.surface = is_node ? -1 : face;
  return contact;
}

} // namespace

std::optional<Contact> contact_at(const Geometry& geometry, const Index3& cell, int axis, int side) {
  const CellKind own = geometry.kind_at(cell);
  const Index3 place = shifted(cell, axis, side);
  if (own == isothermal_cell) {
    return std::nullopt;
  }
  if (!geometry.partition.domain().contains(place)) {
    if (auto contact = face_contact(geometry, cell, axis, side)) {
      return contact;
    }
  }
  const CellKind other = geometry.kind_at(place);
  if (other == own) {
    return std::nullopt;
  }
  const Index3 neighbour = geometry.resolve(place).cell;
  Contact contact{cell, axis, side};
  if (other == isothermal_cell) {
    const int solid = geometry.solid_at(place);
    contact.kind = ContactKind::temperature;
    contact.value = geometry.solid_condition(solid, neighbour).temperature;
    contact.surface = first_solid_surface + solid;
    return contact;
  }
  // A wall node heats whatever it touches; a conducting solid heats the fluid.
  contact.kind = ContactKind::conjugate;
  contact.gives = own == wall_node || other == fluid_cell;
  contact.surface = own == wall_node || other == wall_node
                        ? geometry.wall_node_face(contact.gives ? cell : neighbour)
                        : first_solid_surface + geometry.solid_at(contact.gives ? cell : place);
  return contact;
}

std::vector<Contact> find_contacts(const Geometry& geometry) {
  std::vector<Contact> contacts;
  geometry.for_each_beside_surface(geometry.partition.block, [&](const Index3& cell) {
    for (int face = 0; face < 2 * geometry.partition.dims(); ++face) {
      if (const auto contact = contact_at(geometry, cell, face / 2, face % 2 == 0 ? -1 : 1)) {
        contacts.push_back(*contact);
      }
    }
  });
  return contacts;
}

CellKind stencil_kind(const Geometry& geometry, const Index3& place) {
  const CellKind kind = geometry.kind_at(place);
  const Box& domain = geometry.partition.domain();
  for (int axis = 0; axis < geometry.partition.dims() && kind == isothermal_cell; ++axis) {
    const int side = place[axis] < 0 ? -1 : 1;
    const Index3 inside = shifted(place, axis, -side);
    // The face's own temperature or flux comes before that of a solid across it.
    if (!domain.contains(place) && domain.contains(inside) && face_contact(geometry, inside, axis, side)) {
      return conducting_cell;
    }
  }
  return kind;
}

std::optional<VelocityImage> velocity_image(const Geometry& geometry, const Index3& place) {
  Index3 seen = place;
  double sign = 1;
  if (geometry.solid_at(place) >= 0) {
    int fluid_sides = 0;
    for (int face = 0; face < 2 * geometry.partition.dims(); ++face) {
      if (const Index3 beside = shifted(place, face / 2, face % 2 == 0 ? -1 : 1); geometry.is_fluid(beside)) {
        seen = beside;
        ++fluid_sides;
      }
    }
    if (fluid_sides != 1) {
      return std::nullopt;
    }
    sign = -1;
  }
  const Resolved beyond = geometry.resolve(seen);
  VelocityImage image{beyond.cell, {}, {}};
  if (beyond.blocked()) {
    if (!geometry.is_fluid(seen + beyond.inward())) {
      return std::nullopt;
    }
    sign = -1;
  }
  const Vec3 inflow = beyond.kind().takes(SurfaceKey::velocity) ? geometry.condition_beyond(beyond).velocity : Vec3{};
  for (int axis = 0; axis < 3; ++axis) {
    image.scale[axis] = sign * beyond.sign(axis);
    image.offset[axis] = 2 * inflow[axis] * beyond.sign(axis);
  }
  return image;
}

bool is_beside_rough_surface(const Geometry& geometry, const Index3& cell) {
  const int dims = geometry.partition.dims();
  const auto neighbour = [&](int direction) { return cell + lattice_step(dims, direction); };
  unsigned blocked = 0;
  bool touches_solid = false;
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    if (!geometry.is_fluid(neighbour(direction))) {
      if (geometry.has_jets()) {
        return true;
      }
      blocked |= 1U << static_cast<unsigned>(direction);
      touches_solid = touches_solid || geometry.solid_at(neighbour(direction)) >= 0;
    }
  }
  // A flat surface blocks just the directions that lead to one side, and each of its cells has an image.
  for (int face = 0; touches_solid && face < 2 * dims; ++face) {
    bool is_flat = true;
    for (int direction = 1; is_flat && direction < direction_count(dims); ++direction) {
      const bool leads_there = velocity(dims, direction, face / 2) == (face % 2 == 0 ? -1 : 1);
      is_flat = leads_there == ((blocked >> static_cast<unsigned>(direction) & 1U) != 0) &&
                (!leads_there || velocity_image(geometry, neighbour(direction)));
    }
    if (is_flat) {
      return false;
    }
  }
  return touches_solid;
}

ContactHeat lattice_contact_heat(const Contact& contact, std::int64_t step, double leaving, double scale) {
  const double both_weights = 2 * heat_weight;
  const double value = contact.value.at(step);
  if (contact.kind == ContactKind::temperature) {
    return {scale * (both_weights * value - 2 * leaving), value};
  }
  if (contact.kind == ContactKind::heat_flux) {
    return {value, (2 * leaving + value / scale) / both_weights};
  }
  return {-scale * leaving, leaving / both_weights};
}

} // namespace ebullio::detail
