#pragma once

#include "ebullio/grid/loops.hpp"
#include "ebullio/solver/heating.hpp"

#include <map>

namespace ebullio::detail {

/// Keeps values on the device in step with their timelines.
class Heaters {
public:
  struct Entry {
    std::int64_t target;
    int first_knot, knots;
    double scale, offset;
  };

  Heaters() = default;
  explicit Heaters(const HeaterList& list) {
    std::map<const Timeline*, int> first_knots;
    std::vector<double> steps;
    std::vector<double> values;
    std::vector<Entry> entries;
    for (const auto& [target, heating] : list) {
      const Timeline& timeline = *heating.timeline;
      const auto [place, is_new] = first_knots.emplace(&timeline, static_cast<int>(steps.size()));
      if (is_new) {
        steps.insert(steps.end(), timeline.steps.begin(), timeline.steps.end());
        values.insert(values.end(), timeline.values.begin(), timeline.values.end());
      }
      entries.push_back(
          {target, place->second, static_cast<int>(timeline.steps.size()), heating.scale, heating.offset});
    }
    entries_ = View("heaters", entries);
    steps_ = View("heater_steps", steps);
    values_ = View("heater_values", values);
  }

  template <class T> void apply(T* target, std::int64_t step) const {
    const Entry* entries = entries_.data();
    const double* steps = steps_.data();
    const double* values = values_.data();
    for_each(
        "ebullio::boundary::heaters", entries_.size(),
        KOKKOS_LAMBDA(std::int64_t i) {
          const Entry& entry = entries[i];
          const double level =
              interpolate(steps + entry.first_knot, values + entry.first_knot, entry.knots, static_cast<double>(step));
          target[entry.target] = static_cast<T>(entry.scale * level + entry.offset);
        },
        15);
  }

private:
  View<Entry> entries_;
  View<double> steps_, values_;
};

} // namespace ebullio::detail
