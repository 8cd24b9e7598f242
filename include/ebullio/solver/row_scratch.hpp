#pragma once
// Reading and writing the scratch of a pack of cells, and reading that of their neighbours.

#include "ebullio/grid/pack.hpp"
#include "ebullio/grid/row_task.hpp"
#include "ebullio/solver/slots.hpp"

namespace ebullio::detail {

template <int D, class V> struct RowScratch {
  using Real = Scalar<V>;

  Array<Real*, 9> rows{};
  std::int64_t pitch, pack = 0;
  int packs;

  EBULLIO_INLINE RowScratch(Real* scratch, const RowTask& task, const PackedRow& row)
      : pitch(row.ghosted_pitch), packs(row.packs) {
    EBULLIO_UNROLL
    for (int i = 0; i < 9; ++i) {
      rows[i] = scratch + task.scratch[i];
    }
  }

  [[nodiscard]] EBULLIO_INLINE V get(int slot, int toward) const {
    const Real* row = rows[4 + velocity(D, toward, 1) + 3 * velocity(D, toward, 2)];
    return load<V>(row + offset(slot, pack + velocity(D, toward, 0)));
  }
  EBULLIO_INLINE void set(int slot, V value) const { store(rows[4] + offset(slot, pack), value); }

  /// The ghost packs on one side, for all that moves or is read along x.
  template <int Side> EBULLIO_INLINE void fill_ghosts() const {
    EBULLIO_UNROLL
    for (int i = 0; i < directions_in<D>; ++i) {
      if (velocity(D, i, 0) == -Side) {
        fill_ghost<Side>(i);
      }
    }
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      fill_ghost<Side>(slots().velocity + a);
    }
    fill_ghost<Side>(slots().temperature);
    fill_ghost<Side>(slots().heat_flux);
  }

private:
  EBULLIO_INLINE static constexpr ScratchSlots slots() { return ScratchSlots(D); }

  [[nodiscard]] EBULLIO_INLINE std::int64_t offset(int slot, std::int64_t at) const {
    return offset_among_ghosts(slots().place(slot), lane_count<V>, pitch, at);
  }

  template <int Side> EBULLIO_INLINE void fill_ghost(int slot) const {
    fill_ghost_pack<Side, V>(rows[4] + offset(slot, 0), offset(slot, 1) - offset(slot, 0), packs);
  }
};

} // namespace ebullio::detail
