#pragma once
// How much memory a run takes at its peak, before anything is allocated.

#include "case/properties.hpp"
#include "grid/exchange_pattern.hpp"

namespace ebullio::detail {

/// For each cell of a block.
struct SolidShares {
  double sides = 0; ///< between fluid and solid, or between a conducting solid and a held one
  double conducting = 0, held = 0;
  double taps = 0; ///< of the stencils of wetting

  /// No geometry has more.
  static SolidShares most(int dims) { return {static_cast<double>(dims), 1, 1, 40}; }
};

/// Of a large block, from samples of it.
SolidShares measure_solids(const Case& description, const Properties& properties, const Partition& partition);

/// In bytes, for one rank. A GPU holds the fields, and a copy of about half of the lists.
struct MemoryNeeded {
  double fields, lists;
  double second_state; ///< which the fused step takes besides, if the model has one and there is room
  [[nodiscard]] double on_device() const { return fields + lists / 2; }
  /// With what this process holds already, and what its libraries will take.
  [[nodiscard]] double total() const;
};

MemoryNeeded memory_needed(const Case& description, const Properties& properties, const Partition& partition,
                           int threads, const SolidShares& solids, bool for_gpu);

} // namespace ebullio::detail
