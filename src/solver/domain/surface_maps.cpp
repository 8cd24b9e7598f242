#include "solver/domain/surface_maps.hpp"

#include "solver/domain/sites.hpp"

namespace ebullio::detail {

std::vector<double> map_surfaces(const std::string& name, const Geometry& geometry,
                                 const std::vector<Contact>& contacts, const std::vector<ContactHeat>& heats,
                                 const Box& part) {
  const Units& units = geometry.properties.units;
  const auto which = std::find(surface_maps.begin(), surface_maps.end(), name) - surface_maps.begin();
  std::vector<double> values(part.count());
  std::vector<std::uint8_t> sides(part.count());
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    if (const ContactHeat& side = heats[i]; part.contains(contacts[i].cell) && is_wetted(geometry, contacts[i])) {
      const std::array all{side.temperature, side.heat_gained * units.heat_flux(), side.film_thickness * units.length,
                           side.film_thickness > 0 ? 0 : side.dry_share};
      static_assert(std::tuple_size_v<decltype(all)> == surface_maps.size(), "each map needs a name and a value");
      const std::int64_t at = part.index(contacts[i].cell);
      values[at] += (all.at(which) - values[at]) / ++sides[at];
    }
  }
  return values;
}

} // namespace ebullio::detail
