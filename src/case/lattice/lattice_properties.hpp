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
  double sigma = 0;
  double capacity_scale = 1, time_correction = 1, bulk_rate = 1;
  bool flux_lag = true, orthogonal_fourth = false;
  bool general_flow = false;  ///< whether the flow's collision needs more than the paper's rates
  bool general_rates = false; ///< whether that or the heat's does
  bool ripples_grow = false;  ///< in the liquid, with these settings
  Reach reach;
  IsothermalEnergy<double> isothermal_energy{};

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

Properties lattice_properties(const Case& description, const FileExtremes& from_file);

} // namespace ebullio::detail
