// What the phase-field model brings to the solver: its columns, and its part of a checkpoint's header.

#include "case/physical/physical.hpp"
#include "solver/models/phase_field/own_state.hpp"
#include "solver/models/phase_field/phase_field.hpp"

#include <nlohmann/json.hpp>

namespace ebullio::detail {
namespace phase_field {
namespace {

/// In the order of ContactHeat::parts.
constexpr std::array part_columns{"heat_by_liquid_", "heat_by_vapor_", "heat_by_contact_line_", "heat_by_microlayer_"};

Columns own_columns(const Standing& now, const std::vector<ReportedSurface>& surfaces,
                    const std::vector<SurfaceValues>& values) {
  const Units& units = now.properties.units;
  const LatticeFluid& fluid = physical_of(now.properties).lattice;
  const OwnState& own = own_of(now.run);
  const int dims = now.description.dimensions();
  Columns row;
  Columns by_part;
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    const ReportedSurface& surface = surfaces[i];
    if (!surface.name.empty() && surface.is_wall) {
      const double superheat = surface.area == 0 ? 0 : values[i].temperature - now.properties.saturation_temperature;
      const double flux = surface.area == 0 ? 0 : values[i].heat_flow / surface.area * units.heat_flux();
      row.emplace_back("superheat_" + surface.name, superheat);
      row.emplace_back("heat_flux_" + surface.name, flux);
      row.emplace_back("heat_transfer_coefficient_" + surface.name, std::abs(superheat) > 1e-6 ? flux / superheat : 0);
      row.emplace_back("contact_line_" + surface.name, values[i].line_length * units.area(dims - 1));
      for (std::size_t part = 0; part < part_columns.size(); ++part) {
        by_part.emplace_back(part_columns.at(part) + surface.name,
                             values[i].parts.at(part) * units.heat_flux() * units.area(dims));
      }
    }
    if (surface.passes_mass) {
      const double vapor = own.vapor_in(i, fluid.vapor_density);
      const double enthalpy = has_heat(now.description) ? own.heat_in[i].value() + fluid.latent_heat * vapor : 0;
      row.emplace_back("vapor_in_" + surface.name, vapor * units.density * units.volume(dims));
      row.emplace_back("enthalpy_in_" + surface.name, enthalpy * units.heat_capacity * units.volume(dims));
    }
  }
  row.emplace_back("time", time_of(now.run.time(), units));
  row.emplace_back("time_step", time_of(now.run.pace, units));
  row.insert(row.end(), by_part.begin(), by_part.end());
  if (now.description.model.microlayer) {
    row.emplace_back("microlayer_vapor", own.microlayer_vapor.value() * units.density * units.volume(dims));
  }
  return row;
}

Columns own_report(const Standing& now) {
  return {{"time", time_of(now.run.time(), now.properties.units)},
          {"preheat", time_of(own_of(now.run).preheat, now.properties.units)}};
}

/// Calls visit(name, member, the first format that has it).
template <class Own, class Visit> void for_each_member(Own& own, const Visit& visit) {
  visit("mobility", own.mobility, 2);
  visit("volume_in", own.volume_in, 2);
  visit("liquid_in", own.liquid_in, 2);
  visit("heat_in", own.heat_in, 2);
  visit("outside_level", own.outside_level, 3);
  visit("initial_momentum", own.initial_momentum, 3);
  visit("preheat", own.preheat, 3);
  visit("breathing_steps", own.breathing_steps, 3);
}

void save_own(const RunState& run, nlohmann::json& header) {
  for_each_member(own_of(run), [&](const char* name, const auto& member, int /*since*/) { header[name] = member; });
  header["microlayer_vapor"] = std::vector{own_of(run).microlayer_vapor};
}

bool load_own(const nlohmann::json& header, int format_version, RunState& run) {
  auto& own = run.own.emplace<OwnState>();
  for_each_member(own, [&](const char* name, auto& member, int since) {
    if (format_version >= since) {
      header.at(name).get_to(member);
    }
  });
  if (format_version >= 3) {
    header.at("microlayer_vapor").at(0).get_to(own.microlayer_vapor);
  } else {
    header.at("wall_memory").get_to(run.surface_fields["wall_distance"]);
  }
  if (format_version < 5) {
    header.at("injections").get_to(run.surface_fields["injections"]);
  }
  const OwnState fresh;
  return own.volume_in.size() == fresh.volume_in.size() && own.liquid_in.size() == fresh.liquid_in.size() &&
         own.heat_in.size() == fresh.heat_in.size() && header.value("time_step", 0.0) > 0;
}

} // namespace
} // namespace phase_field

const ModelRules& phase_field_rules() {
  static const ModelRules rules{declare_phase_field,   make_phase_field,         explain_phase_field,
                                audit_phase_field,     phase_field::own_columns, phase_field::own_report,
                                phase_field::save_own, phase_field::load_own,    judge_preheat};
  return rules;
}

} // namespace ebullio::detail
