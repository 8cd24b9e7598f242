#include "case/physical/physical_case.hpp"

namespace ebullio::detail {

void validate_axisymmetry(const Checks& check) {
  Case description = check.description;
  if (!description.domain.axisymmetric) {
    return;
  }
  check.require(description.dimensions() == 2, "domain.axisymmetric",
                "an axisymmetric domain has two sizes: its radius and its length");
  check.require(description.fluid.gravity[0] == 0, "fluid.gravity",
                "in an axisymmetric case gravity must lie along the axis, which is y");
  check.require(description.initial.velocity[0] == 0, "initial.velocity",
                "in an axisymmetric case a uniform flow must lie along the axis, which is y");
  const Face& axis = description.boundary[x_min];
  check.require(axis.flow == Flow::symmetry && !axis.temperature && !axis.heat_flux && axis.patches.empty(),
                "boundary.x_min", "in an axisymmetric case this is the axis, and takes no settings");
  check.require(!kind_of(description.boundary[x_max]).wraps(), "boundary.x_max.flow",
                "in an axisymmetric case the radius cannot be periodic, which is the default: set this");
  for_each_owner(description, [&](const auto& owner, int surface) {
    check.require(!owner.nucleation.scattered, surface_key(surface) + ".sites",
                  "in an axisymmetric case scattered sites would be rings: put one site on the axis, or use 3D");
  });
  for_each_shape(description, [&](const Shape& shape, const std::string& key) {
    check.require(shape.kind != ShapeKind::mesh, key + ".shape",
                  "an axisymmetric case takes no mesh: draw the body's section with shapes or voxels, or use 3D");
  });
}

} // namespace ebullio::detail
