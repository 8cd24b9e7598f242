#include "ebullio/grid/schedule.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ebullio::detail {

int Segments::of(const Index3& cell) const {
  const auto part =
      std::upper_bound(cuts.begin(), cuts.end(), (cell[0] - block.low[0]) % cuts.back()) - cuts.begin() - 1;
  return static_cast<int>(grid().index({static_cast<int>(part), cell[1], cell[2]}));
}

Box Segments::whole_row(int segment) const {
  const auto [part, y, z] = grid().cell(segment);
  return {{block.low[0], y, z}, {block.high[0], y + 1, z + 1}};
}

int Segments::row(const Index3& cell) const {
  const Box padded = block.grown(dims, 1);
  return (cell[2] - padded.low[2]) * padded.size(1) + cell[1] - padded.low[1];
}

int Segments::row_count() const { return block.grown(dims, 1).size(1) * block.grown(dims, 1).size(2); }

namespace {

using Lanes = std::vector<std::vector<int>>;
constexpr int no_lane = -1;
constexpr int several_lanes = -2;

void claim(int& user, int lane) { user = user == no_lane || user == lane ? lane : several_lanes; }

Lanes deal(const std::vector<int>& segments, int lanes) {
  Lanes dealt(lanes);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    dealt[i * lanes / segments.size()].push_back(segments[i]);
  }
  return dealt;
}

/// Puts the steps in order.
class Sequencer {
public:
  Sequencer(const Segments& segments, const std::vector<SegmentNeeds>& needs, const SweepShape& shape)
      : segments_(segments), needs_(needs), shape_(shape), collided_(segments.count()) {}

  /// The segments that must have collided before this one streams. They include all that read its state.
  template <class Visit> void for_each_source(int segment, const Visit& visit) const {
    const Box grid = segments_.grid();
    const Index3 place = grid.cell(segment);
    // All parts of the rows around: the first pack of a row is next to the last.
    for_each_in({{0, place[1] - 1, place[2] - 1}, {grid.size(0), place[1] + 2, place[2] + 2}}, [&](const Index3& near) {
      if (grid.contains(near)) {
        visit(static_cast<int>(grid.index(near)));
      }
    });
    std::for_each(needs_[segment].far.begin(), needs_[segment].far.end(), visit);
  }

  /// Each lane takes a strip of a slab of planes, cut for the shortest seams, and goes through it tile by tile.
  [[nodiscard]] std::vector<int> sweep_order() const {
    const Box grid = segments_.grid();
    const auto seam_rows = [&](int slabs) {
      return std::int64_t{slabs - 1} * grid.size(1) + std::int64_t{shape_.lanes / slabs - 1} * grid.size(2);
    };
    int slabs = 1;
    for (int tried = 2; tried <= std::min(shape_.lanes, grid.size(2)); ++tried) {
      slabs = shape_.lanes % tried == 0 && seam_rows(tried) <= seam_rows(slabs) ? tried : slabs;
    }
    const int strips = shape_.lanes / slabs;
    const int tiles = strips * ((grid.size(1) - 1) / strips / shape_.tile_rows + 1);
    std::vector<int> order;
    for (int slab = 0; slab < slabs; ++slab) {
      for (int tile = 0; tile < tiles; ++tile) {
        for_each_in(grid.piece(2, slab, slabs).piece(1, tile, tiles),
                    [&](const Index3& place) { order.push_back(static_cast<int>(grid.index(place))); });
      }
    }
    return order;
  }

  /// First collides `early` and whatever two lanes both need; then each lane needs nothing from another.
  std::vector<Schedule::Phase> plan(std::vector<int> early, const Lanes& streams) {
    std::vector<int> user(segments_.count(), no_lane);
    for (int lane = 0; lane < shape_.lanes; ++lane) {
      for (const int segment : streams[lane]) {
        for_each_source(segment, [&](int source) { claim(user[source], lane); });
      }
    }
    for (int segment = 0; segment < segments_.count(); ++segment) {
      if (user[segment] == several_lanes) {
        early.push_back(segment);
      }
    }
    early.erase(std::remove_if(early.begin(), early.end(), [&](int segment) { return !first_collision(segment); }),
                early.end());
    Schedule::Phase seams(shape_.lanes);
    Schedule::Phase bulk(shape_.lanes);
    const Lanes seam_lanes = deal(early, shape_.lanes);
    for (int lane = 0; lane < shape_.lanes; ++lane) {
      for (const int segment : seam_lanes[lane]) {
        seams[lane].push_back({Stage::collide, segment});
      }
      bulk[lane] = interleave(streams[lane]);
    }
    std::vector<Schedule::Phase> phases;
    for (Schedule::Phase* phase : {&seams, &bulk}) {
      if (std::any_of(phase->begin(), phase->end(), [](const auto& steps) { return !steps.empty(); })) {
        phases.push_back(std::move(*phase));
      }
    }
    return phases;
  }

private:
  bool first_collision(int segment) { return std::exchange(collided_[segment], 1) == 0; }

  std::vector<Schedule::Step> interleave(const std::vector<int>& streams) {
    std::vector<Schedule::Step> steps;
    for (std::size_t begin = 0; begin < streams.size(); begin += shape_.batch) {
      const std::size_t end = std::min(streams.size(), begin + shape_.batch);
      for (std::size_t i = begin; i < end; ++i) {
        for_each_source(streams[i], [&](int source) {
          if (first_collision(source)) {
            steps.push_back({Stage::collide, source});
          }
        });
      }
      for (std::size_t i = begin; i < end; ++i) {
        steps.push_back({Stage::stream, streams[i]});
      }
    }
    return steps;
  }

  const Segments& segments_;
  const std::vector<SegmentNeeds>& needs_;
  SweepShape shape_;
  std::vector<std::uint8_t> collided_;
};

/// Gives each row a scratch row from its first use to its last, as a compiler gives out registers.
class ScratchAllocator {
public:
  ScratchAllocator(Schedule& schedule, const Segments& segments, const std::vector<SegmentNeeds>& needs)
      : schedule_(schedule), segments_(segments), needs_(needs), uses_(segments.row_count()) {}

  void run() {
    schedule_.scratch_row.assign(segments_.row_count(), -1);
    for (const auto& part : schedule_.parts) {
      for (const auto& phase : part) {
        for_each_use(phase, [&](int row, int /*lane*/) { ++uses_[row]; });
      }
    }
    for_each_export([&](int row) { ++uses_[row]; });
    for (int part = 0; part < sweep_part_count; ++part) {
      for (const auto& phase : schedule_.parts[part]) {
        allocate(phase);
      }
      if (part == before_links) {
        for_each_export([&](int row) { release(row, free_); });
      }
    }
  }

private:
  [[nodiscard]] int row_of(int segment) const { return segments_.row(segments_.grid().cell(segment)); }

  template <class Visit> void for_each_export(const Visit& visit) const {
    for (int segment = 0; segment < segments_.count(); ++segment) {
      if (needs_[segment].is_exported) {
        visit(row_of(segment));
      }
    }
  }

  template <class Visit> void for_each_row(const Schedule::Step& step, const Visit& visit) const {
    if (step.stage == Stage::collide) {
      visit(row_of(step.segment));
      return;
    }
    const Index3 place = segments_.grid().cell(step.segment);
    const int reach = segments_.dims == 3 ? 1 : 0;
    for_each_in({place - Index3{0, 1, reach}, place + Index3{1, 2, reach + 1}},
                [&](const Index3& near) { visit(segments_.row(near)); });
    for (const int source : needs_[step.segment].far) {
      visit(row_of(source));
    }
  }

  template <class Visit> void for_each_use(const Schedule::Phase& phase, const Visit& visit) const {
    for (std::size_t lane = 0; lane < phase.size(); ++lane) {
      for (const auto& step : phase[lane]) {
        for_each_row(step, [&](int row) { visit(row, static_cast<int>(lane)); });
      }
    }
  }

  void acquire(int row, std::vector<int>& preferred) {
    int& slot = schedule_.scratch_row[row];
    std::vector<int>& pool = preferred.empty() ? free_ : preferred;
    if (slot < 0 && pool.empty()) {
      slot = schedule_.scratch_rows++;
    } else if (slot < 0) {
      slot = pool.back();
      pool.pop_back();
    }
  }

  void release(int row, std::vector<int>& pool) {
    if (--uses_[row] == 0) {
      pool.push_back(schedule_.scratch_row[row]);
    }
  }

  /// A lane reuses only what it alone has finished with. The rest is free when the phase ends.
  void allocate(const Schedule::Phase& phase) {
    std::vector<int> user(segments_.row_count(), no_lane);
    for_each_use(phase, [&](int row, int lane) { claim(user[row], lane); });
    std::vector<int> afterwards;
    for (const auto& steps : phase) {
      std::vector<int> own;
      std::vector<int> after_batch;
      for (const auto& step : steps) {
        if (step.stage == Stage::collide) {
          own.insert(own.end(), after_batch.begin(), after_batch.end());
          after_batch.clear();
        }
        for_each_row(step, [&](int row) {
          const bool shared = user[row] == several_lanes;
          acquire(row, shared ? free_ : own);
          release(row, shared ? afterwards : after_batch);
        });
      }
      afterwards.insert(afterwards.end(), own.begin(), own.end());
      afterwards.insert(afterwards.end(), after_batch.begin(), after_batch.end());
    }
    free_.insert(free_.end(), afterwards.begin(), afterwards.end());
  }

  Schedule& schedule_;
  const Segments& segments_;
  const std::vector<SegmentNeeds>& needs_;
  std::vector<int> uses_, free_;
};

} // namespace

Schedule::Schedule(const Segments& segments, const std::vector<SegmentNeeds>& needs, const SweepShape& shape) {
  Sequencer sequencer(segments, needs, shape);
  const std::vector<int> order = sequencer.sweep_order();
  const auto pick = [&](const auto& wanted) {
    std::vector<int> picked;
    std::copy_if(order.begin(), order.end(), std::back_inserter(picked), [&](int s) { return wanted(needs[s]); });
    return picked;
  };
  const bool has_halo = !pick([](const SegmentNeeds& n) { return n.awaits_halo; }).empty();

  // A third of each lane's work hides the halo; the rest hides the links, which are larger.
  Lanes first(shape.lanes);
  Lanes rest(shape.lanes);
  const Lanes lanes = deal(pick([](const SegmentNeeds& n) { return !n.awaits_links; }), shape.lanes);
  for (int lane = 0; lane < shape.lanes; ++lane) {
    for (const int segment : lanes[lane]) {
      bool ready = has_halo && 3 * first[lane].size() < lanes[lane].size();
      sequencer.for_each_source(segment, [&](int source) { ready = ready && !needs[source].awaits_halo; });
      (ready ? first : rest)[lane].push_back(segment);
    }
  }
  // Where rows are cut, none can stream before the halo is in, but their middles can collide.
  const bool rows_are_cut = segments.parts() > 1;
  const Lanes none(shape.lanes);
  parts[during_halo] =
      sequencer.plan(pick([&](const SegmentNeeds& n) { return rows_are_cut && !n.awaits_halo; }), first);
  parts[before_links] = sequencer.plan(pick([](const SegmentNeeds& n) { return n.is_exported; }), none);
  parts[during_links] = sequencer.plan({}, rest);
  parts[after_links] =
      sequencer.plan({}, deal(pick([](const SegmentNeeds& n) { return n.awaits_links; }), shape.lanes));
  ScratchAllocator(*this, segments, needs).run();
}

} // namespace ebullio::detail
