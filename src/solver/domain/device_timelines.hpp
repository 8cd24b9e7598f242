#pragma once

#include "grid/loops.hpp"
#include "solver/domain/prescribed.hpp"

#include <map>

namespace ebullio::detail {

/// Keeps values on the device in step with their timelines.
class DeviceTimelines {
public:
  struct Entry {
    std::int64_t target;
    int first_knot, knots;
    double scale, offset;
  };

  DeviceTimelines() = default;
  explicit DeviceTimelines(const PrescribedList& list) {
    std::map<const Timeline*, int> first_knots;
    std::vector<double> steps;
    std::vector<double> values;
    std::vector<Entry> entries;
    for (const auto& [target, prescribed] : list) {
      const Timeline& timeline = *prescribed.timeline;
      const auto [place, is_new] = first_knots.emplace(&timeline, static_cast<int>(steps.size()));
      if (is_new) {
        steps.insert(steps.end(), timeline.steps.begin(), timeline.steps.end());
        values.insert(values.end(), timeline.values.begin(), timeline.values.end());
      }
      entries.push_back(
          {target, place->second, static_cast<int>(timeline.steps.size()), prescribed.scale, prescribed.offset});
    }
    entries_ = DeviceView("timelines", entries);
    steps_ = DeviceView("timeline_steps", steps);
    values_ = DeviceView("timeline_values", values);
  }

  template <class T> void apply(DeviceView<T> target, double time) const {
    const auto entries = entries_;
    const auto steps = steps_;
    const auto values = values_;
    parallel_for(
        "ebullio::boundary::timelines", entries.size(),
        KOKKOS_LAMBDA(std::int64_t i) {
          const Entry& entry = entries(i);
          const double level = interpolate(&steps(entry.first_knot), &values(entry.first_knot), entry.knots, time);
          target(entry.target) = static_cast<T>(entry.scale * level + entry.offset);
        },
        15);
  }

private:
  DeviceView<Entry> entries_;
  DeviceView<double> steps_, values_;
};

} // namespace ebullio::detail
