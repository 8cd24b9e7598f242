#pragma once
// What an infrared camera would see of the walls, as fields of the cells that touch them.

#include "solver/domain/contacts.hpp"

namespace ebullio::detail {

inline constexpr std::array surface_maps{"surface_temperature", "surface_heat_flux", "film_thickness", "dry_share"};

inline bool is_surface_map(const std::string& name) {
  return std::find(surface_maps.begin(), surface_maps.end(), name) != surface_maps.end();
}

/// One of them in a part of the block, in SI: the mean over each cell's wetted sides, and 0 where it has none.
std::vector<double> map_surfaces(const std::string& name, const Geometry& geometry,
                                 const std::vector<Contact>& contacts, const std::vector<ContactHeat>& heats,
                                 const Box& part);

} // namespace ebullio::detail
