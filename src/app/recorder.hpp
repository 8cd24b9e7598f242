#pragma once

#include "driver/driver.hpp"
#include "io/case_files.hpp"
#include "io/table.hpp"

namespace ebullio::detail {

/// Writes a run's tables, snapshots and checkpoints when they are due. Every call is collective.
class Recorder {
public:
  Recorder(Driver& driver, Path folder, FileDigests digests);

  /// Drops what lies past the solver's step, which a resumed run writes again, and opens the tables.
  void open(bool resumed);
  /// Adds the rows to the tables, and writes the snapshot and the checkpoint of this step if it has them.
  void record(const Rows& rows);
  void write_checkpoint();
  void write_snapshot();
  /// heaters.csv: the greatest temperature or flux that each side of a cell is given.
  void write_heaters();

  /// From series.csv: the heat that has gone in or out through surfaces, whichever is more, in lattice units.
  [[nodiscard]] double heat_passed() const;

  double output_seconds = 0;

private:
  void add_rows(const Rows& rows);

  Driver& driver_;
  Solver& solver_;
  Path folder_;
  FileDigests digests_;
  std::optional<Table> series_table_, bubble_table_, site_table_;
  std::optional<std::int64_t> checkpointed_;
};

} // namespace ebullio::detail
