#include "solver/plan/step_plan.hpp"

#include "grid/tuning.hpp"
#include "platform/machine.hpp"
#include "solver/plan/link_planner.hpp"
#include "solver/plan/prefetch_plan.hpp"

#include <algorithm>
#include <set>

namespace ebullio::detail {
namespace {

/// Rows are cut only where x is shared among ranks: the ends then wait for messages, and the middle need not.
Segments cut_rows(const Partition& partition, const PackedRow& row, int element_bytes) {
  // With one lane the ends are whole cache lines, so that the middle starts on one.
  const int unit = row.lanes == 1 ? Layout::line_bytes / element_bytes : 1;
  const int last = row.position(row.cells - 1).pack / unit * unit;
  std::set cuts{0, row.packs};
  if (partition.decomposition.blocks[0] > 1 && row.packs > 2 * unit) {
    cuts.insert({unit, last, std::min(last + unit, row.packs)});
  }
  return {partition.dims(), partition.block, {cuts.begin(), cuts.end()}};
}

class Planner {
public:
  Planner(StepPlan& plan, const Geometry& geometry, const StepRules& rules, const StateLayout& state)
      : plan_(plan), geometry_(geometry), block_(geometry.partition.block), dims_(geometry.partition.dims()),
        state_(state), segments_(plan.scratch.segments), links_(plan, geometry, rules), streamed_(segments_.count()) {}

  void run(int element_bytes, int tile_rows) {
    tile_rows_ = tile_rows;
    std::vector<SegmentNeeds> needs = links_.find_needs();
    for (const Index3& place : plan_.ghosts.late_places) {
      for_each_in(Box{place, place + Index3{1, 1, 1}}.grown(dims_, 1), [&](const Index3& cell) {
        if (block_.contains(cell)) {
          needs[segments_.of(cell)].awaits_halo = true;
        }
      });
    }
    ScratchLayout& scratch = plan_.scratch;
    TileShape shape = tile_shape(block_, tile_rows);
    shape.upright_axis = geometry_.partition.decomposition.upright_axis;
    const Schedule schedule(segments_, needs, shape);
    const std::int64_t line = Layout::line_bytes / element_bytes;
    scratch.rows = schedule.scratch_row;
    scratch.first_row = (links_.extras() / line + 2) * line;
    scratch.size = scratch.first_row + schedule.scratch_rows * scratch.row_size() + 2 * line;
    for (int part = 0; part < step_part_count; ++part) {
      for (const Schedule::Wave& wave : schedule.parts[part]) {
        plan_.parts[part].push_back(add_wave(wave));
      }
    }
    if (plan_.fused) {
      plan_.fused->finish(segments_, needs, plan_.tasks, plan_.links);
    }
  }

private:
  [[nodiscard]] bool near_solid(const Schedule::Step& step) const {
    bool found = false;
    const Box cells = segments_.whole_row(step.segment);
    bool is_uniform = !geometry_.has_wall_nodes();
    for_each_in(geometry_.has_solids() ? cells : Box{},
                [&](const Index3& cell) { is_uniform = is_uniform && !geometry_.is_beside_solid_surface(cell); });
    if (is_uniform) {
      found = geometry_.solid_at(cells.low) >= 0;
    } else {
      for_each_in(cells.grown(dims_, 1),
                  [&](const Index3& place) { found = found || geometry_.kind_at(place) != fluid_cell; });
    }
    if (step.stage == Stage::stream && geometry_.has_jets()) {
      geometry_.for_each_beside_surface(
          cells, [&](const Index3& cell) { found = found || is_beside_rough_surface(geometry_, cell); });
    }
    return found;
  }

  [[nodiscard]] unsigned faces_of(const Box& row) const {
    const Box& domain = geometry_.partition.domain();
    unsigned faces = 0;
    for (int face = 0; face < 2 * dims_; ++face) {
      const bool touches = face % 2 == 0 ? row.low[face / 2] == 0 : row.high[face / 2] == domain.high[face / 2];
      faces |=
          touches && !kind_of(geometry_.description.boundary[face]).wraps() ? 1U << static_cast<unsigned>(face) : 0;
    }
    return faces;
  }

  /// The slow part of a task, which threads can work out side by side.
  struct Surroundings {
    bool near_solid = false;
    std::vector<LinkPlanner::CellLink> links;
  };

  [[nodiscard]] Surroundings survey(const Schedule::Step& step) const {
    return {state_.has_kinds && near_solid(step),
            step.stage == Stage::stream ? links_.links_of(step.segment) : std::vector<LinkPlanner::CellLink>{}};
  }

  RowTask make_task(const Schedule::Step& step, const Surroundings& around) {
    const Index3 first = segments_.whole_row(step.segment).low;
    const int part = segments_.grid().cell(step.segment)[0];
    const auto [x, y, z] = first - block_.low;
    RowTask task{{state_.own_at(y, z), state_.haloed_at(y, z), z * block_.size(1) + y,
                  faces_of(segments_.whole_row(step.segment))},
                 {},
                 geometry_.partition.domain().index(first),
                 {},
                 {plan_.links.counts(), {}},
                 segments_.cuts[part],
                 segments_.cuts[part + 1],
                 step.stage,
                 around.near_solid};
    for (int i = 0; i < 9; ++i) {
      const bool is_read = step.stage == Stage::stream && (dims_ == 3 || i / 3 == 1);
      task.scratch[i] = plan_.scratch.row_address(is_read ? first + Index3{0, i % 3 - 1, i / 3 - 1} : first);
    }
    links_.add_links(around.links);
    task.links.end = plan_.links.counts();
    return task;
  }

  /// A row of another worker in the same wave may not have streamed yet, so it does not count.
  [[nodiscard]] std::uint8_t streamed_below(int segment, const std::vector<bool>& streamed) const {
    const Box grid = segments_.grid();
    unsigned axes = 0;
    for (int axis = 1; axis < dims_; ++axis) {
      const Index3 below = shifted(grid.cell(segment), axis, -1);
      axes |= grid.contains(below) && streamed[grid.index(below)] ? 1U << static_cast<unsigned>(axis) : 0;
    }
    return static_cast<std::uint8_t>(axes);
  }

  TaskWave add_wave(const Schedule::Wave& workers) {
    TaskWave wave;
    auto& tasks = plan_.tasks;
    const std::vector<bool> streamed_before = streamed_;
    for (const auto& steps : workers) {
      const auto first = static_cast<int>(tasks.size());
      wave.worker_begin.push_back(first);
      links_.start_worker();
      std::vector<bool> streamed = streamed_before;
      const auto add_task = [&](std::int64_t i, const Surroundings& around) {
        RowTask& task = tasks.emplace_back(make_task(steps[i], around));
        if (task.stage == Stage::stream) {
          task.streamed_below = streamed_below(steps[i].segment, streamed);
          streamed[steps[i].segment] = streamed_[steps[i].segment] = true;
        }
        if (wave.batches.empty() || wave.batches.back().stage != task.stage) {
          wave.batches.push_back({task.stage, static_cast<int>(tasks.size()) - 1, 0, 0, task.links});
        }
        TaskBatch& batch = wave.batches.back();
        ++batch.count;
        batch.width = std::max(batch.width, task.end - task.begin);
        batch.links.end = task.links.end;
      };
      make_then_use(
          geometry_.threads(), static_cast<std::int64_t>(steps.size()), block_.size(0),
          [&](std::int64_t i) { return survey(steps[i]); }, add_task);
      if (!backend_is_gpu()) {
        plan_prefetches(tasks, first, tile_rows_, plan_.scratch.row_size());
      }
    }
    wave.worker_begin.push_back(static_cast<int>(tasks.size()));
    return wave;
  }

  StepPlan& plan_;
  const Geometry& geometry_;
  Box block_;
  int dims_, tile_rows_ = 0;
  StateLayout state_;
  const Segments& segments_;
  LinkPlanner links_;
  std::vector<bool> streamed_; ///< by segment, so far
};

} // namespace

StepPlan::StepPlan(const Geometry& geometry, const StepRules& rules, const StateLayout& state, int element_bytes,
                   const std::optional<Ring>& ring)
    : ghosts(geometry, rules, state), scratch{cut_rows(geometry.partition, state.row, element_bytes),
                                              state.row,
                                              rules.scratch,
                                              {}} {
  if (ring) {
    fused.emplace(geometry, *ring);
  }
  Planner(*this, geometry, rules, state).run(element_bytes, choose_tile_rows(geometry.partition.block));
}

} // namespace ebullio::detail
