#include "analysis/series.hpp"

#include "analysis/totals.hpp"
#include "case/file/names.hpp"
#include "case/rules.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

bool is_counted(const Contact& contact) { return contact.surface >= 0 && !contact.gives; }

double area_of(const Solver& solver, const Contact& contact) {
  return solver.geometry().metric.area(contact.cell[0], contact.axis, contact.side);
}

/// In the order of ContactHeat::parts.
constexpr std::array part_columns{"heat_by_liquid_", "heat_by_vapor_", "heat_by_contact_line_", "heat_by_microlayer_"};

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
  std::vector<FixedSum> areas(2 * surfaces_.size());
  for (const Contact& contact : solver.contacts()) {
    if (is_counted(contact)) {
      const auto at = 2 * static_cast<std::size_t>(contact.surface);
      areas[at].add(area_of(solver, contact));
      areas[at + 1].add(solver.geometry().solid_at(contact.cell) < 0 ? area_of(solver, contact) : 0);
    }
  }
  solver.partition().ranks.sum(areas);
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    surfaces_[i].area = areas[2 * i].value();
    surfaces_[i].wetted_area = areas[2 * i + 1].value();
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
  if (rules_of(description).has_wall_models) {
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
    columns_.insert(columns_.end(), {"time", "time_step"});
    for (const ReportedSurface& surface : reported) {
      for (std::size_t part = 0; surface.is_wall && part < part_columns.size(); ++part) {
        columns_.push_back(part_columns.at(part) + surface.name);
      }
    }
    columns_.insert(columns_.end(), description.model.microlayer ? 1 : 0, "microlayer_vapor");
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
  enum Sum : std::uint8_t { heat, temperatures, dry_area, line, first_part, sum_count = first_part + 4 };
  std::vector<FixedSum> sums(sum_count * surfaces_.size());
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    const Contact& contact = contacts[i];
    if (contact.surface < 0) {
      continue;
    }
    const auto add = [&, area = area_of(solver_, contact)](std::size_t sum, double value) {
      sums[sum_count * static_cast<std::size_t>(contact.surface) + sum].add(area * value);
    };
    if (!contact_heats.empty()) {
      const ContactHeat& found = contact_heats[i];
      add(heat, contact.gives ? -found.heat_gained : found.heat_gained);
      // The wall nodes' own temperature is the wall's, not that half a cell above them.
      const bool at_nodes = contact.kind == ContactKind::conjugate && contact.surface < first_solid_surface;
      const double at_wall =
          at_nodes && contact.gives ? solver_.geometry().fixed_temperature(contact.cell).at(solver_.time()) : 0;
      add(temperatures, at_nodes ? at_wall : found.temperature);
      add(line, found.line_length);
      for (std::size_t part = 0; part < found.parts.size(); ++part) {
        add(first_part + part, found.parts.at(part));
      }
    }
    if (is_counted(contact) && densities[i] > 0 && densities[i] < solver_.properties().mid_density()) {
      add(dry_area, 1);
    }
  }
  solver_.partition().ranks.sum(sums);
  std::vector<SurfaceValues> values;
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    const auto total = [&](std::size_t sum) { return sums[sum_count * i + sum].value(); };
    const auto per = [&](Sum sum, double area) { return area == 0 ? 0 : total(sum) / area; };
    const double temperature =
        !has_heat(solver_.description())
            ? (rules_of(solver_.description()).has_wall_models ? solver_.properties().saturation_temperature
                                                               : solver_.description().fluid.saturation_temperature)
            : per(temperatures, surfaces_[i].area) / solver_.properties().critical_temperature;
    values.push_back({total(heat),
                      temperature,
                      per(dry_area, surfaces_[i].wetted_area),
                      total(line),
                      {total(first_part), total(first_part + 1), total(first_part + 2), total(first_part + 3)}});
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
      const double flux = surface.area == 0 ? 0 : values[i].heat_flow / surface.area * units.heat_flux();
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
  row.insert(row.end(), {solver_.elapsed(), time_of(solver_.pace(), units)});
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    for (std::size_t part = 0; !surfaces_[i].name.empty() && surfaces_[i].is_wall && part < part_columns.size();
         ++part) {
      row.push_back(values[i].parts.at(part) * units.heat_flux() * units.area(dims));
    }
  }
  if (solver_.description().model.microlayer) {
    row.push_back(run.microlayer_vapor.value() * units.density * units.volume(dims));
  }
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
  if (rules_of(solver_.description()).has_wall_models) {
    add_physical(values, run_state, row);
  }
  return row;
}

} // namespace ebullio::detail
