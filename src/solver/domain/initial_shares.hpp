#pragma once

#include "case/shapes.hpp"
#include "grid/box.hpp"

#include <cmath>

namespace ebullio::detail {

/// The liquid's share of a cell, by the regions of a physical case in cells, which must outlive this.
class InitialShares {
public:
  explicit InitialShares(const Case& description) : description_(description) {
    for (const Region& region : description.initial.regions) {
      shapes_.emplace_back(region.shape, description);
    }
  }

  static double of(Phase phase) { return phase == Phase::liquid ? 1 : 0; }

  double operator()(const Index3& cell) const {
    double share = of(description_.initial.phase);
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
      share += inside(i, cell) * (of(description_.initial.regions[i].phase) - share);
    }
    return share;
  }

  /// The share of a cell that lies inside a region, in the profile that the interface keeps.
  [[nodiscard]] double inside(std::size_t region, const Index3& cell) const {
    return (1 - std::tanh(shapes_[region].distance(centre_of(cell, description_.dimensions())) / 2)) / 2;
  }

  [[nodiscard]] const std::vector<PlacedShape>& shapes() const { return shapes_; }

private:
  const Case& description_;
  std::vector<PlacedShape> shapes_;
};

} // namespace ebullio::detail
