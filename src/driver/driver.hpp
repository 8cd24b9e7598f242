#pragma once
// The loop of a run: its steps, its checks of health, and its rows. The program, `bench`, the library and Python all
// go through it, and differ only in where they put the rows.

#include "analysis/bubbles.hpp"
#include "analysis/series.hpp"

namespace ebullio::detail {

/// What one step adds to the tables.
struct Rows {
  std::vector<double> series;                   ///< after `step`; empty if no row is due
  std::vector<BubbleEvent> bubbles;             ///< in the case's units
  std::vector<std::vector<double>> site_cycles; ///< see site_columns()
};

/// Every call that is not const is collective.
class Driver {
public:
  Driver(const Case& description, const Properties& properties, const Partition& partition);

  /// It is given the rows of each step at which the run was found healthy, and returns whether to go on.
  using AtCheck = std::function<bool(const Rows&)>;
  /// Takes that many steps, unless it is told to stop. It checks at every step that has an output, at the case's end,
  /// and after the last step. Throws if the run has diverged, before any rows of that step.
  void advance(std::int64_t count, const AtCheck& at_check);

  /// Those of the state that the solver starts from.
  Rows first_rows();
  /// Tracks the bubbles now, unless that has been done at this step.
  void track_bubbles(Rows& rows);

  /// Whether the last step was the one that reached the case's end. The library may step on beyond it.
  [[nodiscard]] bool has_just_ended() const { return has_just_ended_; }
  /// The end gets a row and a snapshot even between intervals.
  [[nodiscard]] bool is_series_due() const;
  [[nodiscard]] bool is_snapshot_due() const;
  [[nodiscard]] bool are_bubbles_due() const;
  [[nodiscard]] bool is_checkpoint_due() const;

  /// All that a checkpoint holds.
  std::vector<SavedField> saved_fields();

  Solver solver;
  Series series;
  double analysis_seconds = 0;

private:
  Rows due_rows();
  [[nodiscard]] const Case::Output& output() const { return solver.description().output; }

  BubbleTracker tracker_;
  std::optional<std::int64_t> tracked_at_;
  bool has_just_ended_ = false;
};

} // namespace ebullio::detail
