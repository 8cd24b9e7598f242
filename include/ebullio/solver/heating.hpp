#pragma once

#include "ebullio/case.hpp"
#include "ebullio/physics/number.hpp"

namespace ebullio::detail {

/// Linear between the knots, and constant outside them.
EBULLIO_INLINE double interpolate(const double* steps, const double* values, int count, double step) {
  int low = 0;
  int high = count - 1;
  if (step <= steps[low] || step >= steps[high]) {
    return step <= steps[low] ? values[low] : values[high];
  }
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    (steps[middle] <= step ? low : high) = middle;
  }
  return values[low] + (values[high] - values[low]) * (step - steps[low]) / (steps[high] - steps[low]);
}

/// A temperature, heat flux or heat source at one place: scale times a timeline of the case, plus offset.
struct Heating {
  const Timeline* timeline = nullptr;
  double scale = 0, offset = 0;

  explicit operator bool() const { return timeline != nullptr; }
  [[nodiscard]] bool varies() const { return timeline != nullptr && timeline->values.size() > 1; }
  [[nodiscard]] Heating times(double factor) const { return {timeline, scale * factor, offset * factor}; }
  [[nodiscard]] Heating plus(double shift) const { return {timeline, scale, offset + shift}; }

  [[nodiscard]] double at(std::int64_t step) const {
    if (timeline == nullptr) {
      return offset;
    }
    const auto count = static_cast<int>(timeline->steps.size());
    return scale * interpolate(timeline->steps.data(), timeline->values.data(), count, static_cast<double>(step)) +
           offset;
  }
};

/// Heatings, and the addresses that they are written to.
using HeaterList = std::vector<std::pair<std::int64_t, Heating>>;

} // namespace ebullio::detail
