#include "case/bounds_tree.hpp"

#include "boundary/boundary_kind.hpp"

namespace ebullio::detail {
namespace {

std::vector<Bounds> bounds_of_points(const std::vector<Vec3>& points) {
  std::vector<Bounds> items;
  items.reserve(points.size());
  for (const Vec3& point : points) {
    items.push_back({point, point});
  }
  return items;
}

} // namespace

BoundsTree::BoundsTree(const std::vector<Vec3>& points, const Case& description)
    : BoundsTree(bounds_of_points(points), description) {}

BoundsTree::BoundsTree(std::vector<Bounds> items, const Case& description, const Vec3& copies)
    : dims_(description.dimensions()) {
  std::vector<Node> leaves;
  for (Bounds& item : items) {
    for (int axis = 0; axis < dims_; ++axis) {
      const auto size = static_cast<double>(description.domain.cells[axis]) / copies[axis];
      period_[axis] = kind_of(description.boundary[2 * static_cast<std::size_t>(axis)]).wraps() ? size : 0;
      // A shape may have no end, and sums with its bounds would lose the cells.
      const double margin = 1e3 * size;
      item.min[axis] = std::clamp(item.min[axis], -margin, margin);
      item.max[axis] = std::clamp(item.max[axis], -margin, margin);
    }
    leaves.push_back({item, static_cast<int>(leaves.size())});
  }
  if (!leaves.empty()) {
    add(leaves.begin(), leaves.end());
  }
}

void BoundsTree::add(Nodes first, Nodes last) {
  const std::size_t own = nodes_.size();
  nodes_.push_back(*first);
  if (last - first == 1) {
    return;
  }
  Bounds whole = first->bounds;
  const auto by_middle = [](int axis) {
    return [axis](const Node& a, const Node& b) {
      return a.bounds.min[axis] + a.bounds.max[axis] < b.bounds.min[axis] + b.bounds.max[axis];
    };
  };
  std::pair<double, int> widest{};
  for (int axis = 0; axis < dims_; ++axis) {
    for (auto leaf = first; leaf != last; ++leaf) {
      whole.min[axis] = std::min(whole.min[axis], leaf->bounds.min[axis]);
      whole.max[axis] = std::max(whole.max[axis], leaf->bounds.max[axis]);
    }
    const auto [low, high] = std::minmax_element(first, last, by_middle(axis));
    widest = std::max(
        widest,
        {high->bounds.min[axis] + high->bounds.max[axis] - low->bounds.min[axis] - low->bounds.max[axis], axis});
  }
  const auto middle = first + (last - first) / 2;
  std::nth_element(first, middle, last, by_middle(widest.second));
  add(first, middle);
  nodes_[own] = {whole, -1, static_cast<int>(nodes_.size())};
  add(middle, last);
}

double BoundsTree::gap(int node, const Vec3& point) const {
  const Bounds& bounds = nodes_[node].bounds;
  double squared = 0;
  for (int axis = 0; axis < dims_; ++axis) {
    double offset = point[axis] - (bounds.min[axis] + bounds.max[axis]) / 2;
    offset -= period_[axis] > 0 ? period_[axis] * std::floor(offset / period_[axis] + 0.5) : 0;
    const double beyond = std::max(0.0, std::abs(offset) - (bounds.max[axis] - bounds.min[axis]) / 2);
    squared += beyond * beyond;
  }
  return std::sqrt(squared);
}

} // namespace ebullio::detail
