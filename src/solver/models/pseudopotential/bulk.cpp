#include "solver/models/pseudopotential/bulk.hpp"

#include "solver/models/pseudopotential/initial_state.hpp"

#include <utility>

namespace ebullio::detail::pseudopotential {
namespace {

using Resting = OwnState::Resting;

/// Whether walls bear all the weight, so that the density which has none shifts the pressure and moves nothing. That
/// needs gravity along no periodic axis, and no two open places at different heights.
bool walls_bear_the_weight(const Case& description) {
  int open_faces = 0;
  for (int face = 0; face < 2 * description.dimensions(); ++face) {
    Vec3 along = description.fluid.gravity;
    const bool is_level = std::exchange(along[face / 2], 0) != 0 && along == Vec3{};
    const bool is_open = anywhere(description.boundary[face], &BoundaryKind::holds_pressure);
    open_faces += is_open ? 1 : 0;
    if ((is_open && !is_level) ||
        (kind_of(description.boundary[face]).wraps() && description.fluid.gravity[face / 2] != 0)) {
      return false;
    }
  }
  return open_faces <= 1;
}

} // namespace

Bulk::Bulk(const Geometry& geometry, Lattice& lattice, RunState& run)
    : geometry_(geometry), properties_(lattice_of(geometry.properties)), lattice_(lattice), run_(run),
      fluid_cells_(static_cast<double>(std::max<std::int64_t>(geometry.count_fluid_cells(), 1))),
      is_open_(anywhere(geometry.description, &BoundaryKind::holds_pressure)),
      has_weight_(geometry.description.fluid.gravity != Vec3{}),
      does_work_(has_heat(geometry.description) && !geometry.description.model.frozen_flow) {
  if (!geometry.description.model.sigma && properties_.interface && does_work_) {
    sigma_.emplace(flat_interface_model(geometry.description, properties_), *properties_.interface);
  }
}

void Bulk::find_outside(const std::vector<Contact>& contacts, const PlainFields& fields) {
  run_.own = OwnState{};
  if ((is_open_ || has_weight_) && geometry_.description.fluid.resting_phase != RestingPhase::mean) {
    const Outside::Shares share = liquid_shares(fields, geometry_);
    Outside found(geometry_, Outside::level_of(geometry_, contacts, share), {});
    found.note_start(contacts, [&](const Index3& cell) { return std::round(share(cell)); });
    own().outside_level = found.level;
    run_.surface_fields["outside_share"] = found.at_start;
  }
}

Outside Bulk::outside() const {
  Outside found(geometry_, own().outside_level.value_or(Outside::all_liquid), run_.surface_fields["outside_share"]);
  found.has_phase = own().outside_level.has_value();
  return found;
}

void Bulk::start(bool is_from_file) {
  const Case& description = geometry_.description;
  const Phase phase = outside().resting_phase();
  const PerPhase temperature = description.initial.temperature.value();
  run_.mean_density = properties_.density_of_state(
      phase, properties_.critical_temperature * (phase == Phase::liquid ? temperature.liquid : temperature.vapor),
      properties_.ambient_pressure);
  own().bulk_pressure = properties_.ambient_pressure;
  own().sigma = properties_.sigma;
  // What rests outside an open face never changes. In a vessel it is the fluid inside. A pool on a floor rests with its
  // bubbles: without them, tall vapor would lower the pressure on the heater by a good part of p_sat, and run away.
  const auto& given = description.fluid.resting_phase;
  if (given ? given == RestingPhase::mean : phase == Phase::liquid && walls_bear_the_weight(description)) {
    own().resting = Resting::mean;
  } else if (!is_open_ || is_from_file) {
    own().resting = phase == Phase::liquid ? Resting::liquid : Resting::vapor;
  }
  follow();
  own().resting = is_open_ && own().resting != Resting::mean ? Resting::fixed : own().resting;
}

void Bulk::follow() {
  const Resting resting = has_weight_ && run_.step >= 0 ? own().resting : Resting::fixed;
  if (resting == Resting::mean) {
    std::vector<FixedSum> mass{lattice_.mass()};
    geometry_.partition.ranks.sum(mass);
    run_.mean_density = mass[0].value() / fluid_cells_;
  }
  if ((does_work_ && run_.step >= 0) || resting >= Resting::liquid) {
    auto sums = lattice_.bulk_sums(run_.step);
    geometry_.partition.ranks.sum(sums);
    // Where next to nothing is bulk the sums have lost their digits, and the last value stays.
    const auto renew = [&](double& value, int weight) {
      constexpr double least_mean_weight = 1e-7;
      value = sums[weight].value() > least_mean_weight * fluid_cells_ ? sums[weight + 1].value() / sums[weight].value()
                                                                      : value;
    };
    renew(own().bulk_pressure, pressure_weight);
    if (resting >= Resting::liquid) {
      renew(run_.mean_density, resting == Resting::liquid ? liquid_weight : vapor_weight);
    }
    if (const double pressure = is_open_ ? properties_.ambient_pressure : own().bulk_pressure;
        sigma_ && pressure != properties_.open_pressure) {
      own().sigma = (*sigma_)(pressure);
    }
  }
  hand_over();
}

void Bulk::migrate_format_4() {
  own().bulk_pressure = properties_.ambient_pressure;
  own().sigma = properties_.sigma;
}

void Bulk::hand_over() const { lattice_.set_conditions({run_.mean_density, own().bulk_pressure, own().sigma}); }

} // namespace ebullio::detail::pseudopotential
