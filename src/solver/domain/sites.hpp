#pragma once
// Where the nucleation sites of a case are.

#include "solver/domain/contacts.hpp"

namespace ebullio::detail {

/// In lattice units.
struct PlacedSite {
  int surface;
  Vec3 position;
  Index3 cell;    ///< of the fluid, with the surface on one of its sides
  int axis, side; ///< that side
  double superheat, radius, wait;
};

/// For each surface in turn, its listed sites and then its scattered ones. The result is the same on every rank, and
/// for any number of them. Throws, naming the key, if a site is not on its surface. Collective.
std::vector<PlacedSite> place_sites(const Geometry& geometry, const std::vector<Contact>& contacts);

/// Whether it is a side of a fluid cell at a wall or a solid.
bool is_wetted(const Geometry& geometry, const Contact& contact);

/// In cells, the shortest way round periodic faces.
double distance_between(const Case& description, const Vec3& a, const Vec3& b);

/// Of the face or the solid that lies beyond a contact.
SurfaceCondition surface_at(const Geometry& geometry, const Contact& contact);

/// Its number among all the sides of the domain's cells.
std::int64_t side_number(const Box& domain, const Contact& contact);

/// The middle of a contact's side.
Vec3 middle_of(const Contact& contact, int dims);

} // namespace ebullio::detail
