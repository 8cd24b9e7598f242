#include "analysis/health.hpp"

#include "analysis/totals.hpp"
#include "case/advice.hpp"
#include "platform/machine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {

namespace {

/// The liquid that has gone must have left or evaporated.
void check_mass(Solver& solver, const Conserved& now, std::vector<std::string>& found) {
  const RunState& run = solver.run_state();
  const double vapor_density = solver.properties().phases.vapor_density;
  double entered = 0;
  double passed = 0;
  for (const FixedSum& through_face : run.mass_in) {
    entered += through_face.value();
    passed += std::abs(through_face.value());
  }
  // Vapor may be compressed a little, and so may all that it has pushed out. A mass counts it as if it were not.
  const double slack = 2 * thresholds::vapor_compression * (now.mass - now.liquid) +
                       (2 * thresholds::pure_band +
                        thresholds::vapor_compression * solver.properties().physical->lattice.vapor_inertia) *
                           vapor_density * run.initial_mass +
                       thresholds::tolerated_leak * run.initial_mass;
  if (const double made = now.mass - run.initial_mass - entered;
      std::abs(made) > thresholds::imbalance * passed + slack) {
    const Units& units = solver.properties().units;
    const double unit = units.density * units.volume(solver.partition().dims());
    found.push_back(
        fmt::format("the mass does not balance: `mass` has changed by {:+.3g} more than has come in, where {:.3g} has "
                    "crossed the faces. The liquid that has gone is not what has left or evaporated: {}",
                    made * unit, passed * unit,
                    anywhere(solver.description(), &BoundaryKind::holds_pressure)
                        ? R"(the vapor is compressed. Use model.time_step = "adaptive", and double precision)"
                        : "the box is closed, and its vapor is squeezed or stretched. Open a face"));
  }
}

/// Along a periodic axis with no wall, solid or gravity, nothing can push the fluid as a whole.
void check_momentum(Solver& solver, const Conserved& now, std::vector<std::string>& found) {
  const Case& description = solver.description();
  if (!description.solids.empty() || anywhere(description, &BoundaryKind::ends_domain) || has_heat(description)) {
    return;
  }
  for (int axis = 0; axis < description.dimensions(); ++axis) {
    const double gained = now.momentum.at(axis) - solver.run_state().initial_momentum.at(axis);
    if (kind_of(description.boundary.at(2 * axis)).wraps() && description.fluid.gravity.at(axis) == 0 &&
        std::abs(gained) > thresholds::imbalance * now.motion + thresholds::negligible_speed * now.mass) {
      found.push_back(
          fmt::format("the momentum does not balance: with no force along {}, the fluid has gained {:+.2g} m/s "
                      "there. Use smaller cells",
                      "xyz"[axis], gained / now.mass * solver.properties().units.speed()));
    }
  }
}

} // namespace

std::string explain(const Fault& fault, const Case& description, const Properties& properties) {
  const std::string cause = explain_divergence(fault, description, properties);
  std::string message = cause;
  for (const std::string& warning : warnings(description, properties, Problems("case"))) {
    // A warning's last clause is its remedy, which the cause may have quoted.
    if (cause.find(warning.substr(warning.rfind(": ") + 2)) == std::string::npos) {
      message += "\n  see also, in the " + warning;
    }
  }
  return message;
}

std::vector<std::string> check_results(Solver& solver, double heat_passed) {
  const Properties& p = solver.properties();
  const Case& description = solver.description();
  std::vector<std::string> found;
  const EnergyAccount energy = solver.energy();
  const double made = energy.held - solver.run_state().initial_energy - energy.entered;
  const double passed = std::max(heat_passed, std::abs(energy.entered));
  const double warming = energy.capacity > 0 ? made / energy.capacity / p.critical_temperature : 0;
  const bool is_off =
      std::abs(made) > thresholds::imbalance * passed && std::abs(warming) > thresholds::energy_imbalance_temperature;
  if (const auto conserved = solver.conserved()) {
    check_mass(solver, *conserved, found);
    check_momentum(solver, *conserved, found);
    // This model balances to round-off, so anything more is the rounding of single precision.
    if (is_off) {
      found.push_back(fmt::format(
          R"(the energy does not balance, by {:+.2g} K of the mean temperature: use model.precision = "double")",
          warming));
    }
    return found;
  }
  if (is_off) {
    found.push_back(fmt::format(
        "the energy does not balance: `energy` has changed by {:+.4g} more than `energy_in`, where {:.4g} has "
        "passed through the domain. That is worth {:+.4f} Tc of its mean temperature. {}",
        made, passed, warming,
        conserves_energy(description)
            ? "A sudden change leaves heat owed for some thousand steps: relax the start, or run longer"
            : "This heat scheme does not conserve it: use model.thermal = \"mrt\" with model.energy_source = "
              "\"conservative\""));
  }
  const double gamma =
      p.heat<double>(description.fluid, 1 / p.capacity_scale).capacity(measure_totals(solver).density_min);
  if (heat_scheme_of(description).method == HeatMethod::wang_huang_he && gamma > 0 && gamma < thresholds::least_gamma) {
    found.push_back(fmt::format(
        "model.capacity_scale: the thinnest vapor has been given {:.3g} times its heat capacity: lower this to {:.3g}",
        thresholds::least_gamma / gamma, thresholds::capacity_margin * gamma * p.capacity_scale));
  }
  return found;
}

int health_check_interval(const Communicator& ranks) { return ranks.size() == 1 && !backend_is_gpu() ? 1 : 20; }

} // namespace ebullio::detail
