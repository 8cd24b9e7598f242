#include "case/shapes.hpp"
#include "boundary/boundary_kind.hpp"
#include "case/limits.hpp"
#include "case/vectors.hpp"

#include <algorithm>
#include <cmath>

namespace ebullio::detail {
namespace {

constexpr double far_away = 1e12;

/// How far outside a shape its distance must be right, for an interface to be blended in.
constexpr double blending_reach = 12;

/// A range of whole steps along each axis.
struct Steps {
  std::array<int, 3> first{}, last{};

  /// The least value of a function of the shift.
  template <class Distance> [[nodiscard]] double least(const Vec3& length, const Distance& distance) const {
    double nearest = far_away;
    for (int k = first[2]; k <= last[2]; ++k) {
      for (int j = first[1]; j <= last[1]; ++j) {
        for (int i = first[0]; i <= last[0]; ++i) {
          nearest = std::min(nearest, distance(Vec3{i * length[0], j * length[1], k * length[2]}));
        }
      }
    }
    return nearest;
  }
};

double to_box(const Shape& box, const Vec3& point, int dims) {
  double deepest = -far_away;
  double outside = 0;
  for (int axis = 0; axis < dims; ++axis) {
    const double beyond = std::max(box.min[axis] - point[axis], point[axis] - box.max[axis]);
    deepest = std::max(deepest, beyond);
    outside += beyond > 0 ? beyond * beyond : 0;
  }
  return deepest > 0 ? std::sqrt(outside) : deepest;
}

double to_cone(const Shape& cone, double end_radius, const Vec3& point) {
  const Vec3 axis = difference(cone.end, cone.start);
  const Vec3 offset = difference(point, cone.start);
  const double height = std::sqrt(dot(axis, axis));
  const double along = dot(offset, axis) / height;
  const double across = std::sqrt(std::max(0.0, dot(offset, offset) - along * along));
  const double taper = (end_radius - cone.radius) / height;
  return std::max({(across - cone.radius - taper * along) / std::sqrt(1 + taper * taper), -along, along - height});
}

Bounds bounds_of(const Shape& shape) {
  Bounds box{{-far_away, -far_away, -far_away}, {far_away, far_away, far_away}};
  const Vec3 line = difference(shape.end, shape.start);
  for (int axis = 0; axis < 3; ++axis) {
    auto ends = std::tie(box.min[axis], box.max[axis]);
    if (shape.kind == ShapeKind::sphere) {
      ends = std::pair{shape.center[axis] - shape.radius, shape.center[axis] + shape.radius};
    } else if (shape.kind == ShapeKind::box) {
      ends = std::pair{shape.min[axis], shape.max[axis]};
    } else if (shape.kind == ShapeKind::cylinder || shape.kind == ShapeKind::cone) {
      const double tilt = std::sqrt(std::max(0.0, 1 - line[axis] * line[axis] / dot(line, line)));
      const double reach = tilt * std::max(shape.radius, shape.end_radius);
      ends = std::pair{std::min(shape.start[axis], shape.end[axis]) - reach,
                       std::max(shape.start[axis], shape.end[axis]) + reach};
    } else if (shape.imported) {
      ends = std::pair{shape.imported->bounds().min[axis] * shape.scale + shape.offset[axis],
                       shape.imported->bounds().max[axis] * shape.scale + shape.offset[axis]};
    }
  }
  return box;
}

} // namespace

PlacedShape::PlacedShape(Shape shape, const Case& description)
    : shape_(std::move(shape)), dims_(description.dimensions()), copies_(description) {
  for (int axis = 0; axis < dims_ && shape_.kind == ShapeKind::box; ++axis) {
    // A box has no side where it meets a face, or that side would be blended into an interface.
    const double size = copies_.size[axis];
    double& low = shape_.min[axis];
    double& high = shape_.max[axis];
    if (shape_.repeat.count[axis] > 1 || high < 0 || low > size) {
      continue;
    }
    const bool wraps =
        kind_of(description.boundary[2 * static_cast<std::size_t>(axis)]).wraps() && (low > 0 || high < size);
    low = low > 0 ? low : (wraps ? 0 : -far_away);
    high = high < size ? high : (wraps ? size : far_away);
  }
  one_ = bounds_of(shape_);
  all_ = one_;
  for (int axis = 0; axis < dims_; ++axis) {
    const double size = copies_.size[axis];
    all_.max[axis] += (shape_.repeat.count[axis] - 1) * shape_.repeat.spacing[axis];
    // The copies of an array each come back in, however wide the array is.
    const Bounds& wrapping = shape_.repeat.count[axis] > 1 ? one_ : all_;
    const bool fits = wrapping.max[axis] - wrapping.min[axis] <= size && all_.max[axis] > 0 && all_.min[axis] < size;
    if (kind_of(description.boundary[2 * static_cast<std::size_t>(axis)]).wraps() && fits) {
      period_[axis] = size;
    }
  }
}

Bounds PlacedShape::bounds() const { return all_; }

bool PlacedShape::contains(const Vec3& place) const {
  const Vec3 point = copies_.fold(place);
  for (int axis = 0; axis < dims_; ++axis) {
    if (period_[axis] == 0 && (point[axis] < all_.min[axis] || point[axis] > all_.max[axis])) {
      return false;
    }
  }
  return distance_within(point, 0) <= 0;
}

double PlacedShape::distance(const Vec3& point) const { return distance_within(copies_.fold(point), blending_reach); }

double PlacedShape::distance_within(const Vec3& point, double reach) const {
  // The periodic images of the point that lie among the copies, or else the one nearest to their middle.
  Steps steps;
  for (int axis = 0; axis < dims_; ++axis) {
    if (period_[axis] > 0) {
      const double middle = std::round(((all_.min[axis] + all_.max[axis]) / 2 - point[axis]) / period_[axis]);
      const double first = std::ceil((all_.min[axis] - reach - point[axis]) / period_[axis]);
      const double last = std::floor((all_.max[axis] + reach - point[axis]) / period_[axis]);
      steps.first[axis] = static_cast<int>(std::max<double>(std::min(first, middle), -limits::wraps));
      steps.last[axis] = static_cast<int>(std::min<double>(std::max(last, middle), limits::wraps));
    }
  }
  return steps.least(period_, [&](const Vec3& shift) {
    return distance_to_copies({point[0] + shift[0], point[1] + shift[1], point[2] + shift[2]}, reach);
  });
}

double PlacedShape::distance_to_copies(const Vec3& point, double reach) const {
  Steps steps;
  const auto& [count, spacing] = shape_.repeat;
  for (int axis = 0; axis < dims_; ++axis) {
    if (count[axis] > 1) {
      // The copies whose middles lie on either side of the point. For a sphere or a box, one of them is the nearest.
      double first = std::floor((point[axis] - (one_.min[axis] + one_.max[axis]) / 2) / spacing[axis]);
      double last = first + 1;
      if (shape_.kind == ShapeKind::half_space) {
        first = last = shape_.normal[axis] > 0 ? count[axis] : 0;
      } else if (shape_.kind != ShapeKind::sphere && shape_.kind != ShapeKind::box) {
        first = std::min(first, std::ceil((point[axis] - one_.max[axis] - reach) / spacing[axis]));
        last = std::max(last, std::floor((point[axis] - one_.min[axis] + reach) / spacing[axis]));
      }
      steps.first[axis] = static_cast<int>(std::clamp(first, 0.0, count[axis] - 1));
      steps.last[axis] = static_cast<int>(std::clamp(last, 0.0, count[axis] - 1));
    }
  }
  return steps.least(spacing, [&](const Vec3& shift) { return distance_to_one(difference(point, shift)); });
}

double PlacedShape::distance_to_one(const Vec3& point) const {
  switch (shape_.kind) {
  case ShapeKind::sphere:
    return std::sqrt(dot(difference(point, shape_.center), difference(point, shape_.center))) - shape_.radius;
  case ShapeKind::box:
    return to_box(shape_, point, dims_);
  case ShapeKind::cylinder:
    return to_cone(shape_, shape_.radius, point);
  case ShapeKind::cone:
    return to_cone(shape_, shape_.end_radius, point);
  case ShapeKind::half_space:
    return dot(difference(point, shape_.point), shape_.normal) / std::sqrt(dot(shape_.normal, shape_.normal));
  default:
    const Vec3 moved = difference(point, shape_.offset);
    const Vec3 in_file{moved[0] / shape_.scale, moved[1] / shape_.scale, moved[2] / shape_.scale};
    return shape_.imported && shape_.imported->contains(in_file) ? -far_away : far_away;
  }
}

std::vector<int> PlacedShapes::all_holding(const Vec3& point) const {
  std::vector<int> found;
  tree_.search(copies_.fold(point), 0,
               [&](int index) { found.insert(found.end(), shapes_[index].contains(point) ? 1 : 0, index); });
  std::sort(found.begin(), found.end());
  return found;
}

int PlacedShapes::last_holding(const Vec3& point) const {
  int last = -1;
  tree_.search(copies_.fold(point), 0,
               [&](int index) { last = index > last && shapes_[index].contains(point) ? index : last; });
  return last;
}

} // namespace ebullio::detail
