#pragma once

#include "analysis/bubbles.hpp"
#include "analysis/series.hpp"
#include "io/case_files.hpp"
#include "io/table.hpp"

namespace ebullio::detail {

/// Writes a run's tables, snapshots and checkpoints when they are due. Every call is collective.
class Recorder {
public:
  Recorder(Solver& solver, Path folder, FileDigests digests);

  /// Drops what lies past the solver's step, which a resumed run writes again, and opens the tables.
  void open(bool resumed);
  [[nodiscard]] bool anything_due() const;
  void record();
  void write_checkpoint();
  void write_snapshot();
  /// heaters.csv: the greatest temperature or flux that each side of a cell is given.
  void write_heaters();

  /// From series.csv: the heat that has gone in or out through surfaces, whichever is more, in lattice units.
  [[nodiscard]] double heat_passed() const;

  /// All that a checkpoint holds.
  std::vector<SavedField> saved_fields();
  [[nodiscard]] const Series& series() const { return series_; }

  double analysis_seconds = 0, output_seconds = 0;
  int lost_seeds = 0; ///< see end_site_cycles()

private:
  /// A run's last step gets a row and a snapshot even between intervals.
  [[nodiscard]] bool is_due_or_last(std::int64_t interval, const std::optional<double>& seconds) const;

  Solver& solver_;
  Path folder_;
  FileDigests digests_;
  Series series_;
  BubbleTracker tracker_;
  std::optional<Table> series_table_, bubble_table_, site_table_;
  std::optional<std::int64_t> checkpointed_;
};

} // namespace ebullio::detail
