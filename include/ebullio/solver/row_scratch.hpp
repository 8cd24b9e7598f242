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

  EBULLIO_INLINE void fill_flow_ghosts(int begin, int end) const {
    EBULLIO_UNROLL
    for (int i = 0; i < directions_in<D>; ++i) {
      if (velocity(D, i, 0) != 0) {
        fill_ghosts(i, begin, end, velocity(D, i, 0));
      }
    }
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      fill_ghosts(slots().velocity + a, begin, end, 0);
    }
  }

  EBULLIO_INLINE void fill_heat_ghosts(int begin, int end) const {
    fill_ghosts(slots().temperature, begin, end, 0);
    fill_ghosts(slots().heat_flux, begin, end, 0);
  }

private:
  EBULLIO_INLINE static constexpr ScratchSlots slots() { return ScratchSlots(D); }

  [[nodiscard]] EBULLIO_INLINE std::int64_t offset(int slot, std::int64_t at) const {
    return offset_among_ghosts(slots().place(slot), lane_count<V>, pitch, at);
  }

  EBULLIO_INLINE void fill_ghosts(int slot, int begin, int end, int moving) const {
    fill_ghost_packs<V>(rows[4] + offset(slot, 0), offset(slot, 1) - offset(slot, 0), packs, begin, end, moving);
  }
};

} // namespace ebullio::detail
