#pragma once

#include "case/lattice/reach.hpp"
#include "physics/per_phase.hpp"
#include "physics/pseudopotential/energy.hpp"
#include "physics/pseudopotential/flat_interface.hpp"

namespace ebullio::detail {

/// What follows from a lattice case.
struct LatticeProperties : Properties {
  Eos eos{};
  double latent_heat = 0;
  std::optional<FlatInterface> interface;
  HeatSchemeEntry heat_scheme = heat_schemes[0];
  double sigma = 0, kappa = 0;
  double capacity_scale = 1, time_correction = 1, bulk_rate = 1, third_rate = 1;
  double automatic_scale = 1; ///< what `capacity_scale` would be, if the case did not set it
  bool flux_lag = true, orthogonal_fourth = false;
  bool general_flow = false;  ///< whether the flow's collision needs more than the paper's rates
  bool general_rates = false; ///< whether that or the heat's does
  bool ripples_grow = false;  ///< in the liquid, with these settings
  Reach reach;
  IsothermalEnergy<double> isothermal_energy{};

  /// The lattice's own coexisting densities. They are Maxwell's, unless the case gives a sigma.
  [[nodiscard]] const Coexistence& own_phases() const { return interface ? interface->phases : phases; }
  /// A phase's density at an absolute temperature and a pressure.
  [[nodiscard]] double density_of_state(Phase phase, double temperature, double pressure) const {
    return density_at(eos, temperature, pressure, phase == Phase::liquid);
  }

  template <class Real> [[nodiscard]] Blend<Real> blend(const PerPhase& value, double scale = 1) const {
    return {Real(value.vapor * scale), Real((value.liquid - value.vapor) * scale), Real(phases.vapor_density),
            Real(1 / (phases.liquid_density - phases.vapor_density))};
  }

  /// Heat capacity and conductivity, both times `scale`.
  template <class Real> [[nodiscard]] HeatProperties<Real> heat(const Case::Fluid& fluid, double scale = 1) const {
    return {blend<Real>(fluid.specific_heat, scale),
            fluid.diffusivity ? blend<Real>(*fluid.diffusivity) : blend<Real>(fluid.conductivity.value_or(0), scale),
            fluid.diffusivity.has_value()};
  }
};

inline const LatticeProperties& lattice_of(const Properties& properties) {
  return std::any_cast<const LatticeProperties&>(properties.own);
}

/// Whether the heat scheme is the one that is built into the flow's step.
inline bool has_fused_heat(const Case& description, const LatticeProperties& p) {
  return has_heat(description) && p.heat_scheme.method == HeatMethod::wang_huang_he;
}

/// Whether that scheme relaxes its second moments at another rate than 1, which makes them part of its state.
inline bool keeps_second_moments(const Case& description, const LatticeProperties& p) {
  const auto& rates = description.model.rates;
  return has_fused_heat(description, p) &&
         (p.heat_scheme.id == HeatSchemeId::bgk || rates.heat_bulk != 1 || rates.heat_shear != 1);
}

FlatInterfaceModel flat_interface_model(const Case& description, const LatticeProperties& p);

/// Those that need no interface, which is slow to find.
LatticeProperties bulk_properties(const Case& description, const FileExtremes& from_file);
Properties lattice_properties(const Case& description, const FileExtremes& from_file);

} // namespace ebullio::detail
