#pragma once

#include "grid/schedule.hpp"
#include "solver/plan/link_tables.hpp"

namespace ebullio::detail {

/// Which entries of each list of links come before a streaming.
struct LinkRanges {
  LinkCounts begin, end;

  /// Of single links.
  [[nodiscard]] EBULLIO_INLINE std::int64_t count() const {
    return end.copies - begin.copies + end.bounce_backs - begin.bounce_backs + end.open_links - begin.open_links;
  }
};

/// Where a row begins in the state: among the fields without a halo, and in the first one with.
struct RowAddress {
  std::int64_t own, haloed;
  int number = 0;     ///< among the rows of the block
  unsigned faces = 0; ///< a bit for each face that the row touches, unless that face is periodic
};

/// Memory that has left the cache and that a later task reads: half a row of scratch, or about as much of the state.
struct ColdStretch {
  std::int64_t address = 0; ///< 0 if there is none
  bool is_state = false;
};

/// A step of a Schedule, with all that its kernel needs.
struct RowTask {
  RowAddress state;
  RowAddress ahead;               ///< the row to prefetch
  std::int64_t first_cell;        ///< the row's place in the domain, for fault reports
  Array<std::int64_t, 9> scratch; ///< the addresses of the scratch rows around it, with y varying first
  LinkRanges links;
  int begin, end; ///< packs
  Stage stage;
  bool near_solid;
  std::uint8_t streamed_below = 0; ///< a bit for y and for z, if the row before it along that axis has streamed
  ColdStretch cold{};
};

/// Consecutive tasks of one stage, none of which depends on another.
struct TaskBatch {
  Stage stage;
  int first, count, width;
  LinkRanges links;
};

/// A Schedule::Wave: the tasks of each worker on a CPU, or the same as batches on a GPU.
struct TaskWave {
  std::vector<int> worker_begin;
  std::vector<TaskBatch> batches;
};

} // namespace ebullio::detail
