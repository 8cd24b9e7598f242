#include "ebullio/solver/sweep_plan.hpp"

#include "ebullio/solver/link_rules.hpp"
#include "ebullio/solver/slots.hpp"

#include <algorithm>
#include <unordered_set>

namespace ebullio::detail {
namespace {

/// Rows are cut only where x is shared among ranks: the ends then wait for messages, and the middle need not.
Segments cut_rows(const Partition& partition, int element_bytes) {
  const int length = partition.block.size(0);
  const int line = Layout::line_bytes / element_bytes;
  if (partition.decomposition.blocks[0] == 1 || length <= 2 * line) {
    return {partition.dims(), partition.block, {0, length}};
  }
  return {partition.dims(), partition.block, {0, line, (length - 1) / line * line, length}};
}

/// Goes over the links twice: to learn what depends on what, and, once rows have their scratch, for addresses.
class Planner {
public:
  Planner(SweepPlan& plan, const Geometry& geometry, const Layout& state, int element_bytes)
      : plan_(plan), geometry_(geometry), block_(geometry.partition.block), dims_(geometry.partition.dims()),
        state_(state), element_bytes_(element_bytes), segments_(cut_rows(geometry.partition, element_bytes)),
        needs_(segments_.count()) {}

  void run() {
    for (int segment = 0; segment < segments_.count(); ++segment) {
      for_each_link_of(segment, [&](const Index3& /*cell*/, const LinkRule& rule) { note_needs(segment, rule); });
    }
    for (const Index3& place : plan_.ghosts.late_places) {
      for_each_in(Box{place, place + Index3{1, 1, 1}}.grown(dims_, 1), [&](const Index3& cell) {
        if (block_.contains(cell)) {
          needs_[segments_.of(cell)].awaits_halo = true;
        }
      });
    }
    for (const Item& offer : plan_.link_pattern.emplace(geometry_.partition, requests_).offers) {
      needs_[segments_.of(offer.cell)].is_exported = true;
    }
    const std::int64_t row_size = ScratchSlots(dims_).count * state_.pitch;
    const Schedule schedule(segments_, needs_, choose_sweep_shape(block_, row_size * element_bytes_));
    const std::int64_t line = Layout::line_bytes / element_bytes_;
    const std::int64_t first_row = (extras_ / line + 2) * line;
    plan_.scratch_size = first_row + schedule.scratch_rows * row_size + 2 * line;
    plan_.scratch_address = [=, segments = segments_, rows = schedule.scratch_row,
                             pitch = state_.pitch](const Item& item) {
      return first_row + rows[segments.row(item.cell)] * row_size + item.field * pitch + item.cell[0] -
             segments.block.low[0];
    };
    for (int part = 0; part < sweep_part_count; ++part) {
      for (const Schedule::Phase& phase : schedule.parts[part]) {
        plan_.parts[part].push_back(add_phase(phase));
      }
    }
  }

private:
  [[nodiscard]] Box cells_of(int segment) const {
    const auto [part, y, z] = segments_.grid().cell(segment);
    return {{block_.low[0] + segments_.cuts[part], y, z}, {block_.low[0] + segments_.cuts[part + 1], y + 1, z + 1}};
  }

  template <class Visit> void for_each_link_of(int segment, const Visit& visit) const {
    Index3 reader{};
    const std::function<void(const LinkRule&)> forward = [&](const LinkRule& rule) { visit(reader, rule); };
    for_each_around(cells_of(segment), geometry_.plain_interior(), [&](const Index3& cell) {
      reader = cell;
      for_each_link(geometry_, cell, forward);
    });
  }

  void note_needs(int segment, const LinkRule& rule) {
    SegmentNeeds& needs = needs_[segment];
    const auto reads = [&](const Item& item) {
      if (!block_.contains(item.cell)) {
        needs.awaits_links = true;
        if (imports_.emplace(std::pair{item.cell, item.field}, extras_).second) {
          requests_.push_back(item);
          plan_.link_targets.push_back(extras_++);
        }
      } else if (const int source = segments_.of(item.cell);
                 source != segment && std::find(needs.far.begin(), needs.far.end(), source) == needs.far.end()) {
        needs.far.push_back(source);
      }
    };
    reads(rule.source);
    if (rule.addend == LinkRule::Addend::item) {
      reads(rule.other);
    } else if (rule.addend == LinkRule::Addend::heating) {
      heated_[{rule.target.cell, rule.target.field}] = extras_;
      plan_.face_heaters.emplace_back(extras_++, rule.heating);
    } else if (rule.is_outlet && resistances_.emplace(rule.target.cell, extras_).second) {
      plan_.ghosts.add_outlet(rule.target.cell, extras_++);
    }
  }

  [[nodiscard]] std::int64_t source_address(const Item& item) const {
    return block_.contains(item.cell) ? plan_.scratch_address(item) : imports_.at({item.cell, item.field});
  }

  [[nodiscard]] std::int64_t addend_address(const LinkRule& rule) const {
    switch (rule.addend) {
    case LinkRule::Addend::item:
      return source_address(rule.other);
    case LinkRule::Addend::heating:
      return heated_.at({rule.target.cell, rule.target.field});

    default:
      return 0;
    }
  }

  void add_link(const Index3& cell, const LinkRule& rule) {
    const std::int64_t target = state_.address(rule.target.cell) * 32 + rule.target.field;
    if (rule.is_shared && !written_by_lane_.insert(target).second) {
      return;
    }
    const MixLink mix{plan_.scratch_address(rule.target), source_address(rule.source), addend_address(rule), rule.scale,
                      rule.weight};
    if (rule.face >= 0) {
      plan_.passages.push_back({mix, plan_.scratch_address({cell, opposite(rule.target.field)}),
                                rule.is_outlet ? resistances_.at(rule.target.cell) : 1});
      plan_.passage_faces.push_back(static_cast<std::uint8_t>(rule.face));
    } else if (rule.scale == 1 && rule.weight == 0) {
      plan_.copies.push_back({mix.target, mix.source});
    } else {
      plan_.mixes.push_back(mix);
    }
  }

  [[nodiscard]] Array<std::int64_t, 3> link_counts() const {
    return {{static_cast<std::int64_t>(plan_.copies.size()), static_cast<std::int64_t>(plan_.mixes.size()),
             static_cast<std::int64_t>(plan_.passages.size())}};
  }

  [[nodiscard]] bool near_solid(const Schedule::Step& step) const {
    bool found = false;
    const Box cells = cells_of(step.segment);
    for (int axis = 0; axis < (step.stage == Stage::stream ? dims_ : 1) && !geometry_.all_fluid(); ++axis) {
      for_each_in({shifted(cells.low, axis, -1), shifted(cells.high, axis, 1)},
                  [&](const Index3& place) { found = found || geometry_.kind_at(place) != fluid_cell; });
    }
    return found;
  }

  RowTask make_task(const Schedule::Step& step) {
    const Box cells = cells_of(step.segment);
    const Index3 first{block_.low[0], cells.low[1], cells.low[2]};
    RowTask task{state_.address(first),
                 state_.address(first),
                 geometry_.partition.domain().index(first),
                 {},
                 {link_counts(), {}},
                 cells.low[0] - first[0],
                 cells.high[0] - first[0],
                 step.stage,
                 near_solid(step)};
    for (int i = 0; i < 9; ++i) {
      const bool is_read = step.stage == Stage::stream && (dims_ == 3 || i / 3 == 1);
      task.scratch[i] = plan_.scratch_address({is_read ? first + Index3{0, i % 3 - 1, i / 3 - 1} : first, 0});
    }
    if (step.stage == Stage::stream) {
      for_each_link_of(step.segment, [&](const Index3& cell, const LinkRule& rule) { add_link(cell, rule); });
    }
    task.links.end = link_counts();
    return task;
  }

  TaskPhase add_phase(const Schedule::Phase& lanes) {
    TaskPhase phase;
    auto& tasks = plan_.tasks;
    for (const auto& steps : lanes) {
      const auto first = static_cast<int>(tasks.size());
      phase.lane_begin.push_back(first);
      written_by_lane_.clear();
      for (const Schedule::Step& step : steps) {
        const RowTask& task = tasks.emplace_back(make_task(step));
        if (phase.batches.empty() || phase.batches.back().stage != task.stage) {
          phase.batches.push_back({task.stage, static_cast<int>(tasks.size()) - 1, 0, 0, task.links});
        }
        TaskBatch& batch = phase.batches.back();
        ++batch.count;
        batch.width = std::max(batch.width, task.end - task.begin);
        batch.links.end = task.links.end;
      }
      // Each task prefetches for the next collision, which is the first to read its row.
      std::optional<std::int64_t> next;
      for (auto task = tasks.rbegin(); task != tasks.rend() - first; ++task) {
        task->ahead = next.value_or(task->state);
        next = task->stage == Stage::collide ? task->state : next;
      }
    }
    phase.lane_begin.push_back(static_cast<int>(tasks.size()));
    return phase;
  }

  SweepPlan& plan_;
  const Geometry& geometry_;
  Box block_;
  int dims_;
  Layout state_;
  int element_bytes_;
  Segments segments_;
  std::vector<SegmentNeeds> needs_;
  std::vector<Item> requests_;
  std::map<std::pair<Index3, int>, std::int64_t> imports_, heated_;
  std::map<Index3, std::int64_t> resistances_;
  std::unordered_set<std::int64_t> written_by_lane_;
  std::int64_t extras_ = 2;
};

} // namespace

SweepPlan::SweepPlan(const Geometry& geometry, const Layout& state, int element_bytes) : ghosts(geometry, state) {
  Planner(*this, geometry, state, element_bytes).run();
}

} // namespace ebullio::detail
