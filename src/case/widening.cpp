#include "case/widening.hpp"

#include "boundary/boundary_kind.hpp"
#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"
#include "case/vectors.hpp"

#include <algorithm>
#include <cmath>

namespace ebullio::detail {
namespace {

/// That of gravity, or else the last that begins at a wall.
int upright_axis(const Case& description) {
  const Vec3& gravity = description.fluid.gravity;
  if (gravity != Vec3{}) {
    return largest_axis(gravity);
  }
  for (std::size_t axis = description.dimensions(); axis-- > 0;) {
    if (anywhere(description.boundary[2 * axis], &BoundaryKind::wets)) {
      return static_cast<int>(axis);
    }
  }
  return description.dimensions() - 1;
}

/// Those of all the copies along an axis, which are that wide. Two copies share a site on the mirror between them.
std::vector<Site> copy_sites(const std::vector<Site>& sites, const Copies& copies, int axis, double width) {
  std::vector<Site> all;
  for (int copy = 0; copy < copies.count[axis]; ++copy) {
    const bool is_image = copies.is_mirrored[axis] && copy % 2 == 1;
    for (const Site& first : sites) {
      for (int index = 0; index < first.repeat.count[axis]; ++index) {
        const double along = first.position[axis] + index * first.repeat.spacing[axis];
        const double from_edge = is_image ? width - along : along;
        if (copy == 0 || !copies.is_mirrored[axis] || from_edge > 1e-9 * width) {
          Site& site = all.emplace_back(first);
          site.repeat.count[axis] = 1;
          site.position[axis] = copy * width + from_edge;
        }
      }
    }
  }
  return all;
}

} // namespace

Copies::Copies(const Case& description) : count(description.domain.copies) {
  for (std::size_t axis = 0; axis < description.domain.cells.size(); ++axis) {
    size.at(axis) = static_cast<double>(description.domain.cells[axis]) / count.at(axis);
    is_mirrored.at(axis) =
        kind_of(description.boundary[2 * axis]).mirrors() && kind_of(description.boundary[2 * axis + 1]).mirrors();
  }
}

Vec3 Copies::fold(Vec3 point) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (count[axis] > 1) {
      const double copy = std::clamp(std::floor(point[axis] / size[axis]), 0.0, count[axis] - 1);
      point[axis] -= copy * size[axis];
      point[axis] = is_mirrored[axis] && std::fmod(copy, 2) == 1 ? size[axis] - point[axis] : point[axis];
    }
  }
  return point;
}

Case widen(Case description, int copies) {
  if (description.domain.axisymmetric) {
    throw bad_input(
        "domain.axisymmetric: a round domain cannot stand beside copies of itself: give a plane or 3D case");
  }
  if (description.initial.file) {
    throw bad_input("initial.file: it holds one copy of the case: for a weak study, start from regions");
  }
  int fewer = description.dimensions() == 3 ? static_cast<int>(std::sqrt(copies)) : 1;
  while (copies % fewer != 0) {
    --fewer;
  }
  // The later axis gets more, since a cut along x costs most.
  const int up = upright_axis(description);
  for (int axis = description.dimensions() - 1, count = copies / fewer; axis >= 0; --axis) {
    if (axis != up) {
      description.domain.copies.at(axis) = count;
      description.domain.cells[axis] *= std::exchange(count, fewer);
    }
    if (description.domain.cells[axis] > limits::cells_per_axis) {
      throw bad_input("domain.cells: {} copies pass the limit of {} cells along an axis", copies,
                      limits::cells_per_axis);
    }
  }
  const Copies parts(description);
  for_each_owner(description, [&](auto& owner, int surface) {
    std::vector<Site>& sites = owner.nucleation.sites;
    for (int axis = 0; axis < description.dimensions(); ++axis) {
      const double width = parts.size[axis] * description.domain.cell_size.value_or(1);
      if (surface / 2 != axis) {
        sites = copy_sites(sites, parts, axis, width);
      }
      for (std::size_t i = 0; surface == 2 * axis + 1 && i < sites.size(); ++i) { // this face has moved
        sites[i].position[axis] += (parts.count[axis] - 1) * width;
      }
    }
  });
  for (Solid& solid : description.solids) {
    for (std::size_t i = 0; solid.power && i < solid.power->values.size(); ++i) {
      solid.power->values[i] *= copies;
    }
  }
  return description;
}

} // namespace ebullio::detail
