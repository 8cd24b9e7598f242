#include "driver/driver.hpp"

#include "analysis/health.hpp"
#include "analysis/site_cycles.hpp"
#include "ebullio/error.hpp"
#include "platform/machine.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

namespace ebullio::detail {

Driver::Driver(const Case& description, const Properties& properties, const Partition& partition)
    : solver(description, properties, partition), series(solver), tracker_(solver) {}

void Driver::advance(std::int64_t count, const AtCheck& at_check) {
  // Kernels note a fault at once, but asking for it stalls a GPU and makes ranks meet.
  const int interval = solver.partition().ranks.size() == 1 && !backend_is_gpu() ? 1 : 20;
  for (; count > 0; --count) {
    const bool had_ended = solver.has_ended();
    solver.step();
    has_just_ended_ = !had_ended && solver.has_ended();
    const bool has_output = is_series_due() || are_bubbles_due() || is_snapshot_due() || is_checkpoint_due();
    if (solver.steps() % interval != 0 && !has_output && !has_just_ended_ && count > 1) {
      continue;
    }
    if (const auto fault = solver.first_fault()) {
      throw Error(Status::diverged, explain(*fault, solver.description(), solver.properties()));
    }
    if (!at_check(due_rows())) {
      return;
    }
  }
}

Rows Driver::first_rows() {
  has_just_ended_ = solver.has_ended();
  return due_rows();
}

Rows Driver::due_rows() {
  Rows rows;
  if (is_series_due()) {
    const ProfileRegion region("ebullio::analysis::series");
    const Stopwatch watch(analysis_seconds);
    rows.series = series.measure();
  }
  if (are_bubbles_due()) {
    track_bubbles(rows);
  }
  return rows;
}

void Driver::track_bubbles(Rows& rows) {
  if (std::exchange(tracked_at_, solver.steps()) == solver.steps()) {
    return;
  }
  const ProfileRegion region("ebullio::analysis::bubbles");
  const Stopwatch watch(analysis_seconds);
  rows.bubbles = tracker_.track();
  rows.site_cycles = end_site_cycles(solver, rows.bubbles);
  const double length = solver.properties().units.length;
  for (auto& [is_departure, diameter, centre] : rows.bubbles) {
    diameter *= length;
    centre = {centre[0] * length, centre[1] * length, centre[2] * length};
  }
}

bool Driver::is_series_due() const {
  return solver.is_due(output().series_every, output().series_time) || (output().series_every > 0 && has_just_ended_);
}

bool Driver::is_snapshot_due() const {
  return solver.is_due(output().fields_every, output().fields_time) || (output().fields_every > 0 && has_just_ended_);
}

bool Driver::are_bubbles_due() const { return solver.is_due(output().bubbles_every, output().bubbles_time); }

bool Driver::is_checkpoint_due() const {
  return solver.steps() > 0 && solver.is_due(output().checkpoint_every, output().checkpoint_time);
}

std::vector<SavedField> Driver::saved_fields() {
  auto fields = solver.saved_fields();
  fields.push_back(tracker_.saved_field());
  return fields;
}

} // namespace ebullio::detail
