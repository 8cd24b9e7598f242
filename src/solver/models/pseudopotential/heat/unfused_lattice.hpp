#pragma once
// A D2Q5 or D3Q7 solver with any rates, for any of the earlier heat formulations. Beside the temperature it keeps,
// for each axis, the flux moment and the distance of the second moment from equilibrium.

#include "physics/pseudopotential/heat_formulations.hpp"
#include "physics/pseudopotential/wang_huang_he.hpp"
#include "solver/models/pseudopotential/heat/workspace.hpp"

namespace ebullio::detail::pseudopotential {

struct LatticeHeatData {
  HeatFields view;
  Eos eos;
  PlainField temperature, next_temperature, state, leaving;
  double base_temperature, latent_parameter, keep_bulk, keep_shear, dt;

  /// The flux moments, and then the second moments.
  [[nodiscard]] EBULLIO_INLINE double& stored(int slot, std::int64_t at) const {
    return state(slot * view.layout.size + at);
  }
  [[nodiscard]] EBULLIO_INLINE double& out(int direction, std::int64_t at) const {
    return leaving((direction - 1) * view.layout.size + at);
  }
};

template <class Formulation> struct LatticeHeatCell : LatticeHeatData {
  /// These formulations have no gamma to hold their populations back, and need some at rest in 3D.
  static constexpr double w = 1.0 / 8;

  /// The diffusivity that the lattice's rate stands for.
  [[nodiscard]] EBULLIO_INLINE double lattice_diffusivity(std::int64_t at) const {
    if (Formulation::fixed_diffusivity) {
      return w; // a rate of 1
    }
    return view.conductivity(at) / view.capacity(at);
  }

  [[nodiscard]] EBULLIO_INLINE double flux_after_collision(int axis, std::int64_t at) const {
    const double carried = dt * view.own_velocity(axis, at) * (temperature(at) - base_temperature);
    return carried + flux_retention(lattice_diffusivity(at), w) * (stored(axis, at) - carried);
  }

  [[nodiscard]] EBULLIO_INLINE HeatTermsAtCell terms(std::int64_t at) const {
    const double own = temperature(at);
    const double density = view.density(at);
    HeatTermsAtCell c{};
    c.superheat = own - base_temperature;
    c.density = density;
    c.capacity = view.capacity(at);
    c.conductivity = view.conductivity(at);
    c.pressure = eos.pressure(density, own);
    c.thermal_pressure = eos.thermal_pressure(density, own);
    c.heat_source = view.heat_source(at) + view.payment(at);
    c.divergence = view.divergence(at);
    c.latent_parameter = latent_parameter;
    for (int a = 0; a < view.dims; ++a) {
      const std::int64_t up = at + view.layout.stride[a];
      const std::int64_t down = at - view.layout.stride[a];
      const double above = view.temperature_beside(temperature, at, up);
      const double below = view.temperature_beside(temperature, at, down);
      const double gradient = (above - below) / 2;
      c.advection += view.own_velocity(a, at) * gradient;
      c.axis_divergence += (view.velocity[a](up) - view.velocity[a](down)) / 2;
      c.transport +=
          (view.velocity[a](up) * (above - base_temperature) - view.velocity[a](down) * (below - base_temperature)) / 2;
      c.conduction += view.conductance(at, up) * (above - own) + view.conductance(at, down) * (below - own);
      c.laplacian += above + below - 2 * own;
      c.capacity_slope +=
          gradient * (view.property_beside(view.capacity, at, up) - view.property_beside(view.capacity, at, down)) / 2;
    }
    return c;
  }

  EBULLIO_INLINE void collide(std::int64_t at) const {
    const int dims = view.dims;
    double mean = 0;
    for (int a = 0; a < dims; ++a) {
      mean += stored(dims + a, at) / dims;
    }
    for (int a = 0; a < dims; ++a) {
      const double even = 2 * w * temperature(at) + keep_bulk * mean + keep_shear * (stored(dims + a, at) - mean);
      const double odd = flux_after_collision(a, at);
      out(axis_direction(a, +1), at) = (even + odd) / 2;
      out(axis_direction(a, -1), at) = (even - odd) / 2;
    }
  }

  /// What comes in from one side. Before an isothermal cell it is the anti-bounce-back of what leaves.
  [[nodiscard]] EBULLIO_INLINE double arriving(std::int64_t at, int axis, int side) const {
    const std::int64_t from = at + side * view.layout.stride[axis];
    if (view.kind(from) == isothermal_cell) {
      return 2 * w * temperature(from) - out(axis_direction(axis, side), at);
    }
    return out(axis_direction(axis, -side), from);
  }

  EBULLIO_INLINE void stream(std::int64_t at) const {
    const int dims = view.dims;
    const double own = temperature(at);
    next_temperature(at) = own;
    if (view.kind(at) == isothermal_cell) {
      return;
    }
    const HeatTermsAtCell c = terms(at);
    double gain = 0;
    for (int a = 0; a < dims; ++a) {
      gain +=
          arriving(at, a, -1) + arriving(at, a, +1) - out(axis_direction(a, +1), at) - out(axis_direction(a, -1), at);
    }
    for (int a = 0; a < dims; ++a) {
      const double rising = arriving(at, a, -1);
      const double falling = arriving(at, a, +1);
      stored(a, at) = rising - falling;
      stored(dims + a, at) = rising + falling - 2 * w * (own + gain);
    }
    double change = gain + dt * (Formulation::rate(c) + c.heat_source / c.capacity);
    // The populations also hold what the flow carries, so conduction is counted by differences.
    view.conducted(at) += view.is_fixed(at) ? 0 : dt * (c.conduction + view.heat_source(at));
    if (Formulation::fixed_diffusivity) {
      change -= lattice_diffusivity(at) * c.laplacian;
    }
    next_temperature(at) = own + (view.is_fixed(at) ? 0 : change);
  }

  /// The population that comes in through a face of the domain, which is given that temperature or flux.
  EBULLIO_INLINE void cross_face(const ContactAddress& contact, double value) const {
    if (!contact.on_face) {
      return;
    }
    const int inward = axis_direction(contact.axis, -contact.side);
    const double outgoing = out(opposite(inward), contact.cell);
    double& incoming = out(inward, contact.cell + contact.outward);
    if (contact.kind == ContactKind::temperature) {
      incoming = 2 * w * value - outgoing;
    } else if (contact.kind == ContactKind::behind_wall_node) {
      incoming =
          out(inward, contact.cell) + w * (temperature(contact.cell) - temperature(contact.cell - contact.outward));
    } else {
      const PlainField& u = view.velocity[contact.axis];
      const double inflow = -contact.side * (u(contact.cell) + u(contact.cell + contact.outward)) / 2;
      const double carried = dt * inflow * (temperature(contact.cell) - base_temperature);
      incoming = outgoing + carried + value * lattice_diffusivity(contact.cell) / view.conductivity(contact.cell);
    }
  }
};

/// What does not depend on the formulation.
class UnfusedLatticeBase : public HeatScheme {
public:
  explicit UnfusedLatticeBase(const HeatSetting& setting);
  std::vector<SavedField> saved_fields() override;
  // This is public because CUDA takes no kernel in a function that is not.
  void accept_temperature() const;

protected:
  [[nodiscard]] LatticeHeatData data(double dt) const;

  HeatWorkspace grid_;
  PlainField next_temperature_, state_, leaving_;
  Exchange<double> population_halo_;
};

template <class Formulation> class UnfusedLatticeHeat final : public UnfusedLatticeBase {
public:
  using UnfusedLatticeBase::UnfusedLatticeBase;

  void advance(std::int64_t step) override {
    grid_.begin_step(step);
    grid_.fill_velocity_ghosts();
    const PlainFields& fields = grid_.setting.fields;

    const int substeps = Formulation::fixed_diffusivity ? grid_.substeps(thresholds::euler_rate) : 1;
    const LatticeHeatCell<Formulation> cell{data(1.0 / substeps)};
    const auto contacts = grid_.contacts;
    const auto values = grid_.contact_values;
    for (int i = 0; i < substeps; ++i) {
      parallel_for(
          "ebullio::heat::collide", fields.extent,
          KOKKOS_LAMBDA(int x, int y, int z) { cell.collide(cell.view.layout.at(x, y, z)); });
      population_halo_.run(leaving_);
      grid_.fill_temperature_ghosts(fields.temperature);
      parallel_for(
          "ebullio::heat::faces", contacts.size(),
          KOKKOS_LAMBDA(std::int64_t k) { cell.cross_face(contacts(k), values(k)); });
      parallel_for(
          "ebullio::heat::stream", fields.extent,
          KOKKOS_LAMBDA(int x, int y, int z) { cell.stream(cell.view.layout.at(x, y, z)); });
      accept_temperature();
    }
    grid_.end_step(step);
  }

  std::vector<ContactHeat> contact_heats(std::int64_t step) override {
    grid_.update(step);
    // These populations also hold what the flow carries, and a diffusivity that is not the heat's.
    grid_.fill_temperature_ghosts(grid_.setting.fields.temperature);
    return grid_.heat_by_differences();
  }
};

} // namespace ebullio::detail::pseudopotential
