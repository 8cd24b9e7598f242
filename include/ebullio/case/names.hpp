#pragma once
// The words of the case file, in the order of their enumerators.

#include "ebullio/case.hpp"

namespace ebullio::detail {

using Names = std::vector<std::string>;

inline Names names_of(Phase /*any*/) { return {"liquid", "vapor"}; }
inline Names names_of(Flow /*any*/) { return {"periodic", "wall", "open", "symmetry", "inlet"}; }
inline Names names_of(WallRule /*any*/) { return {"half-way", "on-node"}; }
inline Names names_of(Precision /*any*/) { return {"double", "single"}; }
inline Names names_of(Gradient /*any*/) { return {"central", "local"}; }
inline Names names_of(PressureDerivative /*any*/) { return {"full", "truncated"}; }
inline Names names_of(ShapeKind /*any*/) {
  return {"sphere", "box", "cylinder", "cone", "half-space", "mesh", "voxels"};
}
inline Names names_of(FaceName /*any*/) { return {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}; }

template <class Enum> std::string name_of(Enum value) { return names_of(value).at(static_cast<std::size_t>(value)); }
inline std::string face_name(int face) { return name_of(static_cast<FaceName>(face)); }

inline Names earlier_schemes() { return {"gong-cheng", "li-2017", "zhang-2021", "li-2022"}; }
inline Names thermal_schemes() {
  Names names = earlier_schemes();
  names.insert(names.begin(), {"mrt", "bgk", "weno", "rk4", "none"});
  return names;
}

} // namespace ebullio::detail
