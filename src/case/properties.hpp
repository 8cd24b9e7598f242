#pragma once

#include "case/lattice/heat_schemes.hpp"
#include "case/lattice/reach.hpp"
#include "case/physical/physical.hpp"
#include "physics/pseudopotential/energy.hpp"
#include "physics/pseudopotential/flat_interface.hpp"

namespace ebullio::detail {

/// What follows from a valid case. Temperatures here are absolute.
struct Properties {
  Units units;
  std::optional<Physical>
      physical; ///< a physical case has this, and of the rest only what the geometry and the analysis use

  Eos eos{};
  double critical_temperature = 0, saturation_temperature = 0;
  Coexistence phases;
  double latent_heat = 0;
  std::optional<FlatInterface> interface;
  double sigma = 0;
  double open_pressure = 0; ///< the lattice's own saturation pressure
  double capacity_scale = 1, time_correction = 1, bulk_rate = 1;
  bool flux_lag = true, orthogonal_fourth = false;
  bool general_rates = false; ///< whether the flow's collision needs more than the paper's rates
  bool ripples_grow = false;  ///< in the liquid, with these settings
  Reach reach;
  IsothermalEnergy<double> isothermal_energy{};
  double ambient_pressure = 0; ///< the mean of the open faces', or else `open_pressure`

  [[nodiscard]] double mid_density() const { return (phases.liquid_density + phases.vapor_density) / 2; }
  [[nodiscard]] double density_of(Phase phase) const {
    return phase == Phase::liquid ? phases.liquid_density : phases.vapor_density;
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

/// The mean of the open faces' pressures. Those that give none have the `usual` one.
double ambient_pressure(const Case& description, double usual);

Properties derive_properties(const Case& description, const FileExtremes& from_file = {});

} // namespace ebullio::detail
