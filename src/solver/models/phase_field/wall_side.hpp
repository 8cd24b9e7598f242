#pragma once
// The heat that passes between the fluid and one side of a wall, a solid or any other face with a temperature. The step
// and the report both take it from here. Equation numbers are those of docs/phase-field.md.

#include "grid/device_view.hpp"
#include "physics/interpolation.hpp"
#include "physics/phase_field/wall.hpp"
#include "platform/fixed_sum.hpp"

#include <array>

namespace ebullio::detail::phase_field {

/// The fields that every side keeps. Those before `saved_side_fields` are its state, and go into checkpoints.
enum SideField : std::uint8_t {
  film_volume, ///< of the microlayer, over the side's area
  last_dry_share,
  side_superheat, ///< kept only where the contact angle follows it
  saved_side_fields,
  given_value = saved_side_fields, ///< a held wall's superheat, or a flux
  site_distance,
  heat_taken, ///< from a conducting solid, in a unit of time
  side_field_count
};

inline constexpr std::array side_field_names{"film", "dry_share", "superheat"};
static_assert(side_field_names.size() == saved_side_fields, "each saved field needs a name");

/// A table of angles by superheat, among those of AngleTables.
struct AngleTable {
  int first = 0, count = 0;
  double offset = 0; ///< in degrees: all of a fixed angle, and the noise of one that follows
};

struct AngleTables {
  DeviceView<double> superheats, angles;

  /// In radians.
  [[nodiscard]] EBULLIO_INLINE double at(const AngleTable& table, double superheat) const {
    const double tabled =
        table.count > 0 ? interpolate(&superheats(table.first), &angles(table.first), table.count, superheat) : 0;
    return clamped(tabled + table.offset, 5, 175) * (pi / 180);
  }
};

struct WallSide {
  int axis, side;
  int account; ///< its face, or first_solid_surface
  bool is_flux, wets, follows;
  double area, area_over_volume;
  std::int64_t solid; ///< the slot of a conducting solid's temperature, or -1
  double resistance, least_resistance;
  AngleTable advancing, receding;
};

/// A cell of the fluid, with the addresses of its fields.
struct WallCell {
  std::int64_t distance, content;
  std::int64_t first_side;
};

/// What a side does in one step.
struct SideExchange {
  Array<double, wall_paths> heat;
  double superheat, dry_share, line_length;
  double laid, film; ///< the volume that the microlayer has taken from the cell, and all that it then has
};

/// Where fields lie, from the addresses of a WallCell.
struct WallStrides {
  Array<std::int64_t, 3> along; ///< of a haloed field
  std::int64_t phase, owed;
  Array<std::int64_t, 2> temperature, heat;
};

/// The law of the walls, with all that it reads and writes.
template <class Real> struct WallHeat {
  DeviceView<Real> state;
  WallStrides to;
  int dims;
  DeviceView<WallSide> sides;
  Array<DeviceView<double>, side_field_count> fields;
  DeviceView<double> solid_temperatures;
  AngleTables angles;
  Array<Depth<double>, 2> depth;
  Array<double, 2> capacity;
  double latent_heat, interface_depth, microlayer_slope, pace;
  /// Of each side: the heat that it has given, and its film that has evaporated.
  DeviceView<Array<std::int64_t, 2>> accounts;

  /// The slope is extrapolated to the wall, as that of the wetting is.
  [[nodiscard]] EBULLIO_INLINE WallSight sight(const Real* distance, const WallSide& side) const {
    const std::int64_t inward = -side.side * to.along[side.axis];
    double square = 0;
    for (int axis = 0; axis < dims; ++axis) {
      if (const std::int64_t next = to.along[axis]; axis != side.axis) {
        const double slope = 0.75 * (double{distance[next]} - distance[-next]) -
                             0.25 * (double{distance[inward + next]} - distance[inward - next]);
        square += slope * slope;
      }
    }
    return {(double{distance[0]} + distance[-inward]) / 2, lesser(root(square), thresholds::steepest_wetting_slope),
            double{distance[inward]} - distance[0]};
  }

  /// The length of the contact line, for the report. A shallow foot has less of it for the wedge, but all of it here.
  [[nodiscard]] EBULLIO_INLINE double line_on(const Real* distance, const WallSide& side) const {
    const auto wet_share = [&](const Real* at) {
      return clamped(double{at[0]} + at[side.side * to.along[side.axis]] + 0.5, 0, 1);
    };
    double square = 0;
    for (int axis = 0; axis < dims; ++axis) {
      if (const std::int64_t next = to.along[axis]; axis != side.axis) {
        const double slope = (wet_share(distance + next) - wet_share(distance - next)) / 2;
        square += slope * slope;
      }
    }
    return root(square);
  }

  /// (19) Film is laid where the dry share grows, and given back where it shrinks.
  [[nodiscard]] EBULLIO_INLINE double film_laid(std::int64_t i, double dry, double content) const {
    const double uncovered = dry - fields[last_dry_share](i);
    return uncovered >= 0 ? lesser(uncovered * microlayer_slope * fields[site_distance](i), greater(content, 0.0))
                          : uncovered / fields[last_dry_share](i) * fields[film_volume](i);
  }

  /// (17 to 19)
  [[nodiscard]] EBULLIO_INLINE SideExchange exchange(const WallCell& cell, std::int64_t i, bool is_report) const {
    const WallSide& side = sides(i);
    const Real* distance = &state(cell.distance);
    const WallSight seen = sight(distance, side);
    SideExchange found{{}, 0, dry_share(seen), side.wets && is_report ? line_on(distance, side) : 0, 0, 0};
    const double dry = found.dry_share;
    if (microlayer_slope > 0 && side.wets) {
      found.laid = film_laid(i, dry, state(cell.content));
      found.film = greater(fields[film_volume](i) + found.laid, 0.0);
    }
    const double thickness = found.film > 0 ? found.film / dry : 0;

    WallPaths paths;
    const Array<double, 2> touching{{1 - dry, thickness > 0 ? 0 : dry}};
    for (int k = liquid; k <= vapor; ++k) {
      const double share = share_of(k, liquid_share<double>(distance[to.phase]));
      paths.conductance[k] =
          touching[k] > 0 ? 2 * touching[k] * capacity[k] * depth[k].conductance(share, share, Tail<double>{1, 0}) : 0;
      paths.temperature[k] = distance[to.temperature[k]];
    }
    const double wedge_length = side.wets ? contact_line_length(seen) : 0;
    if (wedge_length > 0 && !side.is_flux && interface_depth > 0) {
      const double superheat = fields[side_superheat](i);
      const double angle = (angles.at(side.advancing, superheat) + angles.at(side.receding, superheat)) / 2;
      const double tip = interface_depth + microlayer_slope * fields[site_distance](i);
      paths.conductance[contact_line] = wedge_length * wedge_conductance(depth[liquid], angle, tip);
    }
    paths.conductance[microlayer] = thickness > 0 ? dry * depth[liquid].diffusivity / (thickness + interface_depth) : 0;

    const double value = side.solid >= 0 ? solid_temperatures(side.solid) : fields[given_value](i);
    found.superheat = surface_temperature(
        {side.is_flux ? value * pace : value, side.resistance / pace, side.least_resistance, side.is_flux}, paths);
    for (int path = 0; path < microlayer; ++path) {
      found.heat[path] = paths.conductance[path] * (found.superheat - paths.temperature[path]);
    }
    if (thickness > 0) {
      const double left =
          thinned_film(thickness, interface_depth, depth[liquid].diffusivity, found.superheat, latent_heat);
      const double film = left > 0 ? lesser(dry * left, found.film) : 0;
      found.heat[microlayer] = latent_heat * (found.film - film);
      found.film = film;
    }
    return found;
  }

  EBULLIO_INLINE void carry_out(const WallCell& cell, std::int64_t i, const SideExchange& found) const {
    const WallSide& side = sides(i);
    const auto& heat = found.heat;
    const auto add = [&](std::int64_t field, double amount) {
      state(cell.content + field) += Real(side.area_over_volume * amount);
    };
    add(to.heat[liquid], heat[liquid]);
    add(to.heat[vapor], heat[vapor] / capacity[vapor]);
    // The contact line evaporates the cell's liquid, and the microlayer its own.
    add(0, -heat[contact_line] / latent_heat - found.laid);
    add(to.owed, (heat[contact_line] + heat[microlayer]) / latent_heat);
    const double total = (heat[liquid] + heat[vapor]) + (heat[contact_line] + heat[microlayer]);
    fields[heat_taken](i) = total / pace;
    accounts(i)[0] += side.solid >= 0 ? 0 : to_fixed(side.area * total);
    if (microlayer_slope > 0 && side.wets) {
      fields[film_volume](i) = found.film;
      fields[last_dry_share](i) = found.dry_share;
      accounts(i)[1] += to_fixed(side.area * heat[microlayer] / latent_heat);
    }
    if (side.follows) {
      fields[side_superheat](i) = found.superheat;
    }
  }
};

} // namespace ebullio::detail::phase_field
