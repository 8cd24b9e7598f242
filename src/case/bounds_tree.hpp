#pragma once

#include "ebullio/case.hpp"

#include <algorithm>
#include <cmath>

namespace ebullio::detail {

struct Bounds {
  Vec3 min, max;
};

/// Finds which of many things lie near a point of the domain, across periodic faces too: a bounding volume hierarchy.
class BoundsTree {
public:
  BoundsTree() = default;
  /// For a case that is measured in cells, or for the first of its `copies`.
  BoundsTree(std::vector<Bounds> items, const Case& description, const Vec3& copies = {1, 1, 1});
  BoundsTree(const std::vector<Vec3>& points, const Case& description);

  /// Calls visit(index) for at least the items within reach, in no order. That may shorten the reach as it goes.
  template <class Visit> void search(const Vec3& point, const double& reach, const Visit& visit) const {
    if (!nodes_.empty()) {
      descend(0, gap(0, point), point, reach, visit);
    }
  }

private:
  /// A branch's first child follows it.
  struct Node {
    Bounds bounds;
    int item = -1, second_child = 0;
  };
  using Nodes = std::vector<Node>::iterator;

  void add(Nodes first, Nodes last);
  [[nodiscard]] double gap(int node, const Vec3& point) const;

  template <class Visit>
  void descend(int node, double distance, const Vec3& point, const double& reach, const Visit& visit) const {
    constexpr double rounding = 1e-6;
    if (distance > reach + rounding) {
      return;
    }
    if (nodes_[node].item >= 0) {
      visit(nodes_[node].item);
      return;
    }
    const int second = nodes_[node].second_child;
    const auto [nearer, farther] =
        std::minmax({std::pair{gap(node + 1, point), node + 1}, {gap(second, point), second}});
    descend(nearer.second, nearer.first, point, reach, visit);
    descend(farther.second, farther.first, point, reach, visit);
  }

  int dims_ = 0;
  Vec3 period_{};
  std::vector<Node> nodes_;
};

} // namespace ebullio::detail
