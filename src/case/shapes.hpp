#pragma once

#include "ebullio/case.hpp"

namespace ebullio::detail {

struct Bounds {
  Vec3 min, max;
};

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
  [[nodiscard]] bool contains(const Vec3& point) const;
  /// Of all the copies.
  [[nodiscard]] Bounds bounds() const;

private:
  /// Right inside the shape and up to `reach` outside it. Beyond that it may be too large.
  [[nodiscard]] double distance_within(const Vec3& point, double reach) const;
  [[nodiscard]] double distance_to_copies(const Vec3& point, double reach) const;
  [[nodiscard]] double distance_to_one(const Vec3& point) const;

  Shape shape_;
  int dims_;
  Bounds one_{}, all_{};
  Vec3 period_{};
};

} // namespace ebullio::detail
