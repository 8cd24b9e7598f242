#pragma once
// The part of FlowLattice that is compiled for each dimension, precision and collision.

#include "ebullio/solver/lattice_state.hpp"
#include "ebullio/solver/sweep.hpp"

namespace ebullio::detail {

/// Moves a pack of cells between the state and the plain fields.
template <int D, class Real, bool General, bool Solids> struct FieldTransfer {
  using V = Pack<Real>;

  Parameters<Real> parameters;
  StateLayout layout;
  Layout plain;
  Real* state;
  double *density, *temperature, *pressure;
  Array<double*, 3> velocity;
  double base_temperature;

  [[nodiscard]] EBULLIO_INLINE CellState<D, V, General, Solids> cell_at(int pack, int y, int z) const {
    return {state, layout, {layout.moments_at(y, z), layout.psi_at(y, z)}, pack};
  }

  EBULLIO_INLINE void measure(int pack, int y, int z) const {
    const auto cell = cell_at(pack, y, z);
    const auto moments = cell.moments();
    const auto forcing = cell.forcing(parameters);
    const V excess = cell.get(cell.slots().temperature);
    const V densities = cell.from_kind(conducting_cell, V{}, moments.density);
    const V pressures = cell.from_kind(conducting_cell, V{},
                                       parameters.eos.pressure(moments.density, excess + parameters.base_temperature));
    const V volume = Real(1) / moments.density;
    Array<V, D> u{};
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      const V moving = (moments.momentum[a] + forcing.force[a] * Real(0.5)) * volume;
      u[a] = parameters.frozen ? V{} : cell.from_kind(wall_node, V{}, moving);
    }
    layout.row.for_each_cell(pack, [&](int k, int x) {
      const std::int64_t at = plain.at(x, y, z);
      density[at] = lane(densities, k);
      pressure[at] = lane(pressures, k);
      temperature[at] = lane(excess, k) + base_temperature;
      for (int a = 0; a < D; ++a) {
        velocity[a][at] = lane(u[a], k);
      }
    });
  }

  EBULLIO_INLINE void equilibrate(int pack, int y, int z) const {
    const auto cell = cell_at(pack, y, z);
    Array<V, D> u{};
    for (int a = 0; a < D; ++a) {
      Array<Real, lane_count<V>> given{};
      layout.row.for_each_cell(pack, [&](int k, int x) { given[k] = Real(velocity[a][plain.at(x, y, z)]); });
      u[a] = cell.from_kind(wall_node, V{}, load<V>(given.items));
    }
    cell.set_moments(equilibrium<D>(cell.get(cell.slots().density), u, cell.forcing(parameters)));
  }
};

template <class Transfer> struct MeasureKernel {
  Transfer transfer;
  EBULLIO_INLINE void operator()(int pack, int y, int z) const { transfer.measure(pack, y, z); }
};

template <class Transfer> struct EquilibrateKernel {
  Transfer transfer;
  EBULLIO_INLINE void operator()(int pack, int y, int z) const { transfer.equilibrate(pack, y, z); }
};

template <int D, class Real, bool General> class SweptLattice final : public LatticeState<Real> {
public:
  using LatticeState<Real>::LatticeState;

  void advance(std::int64_t step, double mean_density) override {
    this->parameters_.mean_density = Real(mean_density);
    Boundaries<Real>& boundaries = *this->boundaries_;
    Real* state = this->state_.data();
    const Sweep<D, Real, General> sweep{this->parameters_,         this->layout_, state, boundaries.links(),
                                        this->first_fault_.data(), step};

    const bool ghosts_travel = this->start_ghosts(step);
    boundaries.sweep(during_halo, sweep);
    if (ghosts_travel) {
      boundaries.finish_ghosts(state);
    }
    boundaries.sweep(before_links, sweep);
    boundaries.start_links();
    boundaries.sweep(during_links, sweep);
    boundaries.finish_links();
    boundaries.sweep(after_links, sweep);
    this->ghosts_in_place_ = false;
  }

  void measure(const Fields& fields, std::int64_t step, double mean_density) override {
    with_transfer(fields, step, mean_density, [&](const auto& transfer) {
      for_cells("ebullio::flow::measure", this->extent_, MeasureKernel<std::decay_t<decltype(transfer)>>{transfer});
    });
  }

  void set_state(const Fields& fields, std::int64_t step, double mean_density) override {
    this->set_density(fields);
    this->set_temperature(fields, true);
    with_transfer(fields, step, mean_density, [&](const auto& transfer) {
      for_cells("ebullio::flow::equilibrate", this->extent_,
                EquilibrateKernel<std::decay_t<decltype(transfer)>>{transfer});
    });
  }

private:
  template <class Use>
  void with_transfer(const Fields& fields, std::int64_t step, double mean_density, const Use& use) {
    this->parameters_.mean_density = Real(mean_density);
    this->complete_ghosts(step);
    const auto use_with = [&](auto solids) {
      use(FieldTransfer<D, Real, General, decltype(solids)::value>{
          this->parameters_,
          this->layout_,
          fields.layout,
          this->state_.data(),
          fields.density.data(),
          fields.temperature.data(),
          fields.pressure.data(),
          {{fields.velocity[0].data(), fields.velocity[1].data(), fields.velocity[2].data()}},
          this->geometry_->properties.saturation_temperature});
    };
    this->has_kinds_ ? use_with(std::true_type{}) : use_with(std::false_type{});
  }
};

template <int D> std::unique_ptr<FlowLattice> make_swept_lattice(const Geometry& geometry) {
  const auto make = [&](auto real) -> std::unique_ptr<FlowLattice> {
    if (has_fast_collision(geometry.description)) {
      return std::make_unique<SweptLattice<D, decltype(real), false>>(geometry);
    }
    return std::make_unique<SweptLattice<D, decltype(real), true>>(geometry);
  };
  return geometry.description.model.precision == Precision::single_precision ? make(float{}) : make(double{});
}

} // namespace ebullio::detail
