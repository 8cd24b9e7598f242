#pragma once
// How a row of cells is dealt to packs. Each lane takes one stretch of the row: lane k of pack i is cell
// k * packs + i. The neighbours of a pack's cells along x are then simply the next pack, so the fields that are used
// together can lie side by side, pack after pack, as one stream for the processor to prefetch.
// A GPU has one lane, and there each field is a plain line of cells.

#include "grid/layout.hpp"

namespace ebullio::detail {

/// Where a field lies among those of a row, which are stored in groups.
struct FieldPlace {
  int before; ///< how many fields are in earlier groups
  int group;  ///< how many are in its own
  int index;  ///< its place among those

  /// A field with a halo is stored by itself, and belongs to no group.
  EBULLIO_INLINE static constexpr FieldPlace haloed(int number) { return {number, 0, 0}; }
  [[nodiscard]] EBULLIO_INLINE constexpr bool is_haloed() const { return group == 0; }
};

/// Where a field's pack begins, if each field of the row takes `pitch` values.
EBULLIO_INLINE constexpr std::int64_t offset_in_row(FieldPlace place, int lanes, std::int64_t pitch,
                                                    std::int64_t pack) {
  return lanes == 1 ? (place.before + place.index) * pitch + pack
                    : place.before * pitch + (pack * place.group + place.index) * lanes;
}

/// The same in a row with ghost packs, at -1 and after the last. They repeat the far end of the row, moved by one
/// lane. With one lane they are ghost cells, and sit in the padding so that fields start on cache lines.
EBULLIO_INLINE constexpr std::int64_t offset_among_ghosts(FieldPlace place, int lanes, std::int64_t pitch,
                                                          std::int64_t pack) {
  return offset_in_row(place, lanes, pitch, lanes == 1 ? pack : pack + 1);
}

/// Where a cell lies in its row.
struct PackPosition {
  int pack, lane;
};

struct PackedRow {
  int cells = 0, lanes = 1, packs = 0;
  std::int64_t pitch = 0, ghosted_pitch = 0;

  PackedRow() = default;
  /// With at least two packs, no cell has more than one echo.
  PackedRow(int cell_count, int lane_total, int element_bytes)
      : cells(cell_count), lanes(lane_total), packs(lanes == 1 ? cells : greater((cells + lanes - 1) / lanes, 2)),
        pitch(lanes == 1 ? Layout::pitch_for(cells, element_bytes) : std::int64_t{packs} * lanes),
        ghosted_pitch(lanes == 1 ? pitch : pitch + 2 * std::int64_t{lanes}) {}

  /// For x from -1 to `cells`.
  [[nodiscard]] EBULLIO_INLINE PackPosition position(int x) const {
    EBULLIO_ASSERT(x >= -1 && x <= cells);
    if (x < 0) {
      return {-1, 0};
    }
    return x < packs * lanes ? PackPosition{x % packs, x / packs} : PackPosition{packs, lanes - 1};
  }

  /// A cell's echo is its copy in a ghost pack. A cell that has none gets its own position back.
  [[nodiscard]] PackPosition echo(PackPosition own) const {
    if (own.pack == 0 && own.lane > 0) {
      return {packs, own.lane - 1};
    }
    return own.pack == packs - 1 && own.lane + 1 < lanes ? PackPosition{-1, own.lane + 1} : own;
  }

  /// The same for the copy that a step leaves there, which the two ends of the row have too: see is_wrapped().
  [[nodiscard]] PackPosition wrapped_echo(PackPosition own) const {
    if (lanes > 1 && own.pack == 0) {
      return {packs, (own.lane + lanes - 1) % lanes};
    }
    return lanes > 1 && own.pack == packs - 1 ? PackPosition{-1, (own.lane + 1) % lanes} : own;
  }

  /// Calls visit(lane, x) for the cells of a pack. Its other lanes are padding.
  template <class Visit> EBULLIO_INLINE void for_each_cell(int pack, const Visit& visit) const {
    for (int lane = 0, x = pack; x < cells; ++lane, x += packs) {
      visit(lane, x);
    }
  }
};

/// Whether a place beyond an end of a block's row has the value of `source` already, from a ghost pack.
inline bool is_wrapped(const Box& block, const PackedRow& row, const Index3& place, const Index3& source) {
  return row.lanes > 1 && row.cells == row.packs * row.lanes && block.contains(source) &&
         (source == shifted(place, 0, row.cells) || source == shifted(place, 0, -row.cells));
}

} // namespace ebullio::detail
