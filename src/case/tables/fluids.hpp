#pragma once
// Real fluids at saturation, in SI.

#include "ebullio/case.hpp"

namespace ebullio::detail {

struct SaturatedState {
  double pressure = 0, temperature = 0;
  PerPhase density, viscosity, conductivity, specific_heat; ///< the viscosity is dynamic, the specific heat c_p
  double latent_heat = 0, tension = 0;
  double thermal_expansion = 0; ///< of the liquid, at constant pressure
};

struct BuiltInFluid {
  std::string name;
  double critical_pressure = 0;
  std::vector<SaturatedState> states; ///< by rising pressure

  /// Throws an Error whose message is the cause, if the pressure is out of range.
  [[nodiscard]] SaturatedState at(double pressure) const;
  /// The pressure at which it boils there, and likewise throws. A fluid of one state has that one.
  [[nodiscard]] double pressure_at(double temperature) const;
};

inline constexpr double atmosphere = 101325;

const std::vector<BuiltInFluid>& built_in_fluids();

/// Letter case, hyphens, spaces and brackets do not count. Throws an Error that suggests a near name.
const BuiltInFluid& find_fluid(const std::string& name);

/// The named fluid's state, with the case's own values over it. What neither gives is 0. Throws as the above do.
SaturatedState state_of(const Case::RealFluid& fluid);

} // namespace ebullio::detail
