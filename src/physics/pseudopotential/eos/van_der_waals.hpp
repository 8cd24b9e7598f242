#pragma once

#include "physics/pseudopotential/eos/constants.hpp"

namespace ebullio::detail {

/// V may be a pack, whose square root is root().
struct VanDerWaals {
  static constexpr const char* name = "van-der-waals";
  static constexpr double critical_ratio = 8.0 / 27; ///< Tc b / a, with the attraction at Tc
  static constexpr double packing_limit = 1;         ///< the greatest b rho

  template <class Real, class V> EBULLIO_INLINE static V pressure(const EosConstants<Real>& c, V rho, V t) {
    return thermal_pressure(c, rho, t, Real(1)) - c.a * rho * rho;
  }

  /// T dp/dT. `attraction` scales the part that comes from a's change with T, and is 0 for "truncated".
  template <class Real, class V>
  EBULLIO_INLINE static V thermal_pressure(const EosConstants<Real>& c, V rho, V t, Real /*attraction*/) {
    return rho * t / (Real(1) - c.b * rho);
  }
};

} // namespace ebullio::detail
