// What a user is told when a run diverges, or does not balance.

#include "case/bad_input.hpp"
#include "case/physical/physical.hpp"
#include "case/reading.hpp"
#include "solver/models/phase_field/own_state.hpp"
#include "solver/models/phase_field/phase_field.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

/// The liquid that has gone must have left or evaporated.
void check_mass(const Standing& standing, const Conserved& now, std::vector<std::string>& found) {
  const RunState& run = standing.run;
  const double vapor_density = standing.properties.phases.vapor_density;
  double entered = 0;
  double passed = 0;
  for (const FixedSum& through_face : run.mass_in) {
    entered += through_face.value();
    passed += std::abs(through_face.value());
  }
  // Vapor may be compressed a little, and so may all that it has pushed out. A mass counts it as if it were not.
  const double slack = 2 * thresholds::vapor_compression * (now.mass - now.liquid) +
                       (2 * thresholds::pure_band +
                        thresholds::vapor_compression * physical_of(standing.properties).lattice.vapor_inertia) *
                           vapor_density * run.initial_mass +
                       thresholds::tolerated_leak * run.initial_mass;
  if (const double made = now.mass - run.initial_mass - entered;
      std::abs(made) > thresholds::imbalance * passed + slack) {
    const Units& units = standing.properties.units;
    const double unit = units.density * units.volume(standing.description.dimensions());
    found.push_back(
        fmt::format("the mass does not balance: `mass` has changed by {:+.3g} more than has come in, where {:.3g} has "
                    "crossed the faces. The liquid that has gone is not what has left or evaporated: {}",
                    made * unit, passed * unit,
                    anywhere(standing.description, &BoundaryKind::holds_pressure)
                        ? R"(the vapor is compressed. Use model.time_step = "adaptive", and double precision)"
                        : "the box is closed, and its vapor is squeezed or stretched. Open a face"));
  }
}

/// Along a periodic axis with no wall, solid or gravity, nothing can push the fluid as a whole.
void check_momentum(const Standing& standing, const Conserved& now, std::vector<std::string>& found) {
  const Case& description = standing.description;
  if (!description.solids.empty() || anywhere(description, &BoundaryKind::ends_domain) || has_heat(description)) {
    return;
  }
  for (int axis = 0; axis < description.dimensions(); ++axis) {
    const double gained = now.momentum.at(axis) - phase_field::own_of(standing.run).initial_momentum.at(axis);
    if (kind_of(description.boundary.at(2 * axis)).wraps() && description.fluid.gravity.at(axis) == 0 &&
        std::abs(gained) > thresholds::imbalance * now.motion + thresholds::negligible_speed * now.mass) {
      found.push_back(
          fmt::format("the momentum does not balance: with no force along {}, the fluid has gained {:+.2g} m/s "
                      "there. Use smaller cells",
                      "xyz"[axis], gained / now.mass * standing.properties.units.speed()));
    }
  }
}

} // namespace

std::vector<std::string> audit_phase_field(const Standing& standing, const Balances& balances) {
  std::vector<std::string> found;
  check_mass(standing, balances.conserved.value(), found);
  check_momentum(standing, balances.conserved.value(), found);
  if (standing.run.lost_seeds > 0) {
    found.push_back(
        fmt::format("{} seeds came off their wall before they had grown, and are not counted as departures: "
                    "give the sites a smaller radius, with smaller cells if that is under {:g} of them",
                    standing.run.lost_seeds, thresholds::seed_radius));
  }
  // This model balances to round-off, so anything more is the rounding of single precision.
  if (balances.heat_is_off) {
    found.push_back(fmt::format(
        R"(the energy does not balance, by {:+.2g} K of the mean temperature: use model.precision = "double")",
        balances.warming));
  }
  return found;
}

std::vector<Advice> judge_preheat(const Standing& standing) {
  const Physical& physical = physical_of(standing.properties);
  const SaturatedState& state = physical.state;
  const double superheat = phase_field::own_of(standing.run).preheated_by;
  // Past the first the liquid's own heat would evaporate all of it, and a table ends near the critical point.
  double limit = state.latent_heat / state.specific_heat.liquid;
  if (const auto& name = standing.description.real_fluid.name; name && find_fluid(*name).states.size() > 1) {
    limit = std::min(limit, find_fluid(*name).states.back().temperature - state.temperature);
  }
  const std::string found = fmt::format("this leaves the liquid at {:.0f} K, which is {:.3g} K over saturation",
                                        state.temperature + superheat, superheat);
  const char* remedy = R"(nothing boils while it lasts, so shorten it, heat less, or use "first-site")";
  if (superheat > std::max(limit, 1.01 * physical.superheat)) {
    throw bad_input("initial.preheat: {}, and hotter than a liquid can be: {}", found, remedy);
  }
  if (has_sites(standing.description) && superheat > 2 * std::max(physical.superheat, physical.site_superheat)) {
    return {{"initial.preheat", fmt::format("{}, and far past where its sites fire: {}", found, remedy)}};
  }
  return {};
}

std::string explain_phase_field(const Fault& fault, const Case& description, const Properties& properties) {
  const bool is_closed = !anywhere(description, &BoundaryKind::holds_pressure);
  const bool adapts = description.model.adaptive_step;
  return fmt::format(
      "diverged at step {}{}, cell ({}): the velocity is {}\n  likely cause: {}\n  what to change: {}{}"
      "use smaller cells, or raise model.vapor_inertia",
      fault.step, adapts ? "" : fmt::format(", {:g} s", time_of(static_cast<double>(fault.step), properties.units)),
      fmt::join(fault.cell.begin(), fault.cell.begin() + description.dimensions(), ", "),
      fault.cause == FaultCause::speed ? "over 0.8 cells a step" : "NaN",
      "a flow too fast for the time step, as in a neck that pinches off, or too thin a viscous layer for the grid",
      is_closed ? "open a face, " : "", adapts ? "" : R"(set model.time_step = "adaptive", )");
}

} // namespace ebullio::detail
