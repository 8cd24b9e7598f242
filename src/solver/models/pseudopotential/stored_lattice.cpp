#include "solver/models/pseudopotential/stored_lattice.hpp"

#include "solver/domain/thin_cells.hpp"
#include "solver/models/pseudopotential/links.hpp"

#include <atomic>

namespace ebullio::detail::pseudopotential {
namespace {

/// Finds psi from the density and the temperature, and reports the cells for which there is none.
template <class Real>
void refresh_psi(Storage<Real>& storage, const StateFields& in, const SaturatedFluid<Real>& fluid,
                 const Partition& partition, std::int64_t step) {
  using V = Pack<Real>;
  const auto first_fault = storage.first_fault;
  const auto psis = storage.view_of(in.psi);
  const auto densities = storage.view_of(in.density);
  const auto excesses = storage.view_of(in.temperature);
  const std::int64_t first_cell = partition.domain().index(partition.block.low);
  const std::int64_t row = partition.domain().size(0);
  const std::int64_t plane = row * partition.domain().size(1);
  parallel_for(
      "ebullio::flow::set_psi", storage.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const V density = load<V>(densities.at(pack, y, z));
        const V temperature = load<V>(excesses.at(pack, y, z)) + fluid.temperature;
        const V psi =
            root(psis.kinds(pack, y, z) >= Real(conducting_cell) ? temperature
                                                                 : fluid.eos.psi_squared(density, temperature));
        store(psis.at(pack, y, z), psi);
        psis.layout.row.for_each_cell(pack, [&](int k, int x) {
          report_fault(&first_fault(0), step,
                       diagnose_state(lane(density, k), fluid.eos.density_limit, lane(temperature, k), lane(psi, k)),
                       first_cell + x + y * row + z * plane);
        });
      });
  storage.renew_ghost_packs();
}

template <class Real> void migrate_flux(Storage<Real>& storage, const StateFields& in, const Parameters<Real>& p) {
  using V = Pack<Real>;
  const auto density = storage.view_of(in.density);
  const auto in_solid = storage.view_of(in.solid_flux_retention);
  for (int axis = 0; axis < in.dims; ++axis) {
    const auto flux = storage.view_of(in.heat_flux + axis);
    parallel_for(
        "ebullio::heat::migrate_flux", storage.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
          const V keep =
              flux.kinds(pack, y, z) >= Real(conducting_cell) && flux.kinds(pack, y, z) < Real(isothermal_cell)
                  ? load<V>(in_solid.at(pack, y, z))
                  : p.heat_flux_retention(load<V>(density.at(pack, y, z)));
          store(flux.at(pack, y, z), load<V>(flux.at(pack, y, z)) * flux_from_format_3(keep));
        });
  }
}

} // namespace

template <class Real> void StoredLattice<Real>::migrate_format_3() { migrate_flux(storage_, in_, parameters_); }

template <class Real>
StoredLattice<Real>::StoredLattice(const Geometry& geometry, LinkRules links)
    : whole_geometry_(&geometry), geometry_(&geometry),
      in_(geometry.partition.dims(), lattice_of(geometry.properties).general_rates),
      storage_(geometry.partition, in_, geometry.has_special_cells()), links_(links) {}

template <class Real>
void StoredLattice<Real>::configure(const Geometry& geometry, const Outside& outside, std::int64_t step) {
  geometry_ = &geometry;
  step_ = step;
  parameters_ = Parameters<Real>(geometry);
  runner_.reset(); // before the new one takes its memory
  runner_ = std::make_unique<StepRunner<Real>>(geometry, links_(geometry, outside), storage_);
  backflow_ = Backflow<Real>(geometry, in_, storage_);
  stamp_materials(step);
  storage_.renew_ghost_packs();
}

template <class Real> void StoredLattice<Real>::set_conditions(const Conditions& conditions) {
  parameters_.resting_density = Real(conditions.resting_density);
  parameters_.bulk_pressure = Real(conditions.bulk_pressure / lattice_of(geometry_->properties).capacity_scale);
  storage_.ghosts_are_current = storage_.ghosts_are_current && parameters_.sigma == Real(conditions.sigma);
  parameters_.sigma = Real(conditions.sigma);
}

template <class Real> void StoredLattice<Real>::stamp_materials(std::int64_t step) {
  const Geometry& geometry = *geometry_;
  const LatticeProperties& properties = lattice_of(geometry.properties);
  const double scale = properties.capacity_scale;
  std::atomic<bool> has_thin_solids = false;
  const auto material = [&](const Index3& place, const Prescribe& prescribe) {
    const CellKind kind = stencil_kind(geometry, place);
    const bool is_own = geometry.partition.block.contains(place);
    const bool is_near_solid = geometry.has_solids() && (!is_own || geometry.is_beside_solid_surface(place));
    const bool is_thin = is_near_solid && kind >= conducting_cell && parts_the_fluid(geometry, place);
    if (is_thin || (is_near_solid && kind < conducting_cell && has_pinched_link(geometry, place))) {
      has_thin_solids = true;
    }
    const double code = double(kind) + (is_thin ? thin_solid_code : 0);
    if (!is_own) {
      return entering_at(geometry, place) ? inlet_code : code;
    }
    if (kind >= conducting_cell) {
      // Any density would do that keeps the arithmetic finite.
      prescribe(in_.density, Prescribed::constant(properties.phases.vapor_density));
    }
    if (kind == conducting_cell) {
      const Solid& solid = geometry.description.solids[geometry.solid_at(place)];
      prescribe(in_.solid_inverse_capacity,
                Prescribed::constant(lesser(scale / solid.heat_capacity.value(), 1 / thresholds::least_gamma)));
      prescribe(in_.solid_flux_retention, Prescribed::constant(flux_retention(solid.conductivity.value() / scale)));
      prescribe(in_.solid_source, {solid.heat_source ? &*solid.heat_source : nullptr, 1 / scale, 0});
    } else if (kind != fluid_cell && has_heat(geometry.description)) {
      prescribe(in_.temperature, geometry.fixed_temperature(place).plus(-properties.saturation_temperature));
    }
    if (kind == fluid_cell && parameters_.with_rough_surfaces && geometry.is_beside_surface(place) &&
        is_beside_rough_surface(geometry, place)) {
      return rough_fluid_code;
    }
    return kind == wall_node ? wall_node_code(geometry.wall_node_count(place) > 1 ? 6 : geometry.wall_node_face(place))
                             : code;
  };
  storage_.stamp(material, step, geometry.threads());
  parameters_.with_thin_solids = has_thin_solids;
}

template <class Real> void StoredLattice<Real>::complete_ghosts(std::int64_t step) {
  runner_->template complete_ghosts<Ghosts>(parameters_, step);
}

template <class Real> void StoredLattice<Real>::set_temperature(const PlainFields& fields) {
  storage_.fill(in_.temperature, fields, fields.temperature, -geometry_->properties.saturation_temperature);
  stamp_materials(0);
  refresh_psi(storage_, in_, parameters_.fluid, geometry_->partition, step_);
}

template <class Real>
void StoredLattice<Real>::hand_over_source(const PlainFields& fields, const HeatExchange& exchange) const {
  storage_.copy_out(in_.handed_divergence, fields, exchange.divergence);
  storage_.copy_out(in_.handed_payment, fields, exchange.payment, lattice_of(geometry_->properties).capacity_scale);
}

template <class Real>
void StoredLattice<Real>::take_heat(const PlainFields& fields, const HeatExchange& exchange, std::int64_t step) {
  storage_.fill(in_.temperature, fields, fields.temperature, -geometry_->properties.saturation_temperature);
  storage_.add(in_.energy, fields, exchange.conducted, 1 / lattice_of(geometry_->properties).capacity_scale);
  refresh_psi(storage_, in_, parameters_.fluid, geometry_->partition, step + 1);
  backflow_.apply(storage_, parameters_);
}

template <class Real>
std::vector<ContactHeat> StoredLattice<Real>::contact_heats(const std::vector<Contact>& contacts,
                                                            std::int64_t step) const {
  std::vector<std::int64_t> addresses;
  const int second_moments = parameters_.with_second_moments ? in_.dims : 0;
  const std::size_t each = 4 + second_moments;
  addresses.reserve(each * contacts.size());
  for (const Contact& contact : contacts) {
    const bool in_solid = geometry_->solid_at(contact.cell) >= 0;
    for (const int field : {in_.temperature, in_.heat_flux + contact.axis,
                            in_solid ? in_.solid_flux_retention : in_.density, in_.streamed_source}) {
      addresses.push_back(storage_.address(contact.cell, field));
    }
    for (int axis = 0; axis < second_moments; ++axis) {
      addresses.push_back(storage_.address(contact.cell, in_.heat_second + axis));
    }
  }
  const auto values = gather(storage_.values, addresses);
  const LatticeProperties& properties = lattice_of(geometry_->properties);
  std::vector<ContactHeat> found;
  found.reserve(contacts.size());
  for (const Contact& contact : contacts) {
    const double* own = &values[each * found.size()];
    const double keep = geometry_->solid_at(contact.cell) >= 0 ? own[2] : parameters_.heat_flux_retention(Real(own[2]));
    double kept = 0;
    if (second_moments == 2) {
      kept = parameters_.kept_second_moments(Array<double, 2>{{own[4], own[5]}}, keep)[contact.axis];
    } else if (second_moments == 3) {
      kept = parameters_.kept_second_moments(Array<double, 3>{{own[4], own[5], own[6]}}, keep)[contact.axis];
    }
    const double leaving =
        heat_weight * (own[0] + own[3] + kept + properties.saturation_temperature) + contact.side * keep * own[1] / 2;
    found.push_back(lattice_contact_heat(contact, step, leaving, properties.capacity_scale));
  }
  return found;
}

template <class Real> std::vector<SavedField> StoredLattice<Real>::saved_fields() {
  auto list = storage_.saved_fields(*whole_geometry_);
  if (!keeps_second_moments(whole_geometry_->description, lattice_of(whole_geometry_->properties))) {
    return list;
  }
  // Before format 5 such a heat lattice had fields of its own, and did not bring the flow's higher moments with it.
  for (int field = in_.last_normal; !lattice_of(whole_geometry_->properties).general_flow && field < in_.heat_second;
       ++field) {
    list[field].since_format = 5;
  }
  int slot = 0;
  for (const auto& [first, count] :
       {std::pair{in_.heat_flux, in_.dims}, {in_.heat_second, in_.dims}, {in_.last_change, 3}}) {
    for (int field = first; field < first + count; ++field) {
      list.push_back({"heat_lattice_" + std::to_string(slot++),
                      false,
                      {},
                      list[field].write,
                      field == in_.streamed_source ? 4 : 1,
                      4});
    }
  }
  return list;
}

template class StoredLattice<float>;
template class StoredLattice<double>;

} // namespace ebullio::detail::pseudopotential
