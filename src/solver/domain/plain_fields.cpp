#include "solver/domain/plain_fields.hpp"

#include "solver/domain/contacts.hpp"

namespace ebullio::detail {

PlainFields::PlainFields(const Geometry& geometry, const std::vector<OutputField>& outputs, int ghost_layers)
    : PlainViews{geometry.partition.dims(),
                 {geometry.partition.block, geometry.partition.dims(), ghost_layers, 1, sizeof(double)}},
      ghosts(ghost_layers), block(geometry.partition.block), extent(block), halo(make_halo(geometry, 1)) {
  for (const OutputField& output : outputs) {
    for (int component = 0; component < std::min(output.components, dims); ++component) {
      by_name_[output.name][component] = make_field(output.name);
    }
  }
  density = named("density");
  temperature = named("temperature");
  pressure = named("pressure");
  velocity = {{named("velocity", 0), named("velocity", 1), named("velocity", 2)}};
  std::vector<std::uint8_t> kinds(layout.size, fluid_cell);
  if (!geometry.all_fluid()) {
    share_cells(geometry.threads(), block.grown(dims, 1),
                [&](const Index3& place) { kinds[layout.address(place)] = stencil_kind(geometry, place); });
  }
  kind = DeviceView("kind", kinds);
}

Exchange<double> PlainFields::make_halo(const Geometry& geometry, int layers) const {
  std::vector<CellField> requests;
  std::vector<std::int64_t> targets;
  for (int axis = 0; axis < dims; ++axis) {
    for_each_around({shifted(block.low, axis, -layers), shifted(block.high, axis, layers)}, block,
                    [&](const Index3& place) {
                      requests.push_back({geometry.resolve(place).cell, 0});
                      targets.push_back(layout.address(place));
                    });
  }
  return {ExchangePattern(geometry.partition, requests),
          [&](const CellField& item) { return layout.address(item.cell); }, targets};
}

} // namespace ebullio::detail
