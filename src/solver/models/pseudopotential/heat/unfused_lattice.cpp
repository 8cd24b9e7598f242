#include "solver/models/pseudopotential/heat/unfused_lattice.hpp"

#include "case/lattice/lattice_properties.hpp"

namespace ebullio::detail::pseudopotential {
namespace {

/// Each face of the block takes the one population that crosses it.
Exchange<double> make_population_halo(const HeatSetting& setting) {
  const PlainFields& fields = setting.fields;
  const auto address = [&](const CellField& item) {
    return fields.layout.address(item.cell) + item.field * fields.layout.size;
  };
  std::vector<CellField> requests;
  std::vector<std::int64_t> targets;
  for (int axis = 0; axis < fields.dims; ++axis) {
    const Box longer{shifted(fields.block.low, axis, -1), shifted(fields.block.high, axis, 1)};
    for_each_around(longer, fields.block, [&](const Index3& place) {
      const int field = axis_direction(axis, place[axis] < fields.block.low[axis] ? 1 : -1) - 1;
      requests.push_back({setting.geometry.resolve(place).cell, field});
      targets.push_back(address({place, field}));
    });
  }
  return {ExchangePattern(setting.geometry.partition, requests), address, targets};
}

} // namespace

UnfusedLatticeBase::UnfusedLatticeBase(const HeatSetting& setting)
    : grid_(setting), next_temperature_(setting.fields.make_field("next_temperature")),
      state_(DeviceView<double>("heat_state", setting.fields.layout.size * 2 * setting.fields.dims)),
      leaving_(DeviceView<double>("heat_populations", setting.fields.layout.size * 2 * setting.fields.dims)),
      population_halo_(make_population_halo(setting)) {}

std::vector<SavedField> UnfusedLatticeBase::saved_fields() {
  const PlainFields& fields = grid_.setting.fields;
  std::vector<SavedField> list;
  const int slots = 2 * fields.dims;
  list.reserve(slots);
  for (int slot = 0; slot < slots; ++slot) {
    list.push_back(grid_.saved_field("heat_lattice_" + std::to_string(slot), state_, slot * fields.layout.size));
  }
  return list;
}

void UnfusedLatticeBase::accept_temperature() const {
  const PlainField next = next_temperature_;
  const PlainField temperature = grid_.fields.temperature;
  parallel_for(
      "ebullio::heat::accept", next_temperature_.size(), KOKKOS_LAMBDA(std::int64_t i) { temperature(i) = next(i); },
      1);
}

LatticeHeatData UnfusedLatticeBase::data(double dt) const {
  const LatticeProperties& p = lattice_of(grid_.setting.geometry.properties);
  const Case::Model& model = grid_.setting.geometry.description.model;
  const auto& [liquid, vapor, pressure] = p.phases;
  const double internal_latent_heat = p.latent_heat - pressure * (1 / vapor - 1 / liquid);
  return {grid_.fields,
          p.eos,
          grid_.setting.fields.temperature,
          next_temperature_,
          state_,
          leaving_,
          p.saturation_temperature,
          internal_latent_heat / (liquid - vapor),
          1 - model.rates.heat_bulk,
          1 - model.rates.heat_shear,
          dt};
}

} // namespace ebullio::detail::pseudopotential
