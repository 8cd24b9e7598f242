#pragma once

#include "case/bounds_tree.hpp"
#include "case/widening.hpp"

namespace ebullio::detail {

/// A mesh or a voxel array, in the coordinates of its file. Queries are fastest with x varying first.
class ImportedShape {
public:
  virtual ~ImportedShape() = default;
  /// What a user should check of the file, if anything.
  [[nodiscard]] virtual std::string caution() const { return ""; }
  [[nodiscard]] virtual bool contains(const Vec3& point) const = 0;
  [[nodiscard]] virtual Bounds bounds() const = 0;
};

/// A shape in its domain, with its copies. What crosses a periodic face comes back in opposite.
class PlacedShape {
public:
  PlacedShape(Shape shape, const Case& description);

  /// Signed: negative inside. An imported shape has a sharp edge.
  [[nodiscard]] double distance(const Vec3& point) const;
  [[nodiscard]] bool contains(const Vec3& place) const;
  /// Of all the copies.
  [[nodiscard]] Bounds bounds() const;

private:
  /// Right inside the shape and up to `reach` outside it. Beyond that it may be too large.
  [[nodiscard]] double distance_within(const Vec3& point, double reach) const;
  [[nodiscard]] double distance_to_copies(const Vec3& point, double reach) const;
  [[nodiscard]] double distance_to_one(const Vec3& point) const;

  Shape shape_;
  int dims_;
  Copies copies_;
  Bounds one_{}, all_{};
  Vec3 period_{};
};

/// The shapes of a list of patches or solids. A query costs little more for thousands of them than for one.
class PlacedShapes {
public:
  PlacedShapes() = default;
  template <class Item> PlacedShapes(const std::vector<Item>& items, const Case& description) : copies_(description) {
    std::vector<Bounds> bounds;
    bounds.reserve(items.size());
    for (const Item& item : items) {
      bounds.push_back(shapes_.emplace_back(item.shape, description).bounds());
    }
    tree_ = {bounds, description, copies_.count};
  }

  /// In rising order.
  [[nodiscard]] std::vector<int> all_holding(const Vec3& point) const;
  /// Or -1.
  [[nodiscard]] int last_holding(const Vec3& point) const;

private:
  Copies copies_;
  std::vector<PlacedShape> shapes_;
  BoundsTree tree_;
};

} // namespace ebullio::detail
