#pragma once
// What lies outside the open faces of a case: liquid under vapor, at rest under their own weight. It is found
// from the initial state, and so does not depend on which phase the case names first.

#include "solver/domain/contacts.hpp"
#include "solver/domain/run_state.hpp"

namespace ebullio::detail {

class Outside {
public:
  /// Levels that stand for one phase alone.
  static constexpr double all_liquid = 1e30, all_vapor = -1e30;

  /// The liquid's share of any fluid cell of the block.
  using Shares = std::function<double(const Index3&)>;

  /// These three are collective.
  static Outside of_state(const Geometry& geometry, const std::vector<Contact>& contacts, const Shares& share);
  /// Its level alone.
  static double level_of(const Geometry& geometry, const std::vector<Contact>& contacts, const Shares& share);
  /// The level that fits the fluid inside the domain best.
  static double pool_level(const Geometry& geometry, const Shares& share);

  Outside(const Geometry& geometry, double surface_level, SurfaceField shares_at_start);

  /// Fills `at_start`. Collective.
  void note_start(const std::vector<Contact>& contacts, const Shares& share);

  /// The phase whose weight is left out of the state's pressure. Along a periodic axis that pressure bears it.
  [[nodiscard]] Phase resting_phase() const { return level == all_liquid ? Phase::liquid : Phase::vapor; }

  /// What stands on an open face, between a place beyond it and the cell that the place stands for.
  struct Column {
    double pressure;      ///< at its top
    double liquid, vapor; ///< their heights
    double to_top;        ///< of the domain
  };
  [[nodiscard]] Column column_over(const Index3& place) const;
  /// The phase field's pressure there.
  [[nodiscard]] double pressure(const Index3& place) const;

  /// The least and the greatest share of liquid in what enters through a side. Within them it is the cell's own.
  [[nodiscard]] std::pair<double, double> entering(const Contact& side) const;

  [[nodiscard]] double height_of(const Vec3& point) const;
  /// The part of gravity that no periodic axis takes.
  [[nodiscard]] double gravity() const { return gravity_; }

  double level; ///< the height of the liquid's surface
  /// By side: the liquid's share at the start, where that was not the outside's. So a layer that meets a face goes on
  /// beyond it, for as long as it lasts there.
  SurfaceField at_start;
  bool has_phase = true; ///< or else either may come in anywhere

private:
  [[nodiscard]] double share_at(const Vec3& point) const;
  /// Of the liquid's surface, from the cells that for_each_cell(visit) goes through. Collective.
  template <class Cells> [[nodiscard]] double fit_level(const Shares& share, const Cells& for_each_cell) const;

  const Geometry* geometry_;
  Vec3 up_{}; ///< against the part of gravity that no periodic axis takes; zero if there is none
  double gravity_ = 0, bottom_ = 0, top_ = 0;
};

} // namespace ebullio::detail
