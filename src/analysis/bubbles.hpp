#pragma once

#include "analysis/vapor_runs.hpp"

namespace ebullio::detail {

struct BubbleEvent {
  bool is_departure; ///< or else a nucleation
  double diameter;
  Vec3 centre;
};

/// A region of vapor where there was none has nucleated. One that touches no wall, and lies mostly where
/// vapor did touch one, has departed.
class BubbleTracker {
public:
  explicit BubbleTracker(Solver& solver);

  /// What has happened since the last call, in cells. Vapor that is there at step 0 is no event. Collective.
  std::vector<BubbleEvent> track();
  SavedField saved_field() { return vapor_.saved_history(); }

private:
  /// Whether free vapor lay near that point at the last look. Collective.
  [[nodiscard]] bool was_free_vapor_near(const Vec3& point) const;

  Solver& solver_;
  VaporRuns vapor_;
};

} // namespace ebullio::detail
