#pragma once
// What lies outside the open faces of a physical case: liquid under vapor, at rest under their own weight. It is found
// from the initial state, and so does not depend on which phase the case names first.

#include "solver/domain/contacts.hpp"
#include "solver/domain/run_state.hpp"

namespace ebullio::detail {

class Outside {
public:
  /// Levels that stand for one phase alone.
  static constexpr double all_liquid = 1e30, all_vapor = -1e30;

  /// `share` gives the liquid's share of any fluid cell of the block. Collective.
  static Outside of_state(const Geometry& geometry, const std::vector<Contact>& contacts,
                          const std::function<double(const Index3&)>& share);

  Outside(const Geometry& geometry, double surface_level, SurfaceField shares_at_start);

  /// The phase whose weight is left out of the state's pressure. Along a periodic axis that pressure bears it.
  [[nodiscard]] Phase resting_phase() const { return level == all_liquid ? Phase::liquid : Phase::vapor; }

  /// The state's pressure on an open face, between a place beyond it and the cell that the place stands for.
  [[nodiscard]] double pressure(const Index3& place) const;

  /// The least and the greatest share of liquid in what enters through a side. Within them it is the cell's own.
  [[nodiscard]] std::pair<double, double> entering(const Contact& side) const;

  double level; ///< the height of the liquid's surface
  /// By side: the liquid's share at the start, where that was not the outside's. So a layer that meets a face goes on
  /// beyond it, for as long as it lasts there.
  SurfaceField at_start;

private:
  [[nodiscard]] double height_of(const Vec3& point) const;
  [[nodiscard]] double share_at(const Vec3& point) const;
  /// Of the liquid's surface, from the sums of the shares and of the cells at each height.
  [[nodiscard]] double fit_level(const std::vector<FixedSum>& shares, const std::vector<FixedSum>& cells) const;

  const Geometry* geometry_;
  Vec3 up_{}; ///< against the part of gravity that no periodic axis takes; zero if there is none
  double gravity_ = 0, bottom_ = 0, top_ = 0;
};

} // namespace ebullio::detail
