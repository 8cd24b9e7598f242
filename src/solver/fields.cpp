#include "ebullio/solver/fields.hpp"

#include "ebullio/solver/contacts.hpp"

namespace ebullio::detail {

Fields::Fields(const Geometry& geometry, int ghost_layers)
    : dims(geometry.partition.dims()), ghosts(ghost_layers), block(geometry.partition.block), extent(block),
      layout(block, dims, ghosts, 1, sizeof(double)), density(make_field("density")),
      temperature(make_field("temperature")), pressure(make_field("pressure")), halo(make_halo(geometry, 1)) {
  for (int axis = 0; axis < dims; ++axis) {
    velocity[axis] = make_field("velocity");
  }
  std::vector<std::uint8_t> kinds(layout.size, fluid_cell);
  if (!geometry.all_fluid()) {
    for_each_in(block.grown(dims, 1),
                [&](const Index3& place) { kinds[layout.address(place)] = stencil_kind(geometry, place); });
  }
  kind = View("kind", kinds);
}

Exchange<double> Fields::make_halo(const Geometry& geometry, int layers) const {
  std::vector<Item> requests;
  std::vector<std::int64_t> targets;
  for (int axis = 0; axis < dims; ++axis) {
    for_each_around({shifted(block.low, axis, -layers), shifted(block.high, axis, layers)}, block,
                    [&](const Index3& place) {
                      requests.push_back({geometry.resolve(place).cell, 0});
                      targets.push_back(layout.address(place));
                    });
  }
  return {ExchangePattern(geometry.partition, requests), [&](const Item& item) { return layout.address(item.cell); },
          targets};
}

} // namespace ebullio::detail
