#pragma once

#include "ebullio/grid/box.hpp"

namespace ebullio::detail {

enum class FaultCause : std::uint8_t {
  density_nan,
  density_negative,
  density_packed,
  temperature,
  psi_root,
  speed,
  none
};

/// The first sign that a run has diverged.
struct Fault {
  std::int64_t step;
  Index3 cell;
  FaultCause cause;
};

/// In cells per step. The lattice's speed of sound is 0.58.
inline constexpr double speed_limit = 0.8;

template <class Real> EBULLIO_INLINE FaultCause diagnose(Real density, Real density_limit, Real temperature, Real psi) {
  if (!(density > 0)) {
    return density <= 0 ? FaultCause::density_negative : FaultCause::density_nan;
  }
  if (density >= density_limit) {
    return FaultCause::density_packed;
  }
  if (!(temperature > 0)) {
    return FaultCause::temperature;
  }
  return psi > 0 ? FaultCause::none : FaultCause::psi_root;
}

/// Kernels keep the least code that they see: the earliest step, then the plainest cause, then the first cell.
struct FaultCode {
  static constexpr std::int64_t none = INT64_MAX;
  static constexpr std::int64_t step_period = 1 << 19;

  EBULLIO_INLINE static std::int64_t encode(std::int64_t step, FaultCause cause, std::int64_t cell) {
    return (step & (step_period - 1)) << 43 | std::int64_t{static_cast<int>(cause)} << 40 | cell;
  }

  static Fault decode(std::int64_t code, std::int64_t now, const Box& domain) {
    return {now - ((now - (code >> 43)) & (step_period - 1)), domain.cell(code & ((std::int64_t{1} << 40) - 1)),
            static_cast<FaultCause>(code >> 40 & 7)};
  }
};

} // namespace ebullio::detail
