#pragma once
// The scratch of the fused step. A team marches a tile along z, and keeps only a few planes of what the tile and a rim
// of one cell have left after colliding. Each new plane takes the place of the oldest.

#include "physics/lattice.hpp"

namespace ebullio::detail {

struct Ring {
  /// The most threads of a team, which hold a cell's state each. On an NVIDIA GPU, 384 have 168 registers each. The
  /// state of general rates in double precision needs more.
  static constexpr int most_threads(std::size_t state_bytes) { return state_bytes <= 160 ? 384 : 256; }

  int width = 0, height = 0;  ///< of the tile, without its rim
  int planes = 0;             ///< that a team marches at a time, or 0 to suit the block
  int teams = 1;              ///< that run at once
  bool is_in_scratch = false; ///< in the team's own memory, and not in the cache

  /// How many planes of a field are kept while plane z streams. All have z and z + 1. A population is read from z - 1
  /// only if it moves up.
  EBULLIO_INLINE static constexpr int depth(int field) {
    return field < direction_count(3) && velocity(3, field, 2) <= 0 ? 2 : 3;
  }

  /// The planes of all the fields before that one.
  EBULLIO_INLINE static constexpr int planes_before(int field) {
    int count = 3 * field;
    EBULLIO_UNROLL
    for (int earlier = 0; earlier < direction_count(3); ++earlier) {
      count -= earlier < field ? 3 - depth(earlier) : 0;
    }
    return count;
  }

  [[nodiscard]] EBULLIO_INLINE int area() const { return (width + 2) * (height + 2); }
  [[nodiscard]] EBULLIO_INLINE int size(int fields) const { return planes_before(fields) * area(); }
  /// Within a plane. x and y count from the tile's corner, and are -1 in the rim before it.
  [[nodiscard]] EBULLIO_INLINE int place(int x, int y) const { return (y + 1) * (width + 2) + x + 1; }

  /// z counts from the block's corner, and may be -1.
  [[nodiscard]] EBULLIO_INLINE int offset(int field, int place_in_plane, int z) const {
    return (planes_before(field) + static_cast<int>(static_cast<unsigned>(z + 6) % depth(field))) * area() +
           place_in_plane;
  }
};

} // namespace ebullio::detail
