#include "analysis/health.hpp"

#include "analysis/totals.hpp"
#include "case/advice.hpp"

namespace ebullio::detail {

std::string explain(const Fault& fault, const Case& description, const Properties& properties) {
  const std::string cause = model_rules(description).explain(fault, description, properties);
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
  const EnergyAccount energy = solver.energy();
  const double made = energy.held - solver.run_state().initial_energy - energy.entered;
  const double passed = std::max(heat_passed, std::abs(energy.entered));
  const double warming = energy.capacity > 0 ? made / energy.capacity / solver.properties().critical_temperature : 0;
  const bool is_off =
      std::abs(made) > thresholds::imbalance * passed && std::abs(warming) > thresholds::energy_imbalance_temperature;
  const Totals totals = measure_totals(solver);
  return model_rules(solver.description())
      .audit(solver.standing(),
             {made, passed, warming, is_off, totals.density_min, totals.density_max, solver.conserved()});
}

} // namespace ebullio::detail
