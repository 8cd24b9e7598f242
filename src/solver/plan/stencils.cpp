#include "solver/plan/stencils.hpp"

#include "case/vectors.hpp"
#include "physics/thresholds.hpp"
#include "solver/domain/contacts.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

using Matrix = std::array<Vec3, 3>;

Vec3 as_vector(const Index3& offset) { return {double(offset[0]), double(offset[1]), double(offset[2])}; }

/// The matrix must be symmetric.
Matrix inverse(const Matrix& m) {
  const double scale = 1 / dot(m[0], cross(m[1], m[2]));
  return {plus_scaled({}, scale, cross(m[1], m[2])), plus_scaled({}, scale, cross(m[2], m[0])),
          plus_scaled({}, scale, cross(m[0], m[1]))};
}

/// The fluid around a place. Points are measured from the place's centre.
class Surroundings {
public:
  using Weighted = std::vector<std::pair<Index3, double>>;

  Surroundings(const Geometry& geometry, const Index3& place)
      : geometry_(geometry), place_(place), dims_(geometry.partition.dims()) {}

  /// Into the fluid; zero inside a plate one cell thick.
  [[nodiscard]] Vec3 normal() const {
    const Resolved beyond = geometry_.resolve(place_);
    if (beyond.blocked() && is_fluid(beyond.inward())) {
      return as_vector(beyond.inward());
    }
    // Whole weights, so that a flat surface gives its exact normal.
    Vec3 sum{};
    for_each_in(Box{{}, {1, 1, 1}}.grown(dims_, 3), [&](const Index3& offset) {
      const double closeness = thresholds::normal_reach_squared - dot(as_vector(offset), as_vector(offset));
      if (closeness > 0 && is_fluid(offset)) {
        sum = plus_scaled(sum, closeness * closeness, as_vector(offset));
      }
    });
    return dot(sum, sum) > 0 ? plus_scaled({}, 1 / std::sqrt(dot(sum, sum)), sum) : sum;
  }

  /// Linear interpolation, over the fluid cells alone: the weights may sum to less than 1.
  [[nodiscard]] Weighted interpolation(const Vec3& point) const {
    return weigh(point, [](const Vec3& d) {
      return std::max(0.0, 1 - std::abs(d[0])) * std::max(0.0, 1 - std::abs(d[1])) * std::max(0.0, 1 - std::abs(d[2]));
    });
  }

  /// An interpolation about that far along the normal whose centroid lies on it, or none. A sample to one side would
  /// see the contact line early on one flank of a drop and late on the other, and the drop would walk.
  [[nodiscard]] Weighted sample_on_line(const Vec3& normal, double depth) const {
    Vec3 point = plus_scaled({}, depth, normal);
    for (int tries = 0; tries < 20; ++tries) {
      Weighted cells = interpolation(point);
      const Vec3 middle = centroid(cells);
      const Vec3 aside = plus_scaled(middle, -dot(middle, normal), normal);
      if (std::sqrt(dot(aside, aside)) < thresholds::sample_offset) {
        return cells;
      }
      point = plus_scaled(point, -1, aside);
      if (dot(point, point) > (depth + 0.5) * (depth + 0.5)) {
        break;
      }
    }
    return {};
  }

  [[nodiscard]] Weighted lattice_neighbours() const {
    Weighted cells;
    for (int direction = 1; direction < direction_count(dims_); ++direction) {
      if (is_fluid(lattice_step(dims_, direction))) {
        cells.emplace_back(lattice_step(dims_, direction), weight(dims_, direction));
      }
    }
    return cells;
  }

  /// Adds `scale` times the part across `normal` of the gradient at a point: by differences at a cell's centre,
  /// and by least squares elsewhere.
  void add_gradient(Stencil& stencil, const Vec3& point, const Vec3& normal, double scale) const {
    const auto add = [&](const Index3& offset, double weight, const Vec3& gradient) {
      Vec3& slope = stencil.taps[offset].slope;
      slope = plus_scaled(slope, scale * weight, plus_scaled(gradient, -dot(gradient, normal), normal));
    };
    if (const Weighted at = interpolation(point); at.size() == 1 && at[0].second > 1 - 1e-9) {
      for (int axis = 0; axis < dims_; ++axis) {
        const auto reach = [&](int side) {
          return shifted(at[0].first, axis, is_fluid(shifted(at[0].first, axis, side)) ? side : 0);
        };
        const double span = std::max(1, reach(1)[axis] - reach(-1)[axis]);
        add(reach(1), 1 / span, as_vector(shifted({}, axis, 1)));
        add(reach(-1), -1 / span, as_vector(shifted({}, axis, 1)));
      }
      return;
    }
    const Weighted cells =
        weigh(point, [](const Vec3& d) { return std::max(0.0, thresholds::gradient_reach_squared - dot(d, d)); });
    const Vec3 middle = centroid(cells);
    constexpr double ridge = thresholds::gradient_ridge;
    Matrix spread{{{ridge, 0, 0}, {0, ridge, 0}, {0, 0, ridge}}};
    for (const auto& [offset, weight] : cells) {
      const Vec3 arm = plus_scaled(as_vector(offset), -1, middle);
      for (int axis = 0; axis < 3; ++axis) {
        spread[axis] = plus_scaled(spread[axis], weight * arm[axis], arm);
      }
    }
    const Matrix solve = inverse(spread);
    for (const auto& [offset, weight] : cells) {
      const Vec3 arm = plus_scaled(as_vector(offset), -1, middle);
      add(offset, weight, {dot(solve[0], arm), dot(solve[1], arm), dot(solve[2], arm)});
    }
  }

  static double total(const Weighted& cells) {
    double sum = 0;
    for (const auto& cell : cells) {
      sum += cell.second;
    }
    return sum;
  }

  static Vec3 centroid(const Weighted& cells) {
    const double sum = total(cells);
    Vec3 middle{};
    for (const auto& [offset, weight] : cells) {
      middle = plus_scaled(middle, weight / sum, as_vector(offset));
    }
    return middle;
  }

private:
  [[nodiscard]] bool is_fluid(const Index3& offset) const { return geometry_.is_fluid(place_ + offset); }

  template <class Kernel> [[nodiscard]] Weighted weigh(const Vec3& point, const Kernel& kernel) const {
    const Index3 nearest{int(std::lround(point[0])), int(std::lround(point[1])), int(std::lround(point[2]))};
    Weighted cells;
    for_each_in(Box{nearest, nearest + Index3{1, 1, 1}}.grown(dims_, 1), [&](const Index3& offset) {
      if (const double weight = kernel(plus_scaled(as_vector(offset), -1, point)); weight > 1e-9 && is_fluid(offset)) {
        cells.emplace_back(offset, weight);
      }
    });
    return cells;
  }

  const Geometry& geometry_;
  Index3 place_;
  int dims_;
};

/// One neighbour's part in the differences along an open face. `slope` is 1 or 2 for the first or second axis along it.
void add_along_face(const Geometry& geometry, const Index3& cell, int axis, int side, int slope, Stencil& stencil) {
  const auto beside = [&](const Index3& place, int way) {
    return CellField{
        geometry.resolve(shifted(place, axis, geometry.is_fluid(shifted(place, axis, way)) ? way : 0)).cell, 0};
  };
  Vec3 weights{1, 0, 0};
  weights[slope] = side / 2.0;
  stencil.psi.insert(stencil.psi.end(), {{beside(cell, side), weights}, {beside(cell, 0), {-1, 0, 0}}});

  const Index3 next = shifted(cell, axis, side);
  const auto image = velocity_image(geometry, next);
  const auto is_within = [&](const Index3& place) {
    return geometry.is_fluid(place) && geometry.resolve(place).face < 0;
  };
  const bool is_inside = is_within(next);
  const Index3 seen = is_inside ? next : cell;
  if (!image || geometry.kind_at(seen) != fluid_cell) {
    return;
  }
  stencil.momentum.push_back({{image->source, axis}, {side * image->scale[axis] / 2, 0, 0}});
  stencil.spreading += side * image->offset[axis] / 2;
  // The force's own gradient, which is far smaller than a plain one for a ripple along both axes of the face.
  const int dims = geometry.partition.dims();
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    const Index3 step = lattice_step(dims, direction);
    const Index3 row = shifted(seen + step, axis, -step[axis]);
    if (step[axis] != 0) {
      const double share = 1.5 * weight(dims, direction) * (is_inside ? 1 : image->scale[axis]);
      stencil.wide_psi.push_back({beside(is_within(row) ? row : seen, step[axis]), {side * step[axis] * share, 0, 0}});
    }
  }
}

} // namespace

Stencil wetting_stencil(const Geometry& geometry, const Index3& place, bool with_slope) {
  const Surroundings around(geometry, place);
  const Vec3 normal = around.normal();
  Stencil stencil;
  Surroundings::Weighted sample;
  using thresholds::mostly_fluid;
  // The nearest sample is the best: the step from it to the place is a linear one, through a curved profile.
  for (int quarters = thresholds::least_depth_quarters; quarters <= thresholds::greatest_depth_quarters; ++quarters) {
    sample = around.sample_on_line(normal, quarters / 4.0);
    if (Surroundings::total(sample) < mostly_fluid) {
      sample.clear();
      continue;
    }
    const Vec3 near = Surroundings::centroid(sample);
    stencil.depth = dot(near, normal);
    if (with_slope) {
      // The gradient is extrapolated to the surface, unless a gap has no second layer.
      const Vec3 farther = plus_scaled(near, 1, normal);
      const double extrapolation = Surroundings::total(around.interpolation(farther)) < mostly_fluid ? 0 : 0.5;
      around.add_gradient(stencil, near, normal, 1 + extrapolation);
      around.add_gradient(stencil, farther, normal, -extrapolation);
    }
    break;
  }
  // With no fluid straight out, the surface is neutral.
  sample = sample.empty() ? around.lattice_neighbours() : sample;
  for (const auto& [offset, weight] : sample) {
    stencil.taps[offset].mean = weight / Surroundings::total(sample);
  }
  return stencil;
}

Stencil outlet_stencil(const Geometry& geometry, const Index3& place) {
  Stencil stencil;
  const Index3 crossed = geometry.resolve(place).crossed;
  Index3 inward{};
  for (int axis = 0; axis < 3; ++axis) {
    inward[axis] = crossed[axis] < 0 ? 0 : 1 - 2 * (crossed[axis] % 2);
  }
  stencil.taps[inward].mean = 1;
  for (int axis = 0; axis < geometry.partition.dims(); ++axis) {
    // Across the face the difference has one side only.
    const double scale = inward[axis] != 0 ? 1 : 0.5;
    for (const int side : {-1, 1}) {
      const Index3 offset = shifted(inward, axis, side);
      stencil.taps[geometry.is_fluid(place + offset) ? offset : inward].slope[axis] += side * scale;
    }
  }
  for (int axis = 0, slope = 0; axis < geometry.partition.dims(); ++axis) {
    if (inward[axis] == 0) {
      ++slope;
      add_along_face(geometry, place + inward, axis, -1, slope, stencil);
      add_along_face(geometry, place + inward, axis, +1, slope, stencil);
    }
  }
  if (std::count(crossed.begin(), crossed.end(), -1) < 2) { // at an edge, continuity is the two faces' matter
    stencil.momentum.clear();
    stencil.wide_psi.clear();
    stencil.spreading = 0;
  } else {
    const int axis = geometry.resolve(place).face / 2;
    stencil.momentum.push_back({{geometry.resolve(place).cell, axis}, {0, static_cast<double>(inward[axis]), 0}});
  }
  return stencil;
}

} // namespace ebullio::detail
