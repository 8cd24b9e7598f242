#pragma once
// A case side by side with copies of itself, for a weak scaling study.

#include "ebullio/case.hpp"

namespace ebullio::detail {

/// The equal parts of a domain that is measured in cells. Between two mirrors, every second one is a mirror image.
struct Copies {
  Copies() = default;
  explicit Copies(const Case& description);

  /// The same point of the first copy.
  [[nodiscard]] Vec3 fold(Vec3 point) const;

  Vec3 count{1, 1, 1}, size{};
  std::array<bool, 3> is_mirrored{};
};

/// That many copies along the floor, as near to a square as may be. Throws, with a key, if the case cannot be widened.
Case widen(Case description, int copies);

} // namespace ebullio::detail
