#include "ebullio/solver/lattice_state.hpp"

#include "ebullio/solver/fault.hpp"

namespace ebullio::detail {

// Not in the unnamed namespace: lambdas in member templates capture lists of these.
struct Assignment {
  std::int64_t address;
  double value;
};

namespace {

template <class Real> Parameters<Real> make_parameters(const Geometry& geometry) {
  const Case& description = geometry.description;
  const Properties& properties = geometry.properties;
  const Case::Model& model = description.model;
  const Vec3& gravity = description.fluid.gravity;
  const double inverse_scale = 1 / properties.capacity_scale;
  const auto heat = properties.heat<Real>(description.fluid, inverse_scale);
  return {properties.eos.as<Real>(),
          Real(properties.saturation_temperature),
          Real(properties.sigma),
          Real(model.kappa),
          0,
          Real(inverse_scale),
          Real(properties.time_correction),
          {{Real(gravity[0]), Real(gravity[1]), Real(gravity[2])}},
          properties.blend<Real>(description.fluid.viscosity),
          heat,
          Real(shear_retention(description.fluid.viscosity.liquid)),
          Real(1 - properties.bulk_rate),
          Real(1 - model.rates.third),
          Real(1 - model.rates.fourth),
          flux_retention(heat.transport.vapor),

          has_fused_heat(description),
          model.frozen_flow,
          model.temperature_gradient == Gradient::local,
          properties.flux_lag,
          geometry.has_wall_nodes()};
}

/// Sets a slot of the state to a plain field plus a shift.
template <class Real>
void copy_to_slot(Real* state, const StateLayout& layout, int slot, const Fields& fields, const Field& field,
                  double shift) {
  const double* values = field.data();
  const Layout plain = fields.layout;
  for_cells(
      "ebullio::flow::set_field", Extent(fields.block, layout.row), KOKKOS_LAMBDA(int pack, int y, int z) {
        Real* at = state + layout.at(slot, {pack, 0}, y, z);
        layout.row.for_each_cell(pack, [&](int k, int x) { at[k] = Real(values[plain.at(x, y, z)] + shift); });
      });
}

template <class Real>
void refresh_psi(Real* state, const StateLayout& layout, const Extent& extent, const Parameters<Real>& p) {
  using V = Pack<Real>;
  for_cells(
      "ebullio::flow::set_psi", extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const auto at = [&](int slot) { return state + layout.at(slot, {pack, 0}, y, z); };
        const V temperature = load<V>(at(layout.slots.temperature)) + p.base_temperature;
        store(at(layout.slots.psi), root(p.eos.psi_squared(load<V>(at(layout.slots.density)), temperature)));
      });
}

template <class Real> void fill_psi_ghost_packs(Real* state, const StateLayout& layout, const Extent& extent) {
  for_each(
      "ebullio::flow::set_psi", extent.rows(), KOKKOS_LAMBDA(std::int64_t row) {
        Real* psi = state + layout.psi_at(static_cast<int>(row % extent.ny), static_cast<int>(row / extent.ny));
        fill_ghost_pack<-1, Pack<Real>>(psi, layout.row.lanes, layout.row.packs);
        fill_ghost_pack<+1, Pack<Real>>(psi, layout.row.lanes, layout.row.packs);
      });
}

/// Calls use(density) for each fluid cell of a pack.
template <class Real> struct FluidDensities {
  Real* state;
  StateLayout layout;
  bool has_kinds;

  template <class Use> EBULLIO_INLINE void operator()(int pack, int y, int z, const Use& use) const {
    Real* density = state + layout.at(layout.slots.density, {pack, 0}, y, z);
    const Real* kind = state + layout.at(layout.kind_slot, {pack, 0}, y, z);
    layout.row.for_each_cell(pack, [&](int k, int /*x*/) {
      if (!has_kinds || kind[k] < Real(conducting_cell)) {
        use(density[k]);
      }
    });
  }
};

template <class Real> FixedSum sum_of(const Reduction<std::int64_t>& reduction, const FluidDensities<Real>& densities) {
  FixedSum sum;
  reduction.run(
      "ebullio::flow::mass",
      KOKKOS_LAMBDA(std::int64_t & partial, int pack, int y, int z) {
        std::int64_t own = 0;
        densities(pack, y, z, [&](Real density) { own += to_fixed(density); });
        partial += own;
      },
      [&](std::int64_t partial) { sum.add_fixed(partial); });
  return sum;
}

template <class Real> void scatter(Real* state, std::vector<Assignment>& pending) {
  const View<Assignment> list("materials", pending);
  const Assignment* entries = list.data();
  for_each(
      "ebullio::flow::set_materials", static_cast<std::int64_t>(pending.size()),
      KOKKOS_LAMBDA(std::int64_t i) { state[entries[i].address] = Real(entries[i].value); });
  Kokkos::fence();
  pending.clear();
}

std::vector<std::string> slot_names(int dims, bool general) {
  const auto up_to = [](std::vector<std::string>& names, const std::string& stem, int count) {
    for (int i = 0; i < count; ++i) {
      names.push_back(stem + "_" + std::to_string(i));
    }
  };
  std::vector<std::string> names{"psi", "density", "temperature_excess"};
  up_to(names, "momentum", dims);
  up_to(names, "shear", plane_count(dims));
  up_to(names, "normal_difference", dims - 1);
  up_to(names, "heat_flux", dims);
  up_to(names, "temperature_change", 2);
  if (general) {
    names.emplace_back("last_normal");
    up_to(names, "third", 2 * plane_count(dims));
    up_to(names, "fourth", plane_count(dims));
  }
  return names;
}

} // namespace

template <class Real>
LatticeState<Real>::LatticeState(const Geometry& geometry)
    : geometry_(&geometry), has_kinds_(!geometry.all_fluid()), general_(!has_fast_collision(geometry.description)),
      layout_(geometry.partition.block, geometry.partition.dims(), general_, has_kinds_, lane_count<Pack<Real>>,
              sizeof(Real)),
      extent_(geometry.partition.block, layout_.row), state_(View<Real>("state", layout_.size)),
      first_fault_("first_fault", std::vector{FaultCode::none}), mass_sum_(extent_) {}

template <class Real> void LatticeState<Real>::configure(const Geometry& geometry, std::int64_t step) {
  geometry_ = &geometry;
  parameters_ = make_parameters<Real>(geometry);
  boundaries_.reset(); // before the new ones take their memory
  boundaries_ = std::make_unique<Boundaries<Real>>(geometry, layout_);
  stamp_materials(step);
  fill_psi_ghost_packs(state_.data(), layout_, extent_);
}

template <class Real> void LatticeState<Real>::stamp_materials(std::int64_t step) {
  ghosts_in_place_ = false;
  if (!has_kinds_) {
    return;
  }
  const Geometry& geometry = *geometry_;
  const Properties& properties = geometry.properties;
  const Box& block = geometry.partition.block;
  const int dims = geometry.partition.dims();
  HeaterList varying;
  std::vector<Assignment> pending;
  for_each_in(block.grown(dims, 1), [&](const Index3& place) {
    const auto set = [&](int slot, const Heating& value) {
      pending.push_back({layout_.address(place, slot), value.at(step)});
      if (value.varies()) {
        varying.emplace_back(layout_.address(place, slot), value);
      }
    };
    const auto fix = [&](int slot, double value) { set(slot, {nullptr, 0, value}); };
    const CellKind kind = stencil_kind(geometry, place);
    const double code =
        kind == wall_node && block.contains(place) ? wall_node_code(geometry.wall_node_face(place)) : double(kind);
    fix(layout_.kind_slot, code);
    if (const auto echo = layout_.echo(place, layout_.kind_slot); echo != pending.back().address) {
      pending.push_back({echo, code});
    }
    if (block.contains(place) && kind >= conducting_cell) {
      fix(layout_.slots.density, properties.phases.vapor_density); // any density that keeps the arithmetic finite
    }
    if (block.contains(place) && kind == conducting_cell) {
      const Solid& solid = geometry.description.solids[geometry.solid_at(place)];
      fix(layout_.slots.solid_inverse_capacity, properties.capacity_scale / solid.heat_capacity.value());
      fix(layout_.slots.solid_flux_retention, flux_retention(solid.conductivity.value() / properties.capacity_scale));
      set(layout_.slots.solid_source,
          {solid.heat_source ? &*solid.heat_source : nullptr, 1 / properties.capacity_scale, 0});
    } else if (block.contains(place) && kind != fluid_cell && geometry.description.model.thermal != "none") {
      set(layout_.slots.temperature, geometry.fixed_temperature(place).plus(-properties.saturation_temperature));
    }
    if (pending.size() > 1 << 16) {
      scatter(state_.data(), pending);
    }
  });
  scatter(state_.data(), pending);
  heaters_ = Heaters(varying);
}

template <class Real> bool LatticeState<Real>::start_ghosts(std::int64_t step) {
  if (ghosts_in_place_) {
    return false;
  }
  heaters_.apply(state_.data(), step);
  boundaries_->start_ghosts(state_.data(), step);
  return true;
}

template <class Real> void LatticeState<Real>::complete_ghosts(std::int64_t step) {
  if (start_ghosts(step)) {
    boundaries_->finish_ghosts(state_.data());
  }
  ghosts_in_place_ = true;
}

template <class Real> void LatticeState<Real>::set_density(const Fields& fields) {
  copy_to_slot(state_.data(), layout_, layout_.slots.density, fields, fields.density, 0);
}

template <class Real> void LatticeState<Real>::set_temperature(const Fields& fields, bool now) {
  copy_to_slot(state_.data(), layout_, layout_.slots.temperature, fields, fields.temperature,
               -geometry_->properties.saturation_temperature);
  if (now) {
    stamp_materials(0);
    refresh_psi(state_.data(), layout_, extent_, parameters_);
    fill_psi_ghost_packs(state_.data(), layout_, extent_);
  }
}

template <class Real> FixedSum LatticeState<Real>::mass() const {
  return sum_of<Real>(mass_sum_, {state_.data(), layout_, has_kinds_});
}

template <class Real> void LatticeState<Real>::scale_density(double factor) {
  const FluidDensities<Real> densities{state_.data(), layout_, has_kinds_};
  for_cells(
      "ebullio::flow::scale_density", extent_, KOKKOS_LAMBDA(int pack, int y, int z) {
        densities(pack, y, z, [&](Real& density) { density = Real(density * factor); });
      });
}

template <class Real>
std::vector<Crossing> LatticeState<Real>::crossings(const std::vector<Contact>& contacts, std::int64_t step) const {
  std::vector<std::int64_t> addresses;
  addresses.reserve(3 * contacts.size());
  for (const Contact& contact : contacts) {
    const bool in_solid = geometry_->solid_at(contact.cell) >= 0;
    for (const int slot : {layout_.slots.temperature, layout_.slots.heat_flux + contact.axis,
                           in_solid ? layout_.slots.solid_flux_retention : layout_.slots.density}) {
      addresses.push_back(layout_.address(contact.cell, slot));
    }
  }
  const auto values = gather(state_.data(), addresses);
  const Properties& properties = geometry_->properties;
  std::vector<Crossing> found;
  found.reserve(contacts.size());
  for (const Contact& contact : contacts) {
    const double* own = &values[3 * found.size()];
    const double keep = geometry_->solid_at(contact.cell) >= 0 ? own[2] : parameters_.heat_flux_retention(Real(own[2]));
    const double leaving =
        heat_weight * (own[0] + properties.saturation_temperature) + contact.side * keep * own[1] / 2;
    found.push_back(lattice_crossing(contact, step, leaving, properties.capacity_scale));
  }
  return found;
}

template <class Real> std::int64_t LatticeState<Real>::fault_code() const {
  std::vector<std::int64_t> mirror;
  return *first_fault_.on_host(mirror);
}

template <class Real> std::vector<StateField> LatticeState<Real>::state_fields() {
  std::vector<StateField> fields;
  for (const std::string& name : slot_names(geometry_->partition.dims(), general_)) {
    const auto slot = static_cast<int>(fields.size());
    const auto read = [this, slot](const Box& part) {
      auto held = read_part(state_.data(), SlotLayout{layout_, slot}, part);
      if (slot == layout_.slots.psi && geometry_->has_solids()) {
        // In a solid it is found anew for each step, and only by the ranks that need it.
        for_each_in(part, [&](const Index3& cell) {
          held[part.index(cell)] = geometry_->solid_at(cell) >= 0 ? 0 : held[part.index(cell)];
        });
      }
      return held;
    };
    fields.push_back({name, sizeof(Real) == sizeof(float), read, [this, slot](const Box& part, const auto& given) {
                        write_part(state_.data(), SlotLayout{layout_, slot}, part, given);
                      }});
  }
  return fields;
}

template class LatticeState<float>;
template class LatticeState<double>;

} // namespace ebullio::detail
