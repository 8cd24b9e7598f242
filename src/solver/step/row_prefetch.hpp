#pragma once
// What a CPU fetches for later tasks while it works on a row. Every pass takes a share of that, by its cost. Memory is
// then busy all the time, and no burst of prefetches holds up the loads from cache.

#include "grid/prefetch.hpp"
#include "solver/plan/row_task.hpp"
#include "solver/plan/state_layout.hpp"

namespace ebullio::detail {

template <class Step> class RowPrefetch {
  using Real = typename Step::Real;
  using Declared = typename Step::Declared;

public:
  EBULLIO_INLINE RowPrefetch(const Real* state, const Real* scratch, const StateLayout& layout, const RowTask& task)
      : next_row_(state + task.ahead.own),
        next_neighbour_(state + task.ahead.haloed + (Declared::dims == 3 ? layout.haloed_plane : 0) +
                        layout.row.ghosted_pitch),
        cold_(task.cold.address > 0 ? (task.cold.is_state ? state : scratch) + task.cold.address : nullptr),
        to_next_field_(layout.haloed_size) {
    if (task.stage == Stage::stream) { // the collision has fetched the first fields
      next_row_ += std::int64_t{fields_after(Step::Collision::cost)} * lanes * (task.end - task.begin);
    }
  }

  /// The share of one pack, in the pass whose cost runs from `Before` to `After`.
  template <int Before, int After> EBULLIO_INLINE void fetch(std::int64_t pack) {
    fetch_fields<fields_after(After) - fields_after(Before)>(next_row_);
    if (cold_after(After) > cold_after(Before) && cold_ != nullptr) {
      fetch_fields<cold_after(After) - cold_after(Before)>(cold_);
    }
    for (int field = 0; field < (Before == 0 && After > 0 ? haloed : 0); ++field) {
      prefetch(next_neighbour_ + field * to_next_field_ + pack * lanes);
    }
  }

private:
  static constexpr int lanes = lane_count<Pack<Real>>;
  static constexpr int haloed = Declared::state.haloed;
  static constexpr int own_fields = Declared::state.count - haloed;
  static constexpr int half_of_scratch = (Declared::scratch.count + 2) / 2;

  EBULLIO_INLINE static constexpr int fields_after(int cost) {
    return own_fields * cost / (Step::Collision::cost + Step::Streaming::cost);
  }

  /// A collision takes one ColdStretch, and a streaming another.
  EBULLIO_INLINE static constexpr int cold_after(int cost) {
    constexpr int colliding = Step::Collision::cost;
    return cost <= colliding ? half_of_scratch * cost / colliding
                             : half_of_scratch + half_of_scratch * (cost - colliding) / Step::Streaming::cost;
  }

  template <int Fields> EBULLIO_INLINE static void fetch_fields(const Real*& from) {
    EBULLIO_UNROLL
    for (int at = 0; at < Fields * lanes; at += Layout::line_bytes / int{sizeof(Real)}) {
      prefetch(from + at);
    }
    from += Fields * lanes;
  }

  const Real* next_row_;       ///< of the state, which the next collision is the first to read
  const Real* next_neighbour_; ///< of the rows that it reads, the one that no collision has read yet
  const Real* cold_;
  std::int64_t to_next_field_;
};

} // namespace ebullio::detail
