#include "app/recorder.hpp"

#include "analysis/site_cycles.hpp"
#include "case/rules.hpp"
#include "io/checkpoint.hpp"
#include "io/output_folder.hpp"
#include "io/snapshot.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

namespace ebullio::detail {

Recorder::Recorder(Driver& driver, Path folder, FileDigests digests)
    : driver_(driver), solver_(driver.solver), folder_(std::move(folder)), digests_(std::move(digests)) {}

void Recorder::open(bool resumed) {
  const Case::Output& output = solver_.description().output;
  const std::int64_t step = resumed ? solver_.steps() : -1;
  // An extended run keeps no trace of where it once ended.
  const auto last_kept = [&](std::int64_t interval, const std::optional<double>& seconds) {
    return interval == 0 || solver_.is_due(interval, seconds) || solver_.has_ended() ? step : step - 1;
  };
  std::vector<std::string> bubble_columns{"event", "diameter", "x", "y", "z"};
  bubble_columns.insert(bubble_columns.end(), rules_of(solver_.description()).counts_seconds ? 1 : 0, "time");
  solver_.partition().ranks.on_root([&] {
    series_table_.emplace(folder_ / "series.csv", driver_.series.columns(),
                          last_kept(output.series_every, output.series_time));
    bubble_table_.emplace(folder_ / "bubbles.csv", bubble_columns, step);
    if (!solver_.sites().empty()) {
      site_table_.emplace(folder_ / "sites.csv", site_columns(), step);
    }
    const auto snapshots = snapshot_steps(folder_);
    for (const std::int64_t saved : snapshots) {
      if (saved > last_kept(output.fields_every, output.fields_time)) {
        std::filesystem::remove(snapshot_path(folder_, saved));
      }
    }
    if (!snapshots.empty()) {
      write_xdmf(folder_, solver_);
    }
  });
  if (resumed) {
    checkpointed_ = step;
  }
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

double Recorder::heat_passed() const {
  std::array<double, 2> passed{};
  solver_.partition().ranks.on_root([&] {
    auto table = read_table(folder_ / "series.csv");
    const auto& times = table[table.count("time") > 0 ? "time" : "step"];
    for (const ReportedSurface& surface : driver_.series.surfaces()) {
      const auto& flows = table["heat_flow_" + surface.name];
      for (std::size_t i = 1; i < flows.size(); ++i) {
        const double heat = flows[i] * (times[i] - times[i - 1]);
        passed[heat > 0 ? 0 : 1] += std::abs(heat);
      }
    }
  });
  const Units& units = solver_.properties().units;
  return solver_.partition().ranks.maximum(std::max(passed[0], passed[1])) /
         (units.heat_capacity * units.volume(solver_.partition().dims()));
}

void Recorder::write_snapshot() {
  const ProfileRegion region("ebullio::output::snapshot");
  const Stopwatch watch(output_seconds);
  detail::write_snapshot(folder_, solver_);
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
  // The rows that the checkpoint counts on must reach the disk before it does.
  solver_.partition().ranks.on_root([&] {
    series_table_->sync();
    bubble_table_->sync();
    if (site_table_) {
      site_table_->sync();
    }
  });
  detail::write_checkpoint(folder_ / "checkpoint.h5", solver_, driver_.saved_fields(), digests_);
  checkpointed_ = solver_.steps();
}

} // namespace ebullio::detail
