#pragma once

#include "case/reading.hpp"
#include "solver/domain/geometry.hpp"

namespace ebullio::detail {

enum class ContactKind : std::uint8_t { temperature, heat_flux, behind_wall_node, conjugate };

/// A side of a cell through which heat passes by a rule of its own, or is reported.
struct Contact {
  Index3 cell;
  int axis, side; ///< side is +1 or -1, out of the cell
  ContactKind kind = ContactKind::heat_flux;
  bool on_face = false; ///< of the domain; otherwise toward an isothermal cell or another material
  Prescribed value{};   ///< the temperature or the heat flux into the cell; none is insulated
  int surface = -1;     ///< what it is reported under: a face, a solid, or -1
  bool gives = false;   ///< the cell belongs to that surface: the heat that it gains counts against the surface
};

/// The contact on that side of a cell of the block, if there is one.
std::optional<Contact> contact_at(const Geometry& geometry, const Index3& cell, int axis, int side);

std::vector<Contact> find_contacts(const Geometry& geometry);

/// The kind that a cell's heat stencil sees at a place next to the block.
CellKind stencil_kind(const Geometry& geometry, const Index3& place);

/// What the divergence takes for the velocity at a place that is not a fluid cell of the block: along each
/// axis, scale times that of a cell of the domain, plus offset. A wall or a flat solid mirrors it, reversed.
struct VelocityImage {
  Index3 source;
  Vec3 scale, offset;
};
/// Empty where it is zero.
std::optional<VelocityImage> velocity_image(const Geometry& geometry, const Index3& place);

/// Whether a fluid cell touches a solid that is not flat there, or any surface in a case that has_jets(). The images of
/// the velocity then disagree with the mass that bounces back.
bool is_beside_rough_surface(const Geometry& geometry, const Index3& cell);

/// What a heat scheme finds at a contact. The two cells of a conjugate contact each give their share.
struct ContactHeat {
  double heat_gained, temperature;
  double line_length = 0; ///< of the contact line on that side, if the model measures it
  /// If the model tells them apart: the heat through the liquid, the vapor, the contact line and the microlayer.
  std::array<double, 4> parts{};
  double dry_share = 0, film_thickness = 0; ///< of the side, and of its microlayer as a mean over it
};

/// From the population that leaves the cell, for a lattice whose populations times `scale` are heat.
ContactHeat lattice_contact_heat(const Contact& contact, std::int64_t step, double leaving, double scale);

} // namespace ebullio::detail
