#pragma once

#include "ebullio/case.hpp"

#include <algorithm>
#include <cmath>

namespace ebullio::detail {

inline double length(const Vec3& vector) { return std::hypot(vector[0], vector[1], vector[2]); }
inline Vec3 difference(const Vec3& a, const Vec3& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline double dot(const Vec3& a, const Vec3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

inline Vec3 plus_scaled(const Vec3& a, double scale, const Vec3& b) {
  return {a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]};
}

inline Vec3 cross(const Vec3& a, const Vec3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// That of the component which is largest in size.
inline int largest_axis(const Vec3& vector) {
  const auto is_smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return static_cast<int>(std::max_element(vector.begin(), vector.end(), is_smaller) - vector.begin());
}

} // namespace ebullio::detail
