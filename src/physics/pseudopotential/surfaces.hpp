#pragma once
// The pseudopotential beyond the fluid.

#include "physics/ghost_sample.hpp"
#include "physics/pseudopotential/equation_of_state.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail {

template <class Real> struct SaturatedFluid {
  EquationOfState<Real> eos;
  Real temperature, vapor_density, liquid_density;
};

/// A wall takes the density that the interface, continued at the contact angle, would have there. This is the
/// paper's equation 54, rewritten for a wall half-way between cells.
template <class Real, class V> EBULLIO_INLINE V wall_psi(const SaturatedFluid<Real>& fluid, const GhostSample<V>& at) {
  const V density = at.phase;
  constexpr auto attraction = Real(thresholds::inlet_attraction);
  // An inlet attracts only the other phase. Its own has the density of the pressure there, which is not known.
  const Real mid_density = Real(0.5) * (fluid.liquid_density + fluid.vapor_density);
  const V entering = at.prescribed > mid_density ? greater(density, at.prescribed) : lesser(density, at.prescribed);
  const V wanted = at.prescribed > Real(0) ? density + attraction * (entering - density)
                                           : density + at.lean * root(at.slope_squared);
  const V bounded = lesser(greater(wanted, lesser(density, splat<V>(fluid.vapor_density))),
                           greater(density, splat<V>(fluid.liquid_density)));
  return root(greater(fluid.eos.psi_squared(bounded, at.temperature + fluid.temperature), V{}));
}

template <class V> struct OutletGhost {
  V psi;
  V resistance;    ///< the share of a leaving population that is sent back
  V velocity_gain; ///< how much faster the fluid goes outward beyond the face than before it
  V density_gain;  ///< what each population that comes in has more than the cell's own, over its weight
};

/// An open face has the pseudopotential of the fluid inside it at the face's pressure. Inside an interface the
/// equation of state is not the whole pressure, so there that correction fades out and the face resists instead.
template <class Real, class V>
EBULLIO_INLINE OutletGhost<V> outlet_ghost(const SaturatedFluid<Real>& fluid, Real sigma, V viscosity,
                                           const GhostSample<V>& at) {
  const V density = at.phase;
  const V temperature = at.temperature + fluid.temperature;
  const Real gentle_slope = Real(thresholds::interface_slope) * (fluid.liquid_density - fluid.vapor_density);
  const V steepness = at.slope_squared * (Real(1) / (gentle_slope * gentle_slope));
  const V in_bulk = Real(1) / (Real(1) + steepness * steepness);
  const V psi_squared = fluid.eos.psi_squared(density, temperature);
  const V psi = root(greater(psi_squared, V{}));
  const AlongFace<V>& along = at.along;
  // What converges along the face must speed up through it, or the face would choke a vent. The mass flux is the
  // momentum and half the force.
  const V spreading =
      along.momentum_divergence + Real(0.5) * (psi * along.wide_psi_curvature + along.psi_slope_squared);
  // A fast jet that came in so freely would feed itself.
  const V inflow = greater(along.inward_momentum, V{}) / (density * Real(thresholds::free_inflow));
  const V freedom =
      in_bulk * lesser(Real(thresholds::outlet_viscosity) / viscosity, splat<V>(1)) / (Real(1) + inflow * inflow);
  const V gain = -freedom * (spreading / density + along.inlet_divergence);
  // The whole pressure is uniform through a flat interface that meets the face. Without the viscous stress, eddies
  // through the face would not decay.
  const V pressure = fluid.eos.pressure(density, temperature) - Real(0.25) * psi * along.psi_curvature +
                     sigma * Real(1.0 / 6) * along.psi_slope_squared;
  const V shortfall = at.prescribed + density * viscosity * gain - pressure;
  // An interface never lowers the pressure of vapor, so a shortfall there is always real.
  const V trusted = density < fluid.vapor_density ? greater(shortfall, shortfall * in_bulk) : shortfall * in_bulk;
  // The density runs straight on, or a gradient of temperature across the face would shift its pressure.
  const V rise = in_bulk * at.outward_slope;
  // The face copies the phase of the cell, so it shuts against one that does not lie outside.
  const V is_foreign =
      at.lean * (fluid.liquid_density + fluid.vapor_density - Real(2) * density) > Real(0) ? in_bulk : V{};
  const V leak = inflow * Real(thresholds::free_inflow / thresholds::foreign_inflow);
  const V shut = is_foreign * leak * leak / (Real(1) + leak * leak);
  return {root(greater(psi_squared + Real(2.0 / 3) * rise - Real(2) * (Real(1) - shut) * trusted, V{})),
          Real(thresholds::outlet_resistance) * (Real(1) - in_bulk) + shut, gain, rise - Real(3) * density * gain};
}

} // namespace ebullio::detail
