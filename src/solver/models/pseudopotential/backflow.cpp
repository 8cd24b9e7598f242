#include "solver/models/pseudopotential/backflow.hpp"

#include <numeric>

namespace ebullio::detail::pseudopotential {
namespace {

template <class Real> struct TakeOutsideHeat {
  DeviceView<typename Backflow<Real>::Cell> cells;
  DeviceView<Real> state, behind;
  Blend<Real> outside, heat_ratio;
  SaturatedFluid<Real> fluid;
  HeatProperties<Real> heat;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const {
    const auto& cell = cells(i);
    const Real density = state(cell.density);
    Real entering = 0;
    for (int face = 0; face < 6; ++face) {
      if (cell.behind[face] >= 0) {
        // The state's momentum lacks half the force, which in the bulk is a third of the density's gradient.
        const Real half_force = (behind(cell.behind[face]) - density) * Real(1.0 / 6);
        entering += greater(Real(face % 2 == 0 ? 1 : -1) * state(cell.momentum[face / 2]) + half_force, Real(0));
      }
    }
    if (entering > 0) {
      // Hot liquid is still liquid, so the phase is decided sharply.
      const Real phase =
          2 * density > fluid.liquid_density + fluid.vapor_density ? fluid.liquid_density : fluid.vapor_density;
      const Real warming =
          lesser(heat_ratio(phase) * entering / density, Real(1)) * (outside(phase) - state(cell.temperature));
      state(cell.temperature) += warming;
      state(cell.energy) += heat.capacity(density) * warming;
      state(cell.psi_echo) = state(cell.psi) =
          root(fluid.eos.psi_squared(density, state(cell.temperature) + fluid.temperature));
    }
  }
};

} // namespace

template <class Real>
Backflow<Real>::Backflow(const Geometry& geometry, const StateFields& in, const Storage<Real>& storage) {
  const Case& description = geometry.description;
  if (!has_heat(description) || description.model.frozen_flow ||
      !anywhere(description, &BoundaryKind::holds_pressure)) {
    return;
  }
  const Box& block = geometry.partition.block;
  const PackedRow& row = storage.layout.row;
  std::vector<Cell> cells;
  std::vector<CellField> requests;
  for_each_around(block, block.grown(in.dims, -1), [&](const Index3& at) {
    const auto [x, y, z] = at - block.low;
    const auto address = [&](int field) { return storage.address(at, field); };
    Cell cell{address(in.density),
              address(in.temperature),
              address(in.energy),
              address(in.psi),
              storage.layout.at(storage.place(in.psi), row.wrapped_echo(row.position(x)), y, z),
              {},
              {{-1, -1, -1, -1, -1, -1}}};
    const std::size_t earlier = requests.size();
    for (int face = 0; face < 2 * in.dims && geometry.kind_at(at) == fluid_cell; ++face) {
      cell.momentum[face / 2] = address(in.momentum + face / 2);
      const int side = face % 2 == 0 ? -1 : 1;
      if (geometry.resolve(shifted(at, face / 2, side)).kind().holds_pressure() &&
          !geometry.face_condition(face, at).temperature && !geometry.face_condition(face, at).heat_flux) {
        const Index3 behind = shifted(at, face / 2, -side);
        cell.behind[face] = static_cast<int>(requests.size());
        requests.push_back({geometry.is_fluid(behind) ? geometry.resolve(behind).cell : at, in.density});
      }
    }
    cells.insert(cells.end(), requests.size() > earlier ? 1 : 0, cell);
  });
  cells_ = {"backflow_cells", cells};
  std::vector<std::int64_t> in_order(requests.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  behind_ = {"backflow_densities", static_cast<std::int64_t>(requests.size())};
  gather_ = {ExchangePattern(geometry.partition, requests),
             [&](const CellField& item) { return storage.address(item.cell, item.field); }, in_order};

  const LatticeProperties& p = lattice_of(geometry.properties);
  const PerPhase initial = description.initial.temperature.value();
  const auto excess = [&](double reduced) { return reduced * p.critical_temperature - p.saturation_temperature; };
  outside_ = p.blend<Real>({excess(initial.liquid), excess(initial.vapor)});
  const auto ratio = [&](double density, double specific_heat) {
    return 1 + specific_heat_gap(p.eos, density, p.saturation_temperature) / specific_heat;
  };
  const PerPhase& specific_heat = description.fluid.specific_heat;
  heat_ratio_ = p.blend<Real>(
      {ratio(p.phases.liquid_density, specific_heat.liquid), ratio(p.phases.vapor_density, specific_heat.vapor)});
}

template <class Real> void Backflow<Real>::apply(const Storage<Real>& storage, const Parameters<Real>& p) {
  const TakeOutsideHeat<Real> body{cells_, storage.values, behind_, outside_, heat_ratio_, p.fluid, p.heat};
  sequence_.run("ebullio::boundary::backflow", {}, gather_.loop(storage.values, behind_),
                Loop<TakeOutsideHeat<Real>>{"ebullio::boundary::backflow", cells_.size(), body, 20});
}

template class Backflow<float>;
template class Backflow<double>;

} // namespace ebullio::detail::pseudopotential
