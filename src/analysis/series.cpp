#include "analysis/series.hpp"

#include "analysis/totals.hpp"
#include "case/file/names.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

bool is_counted(const Contact& contact) { return contact.surface >= 0 && !contact.gives; }

} // namespace

Series::Series(Solver& solver)
    : solver_(solver),
      surfaces_(first_solid_surface), columns_{"mass",         "liquid_volume",   "vapor_volume",    "density_min",
                                               "density_max",  "temperature_min", "temperature_max", "speed_max",
                                               "pressure_mean"} {
  const Case& description = solver.description();
  for (int index = 0; index < 2 * description.dimensions(); ++index) {
    const Face& face = description.boundary[index];
    surfaces_[index] = {face_name(index), anywhere(face, &BoundaryKind::wets),
                        anywhere(face, &BoundaryKind::passes_mass)};
  }
  for (const Solid& solid : description.solids) {
    surfaces_.push_back({solid.cut ? "" : solid.name, true});
  }
  std::vector<std::int64_t> areas(2 * surfaces_.size());
  for (const Contact& contact : solver.contacts()) {
    if (is_counted(contact)) {
      const auto at = 2 * static_cast<std::size_t>(contact.surface);
      ++areas[at];
      areas[at + 1] += solver.geometry().solid_at(contact.cell) < 0 ? 1 : 0;
    }
  }
  solver.partition().ranks.sum(areas);
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    surfaces_[i].area = areas[2 * i];
    surfaces_[i].wetted_area = areas[2 * i + 1];
  }

  const auto reported = surfaces();
  for (const ReportedSurface& surface : reported) {
    columns_.push_back("heat_flow_" + surface.name);
  }
  columns_.emplace_back("liquid_mass");
  for (const ReportedSurface& surface : reported) {
    if (surface.is_wall) {
      columns_.insert(columns_.end(), {"surface_temperature_" + surface.name, "dry_fraction_" + surface.name});
    }
    if (surface.passes_mass) {
      columns_.push_back("mass_in_" + surface.name);
    }
  }
  columns_.insert(columns_.end(), {"energy", "energy_in"});
  if (description.is_physical()) {
    for (const ReportedSurface& surface : reported) {
      if (surface.is_wall) {
        for (const char* quantity : {"superheat_", "heat_flux_", "heat_transfer_coefficient_", "contact_line_"}) {
          columns_.push_back(quantity + surface.name);
        }
      }
      if (surface.passes_mass) {
        columns_.insert(columns_.end(), {"vapor_in_" + surface.name, "enthalpy_in_" + surface.name});
      }
    }
    columns_.emplace_back("time");
  }
}

std::vector<ReportedSurface> Series::surfaces() const {
  std::vector<ReportedSurface> named;
  std::copy_if(surfaces_.begin(), surfaces_.end(), std::back_inserter(named),
               [](const auto& s) { return !s.name.empty(); });
  return named;
}

std::vector<Series::SurfaceValues> Series::measure_surfaces() {
  const auto contact_heats = solver_.contact_heats();
  const auto densities = density_at_contacts(solver_);
  const auto& contacts = solver_.contacts();
  std::vector<FixedSum> sums(4 * surfaces_.size());
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    const Contact& contact = contacts[i];
    if (contact.surface < 0) {
      continue;
    }
    FixedSum* own = &sums[4 * static_cast<std::size_t>(contact.surface)];
    if (!contact_heats.empty()) {
      own[0].add(contact.gives ? -contact_heats[i].heat_gained : contact_heats[i].heat_gained);
      // The wall nodes' own temperature is the wall's, not that half a cell above them.
      const bool at_nodes = contact.kind == ContactKind::conjugate && contact.surface < first_solid_surface;
      const double at_wall =
          at_nodes && contact.gives ? solver_.geometry().fixed_temperature(contact.cell).at(solver_.steps()) : 0;
      own[1].add(at_nodes ? at_wall : contact_heats[i].temperature);
      own[3].add(contact_heats[i].line_length);
    }
    if (is_counted(contact) && densities[i] > 0 && densities[i] < solver_.properties().mid_density()) {
      own[2].add(1);
    }
  }
  solver_.partition().ranks.sum(sums);
  std::vector<SurfaceValues> values;
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    const auto per = [](const FixedSum& sum, std::int64_t area) {
      return area == 0 ? 0 : sum.value() / static_cast<double>(area);
    };
    const double temperature =
        !has_heat(solver_.description())
            ? (solver_.properties().physical ? solver_.properties().saturation_temperature
                                             : solver_.description().fluid.saturation_temperature)
            : per(sums[4 * i + 1], surfaces_[i].area) / solver_.properties().critical_temperature;
    values.push_back(
        {sums[4 * i].value(), temperature, per(sums[4 * i + 2], surfaces_[i].wetted_area), sums[4 * i + 3].value()});
  }
  return values;
}

void Series::add_physical(const std::vector<SurfaceValues>& values, const RunState& run,
                          std::vector<double>& row) const {
  const Properties& properties = solver_.properties();
  const Units& units = properties.units;
  const LatticeFluid& fluid = properties.physical.value().lattice;
  const int dims = solver_.partition().dims();
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    const ReportedSurface& surface = surfaces_[i];
    if (!surface.name.empty() && surface.is_wall) {
      const double superheat = surface.area == 0 ? 0 : values[i].temperature - properties.saturation_temperature;
      const double flux =
          surface.area == 0 ? 0 : values[i].heat_flow / static_cast<double>(surface.area) * units.heat_flux();
      row.insert(row.end(), {superheat, flux, std::abs(superheat) > 1e-6 ? flux / superheat : 0,
                             values[i].line_length * units.area(dims - 1)});
    }
    if (surface.passes_mass) {
      const double vapor = fluid.vapor_density * (run.volume_in[i].value() - run.liquid_in[i].value());
      const double enthalpy = has_heat(solver_.description()) ? run.heat_in[i].value() + fluid.latent_heat * vapor : 0;
      row.insert(row.end(),
                 {vapor * units.density * units.volume(dims), enthalpy * units.heat_capacity * units.volume(dims)});
    }
  }
  row.push_back(time_of(solver_.steps(), units));
}

std::vector<double> Series::measure() {
  const Totals totals = measure_totals(solver_);
  const auto values = measure_surfaces();
  const RunState& run_state = solver_.run_state();
  const double critical = solver_.properties().critical_temperature;
  const Units& units = solver_.properties().units;
  const double volume = units.volume(solver_.partition().dims());
  const double mass = units.density * volume;
  const double heat = units.heat_capacity * volume;
  std::vector<double> row{totals.mass * mass,
                          totals.liquid_volume * volume,
                          totals.vapor_volume * volume,
                          totals.density_min * units.density,
                          totals.density_max * units.density,
                          totals.temperature_min / critical,
                          totals.temperature_max / critical,
                          totals.speed_max * units.speed(),
                          units.pressure_origin + totals.pressure_mean * units.pressure()};
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    if (!surfaces_[i].name.empty()) {
      row.push_back(values[i].heat_flow * heat / units.time);
    }
  }
  row.push_back(totals.liquid_mass * mass);
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    if (!surfaces_[i].name.empty() && surfaces_[i].is_wall) {
      row.insert(row.end(), {values[i].temperature, values[i].dry_fraction});
    }
    if (surfaces_[i].passes_mass) {
      row.push_back(run_state.mass_in[i].value() * mass);
    }
  }
  const EnergyAccount energy = solver_.energy();
  row.insert(row.end(), {energy.held * heat, energy.entered * heat});
  if (solver_.description().is_physical()) {
    add_physical(values, run_state, row);
  }
  return row;
}

} // namespace ebullio::detail
