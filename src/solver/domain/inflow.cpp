#include "solver/domain/inflow.hpp"
#include "case/rules.hpp"

#include <mutex>

namespace ebullio::detail {
namespace {

/// The density is not linear in the temperature, so a ramp gets knots this far apart, over Tc.
constexpr double knot_spacing = 0.002;

/// The steps and the values of a temperature, with knots added along its ramps.
Timeline refined(const Prescribed& temperature, double spacing) {
  const Timeline& given = *temperature.timeline;
  const auto value = [&](std::size_t i) { return temperature.scale * given.values[i] + temperature.offset; };
  Timeline fine(value(0));
  fine.steps = {given.steps[0]};
  for (std::size_t i = 1; i < given.steps.size(); ++i) {
    const int parts = 1 + static_cast<int>(std::abs(value(i) - value(i - 1)) / spacing);
    for (int part = 1; part <= parts; ++part) {
      fine.steps.push_back(given.steps[i - 1] + (given.steps[i] - given.steps[i - 1]) * part / parts);
      fine.values.push_back(value(i - 1) + (value(i) - value(i - 1)) * part / parts);
    }
  }
  return fine;
}

} // namespace

Inflow Inflows::find(const Case& description, const Properties& p, const Prescribed& temperature, Phase phase) {
  if (!rules_of(description).carries_density) {
    return {Prescribed::constant(1), {}};
  }
  static std::mutex finding; // threads set up side by side
  const std::lock_guard lock(finding);
  const auto [entry, is_new] = known_.try_emplace({temperature.timeline, temperature.offset, phase});
  auto& [density, energy] = entry->second;
  if (is_new) {
    const Timeline fine = refined(temperature, knot_spacing * p.critical_temperature);
    density = energy = fine;
    for (std::size_t i = 0; i < fine.values.size(); ++i) {
      const EnteringFluid entering = rules_of(description).entering(description, p, fine.values[i], phase);
      density.values[i] = entering.density;
      energy.values[i] = entering.energy;
    }
  }
  return {{&density, 1, 0}, {&energy, 1, 0}};
}

} // namespace ebullio::detail
