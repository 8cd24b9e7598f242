#pragma once

#include "solver/domain/geometry.hpp"

namespace ebullio::detail {

/// Weights of the fluid cells around a place, by their offset: for a mean, and for a gradient.
struct Stencil {
  struct Weights {
    double mean = 0;
    Vec3 slope{};
  };
  std::map<Index3, Weights> taps;
  double depth = 0; ///< how far along the normal the mean is taken

  /// At an open face, three sums over cells of the domain, each with up to three weights. See AlongFace.
  using Sum = std::vector<std::pair<CellField, Vec3>>;
  Sum momentum; ///< its `field` is an axis
  Sum psi, wide_psi;
  double spreading = 0;
};

/// For a place in a wall or a solid: the fluid straight out from it, and the gradient along the surface.
/// On a flat wall that is the first layer's value, and 1.5 times its gradient less 0.5 times the second's.
Stencil wetting_stencil(const Geometry& geometry, const Index3& place, bool with_slope);

/// For a place beyond an open face: the value, the gradient and the divergence along the face at the cell just inside.
Stencil outlet_stencil(const Geometry& geometry, const Index3& place);

} // namespace ebullio::detail
