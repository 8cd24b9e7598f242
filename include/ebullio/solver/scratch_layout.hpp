#pragma once

#include "ebullio/grid/exchange_pattern.hpp"
#include "ebullio/grid/schedule.hpp"
#include "ebullio/solver/slots.hpp"

namespace ebullio::detail {

/// Scratch holds a pack of ones and one of zeros, the boundaries' values, what other ranks send, and then its rows.
struct ScratchLayout {
  Segments segments;
  PackedRow row;
  std::vector<int> rows; ///< the Schedule's, for each row of the block and its ghosts
  std::int64_t first_row = 0, size = 0;

  [[nodiscard]] std::int64_t row_size() const { return ScratchSlots(segments.dims).count * row.ghosted_pitch; }
  [[nodiscard]] std::int64_t row_address(const Index3& cell) const {
    return first_row + rows[segments.row(cell)] * row_size();
  }
  /// Within a row.
  [[nodiscard]] std::int64_t offset(int field, Spot spot) const {
    return offset_among_ghosts(ScratchSlots(segments.dims).place(field), row.lanes, row.ghosted_pitch, spot.pack) +
           spot.lane;
  }
  [[nodiscard]] std::int64_t address(const Item& item) const {
    return row_address(item.cell) + offset(item.field, row.spot(item.cell[0] - segments.block.low[0]));
  }
};

} // namespace ebullio::detail
