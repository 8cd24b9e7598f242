#pragma once
// Earlier ways to put the energy equation on a lattice, as section 3.1 of Wang, Huang and He sets them out.
// They solve its equation 15, dT/dt + div(u T) = div(diffusivity grad T) + rate. The T that the flow
// carries is counted from saturation: with all of it, what the rate must cancel is so large that 3D runs diverge.

#include "physics/number.hpp"

namespace ebullio::detail {

/// What is known at a cell. Derivatives are central differences.
struct HeatTermsAtCell {
  double superheat, density, capacity, conductivity, pressure, thermal_pressure;
  double heat_source;      ///< a solid's own, or the owed heat that the fluid is paid
  double divergence;       ///< of u
  double axis_divergence;  ///< the same along the axes alone, to cancel what this lattice carries
  double advection;        ///< u . grad T
  double transport;        ///< div(u T)
  double conduction;       ///< div(conductivity grad T)
  double laplacian;        ///< of T
  double capacity_slope;   ///< grad T . grad capacity
  double latent_parameter; ///< the fall of internal energy with density, from vapor to liquid

  [[nodiscard]] EBULLIO_INLINE double expansion_cooling() const { return thermal_pressure * divergence / capacity; }
  [[nodiscard]] EBULLIO_INLINE double capacity_correction() const {
    return conductivity * capacity_slope / (capacity * capacity);
  }
};

/// Equation 16. It moves the heat capacity inside the divergence, which is wrong across an interface: for comparison
/// only.
struct GongCheng {
  static constexpr bool fixed_diffusivity = false;
  EBULLIO_INLINE static double rate(const HeatTermsAtCell& c) {
    return c.superheat * c.axis_divergence - c.expansion_cooling();
  }
};

/// Equation 17. The lattice diffuses at a rate of its own, which the solver takes back out with `laplacian`.
struct Li2017 {
  static constexpr bool fixed_diffusivity = true;
  EBULLIO_INLINE static double rate(const HeatTermsAtCell& c) { return c.conduction / c.capacity + GongCheng::rate(c); }
};

/// Equation 18.
struct Zhang2021 {
  static constexpr bool fixed_diffusivity = false;
  EBULLIO_INLINE static double rate(const HeatTermsAtCell& c) {
    const double work = (c.density * c.density * c.latent_parameter + c.pressure) / c.capacity;
    return c.capacity_correction() + c.superheat * c.axis_divergence - work * c.divergence;
  }
};

/// Equation 19.
struct Li2022 {
  static constexpr bool fixed_diffusivity = false;
  EBULLIO_INLINE static double rate(const HeatTermsAtCell& c) {
    return c.capacity_correction() - c.advection - c.expansion_cooling() + c.transport;
  }
};

} // namespace ebullio::detail
