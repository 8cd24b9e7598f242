#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "grid/tuning.hpp"
#include "platform/machine.hpp"
#include "solver/plan/state_layout.hpp"
#include "solver/solver.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {

Partition make_partition(const Case& description, const Communicator& ranks) {
  const auto& cells = description.domain.cells;
  const auto& wanted = description.domain.ranks;
  Decomposition decomposition{description.dimensions(), {{}, {1, 1, 1}}};
  double product = 1;
  Index3 most_blocks{1, 1, 1};
  for (int axis = 0; axis < decomposition.dims; ++axis) {
    decomposition.domain.high[axis] = static_cast<int>(cells[axis]);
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
    const auto is_weaker = [](double a, double b) { return std::abs(a) < std::abs(b); };
    decomposition.upright_axis =
        static_cast<int>(std::max_element(gravity.begin(), gravity.end(), is_weaker) - gravity.begin());
  }
  if (wanted.empty()) {
    const auto chosen = choose_blocks(most_blocks, ranks.size(), decomposition.upright_axis);
    if (!chosen) {
      throw bad_input("{} cells cannot be shared among {} ranks: use fewer ranks", fmt::join(cells, " x "),
                      ranks.size());
    }
    decomposition.blocks = *chosen;
  } else if (product != ranks.size()) {
    throw bad_input("{} blocks do not match the {} ranks of this run; [] chooses by itself", fmt::join(wanted, " x "),
                    ranks.size());
  }
  return {ranks, decomposition, decomposition.block(ranks.rank())};
}

double memory_needed(const Case& description, const Properties& properties, const Box& block, bool rows_are_cut) {
  const int dims = description.dimensions();
  const int bytes = description.model.precision == Precision::single_precision ? sizeof(float) : sizeof(double);
  const auto field = [&](int element_bytes) {
    return static_cast<double>(Layout(block, dims, 1, 1, element_bytes).size) * element_bytes;
  };
  const ModelDeclaration model = model_rules(description).declare(description, properties);
  const int lanes = backend_is_gpu() ? 1 : Layout::line_bytes / bytes; // the widest pack pads most
  const StateLayout state(block, dims, model.state,
                          !description.solids.empty() || anywhere(description, &BoundaryKind::feeds), lanes, bytes);
  constexpr double cells_in_scratch_on_a_gpu = 1.1 * large_batch_cells;
  const double share =
      backend_is_gpu() ? std::min(1.0, cells_in_scratch_on_a_gpu / static_cast<double>(block.count())) : 0.1;
  const double scratch = model.scratch.count * (rows_are_cut ? 1 : share);
  int plain = 1 + model.work_fields; // one for the kinds, the bubbles' history and the buffers of files
  for (const OutputField& output : model.outputs) {
    plain += std::min(output.components, dims);
  }
  double surface = 0;
  for (int axis = 0; axis < dims; ++axis) {
    surface += 2 * static_cast<double>(block.count()) / block.size(axis);
  }
  const double bytes_for_a_boundary_cell = backend_is_gpu() ? 400 : 200;
  return static_cast<double>(state.size) * bytes + scratch * field(bytes) + plain * field(sizeof(double)) +
         surface * bytes_for_a_boundary_cell;
}

} // namespace ebullio::detail
