#pragma once
// What the loops can expect of this machine.

#include "grid/schedule.hpp"
#include "platform/communicator.hpp"

namespace ebullio::detail {

/// The most cells that a GPU's kernel takes at once. They fill any GPU, and launches then cost nothing.
inline constexpr int large_batch_cells = 1 << 21;

/// EBULLIO_TILE_ROWS overrules it.
int choose_tile_rows(const Box& block);

/// `rows` is the height of a tile on a CPU, and the size of a batch on a GPU. No result depends on it.
TileShape tile_shape(const Box& block, int rows);

/// In GB/s, of an in-place update of an array far larger than the caches: all ranks and threads at once.
double measure_bandwidth(const Communicator& ranks);

/// In GFLOP/s, of additions and multiplications on packs of doubles that wait for nothing: all ranks and threads at
/// once. They are not fused, as those of the step are not.
double measure_arithmetic(const Communicator& ranks);

/// Fields go to and from files in this many slices of a block, which bounds the memory that they take.
int slice_count(const Box& block, const Communicator& ranks);

} // namespace ebullio::detail
