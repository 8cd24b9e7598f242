#pragma once
// The part of a Lattice that is compiled for each dimension, precision and collision.

#include "solver/models/pseudopotential/step.hpp"
#include "solver/models/pseudopotential/stored_lattice.hpp"

namespace ebullio::detail::pseudopotential {

/// What the kernels between steps share.
template <int D, class Real, bool General, bool Solids> struct StateAccess {
  Parameters<Real> parameters;
  StateLayout layout;
  DeviceView<Real> values;
  Extent extent;

  [[nodiscard]] EBULLIO_INLINE Cell<D, Pack<Real>, General, Solids> cell_at(int pack, int y, int z) const {
    return {values.data(), layout, {layout.own_at(y, z), layout.haloed_at(y, z)}, pack};
  }
};

template <int D, class Real, bool General, bool Solids>
void measure_into(const StateAccess<D, Real, General, Solids>& state, const PlainViews& plain,
                  double saturation_temperature) {
  using V = Pack<Real>;
  parallel_for(
      "ebullio::flow::measure", state.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const auto cell = state.cell_at(pack, y, z);
        const auto moments = cell.moments();
        const auto forcing = cell.forcing(state.parameters);
        const V excess = cell.heat().temperature;
        const V densities = cell.from_kind(conducting_cell, V{}, moments.density);
        const V pressures = cell.from_kind(
            conducting_cell, V{},
            state.parameters.fluid.eos.pressure(moments.density, cell.absolute_temperature(state.parameters)));
        const V inverse_density = Real(1) / moments.density;
        Array<V, D> u{};
        EBULLIO_UNROLL
        for (int a = 0; a < D; ++a) {
          const V moving = (moments.momentum[a] + forcing.force[a] * Real(0.5)) * inverse_density; // equation 11
          u[a] = state.parameters.frozen ? V{} : cell.where_flowing(moving);
        }
        state.layout.row.for_each_cell(pack, [&](int k, int x) {
          const std::int64_t at = plain.layout.at(x, y, z);
          plain.density(at) = lane(densities, k);
          plain.pressure(at) = lane(pressures, k);
          plain.temperature(at) = lane(excess, k) + saturation_temperature;
          for (int a = 0; a < D; ++a) {
            plain.velocity[a](at) = lane(u[a], k);
          }
        });
      });
}

template <int D, class Real, bool General, bool Solids>
void open_account(const StateAccess<D, Real, General, Solids>& state) {
  using V = Pack<Real>;
  parallel_for(
      "ebullio::energy::open_account", state.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const auto cell = state.cell_at(pack, y, z);
        cell.set(cell.in.energy, cell.from_kind(isothermal_cell, V{}, cell.energy_of_state(state.parameters)));
      });
}

/// `energy_unit` leads from the kernels' unit of energy to that of EnergySums.
template <int D, class Real, bool General, bool Solids>
EnergySums sum_energy(const StateAccess<D, Real, General, Solids>& state, double energy_unit) {
  using V = Pack<Real>;
  const auto all = parallel_reduce<Reduced<3>>(
      "ebullio::energy::sum", state.extent, KOKKOS_LAMBDA(int pack, int y, int z, Reduced<3>& found) {
        const auto cell = state.cell_at(pack, y, z);
        const auto counted = [&](V value) {
          return cell.from_kind(isothermal_cell, V{},
                                cell.from_kind(conducting_cell, value, cell.where_flowing(value)));
        };
        const V capacity = cell.from_kind(conducting_cell, Real(1) / cell.get(cell.in.solid_inverse_capacity),
                                          state.parameters.heat.capacity(cell.density()));
        const Array<V, 3> values{
            {counted(cell.energy_of_state(state.parameters)), counted(cell.get(cell.in.energy)), counted(capacity)}};
        state.layout.row.for_each_cell(pack, [&](int k, int /*x*/) {
          for (int i = 0; i < 3; ++i) {
            found.sums[i].add(lane(values[i], k) * energy_unit);
          }
        });
      });
  return {all.sums[0], all.sums[1], all.sums[2]};
}

/// The pressure is weighted toward thin fluid, since the work of compression is done there.
template <int D, class Real, bool General, bool Solids>
std::vector<FixedSum> sum_bulk(const StateAccess<D, Real, General, Solids>& state, Real gentle_slope) {
  using V = Pack<Real>;
  using Sums = Reduced<bulk_sum_count>;
  const auto all = parallel_reduce<Sums>(
      "ebullio::flow::bulk", state.extent, KOKKOS_LAMBDA(int pack, int y, int z, Sums& found) {
        const auto& fluid = state.parameters.fluid;
        const auto cell = state.cell_at(pack, y, z);
        const Directions<D, V> psi = cell.pseudopotentials(state.parameters);
        V steepness{};
        for (int a = 0; a < D; ++a) {
          const V slope = (psi[axis_direction(a, +1)] - psi[axis_direction(a, -1)]) * (Real(0.5) / gentle_slope);
          steepness += slope * slope;
        }
        const V density = cell.density();
        const V weight = cell.where_flowing(Real(1) / (Real(1) + steepness * steepness));
        const V thinness = fluid.vapor_density / density;
        const V by_thinness = weight * thinness * thinness;
        const V pressure = density * Real(1.0 / 3) - Real(0.5) * psi[0] * psi[0];
        state.layout.row.for_each_cell(pack, [&](int k, int /*x*/) {
          const int phase =
              2 * lane(density, k) > fluid.liquid_density + fluid.vapor_density ? liquid_weight : vapor_weight;
          found.sums[pressure_weight].add(lane(by_thinness, k));
          found.sums[bulk_pressure].add(lane(by_thinness * pressure, k));
          found.sums[phase].add(lane(weight, k));
          found.sums[phase + 1].add(lane(weight * density, k));
        });
      });
  return all.all_sums();
}

template <int D, class Real, bool General, bool Solids>
void equilibrate(const StateAccess<D, Real, General, Solids>& state, const PlainViews& plain) {
  using V = Pack<Real>;
  parallel_for(
      "ebullio::flow::equilibrate", state.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const auto cell = state.cell_at(pack, y, z);
        Array<V, D> u{};
        for (int a = 0; a < D; ++a) {
          Array<Real, lane_count<V>> given{};
          state.layout.row.for_each_cell(
              pack, [&](int k, int x) { given[k] = Real(plain.velocity[a](plain.layout.at(x, y, z))); });
          u[a] = cell.where_flowing(load<V>(given.items));
        }
        cell.set_moments(equilibrium<D>(cell.density(), u, cell.forcing(state.parameters)));
      });
}

template <int D, class Real, bool General> class CompiledLattice final : public StoredLattice<Real> {
public:
  explicit CompiledLattice(const Geometry& geometry) : StoredLattice<Real>(geometry, Step<D, Real, General>::links) {}

  void advance(std::int64_t step) override {
    this->runner_->template advance<Step<D, Real, General>>(this->parameters_, step, step);
    if (this->parameters_.with_heat) { // any other scheme has yet to take its step
      this->backflow_.apply(this->storage_, this->parameters_);
    }
  }

  void measure(const PlainFields& fields, std::int64_t step) override {
    this->complete_ghosts(step);
    with_state([&](const auto& state) { measure_into(state, fields, properties().saturation_temperature); });
  }

  void set_state(const PlainFields& fields, std::int64_t step) override {
    this->storage_.fill(this->in_.density, fields, fields.density);
    this->set_temperature(fields);
    this->complete_ghosts(step);
    with_state([&](const auto& state) { equilibrate(state, fields); });
    this->storage_.ghosts_are_current = false; // those of open faces follow the momentum
  }

  std::vector<FixedSum> bulk_sums(std::int64_t step) override {
    this->complete_ghosts(step);
    const LatticeProperties& p = properties();
    const auto psi_of = [&](double density) { return root(p.eos.psi_squared(density, p.saturation_temperature)); };
    const double gentle = thresholds::bulk_slope * (psi_of(p.phases.liquid_density) - psi_of(p.phases.vapor_density));
    return with_state([&](const auto& state) { return sum_bulk(state, Real(gentle)); });
  }

  void open_energy_account() override {
    with_state([](const auto& state) { open_account(state); });
  }

  [[nodiscard]] EnergySums energy() const override {
    return with_state(
        [&](const auto& state) { return sum_energy(state, properties().capacity_scale / EnergySums::unit); });
  }

private:
  [[nodiscard]] const LatticeProperties& properties() const { return lattice_of(this->geometry_->properties); }

  /// Without solids, a kernel need not test for them.
  template <class Use> auto with_state(const Use& use) const {
    const Storage<Real>& storage = this->storage_;
    const auto use_with = [&](auto solids) {
      return use(StateAccess<D, Real, General, decltype(solids)::value>{this->parameters_, storage.layout,
                                                                        storage.values, storage.extent});
    };
    return storage.has_kinds ? use_with(std::true_type{}) : use_with(std::false_type{});
  }
};

template <int D> std::unique_ptr<Lattice> make_compiled_lattice(const Geometry& geometry) {
  const auto make = [&](auto real) -> std::unique_ptr<Lattice> {
    if (lattice_of(geometry.properties).general_rates) {
      return std::make_unique<CompiledLattice<D, decltype(real), true>>(geometry);
    }
    return std::make_unique<CompiledLattice<D, decltype(real), false>>(geometry);
  };
  return geometry.description.model.precision == Precision::single_precision ? make(float{}) : make(double{});
}

} // namespace ebullio::detail::pseudopotential
