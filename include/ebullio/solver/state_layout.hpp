#pragma once

#include "ebullio/grid/packed_row.hpp"
#include "ebullio/solver/slots.hpp"

namespace ebullio::detail {

/// Where the state of a block lies. Psi comes first and then the kinds, if any: neighbours read these two, so they
/// have ghosts. The moments follow, a row at a time, and cross the memory bus as one stream.
struct StateLayout {
  StateSlots slots{3};
  int kind_slot = 0;
  PackedRow row;
  std::int64_t psi_origin = 0, psi_plane = 0;
  std::int64_t to_kind = 0; ///< from a cell's psi
  std::int64_t moments_origin = 0, moments_row = 0, moments_plane = 0;
  std::int64_t size = 0;
  Array<int, 3> corner{};

  StateLayout(const Box& block, int dims, bool general, bool has_kinds, int lanes, int element_bytes)
      : slots(dims), kind_slot(slots.kind(general)),
        row(block.size(0), lanes, element_bytes), corner{{block.low[0], block.low[1], block.low[2]}} {
    const std::int64_t line = Layout::line_bytes / element_bytes;
    const Box padded = block.grown(dims, 1);
    psi_plane = row.ghosted_pitch * padded.size(1);
    psi_origin = line + row.ghosted_pitch + (dims == 3 ? psi_plane : 0);
    to_kind = (psi_plane * padded.size(2) / line + 2) * line;
    moments_origin = has_kinds ? 2 * to_kind : to_kind;
    moments_row = row.pitch * (kind_slot - 1);
    moments_plane = moments_row * block.size(1);
    size = moments_origin + moments_plane * block.size(2);
  }

  /// The first pack of a row. Coordinates here count from the block's corner.
  [[nodiscard]] EBULLIO_INLINE std::int64_t psi_at(int y, int z) const {
    return psi_origin + y * row.ghosted_pitch + z * psi_plane;
  }
  [[nodiscard]] EBULLIO_INLINE std::int64_t moments_at(int y, int z) const {
    return moments_origin + y * moments_row + z * moments_plane;
  }

  [[nodiscard]] EBULLIO_INLINE std::int64_t at(int slot, Spot spot, int y, int z) const {
    if (slot == slots.psi || slot == kind_slot) {
      return psi_at(y, z) + (slot == kind_slot ? to_kind : 0) + std::int64_t{spot.pack} * row.lanes + spot.lane;
    }
    return moments_at(y, z) + offset_in_row(slots.place(slot), row.lanes, row.pitch, spot.pack) + spot.lane;
  }

  /// In the domain's coordinates.
  [[nodiscard]] std::int64_t address(const Index3& cell, int slot) const {
    return at(slot, row.spot(cell[0] - corner[0]), cell[1] - corner[1], cell[2] - corner[2]);
  }

  /// Whoever writes the psi or the kind of a single place writes it here too.
  [[nodiscard]] std::int64_t echo(const Index3& cell, int slot) const {
    return at(slot, row.echo(row.spot(cell[0] - corner[0])), cell[1] - corner[1], cell[2] - corner[2]);
  }

  /// From a cell's density.
  [[nodiscard]] std::int64_t to_temperature() const {
    return at(slots.temperature, {}, 0, 0) - at(slots.density, {}, 0, 0);
  }
};

/// One slot of the state, in the manner of a Layout.
struct SlotLayout {
  StateLayout state;
  int slot;

  [[nodiscard]] EBULLIO_INLINE std::int64_t at(int x, int y, int z) const {
    return state.at(slot, state.row.spot(x), y, z);
  }
  [[nodiscard]] Index3 from_corner(const Index3& cell) const {
    return cell - Index3{state.corner[0], state.corner[1], state.corner[2]};
  }
};

} // namespace ebullio::detail
