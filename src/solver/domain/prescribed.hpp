#pragma once

#include "ebullio/case.hpp"
#include "grid/box.hpp"
#include "physics/interpolation.hpp"
#include <functional>

namespace ebullio::detail {

/// A value that the case sets at one place, such as a temperature: scale times a timeline of the case, plus offset.
struct Prescribed {
  const Timeline* timeline = nullptr;
  double scale = 0, offset = 0;

  static Prescribed constant(double value) { return {nullptr, 0, value}; }

  explicit operator bool() const { return timeline != nullptr; }
  [[nodiscard]] bool varies() const { return timeline != nullptr && timeline->values.size() > 1; }
  [[nodiscard]] Prescribed times(double factor) const { return {timeline, scale * factor, offset * factor}; }
  [[nodiscard]] Prescribed plus(double shift) const { return {timeline, scale, offset + shift}; }

  [[nodiscard]] double least() const { return extreme(true); }
  [[nodiscard]] double greatest() const { return extreme(false); }

  /// The time is in steps, which with an adaptive step are those of the RunState's clock.
  [[nodiscard]] double at(double time) const {
    if (timeline == nullptr) {
      return offset;
    }
    const auto count = static_cast<int>(timeline->steps.size());
    return scale * interpolate(timeline->steps.data(), timeline->values.data(), count, time) + offset;
  }

private:
  [[nodiscard]] double extreme(bool lowest) const {
    double found = at(0);
    for (std::size_t i = 0; timeline != nullptr && i < timeline->values.size(); ++i) {
      const double value = scale * timeline->values[i] + offset;
      found = lowest ? lesser(found, value) : greater(found, value);
    }
    return found;
  }
};

/// For a place of the block or its ghosts: its CellKind, or a code that compares as that does. The function may
/// also prescribe fields of that cell, which then follow their timelines.
using Prescribe = std::function<void(int field, const Prescribed& value)>;
using CellMaterial = std::function<double(const Index3& place, const Prescribe& prescribe)>;

/// Prescribed values, and the addresses that they are written to.
using PrescribedList = std::vector<std::pair<std::int64_t, Prescribed>>;

} // namespace ebullio::detail
