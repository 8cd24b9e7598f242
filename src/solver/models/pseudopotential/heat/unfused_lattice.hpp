#pragma once
// A D2Q5 or D3Q7 solver with any rates, for any of the heat formulations. Beside the temperature it keeps,
// for each axis, the flux moment and the distance of the second moment from equilibrium.

#include "physics/pseudopotential/heat_formulations.hpp"
#include "physics/pseudopotential/wang_huang_he.hpp"
#include "solver/models/pseudopotential/heat/workspace.hpp"

namespace ebullio::detail::pseudopotential {

struct LatticeHeatData {
  HeatFields view;
  Eos eos;
  PlainField temperature, next_temperature, state, leaving;
  double base_temperature, capacity_scale, time_correction, latent_parameter, keep_bulk, keep_shear, dt;
  bool single_rate, local_gradient, flux_lag;

  /// Flux moments, second moments, the last two changes of temperature, and the source that streams.
  [[nodiscard]] EBULLIO_INLINE double& stored(int slot, std::int64_t at) const {
    return state(slot * view.layout.size + at);
  }
  [[nodiscard]] EBULLIO_INLINE double& out(int direction, std::int64_t at) const {
    return leaving((direction - 1) * view.layout.size + at);
  }
};

template <class Formulation> struct LatticeHeatCell : LatticeHeatData {
  /// The earlier formulations have no gamma to hold their populations back, and need some at rest in 3D.
  static constexpr double w = Formulation::weighs_capacity ? heat_weight : 1.0 / 8;

  /// Only the paper's source streams.
  [[nodiscard]] EBULLIO_INLINE double& streamed_source(std::int64_t at) const { return stored(2 * view.dims + 2, at); }

  /// The conductivity or diffusivity that the lattice's rate stands for.
  [[nodiscard]] EBULLIO_INLINE double lattice_conductivity(std::int64_t at) const {
    if (Formulation::fixed_diffusivity) {
      return w; // a rate of 1
    }
    return view.conductivity(at) / (Formulation::weighs_capacity ? capacity_scale : view.capacity(at));
  }

  [[nodiscard]] EBULLIO_INLINE double flux_after_collision(int axis, std::int64_t at) const {
    const double carried =
        Formulation::weighs_capacity ? 0 : dt * view.own_velocity(axis, at) * (temperature(at) - base_temperature);
    return carried + flux_retention(lattice_conductivity(at), w) * (stored(axis, at) - carried);
  }

  [[nodiscard]] EBULLIO_INLINE HeatTermsAtCell terms(std::int64_t at) const {
    const double own = temperature(at);
    const double density = view.density(at);
    HeatTermsAtCell c{};
    c.superheat = own - base_temperature;
    c.density = density;
    c.capacity = Formulation::weighs_capacity ? greater(view.capacity(at), thresholds::least_gamma * capacity_scale)
                                              : view.capacity(at);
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
      const double gradient = Formulation::weighs_capacity && local_gradient
                                  ? (flux_after_collision(a, at) - stored(a, at)) / (2 * w)
                                  : (above - below) / 2;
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
    const double keep_flux = flux_retention(lattice_conductivity(at), w);
    const double bulk = single_rate ? keep_flux : keep_bulk;
    const double shear = single_rate ? keep_flux : keep_shear;
    double mean = 0;
    for (int a = 0; a < dims; ++a) {
      mean += stored(dims + a, at) / dims;
    }
    for (int a = 0; a < dims; ++a) {
      const double even =
          2 * w * (temperature(at) + streamed_source(at)) + bulk * mean + shear * (stored(dims + a, at) - mean);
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
    const double response = Formulation::weighs_capacity ? capacity_scale / c.capacity : 1;
    const double flux_response = flux_lag && view.kind(at) < conducting_cell ? response : 1;
    double gain = 0;
    for (int a = 0; a < dims; ++a) {
      gain +=
          arriving(at, a, -1) + arriving(at, a, +1) - out(axis_direction(a, +1), at) - out(axis_direction(a, -1), at);
    }
    const double heating = dt * (Formulation::rate(c) + c.heat_source / c.capacity);
    const double old_source = streamed_source(at);
    streamed_source(at) += Formulation::weighs_capacity && !view.is_fixed(at) ? heating - response * old_source : 0;
    for (int a = 0; a < dims; ++a) {
      const double rising = arriving(at, a, -1);
      const double falling = arriving(at, a, +1);
      stored(a, at) += flux_response * (rising - falling - stored(a, at));
      stored(dims + a, at) += response * (rising + falling - 2 * w * (own + old_source + gain) - stored(dims + a, at));
    }
    double change = response * gain + heating;
    // The earlier formulations' populations also hold what the flow carries, so their conduction is a difference.
    const double conduction = Formulation::weighs_capacity ? capacity_scale * gain : dt * c.conduction;
    view.conducted(at) += view.is_fixed(at) ? 0 : conduction + dt * view.heat_source(at);
    if (Formulation::fixed_diffusivity) {
      change -= lattice_conductivity(at) * c.laplacian;
    }
    if (Formulation::weighs_capacity) {
      change += correction_weight(time_correction, response) * (stored(2 * dims, at) - stored(2 * dims + 1, at)) / 2;
    }
    change = view.is_fixed(at) ? 0 : change;
    stored(2 * dims + 1, at) = stored(2 * dims, at);
    stored(2 * dims, at) = change;
    next_temperature(at) = own + change;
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
          out(inward, contact.cell) + w * (temperature(contact.cell) - temperature(contact.cell - contact.outward) -
                                           streamed_source(contact.cell - contact.outward));
    } else {
      const PlainField& u = view.velocity[contact.axis];
      const double inflow = -contact.side * (u(contact.cell) + u(contact.cell + contact.outward)) / 2;
      const double carried =
          Formulation::weighs_capacity ? 0 : dt * inflow * (temperature(contact.cell) - base_temperature);
      incoming = outgoing + carried + value * lattice_conductivity(contact.cell) / view.conductivity(contact.cell);
    }
  }
};

/// What does not depend on the formulation.
class UnfusedLatticeBase : public HeatScheme {
public:
  UnfusedLatticeBase(const HeatSetting& setting, bool single_rate);
  std::vector<SavedField> saved_fields() override;
  // These are public because CUDA takes no kernel in a function that is not.
  void accept_temperature() const;
  void migrate_flux() const;

protected:
  [[nodiscard]] LatticeHeatData data(double dt) const;
  [[nodiscard]] std::vector<ContactHeat> heat_by_populations(std::int64_t step) const;

  HeatWorkspace grid_;
  PlainField next_temperature_, state_, leaving_;
  Exchange<double> population_halo_;
  bool single_rate_;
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
      collide(cell);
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

  void migrate_format_3(std::int64_t step) override {
    if (Formulation::weighs_capacity) {
      grid_.update(step);
      migrate_flux();
    }
  }

  std::vector<ContactHeat> contact_heats(std::int64_t step) override {
    grid_.update(step);
    if (Formulation::weighs_capacity) {
      collide({data(1)});
      return heat_by_populations(step);
    }
    // These populations also hold what the flow carries, and a diffusivity that is not the heat's.
    grid_.fill_temperature_ghosts(grid_.setting.fields.temperature);
    return grid_.heat_by_differences();
  }

  void collide(const LatticeHeatCell<Formulation>& cell) const {
    parallel_for(
        "ebullio::heat::collide", grid_.setting.fields.extent,
        KOKKOS_LAMBDA(int x, int y, int z) { cell.collide(cell.view.layout.at(x, y, z)); });
  }
};

} // namespace ebullio::detail::pseudopotential
