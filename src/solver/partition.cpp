#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "case/vectors.hpp"
#include "solver/solver.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {

Decomposition decompose(const Case& description, int ranks) {
  const auto& cells = description.domain.cells;
  const auto& wanted = description.domain.ranks;
  Decomposition decomposition{description.dimensions(), box_of(cells)};
  double product = 1;
  Index3 most_blocks{1, 1, 1};
  for (int axis = 0; axis < decomposition.dims; ++axis) {
    decomposition.blocks[axis] = wanted.empty() ? 1 : static_cast<int>(wanted[axis]);
    product *= decomposition.blocks[axis];
    // A stencil must not reach through a whole block to a face.
    most_blocks[axis] = std::max(1, decomposition.domain.high[axis] / ghost_layers_for(description));
    if (decomposition.blocks[axis] > most_blocks[axis]) {
      throw bad_input("this thermal scheme needs blocks at least {} cells thick", ghost_layers_for(description));
    }
  }
  // In 2D the only other cut is along the rows, which costs more than the waiting.
  if (const Vec3& gravity = description.fluid.gravity;
      rules_of(description).has_uneven_work && decomposition.dims == 3 && gravity != Vec3{}) {
    decomposition.upright_axis = largest_axis(gravity);
  }
  if (wanted.empty()) {
    const auto chosen = choose_blocks(most_blocks, ranks, decomposition.upright_axis);
    if (!chosen) {
      throw bad_input("{} cells cannot be shared among {} ranks: use fewer ranks", fmt::join(cells, " x "), ranks);
    }
    decomposition.blocks = *chosen;
  } else if (product != ranks) {
    throw bad_input("{} blocks do not match the {} ranks of this run; [] chooses by itself", fmt::join(wanted, " x "),
                    ranks);
  }
  return decomposition;
}

} // namespace ebullio::detail
