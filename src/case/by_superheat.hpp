#pragma once
// Values that follow a surface's superheat.

#include "ebullio/case.hpp"
#include "physics/interpolation.hpp"

namespace ebullio::detail {

inline double value_at(const BySuperheat& table, double superheat) {
  return interpolate(table.superheats.data(), table.values.data(), static_cast<int>(table.values.size()), superheat);
}

/// A fixed angle is a table of one row.
inline BySuperheat advancing_angles(const Surface& surface) {
  return surface.contact_angle_curve.value_or(BySuperheat{{0}, {surface.contact_angle.value_or(90)}});
}

inline BySuperheat receding_angles(const Surface& surface) {
  return surface.receding_angle ? surface.receding_angle_curve.value_or(BySuperheat{{0}, {*surface.receding_angle}})
                                : advancing_angles(surface);
}

} // namespace ebullio::detail
