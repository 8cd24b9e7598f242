#pragma once
// What one side of a wall gives the fluid in the phase-field model: through the liquid, the vapor, the contact line and
// a microlayer. Equation numbers are those of docs/phase-field.md.

#include "physics/phase_field/heat.hpp"

namespace ebullio::detail::phase_field {

/// The distance of the interface, as a side sees it.
struct WallSight {
  double on_wall;
  double along; ///< its slope there
  double away;  ///< how much it rises from the cell to the next one out
};

/// (17) The share of a side that no resolved liquid covers. It is sharp, or the liquid's tail would touch the wall
/// through a film of vapor.
EBULLIO_INLINE double dry_share(const WallSight& sight) {
  const double by_contact_line = clamped(0.5 - sight.on_wall / (sight.along + 1e-9), 0, 1);
  // A flat film that lies under the vapor wets the wall however thin it is.
  return by_contact_line * (sight.away < -0.5 ? lesser(sight.along / thresholds::flat_film_slope, 1.0) : 1);
}

/// The length of the contact line on a side. Only the middle of the profile counts, so that a film has none.
EBULLIO_INLINE double contact_line_length(const WallSight& sight) {
  constexpr double reach = thresholds::contact_line_reach;
  return (clamped(sight.on_wall + sight.along, -reach, reach) - clamped(sight.on_wall - sight.along, -reach, reach)) /
         (4 * reach);
}

/// (18) What a unit of contact line conducts for each degree, from its tip to where the grid takes over. `tip` is the
/// thickness of liquid that resists as the tip does, and the angle is in radians.
EBULLIO_INLINE double wedge_conductance(const Depth<double>& depth, double angle, double tip) {
  const double resolved = thresholds::wedge_end + thresholds::wedge_end_by_blend * depth.blend;
  return depth.diffusivity / angle * logarithm(1 + lesser(resolved / tip, 1e9));
}

/// (19) The thickness of a microlayer after a step on a wall that warm, exactly. `interface_depth` adds to it.
EBULLIO_INLINE double thinned_film(double thickness, double interface_depth, double diffusivity, double superheat,
                                   double latent_heat) {
  const double whole = thickness + interface_depth;
  const double square = whole * whole - 2 * diffusivity * greater(superheat, 0.0) / latent_heat;
  return clamped(root(greater(square, 0.0)) - interface_depth, 0, thickness);
}

/// The ways by which heat leaves a wall. The first two are the phases.
inline constexpr int contact_line = 2, microlayer = 3, wall_paths = 4;

/// Each way's conductance, and the temperature at its far end.
struct WallPaths {
  Array<double, wall_paths> conductance{}, temperature{};
};

/// What lies behind a side: a temperature behind a resistance, or else a flux. A held wall has no resistance.
struct WallSource {
  double value = 0, resistance = 0;
  double least_resistance = 0; ///< of the whole way, or the fluid would empty a cell of the solid in one step
  bool is_flux = false;
};

/// (17) The temperature of the surface, at which it passes on all that it gets.
EBULLIO_INLINE double surface_temperature(const WallSource& source, const WallPaths& paths) {
  double conductance = 1e-30;
  double weighted = 0;
  for (int path = 0; path < wall_paths; ++path) {
    conductance += paths.conductance[path];
    weighted += paths.conductance[path] * paths.temperature[path];
  }
  if (source.is_flux) {
    return (source.value + weighted) / conductance;
  }
  const double resistance = greater(source.resistance, source.least_resistance - 1 / conductance);
  return (source.value + resistance * weighted) / (1 + resistance * conductance);
}

} // namespace ebullio::detail::phase_field
