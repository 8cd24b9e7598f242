#include "grid/schedule.hpp"

#include <algorithm>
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

using WorkLists = std::vector<std::vector<int>>;
constexpr int no_worker = -1;
constexpr int several_workers = -2;

void claim(int& user, int worker) { user = user == no_worker || user == worker ? worker : several_workers; }

WorkLists deal(const std::vector<int>& segments, int workers) {
  WorkLists dealt(workers);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    dealt[i * workers / segments.size()].push_back(segments[i]);
  }
  return dealt;
}

/// Puts the steps in order.
class Sequencer {
public:
  Sequencer(const Segments& segments, const std::vector<SegmentNeeds>& needs, const TileShape& shape)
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

  /// Each worker takes a strip of a slab of planes, cut for the shortest seams, and goes through it tile by tile.
  /// A seam across the upright axis counts for more, since it parts the busy rows from the idle ones.
  [[nodiscard]] std::vector<int> tile_order() const {
    const Box grid = segments_.grid();
    const auto seam_rows = [&](int slabs) {
      const auto weight = [&](int axis) { return std::int64_t{axis == shape_.upright_axis ? 8 : 1}; };
      return weight(2) * (slabs - 1) * grid.size(1) + weight(1) * (shape_.workers / slabs - 1) * grid.size(2);
    };
    int slabs = 1;
    for (int tried = 2; tried <= std::min(shape_.workers, grid.size(2)); ++tried) {
      slabs = shape_.workers % tried == 0 && seam_rows(tried) <= seam_rows(slabs) ? tried : slabs;
    }
    const int strips = shape_.workers / slabs;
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

  /// First collides `early` and whatever two workers both need; then each worker needs nothing from another.
  std::vector<Schedule::Wave> plan(std::vector<int> early, const WorkLists& streams) {
    std::vector<int> user(segments_.count(), no_worker);
    for (int worker = 0; worker < shape_.workers; ++worker) {
      for (const int segment : streams[worker]) {
        for_each_source(segment, [&](int source) { claim(user[source], worker); });
      }
    }
    for (int segment = 0; segment < segments_.count(); ++segment) {
      if (user[segment] == several_workers) {
        early.push_back(segment);
      }
    }
    early.erase(std::remove_if(early.begin(), early.end(), [&](int segment) { return !first_collision(segment); }),
                early.end());
    Schedule::Wave seams(shape_.workers);
    Schedule::Wave bulk(shape_.workers);
    const WorkLists seam_lists = deal(early, shape_.workers);
    for (int worker = 0; worker < shape_.workers; ++worker) {
      for (const int segment : seam_lists[worker]) {
        seams[worker].push_back({Stage::collide, segment});
      }
      bulk[worker] = interleave(streams[worker]);
    }
    std::vector<Schedule::Wave> waves;
    for (Schedule::Wave* wave : {&seams, &bulk}) {
      if (std::any_of(wave->begin(), wave->end(), [](const auto& steps) { return !steps.empty(); })) {
        waves.push_back(std::move(*wave));
      }
    }
    return waves;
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
  TileShape shape_;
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
      for (const auto& wave : part) {
        for_each_use(wave, [&](int row, int /*worker*/) { ++uses_[row]; });
      }
    }
    for_each_export([&](int row) { ++uses_[row]; });
    for (int part = 0; part < step_part_count; ++part) {
      for (const auto& wave : schedule_.parts[part]) {
        allocate(wave);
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

  template <class Visit> void for_each_use(const Schedule::Wave& wave, const Visit& visit) const {
    for (std::size_t worker = 0; worker < wave.size(); ++worker) {
      for (const auto& step : wave[worker]) {
        for_each_row(step, [&](int row) { visit(row, static_cast<int>(worker)); });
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

  /// A worker reuses only what it alone has finished with. The rest is free when the wave ends.
  void allocate(const Schedule::Wave& wave) {
    std::vector<int> user(segments_.row_count(), no_worker);
    for_each_use(wave, [&](int row, int worker) { claim(user[row], worker); });
    std::vector<int> afterwards;
    for (const auto& steps : wave) {
      std::vector<int> own;
      std::vector<int> after_batch;
      for (const auto& step : steps) {
        if (step.stage == Stage::collide) {
          own.insert(own.end(), after_batch.begin(), after_batch.end());
          after_batch.clear();
        }
        for_each_row(step, [&](int row) {
          const bool shared = user[row] == several_workers;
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

Schedule::Schedule(const Segments& segments, const std::vector<SegmentNeeds>& needs, const TileShape& shape) {
  Sequencer sequencer(segments, needs, shape);
  const std::vector<int> order = sequencer.tile_order();
  const auto pick = [&](const auto& wanted) {
    std::vector<int> picked;
    std::copy_if(order.begin(), order.end(), std::back_inserter(picked), [&](int s) { return wanted(needs[s]); });
    return picked;
  };
  const bool has_halo = !pick([](const SegmentNeeds& n) { return n.awaits_halo; }).empty();

  // A third of each worker's work hides the halo; the rest hides the links, which are larger.
  WorkLists first(shape.workers);
  WorkLists rest(shape.workers);
  const WorkLists workers = deal(pick([](const SegmentNeeds& n) { return !n.awaits_links; }), shape.workers);
  for (int worker = 0; worker < shape.workers; ++worker) {
    for (const int segment : workers[worker]) {
      bool ready = has_halo && 3 * first[worker].size() < workers[worker].size();
      sequencer.for_each_source(segment, [&](int source) { ready = ready && !needs[source].awaits_halo; });
      (ready ? first : rest)[worker].push_back(segment);
    }
  }
  // Where rows are cut, none can stream before the halo is in, but their middles can collide.
  const bool rows_are_cut = segments.parts() > 1;
  const WorkLists none(shape.workers);
  parts[during_halo] =
      sequencer.plan(pick([&](const SegmentNeeds& n) { return rows_are_cut && !n.awaits_halo; }), first);
  parts[before_links] = sequencer.plan(pick([](const SegmentNeeds& n) { return n.is_exported; }), none);
  parts[during_links] = sequencer.plan({}, rest);
  parts[after_links] =
      sequencer.plan({}, deal(pick([](const SegmentNeeds& n) { return n.awaits_links; }), shape.workers));
  ScratchAllocator(*this, segments, needs).run();
}

} // namespace ebullio::detail
