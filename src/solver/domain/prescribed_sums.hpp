#pragma once

#include "solver/domain/prescribed.hpp"

#include <map>
#include <mutex>
#include <set>
#include <tuple>

namespace ebullio::detail {

/// Adds values that follow different timelines, and keeps the timelines of the sums alive.
class PrescribedSums {
public:
  /// Threads may call this at once.
  Prescribed find(const Prescribed& first, const Prescribed& second) {
    if (!second.varies() && first) {
      return first.plus(second.at(0));
    }
    if (!first.varies()) {
      return second.plus(first.at(0));
    }
    static std::mutex finding;
    const std::lock_guard lock(finding);
    const auto [entry, is_new] = known_.try_emplace({first.timeline, first.scale, second.timeline, second.scale});
    Timeline& sum = entry->second;
    if (is_new) {
      std::set knots(first.timeline->steps.begin(), first.timeline->steps.end());
      knots.insert(second.timeline->steps.begin(), second.timeline->steps.end());
      sum.steps.assign(knots.begin(), knots.end());
      sum.values.clear();
      for (const double step : knots) {
        sum.values.push_back(first.plus(-first.offset).at(step) + second.plus(-second.offset).at(step));
      }
    }
    return {&sum, 1, first.offset + second.offset};
  }

private:
  std::map<std::tuple<const Timeline*, double, const Timeline*, double>, Timeline> known_;
};

} // namespace ebullio::detail
