#pragma once

#include "driver/driver.hpp"
#include "io/checkpoint_header.hpp"
#include "io/table.hpp"
#include "io/xdmf.hpp"

namespace ebullio::detail {

/// Writes a run's tables, snapshots and checkpoints when they are due. Every call is collective.
class Recorder {
public:
  Recorder(Driver& driver, Path folder, Origin origin);

  /// Reads the tables of a resumed run, and throws if they have lost rows. It changes nothing in the folder.
  void take_up(const std::optional<CheckpointHeader>& resumed, bool may_lack_tables);
  /// Drops what lies past the solver's step, which a resumed run writes again, and opens the tables.
  void open();
  /// Returns once all that it has written is on the disk.
  void close();
  /// Adds the rows to the tables, and writes the snapshot and the checkpoint of this step if it has them.
  void record(const Rows& rows);
  void write_checkpoint();
  void write_snapshot();
  /// heaters.csv: the greatest temperature or flux that each side of a cell is given.
  void write_heaters();

  /// By the name of each table, on the root.
  [[nodiscard]] std::map<std::string, std::int64_t> row_counts();
  /// When the last checkpoint was written, or else when the tables were opened. See clock_seconds().
  [[nodiscard]] double last_saved() const { return last_saved_; }
  /// By the rows of the series: the heat that has gone in or out through surfaces, whichever is more, in lattice units.
  [[nodiscard]] double heat_passed() const;

  double output_seconds = 0;

private:
  void add_rows(const Rows& rows);
  void count_heat(std::int64_t step, const std::vector<double>& row);
  [[nodiscard]] std::int64_t last_kept(std::int64_t interval, const std::optional<double>& seconds) const;
  [[nodiscard]] std::vector<Table*> tables();
  void require_rows(const Table& table, const TableRows& written, std::int64_t last_kept_step) const;
  void sync();

  Driver& driver_;
  Solver& solver_;
  Path folder_;
  Origin origin_;
  std::optional<Table> series_table_, bubble_table_, site_table_;
  std::optional<XdmfList> snapshot_list_;
  std::vector<std::int64_t> unsynced_snapshots_;
  std::optional<std::int64_t> checkpointed_;
  double last_saved_ = 0;

  std::vector<std::size_t> heat_columns_;
  std::optional<std::size_t> time_column_;
  std::optional<double> last_row_time_;
  std::array<double, 2> heat_passed_{}; ///< in and out
};

} // namespace ebullio::detail
