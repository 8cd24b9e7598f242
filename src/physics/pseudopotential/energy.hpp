#pragma once
// The first law. The paper's source (equation 23) is not conservative on the lattice: at a curved interface the nodes
// have a velocity across it while no mass moves, and that makes heat. So each cell also carries the energy that it
// should hold, changed only by what crosses its sides. What that exceeds the energy of its density and temperature by
// is owed to the cell, and is paid slowly into the source. docs/model.md has the equations.

#include "physics/pseudopotential/coexistence.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail {

/// The internal energy of a unit of mass at the saturation temperature, less the enthalpy of saturated liquid.
/// It is a polynomial in the density, which spares the step a logarithm and serves every equation of state.
template <class Real> struct IsothermalEnergy {
  static constexpr int degree = 6;
  Real liquid_density;
  Array<Real, degree + 1> coefficients; ///< of the powers of the density less the liquid's

  template <class V> EBULLIO_INLINE V operator()(V density) const {
    const V x = density - liquid_density;
    V sum = splat<V>(coefficients[degree]);
    EBULLIO_UNROLL
    for (int power = degree - 1; power >= 0; --power) {
      sum = sum * x + coefficients[power];
    }
    return sum;
  }

  template <class Other> [[nodiscard]] IsothermalEnergy<Other> times(double scale) const {
    IsothermalEnergy<Other> scaled{Other(liquid_density), {}};
    for (int power = 0; power <= degree; ++power) {
      scaled.coefficients[power] = Other(scale * coefficients[power]);
    }
    return scaled;
  }
};

/// Integrates de = (p - T dp/dT) d(rho) / rho^2 from the saturated liquid, at that liquid's pressure.
IsothermalEnergy<double> fit_isothermal_energy(const Eos& eos, double temperature, double liquid_density,
                                               double pressure);

// What goes from one cell to another. The two get the same bits. An enthalpy is by volume, and at the bulk's pressure:
// inside an interface the equation of state's is not the real one.

/// The energy that the velocities along an axis carry to the next cell.
template <class V> EBULLIO_INLINE V energy_flow(V enthalpy_sum, V velocity_sum) {
  return Scalar<V>(0.25) * enthalpy_sum * velocity_sum;
}

/// The same for the mass that crosses a link. Beside a rough surface or a jet the velocities do not add up to that
/// mass, and vapor would be given its latent heat for the difference.
template <class V> EBULLIO_INLINE V energy_flow_by_link(V mass, V enthalpy_sum, V density_sum) {
  return mass * (enthalpy_sum / density_sum);
}

template <class V> EBULLIO_INLINE V owed_flow(V from, V to) {
  return Scalar<V>(thresholds::owed_diffusivity) * (from - to);
}

} // namespace ebullio::detail
