#pragma once
// The words of the case file, in the order of their enumerators.

#include "boundary/boundary_kind.hpp"
#include "case/lattice/heat_schemes.hpp"

namespace ebullio::detail {

using Names = std::vector<std::string>;

inline Names names_of(Phase /*any*/) { return {"liquid", "vapor"}; }
inline Names names_of(RestingPhase /*any*/) { return {"liquid", "vapor", "mean"}; }
inline Names names_of(Flow /*any*/) {
  Names names;
  for (const BoundaryKind* kind : boundary_kinds()) {
    names.emplace_back(kind->name());
  }
  return names;
}
inline Names names_of(WallRule /*any*/) { return {"half-way", "on-node"}; }
inline Names names_of(Precision /*any*/) { return {"double", "single"}; }
inline Names names_of(Gradient /*any*/) { return {"central", "local"}; }
inline Names names_of(PressureDerivative /*any*/) { return {"full", "truncated"}; }
inline Names names_of(EnergySource /*any*/) { return {"conservative", "paper"}; }
inline Names names_of(ShapeKind /*any*/) {
  return {"sphere", "box", "cylinder", "cone", "half-space", "mesh", "voxels"};
}
inline Names names_of(FaceName /*any*/) { return {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}; }

template <class Enum> std::string name_of(Enum value) { return names_of(value).at(static_cast<std::size_t>(value)); }
inline std::string face_name(int face) { return name_of(static_cast<FaceName>(face)); }

inline Names thermal_schemes() {
  Names names{"auto"};
  for (const HeatSchemeEntry& scheme : heat_schemes) {
    names.emplace_back(scheme.name);
  }
  return names;
}

} // namespace ebullio::detail
