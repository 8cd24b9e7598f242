#include "ebullio/solver/sweep_plan.hpp"

#include "ebullio/solver/link_rules.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

namespace ebullio::detail {
namespace {

/// Rows are cut only where x is shared among ranks: the ends then wait for messages, and the middle need not.
Segments cut_rows(const Partition& partition, const PackedRow& row, int element_bytes) {
  // With one lane the ends are whole cache lines, so that the middle starts on one.
  const int unit = row.lanes == 1 ? Layout::line_bytes / element_bytes : 1;
  const int last = row.spot(row.cells - 1).pack / unit * unit;
  std::set cuts{0, row.packs};
  if (partition.decomposition.blocks[0] > 1 && row.packs > 2 * unit) {
    cuts.insert({unit, last, std::min(last + unit, row.packs)});
  }
  return {partition.dims(), partition.block, {cuts.begin(), cuts.end()}};
}

std::int64_t scratch_offset(int dims, const PackedRow& row, int field, Spot spot) {
  return offset_among_ghosts(ScratchSlots(dims).place(field), row.lanes, row.ghosted_pitch, spot.pack) + spot.lane;
}

/// A rule, for the cell that reads its target.
struct CellLink {
  Index3 reader;
  LinkRule rule;
  int lane;
  std::int64_t offset; ///< of the target in its row of scratch, as that cell's pack sees it
};

/// Goes over the links twice: to learn what depends on what, and, once rows have their scratch, for addresses.
class Planner {
public:
  Planner(SweepPlan& plan, const Geometry& geometry, const StateLayout& state, int element_bytes)
      : plan_(plan), geometry_(geometry), block_(geometry.partition.block), dims_(geometry.partition.dims()),
        state_(state), element_bytes_(element_bytes), segments_(cut_rows(geometry.partition, state.row, element_bytes)),
        needs_(segments_.count()), extras_(2 * std::int64_t{state.row.lanes}) {}

  void run() {
    for (int segment = 0; segment < segments_.count(); ++segment) {
      for (const CellLink& link : links_of(segment)) {
        note_needs(segment, link.rule);
      }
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
    const std::int64_t row_size = ScratchSlots(dims_).count * state_.row.ghosted_pitch;
    const Schedule schedule(segments_, needs_, choose_sweep_shape(block_, row_size * element_bytes_));
    const std::int64_t line = Layout::line_bytes / element_bytes_;
    const std::int64_t first_row = (extras_ / line + 2) * line;
    plan_.scratch_size = first_row + schedule.scratch_rows * row_size + 2 * line;
    row_address_ = [=, segments = segments_, rows = schedule.scratch_row](const Index3& cell) {
      return first_row + rows[segments.row(cell)] * row_size;
    };
    plan_.scratch_address = [row_address = row_address_, state = state_, dims = dims_](const Item& item) {
      const Spot spot = state.row.spot(item.cell[0] - state.corner[0]);
      return row_address(item.cell) + scratch_offset(dims, state.row, item.field, spot);
    };
    for (int part = 0; part < sweep_part_count; ++part) {
      for (const Schedule::Phase& phase : schedule.parts[part]) {
        plan_.parts[part].push_back(add_phase(phase));
      }
    }
  }

private:
  [[nodiscard]] Box row_of(int segment) const {
    const auto [part, y, z] = segments_.grid().cell(segment);
    return {{block_.low[0], y, z}, {block_.high[0], y + 1, z + 1}};
  }

  [[nodiscard]] bool is_needless(const LinkRule& rule) const {
    return rule.scale == 1 && rule.weight == 0 && rule.face < 0 && rule.source.field == rule.target.field &&
           is_wrapped(block_, state_.row, rule.target.cell, rule.source.cell);
  }

  /// In the order of their targets in memory, field by field, so that runs can form.
  [[nodiscard]] std::vector<CellLink> links_of(int segment) const {
    std::vector<CellLink> links;
    Index3 reader{};
    const std::function<void(const LinkRule&)> keep = [&](const LinkRule& rule) {
      if (!is_needless(rule)) {
        Spot seen = state_.row.spot(reader[0] - block_.low[0]);
        seen.pack += rule.target.cell[0] - reader[0];
        links.push_back({reader, rule, seen.lane, scratch_offset(dims_, state_.row, rule.target.field, seen)});
      }
    };
    for_each_around(row_of(segment), geometry_.plain_interior(), [&](const Index3& cell) {
      reader = cell;
      if (segments_.parts() == 1 || segments_.of(cell) == segment) {
        for_each_link(geometry_, cell, keep);
      }
    });
    const auto order = [](const CellLink& link) {
      const Item& target = link.rule.target;
      return std::tuple(target.field, target.cell[2], target.cell[1], link.offset);
    };
    std::sort(links.begin(), links.end(), [&](const auto& a, const auto& b) { return order(a) < order(b); });
    return links;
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

  [[nodiscard]] SingleLink resolve(const CellLink& link) const {
    const LinkRule& rule = link.rule;
    const std::int64_t one = link.lane;
    const std::int64_t zero = state_.row.lanes + link.lane;
    std::int64_t addend = one;
    if (rule.addend == LinkRule::Addend::item) {
      addend = source_address(rule.other);
    } else if (rule.addend == LinkRule::Addend::heating) {
      addend = heated_.at({rule.target.cell, rule.target.field});
    }
    return {
        {{row_address_(rule.target.cell) + link.offset, source_address(rule.source), addend, rule.scale, rule.weight},
         rule.face >= 0 ? plan_.scratch_address({link.reader, opposite(rule.target.field)}) : zero,
         rule.is_outlet ? resistances_.at(rule.target.cell) : zero,
         0},
        rule.face};
  }

  void add_links(int segment) {
    std::vector<SingleLink> links;
    for (const CellLink& link : links_of(segment)) {
      const std::int64_t target = link.offset * segments_.row_count() + segments_.row(link.rule.target.cell);
      if (!link.rule.is_shared || written_by_lane_.insert(target).second) {
        links.push_back(resolve(link));
      }
    }
    plan_.links.add(links, state_.row.lanes);
  }

  [[nodiscard]] bool near_solid(const Schedule::Step& step) const {
    bool found = false;
    const Box cells = row_of(step.segment);
    for (int axis = 0; axis < (step.stage == Stage::stream ? dims_ : 1) && !geometry_.all_fluid(); ++axis) {
      for_each_in({shifted(cells.low, axis, -1), shifted(cells.high, axis, 1)},
                  [&](const Index3& place) { found = found || geometry_.kind_at(place) != fluid_cell; });
    }
    return found;
  }

  RowTask make_task(const Schedule::Step& step) {
    const Index3 first = row_of(step.segment).low;
    const int part = segments_.grid().cell(step.segment)[0];
    const auto [x, y, z] = first - block_.low;
    RowTask task{{state_.moments_at(y, z), state_.psi_at(y, z)},
                 {},
                 geometry_.partition.domain().index(first),
                 {},
                 {plan_.links.counts(), {}},
                 segments_.cuts[part],
                 segments_.cuts[part + 1],
                 step.stage,
                 near_solid(step)};
    for (int i = 0; i < 9; ++i) {
      const bool is_read = step.stage == Stage::stream && (dims_ == 3 || i / 3 == 1);
      task.scratch[i] = row_address_(is_read ? first + Index3{0, i % 3 - 1, i / 3 - 1} : first);
    }
    if (step.stage == Stage::stream) {
      add_links(step.segment);
    }
    task.links.end = plan_.links.counts();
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
      std::optional<RowAddress> next;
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
  StateLayout state_;
  int element_bytes_;
  Segments segments_;
  std::vector<SegmentNeeds> needs_;
  std::function<std::int64_t(const Index3&)> row_address_;
  std::vector<Item> requests_;
  std::map<std::pair<Index3, int>, std::int64_t> imports_, heated_;
  std::map<Index3, std::int64_t> resistances_;
  std::unordered_set<std::int64_t> written_by_lane_;
  std::int64_t extras_;
};

} // namespace

SweepPlan::SweepPlan(const Geometry& geometry, const StateLayout& state, int element_bytes) : ghosts(geometry, state) {
  Planner(*this, geometry, state, element_bytes).run();
}

} // namespace ebullio::detail
