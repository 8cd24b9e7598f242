#pragma once
// The part of FlowLattice that is compiled for each dimension, precision and collision.

#include "ebullio/solver/lattice_state.hpp"
#include "ebullio/solver/sweep.hpp"

namespace ebullio::detail {

/// Moves a pack of cells between the state and the plain fields.
template <int D, class Real, bool General, bool Solids> struct FieldTransfer {
  Parameters<Real> parameters;
  Layout layout, plain;
  int row_length;
  Real* state;
  double *density, *temperature, *pressure;
  Array<double*, 3> velocity;
  double base_temperature;

  template <class V> EBULLIO_INLINE void measure(int x, int y, int z) const {
    const CellState<D, V, General, Solids> cell(state + layout.at(x, y, z), layout, General);
    const auto moments = cell.moments();
    const auto forcing = cell.forcing(parameters);
    const V excess = cell.get(cell.slots().temperature);
    const std::int64_t at = plain.at(x, y, z);
    store_widened(density + at, cell.from_kind(conducting_cell, V{}, moments.density));
    store_widened(pressure + at,
                  cell.from_kind(conducting_cell, V{},
                                 parameters.eos.pressure(moments.density, excess + parameters.base_temperature)));
    for (int k = 0; k < lane_count<V>; ++k) {
      temperature[at + k] = lane(excess, k) + base_temperature;
    }
    const V volume = Real(1) / moments.density;
    EBULLIO_UNROLL
    for (int a = 0; a < D; ++a) {
      const V u = (moments.momentum[a] + forcing.force[a] * Real(0.5)) * volume;
      store_widened(velocity[a] + at, parameters.frozen ? V{} : cell.from_kind(wall_node, V{}, u));
    }
  }

  EBULLIO_INLINE void equilibrate(int x, int y, int z) const {
    const CellState<D, Real, General, Solids> cell(state + layout.at(x, y, z), layout, General);
    Array<Real, D> u{};
    for (int a = 0; a < D; ++a) {
      u[a] = cell.from_kind(wall_node, 0, Real(velocity[a][plain.at(x, y, z)]));
    }
    cell.set_moments(equilibrium<D>(cell.get(cell.slots().density), u, cell.forcing(parameters)));
  }
};

template <class Transfer, class V> struct MeasureKernel {
  Transfer transfer;
  EBULLIO_INLINE void operator()(int x, int y, int z) const {
    if (x + lane_count<V> <= transfer.row_length) {
      transfer.template measure<V>(x, y, z);
      return;
    }
    // The plain fields have no room for a whole pack at the end of a row.
    for (; lane_count<V> != 1 && x < transfer.row_length; ++x) {
      transfer.template measure<Scalar<V>>(x, y, z);
    }
  }
};

template <class Transfer> struct EquilibrateKernel {
  Transfer transfer;
  EBULLIO_INLINE void operator()(int x, int y, int z) const { transfer.equilibrate(x, y, z); }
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
      const MeasureKernel<std::decay_t<decltype(transfer)>, Pack<Real>> kernel{transfer};
      for_cells("ebullio::flow::measure", this->extent_, kernel, lane_count<Pack<Real>>);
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
          fields.extent.nx,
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
