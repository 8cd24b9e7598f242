#include "app/recorder.hpp"

#include "analysis/site_cycles.hpp"
#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "io/checkpoint.hpp"
#include "io/output_folder.hpp"
#include "io/own_files.hpp"
#include "io/snapshot.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

#include <nlohmann/json.hpp>

namespace ebullio::detail {

Recorder::Recorder(Driver& driver, Path folder, Origin origin)
    : driver_(driver), solver_(driver.solver), folder_(std::move(folder)), origin_(std::move(origin)) {
  const auto& columns = driver.series.columns();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    heat_columns_.insert(heat_columns_.end(), columns[i].rfind("heat_flow_", 0) == 0 ? 1 : 0, i);
    time_column_ = columns[i] == "time" ? i : time_column_;
  }
}

// An extended run keeps no trace of where it once ended.
std::int64_t Recorder::last_kept(std::int64_t interval, const std::optional<double>& seconds) const {
  const std::int64_t step = checkpointed_.value_or(-1);
  return interval == 0 || solver_.is_due(interval, seconds) || solver_.has_ended() ? step : step - 1;
}

void Recorder::require_rows(const Table& table, const TableRows& written, std::int64_t last_kept_step) const {
  const auto found = written.find(table.path().filename().string());
  if (found == written.end()) {
    return;
  }
  const auto [before, at] = found->second;
  const std::int64_t step = solver_.steps();
  if (table.row_count() - table.rows_at(step) != before || (last_kept_step == step && table.rows_at(step) < at)) {
    throw bad_input(
        "{}: this table has been changed: up to step {} it has {} rows, and the run wrote {}. Restore it. A run "
        "outside a study can also go on without them, if you move it aside",
        table.path().string(), step, table.row_count(), before + at);
  }
}

void Recorder::take_up(const std::optional<CheckpointHeader>& resumed, bool may_lack_tables) {
  const Case::Output& output = solver_.description().output;
  checkpointed_ = resumed ? std::optional(solver_.steps()) : std::nullopt;
  std::vector<std::string> bubble_columns{"event", "diameter", "x", "y", "z"};
  bubble_columns.insert(bubble_columns.end(), rules_of(solver_.description()).counts_seconds ? 1 : 0, "time");
  solver_.partition().ranks.on_root([&] {
    series_table_.emplace(folder_ / "series.csv", driver_.series.columns(),
                          last_kept(output.series_every, output.series_time),
                          [&](std::int64_t step, const std::vector<double>& row) { count_heat(step, row); });
    bubble_table_.emplace(folder_ / "bubbles.csv", bubble_columns, checkpointed_.value_or(-1));
    if (!solver_.sites().empty()) {
      site_table_.emplace(folder_ / "sites.csv", site_columns(), checkpointed_.value_or(-1));
    }
    for (const Table* table : tables()) {
      if (resumed && (!may_lack_tables || std::filesystem::exists(table->path()))) {
        require_rows(*table, resumed->rows,
                     table == &*series_table_ ? last_kept(output.series_every, output.series_time) : solver_.steps());
      }
    }
    for (const std::int64_t step : steps_of_files(folder_, snapshot_path)) {
      require_own_or_absent(snapshot_path(folder_, step));
    }
    require_own_or_absent(folder_ / "fields.xdmf");
  });
}

void Recorder::open() {
  const Case::Output& output = solver_.description().output;
  solver_.partition().ranks.on_root([&] {
    for (Table* table : tables()) {
      table->publish();
    }
    for (const std::int64_t step : steps_of_files(folder_, snapshot_path)) {
      if (step > last_kept(output.fields_every, output.fields_time)) {
        std::filesystem::remove(snapshot_path(folder_, step));
      }
    }
    snapshot_list_.emplace(folder_, solver_);
  });
  last_saved_ = clock_seconds();
}

std::vector<Table*> Recorder::tables() {
  std::vector<Table*> list{&series_table_.value(), &bubble_table_.value()};
  if (site_table_) {
    list.push_back(&*site_table_);
  }
  return list;
}

std::map<std::string, std::int64_t> Recorder::row_counts() {
  std::map<std::string, std::int64_t> counts;
  for (const Table* table : tables()) {
    counts[table->path().filename().string()] = table->row_count();
  }
  return counts;
}

void Recorder::sync() {
  for (const Table* table : tables()) {
    table->sync();
  }
  for (const std::int64_t step : std::exchange(unsynced_snapshots_, {})) {
    sync_file(snapshot_path(folder_, step));
  }
}

void Recorder::close() {
  const Stopwatch watch(output_seconds);
  solver_.partition().ranks.on_root([&] {
    sync();
    for (Table* table : tables()) {
      table->close();
    }
    snapshot_list_->close();
  });
}

void Recorder::record(const Rows& rows) {
  if (driver_.is_series_due() || driver_.are_bubbles_due()) {
    const ProfileRegion region("ebullio::output::tables");
    const Stopwatch watch(output_seconds);
    solver_.partition().ranks.on_root([&] { add_rows(rows); });
  }
  if (driver_.is_snapshot_due()) {
    write_snapshot();
  }
  if (driver_.is_checkpoint_due()) {
    write_checkpoint();
  }
}

void Recorder::add_rows(const Rows& rows) {
  const std::int64_t step = solver_.steps();
  if (!rows.series.empty()) {
    series_table_->add_row(step, csv_numbers(rows.series));
    count_heat(step, rows.series);
  }
  for (const auto& cycle : rows.site_cycles) {
    site_table_->add_row(step, csv_numbers(cycle));
  }
  for (const auto& [is_departure, diameter, centre] : rows.bubbles) {
    std::vector<double> numbers{diameter, centre[0], centre[1], centre[2]};
    numbers.insert(numbers.end(), rules_of(solver_.description()).counts_seconds ? 1 : 0, solver_.elapsed());
    bubble_table_->add_row(step, (is_departure ? "departure," : "nucleation,") + csv_numbers(numbers));
  }
}

void Recorder::count_heat(std::int64_t step, const std::vector<double>& row) {
  const double time = time_column_ ? row[*time_column_] : static_cast<double>(step);
  const double duration = time - std::exchange(last_row_time_, time).value_or(time);
  for (const std::size_t column : heat_columns_) {
    heat_passed_[row[column] > 0 ? 0 : 1] += std::abs(row[column] * duration);
  }
}

double Recorder::heat_passed() const {
  const Units& units = solver_.properties().units;
  return solver_.partition().ranks.maximum(std::max(heat_passed_[0], heat_passed_[1])) /
         (units.heat_capacity * units.volume(solver_.partition().dims()));
}

void Recorder::write_snapshot() {
  const ProfileRegion region("ebullio::output::snapshot");
  const Stopwatch watch(output_seconds);
  const std::int64_t step = detail::write_snapshot(folder_, solver_);
  solver_.partition().ranks.on_root([&] {
    unsynced_snapshots_.push_back(step);
    snapshot_list_->add(step);
  });
}

void Recorder::write_heaters() {
  const Properties& properties = solver_.properties();
  constexpr std::size_t columns = 5;
  std::vector<std::int64_t> numbers;
  for (const Contact& contact : solver_.contacts()) {
    const bool is_node = contact.kind == ContactKind::behind_wall_node;
    if (const Prescribed value = is_node ? solver_.geometry().fixed_temperature(contact.cell) : contact.value) {
      for (const double coordinate : middle_of(contact, solver_.partition().dims())) {
        numbers.push_back(bits_of(coordinate * properties.units.length));
      }
      const bool is_flux = contact.kind == ContactKind::heat_flux;
      numbers.push_back(bits_of(is_flux ? NAN : value.greatest() / properties.critical_temperature));
      numbers.push_back(bits_of(is_flux ? value.greatest() * properties.units.heat_flux() : NAN));
    }
  }
  numbers = solver_.partition().ranks.gather_all(numbers);
  solver_.partition().ranks.on_root([&] {
    std::string text = "x,y,z,temperature,heat_flux\n";
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      text += csv_numbers({from_bits(numbers[i])}) + ((i + 1) % columns == 0 ? "\n" : ",");
    }
    write_whole(folder_ / "heaters.csv", text);
  });
}

void Recorder::write_checkpoint() {
  if (checkpointed_ == solver_.steps()) {
    return;
  }
  const ProfileRegion region("ebullio::output::checkpoint");
  const Stopwatch watch(output_seconds);
  // The rows and snapshots that the checkpoint counts on must reach the disk before it does.
  std::string counted;
  solver_.partition().ranks.on_root([&] {
    sync();
    const Case::Output& output = solver_.description().output;
    TableRows rows;
    for (const Table* table : tables()) {
      const std::int64_t at = table->rows_at(solver_.steps());
      const bool stays = table != &*series_table_ || solver_.is_due(output.series_every, output.series_time);
      rows[table->path().filename().string()] = {table->row_count() - at, stays ? at : 0};
    }
    counted = nlohmann::json(rows).dump();
  });
  solver_.partition().ranks.broadcast(counted);
  detail::write_checkpoint(folder_ / "checkpoint.h5", solver_, driver_.saved_fields(), origin_,
                           nlohmann::json::parse(counted));
  checkpointed_ = solver_.steps();
  last_saved_ = clock_seconds();
}

} // namespace ebullio::detail
