#pragma once

#include "grid/loop_sequence.hpp"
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

  template <class T> struct Apply {
    DeviceView<Entry> entries;
    DeviceView<double> steps, values;
    DeviceView<T> target;
    double time;

    KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const {
      const Entry& entry = entries(i);
      const double level = interpolate(&steps(entry.first_knot), &values(entry.first_knot), entry.knots, time);
      target(entry.target) = static_cast<T>(entry.scale * level + entry.offset);
    }
  };

  template <class T> [[nodiscard]] Loop<Apply<T>> loop(const DeviceView<T>& target, double time) const {
    return {"ebullio::boundary::timelines", entries_.size(), {entries_, steps_, values_, target, time}, 15};
  }
  template <class T> void apply(const DeviceView<T>& target, double time) const { loop(target, time).run(); }

private:
  DeviceView<Entry> entries_;
  DeviceView<double> steps_, values_;
};

} // namespace ebullio::detail
