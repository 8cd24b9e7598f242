#pragma once
// Applies LinkTables to the scratch.

#include "grid/prefetch.hpp"
#include "platform/fixed_sum.hpp"
#include "solver/plan/link_tables.hpp"
#include "solver/plan/row_task.hpp"

namespace ebullio::detail {

template <class Real> struct Links {
  Real* scratch;
  std::int64_t size;
  const CopyLink* copies;
  const BounceBackLink* bounce_backs;
  const OpenLink* open_links;
  const LinkRun* runs;
  std::int64_t* tallies;
  Real* ring = nullptr; ///< in the fused step, where the addresses that are negative lie

  template <class V> EBULLIO_INLINE void copy(const CopyLink& link) const { write(link.target, read<V>(link.source)); }

  template <class V> EBULLIO_INLINE void bounce_back(const BounceBackLink& link) const {
    write(link.target, Real(link.scale) * read<V>(link.source) + Real(link.weight) * read<V>(link.addend));
  }

  template <class V> EBULLIO_INLINE void cross_open_face(const OpenLink& link) const {
    const V leaving = read<V>(link.leaving);
    const V free = read<V>(link.bounce_back.source) + Real(link.bounce_back.weight) * read<V>(link.bounce_back.addend);
    const V arriving = free + read<V>(link.resistance) * (leaving - free);
    write(link.bounce_back.target, arriving);
    std::int64_t gained = 0;
    for (int k = 0; k < lane_count<V>; ++k) {
      gained += to_fixed(double{lane(arriving, k)} - double{lane(leaving, k)});
    }
    tallies[link.tally] += gained;
  }

  void apply_run(const LinkRun& run) const {
    const auto along = [&](const auto& apply) {
      OpenLink link = run.first;
      const LinkSteps steps = run.steps;
      for (int left = run.count; left > 0; --left, link = link.moved(steps)) {
        apply(link);
      }
    };
    if (run.kind == LinkKind::copy) {
      along([&](const OpenLink& link) { copy<Pack<Real>>({link.bounce_back.target, link.bounce_back.source}); });
    } else if (run.kind == LinkKind::bounce_back) {
      along([&](const OpenLink& link) { bounce_back<Pack<Real>>(link.bounce_back); });
    } else {
      along([&](const OpenLink& link) { cross_open_face<Pack<Real>>(link); });
    }
  }

  void apply_all(const LinkRanges& ranges) const {
    for (std::int64_t i = ranges.begin.copies; i < ranges.end.copies; ++i) {
      copy<Real>(copies[i]);
    }
    for (std::int64_t i = ranges.begin.bounce_backs; i < ranges.end.bounce_backs; ++i) {
      bounce_back<Real>(bounce_backs[i]);
    }
    for (std::int64_t i = ranges.begin.open_links; i < ranges.end.open_links; ++i) {
      cross_open_face<Real>(open_links[i]);
    }
    for (std::int64_t i = ranges.begin.runs; i < ranges.end.runs; ++i) {
      apply_run(runs[i]);
    }
  }

  /// Only the start of a long list, which the processor then follows.
  void prefetch_all(const LinkRanges& ranges) const {
    const auto start_of = [&](const auto* list, std::int64_t LinkCounts::*which) {
      prefetch_bytes(list + ranges.begin.*which, list + lesser(ranges.end.*which, ranges.begin.*which + 32));
    };
    start_of(copies, &LinkCounts::copies);
    start_of(bounce_backs, &LinkCounts::bounce_backs);
    start_of(open_links, &LinkCounts::open_links);
    start_of(runs, &LinkCounts::runs);
  }

  /// For a GPU, which has no runs.
  EBULLIO_INLINE void apply_one(const LinkRanges& ranges, std::int64_t index) const {
    const std::int64_t among_copies = ranges.begin.copies + index;
    const std::int64_t among_bounce_backs = among_copies - ranges.end.copies + ranges.begin.bounce_backs;
    if (among_copies < ranges.end.copies) {
      copy<Real>(copies[among_copies]);
    } else if (among_bounce_backs < ranges.end.bounce_backs) {
      bounce_back<Real>(bounce_backs[among_bounce_backs]);
    } else {
      cross_open_face<Real>(open_links[among_bounce_backs - ranges.end.bounce_backs + ranges.begin.open_links]);
    }
  }

  [[nodiscard]] EBULLIO_INLINE Real* at(std::int64_t address, [[maybe_unused]] int lanes) const {
    EBULLIO_ASSERT((address >= 0 || ring != nullptr) && address + lanes <= size);
    return gpu_loops && address < 0 ? ring + ~address : scratch + address;
  }
  template <class V> [[nodiscard]] EBULLIO_INLINE V read(std::int64_t address) const {
    return load<V>(at(address, lane_count<V>));
  }
  template <class V> EBULLIO_INLINE void write(std::int64_t address, V value) const {
    store(at(address, lane_count<V>), value);
  }
};

} // namespace ebullio::detail
