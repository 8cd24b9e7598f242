// What a user is told when a run diverges, or does not balance.

#include "case/lattice/lattice_case.hpp"
#include "case/lattice/room.hpp"
#include "case/reading.hpp"
#include "solver/models/pseudopotential/pseudopotential.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

bool has_on_node_wall(const Case& description) {
  return std::any_of(description.boundary.begin(), description.boundary.end(),
                     [](const Face& face) { return face.wall_rule == WallRule::on_node; });
}

const char* energy_remedy(const Case& description) {
  if (description.model.energy_source == EnergySource::paper) {
    return R"(The paper's source does not conserve it: use model.energy_source = "conservative")";
  }
  if (!conserves_energy(description)) {
    return R"(This heat scheme does not conserve it: use model.thermal = "mrt")";
  }
  return has_on_node_wall(description)
             ? R"(The row of an on-node wall evaporates for nothing: use wall_rule = "half-way")"
             : "After a sudden change the two take some thousand steps to meet: change the temperatures and flows more "
               "gently, or run longer";
}

/// What may have led to a fault, and what to do about it.
struct Suspect {
  bool applies;
  const char *cause, *change;
};

std::vector<Suspect> suspects_of(FaultCause cause, const Case& description, const LatticeProperties& p) {
  const bool is_heated = has_heater(description);
  const bool is_cooled = has_heat(description) && p.reach.coldest_liquid < p.saturation_temperature;
  const bool flows = !description.model.frozen_flow;
  const bool is_closed = !anywhere(description, &BoundaryKind::holds_pressure);
  bool is_pushed = false;
  bool is_drained = false;
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& /*key*/) {
    is_pushed = is_pushed || surface.pressure.has_value();
    is_drained = is_drained || (surface.heat_flux && *std::min_element(surface.heat_flux->values.begin(),
                                                                       surface.heat_flux->values.end()) < 0);
  });
  const Suspect filling{steps_to_fill(description, p).has_value(), "inlets that fill or empty a closed box",
                        "open a face"};
  const Suspect heating{is_heated, "sudden or strong heating", "heat less, or ramp the heating up"};
  const Suspect gravity{flows && description.fluid.gravity != Vec3{}, "the liquid's weight", "lower fluid.gravity"};
  const Suspect speed{p.reach.fastest_flow > thresholds::trial_speed, "a fast flow", "lower the velocities"};
  const Suspect pressure{is_pushed, "an open face's pressure", "bring it nearer the saturation pressure"};
  const auto& rates = description.model.rates;
  const Suspect rate{flows && (rates.bulk || rates.third || rates.fourth != 1), "the flow's rates",
                     "bring model.rates nearer 1"};
  const Suspect stiffness{flows, "a liquid or an interface too stiff for the lattice",
                          "lower fluid.a, or raise fluid.saturation_temperature or fluid.viscosity"};
  if (cause == FaultCause::temperature) {
    return {{is_drained, "a heat flux that cools without limit", "cool less"},
            {has_fused_heat(description, p) && p.time_correction > 0, "the heat scheme's correction term",
             "set model.time_correction = 0"},
            {keeps_second_moments(description, p), "the rates of the heat's second moments",
             R"(use model.thermal = "mrt" with those rates at 1)"},
            {description.model.temperature_gradient == Gradient::local, "the local gradient",
             R"(use model.temperature_gradient = "central")"},
            heating,
            speed,
            gravity,
            {flows, "a fast jet of vapor", "raise the vapor's viscosity"},
            {!flows, "conduction that is unstable", R"(use model.thermal = "rk4")"}};
  }
  if (cause == FaultCause::psi_root || cause == FaultCause::density_packed) {
    return {
        filling,
        {is_heated && is_closed && !filling.applies, "heat that raises the pressure of a closed box", "open a face"},
        heating,
        pressure,
        gravity,
        speed,
        stiffness};
  }
  return {filling, rate, pressure, speed, heating, {is_cooled, "cold liquid", "cool less"}, gravity, stiffness};
}

} // namespace

std::vector<std::string> audit_pseudopotential(const Standing& standing, const Balances& balances) {
  const Case& description = standing.description;
  const LatticeProperties& p = lattice_of(standing.properties);
  std::vector<std::string> found;
  // A steady flow keeps a little heat owed for good. That counts against all the fluid that has been in the domain.
  double mass = standing.run.initial_mass;
  for (const FixedSum& through_face : standing.run.mass_in) {
    mass += std::max(through_face.value(), 0.0);
  }
  const bool is_only_owed =
      conserves_energy(description) &&
      (std::abs(balances.heat_made) < thresholds::owed_share * balances.heat_passed ||
       std::abs(balances.warming) * standing.run.initial_mass < thresholds::energy_imbalance_temperature * mass);
  if (balances.heat_is_off && !is_only_owed) {
    found.push_back(fmt::format(
        "the energy does not balance: `energy` has changed by {:+.4g} more than `energy_in`, where {:.4g} has "
        "passed through the domain. That is worth {:+.4f} Tc of its mean temperature. {}",
        balances.heat_made, balances.heat_passed, balances.warming, energy_remedy(description)));
  }
  const double gamma = p.heat<double>(description.fluid, 1 / p.capacity_scale).capacity(balances.least_density);
  if (has_fused_heat(description, p) && gamma > 0 && gamma < thresholds::least_gamma) {
    found.push_back(
        fmt::format("model.capacity_scale: the thinnest vapor has been given {:.3g} times its heat capacity: lower "
                    "this to {:.3g}{}",
                    thresholds::least_gamma / gamma, thresholds::capacity_margin * gamma * p.capacity_scale,
                    with_lower_scale(description, p, thresholds::capacity_margin * gamma * p.capacity_scale)));
  }
  // Where `check` could tell, it has said so.
  const auto said = lattice_advice(description, p);
  if (!has_phase(description, Phase::liquid) && has_heat(description) && !description.model.frozen_flow &&
      p.reach.coldest < p.saturation_temperature && balances.greatest_density < p.mid_density() &&
      std::none_of(said.begin(), said.end(), [](const Advice& advice) { return advice.key == "initial.region"; })) {
    found.push_back(std::string("initial.region: the cooled vapor has stayed vapor: ") + seed_liquid);
  }
  return found;
}

std::string explain_pseudopotential(const Fault& fault, const Case& description, const Properties& properties) {
  constexpr std::array signs{
      "density is NaN",
      "density is negative",
      "density has reached the packing limit (b rho >= 1)",
      "temperature is NaN or not positive",
      "the pressure exceeds a third of the density, so the number under the root of psi is negative",
      "velocity is excessive, with a speed over 0.8 cells a step"};
  std::vector<std::string> causes;
  std::vector<std::string> changes;
  // Growing sound ends in any of those signs, so where it is to be expected it is the better guess.
  if (const auto sound = unstable_sound(description, lattice_of(properties))) {
    causes = {"sound in the liquid, which is too stiff for these settings"};
    changes = {sound->key + ": " + sound->text};
  } else {
    for (const auto& [applies, cause, change] : suspects_of(fault.cause, description, lattice_of(properties))) {
      causes.insert(causes.end(), applies ? 1 : 0, cause);
      changes.insert(changes.end(), applies ? 1 : 0, change);
    }
  }
  const std::string when = fault.step >= 0
                               ? fmt::format("step {}", fault.step)
                               : fmt::format("step {} of the relaxation", fault.step + description.initial.relax_steps);
  return fmt::format("diverged at {}, cell ({}): {}\n  likely cause: {}\n  what to change: {}", when,
                     fmt::join(fault.cell.begin(), fault.cell.begin() + description.dimensions(), ", "),
                     signs.at(static_cast<std::size_t>(fault.cause)), fmt::join(causes, "; or "),
                     fmt::join(changes, "; or "));
}

} // namespace ebullio::detail
