#pragma once

#include "case/lattice/lattice_properties.hpp"

#include <numeric>

namespace ebullio::detail {

/// Liquid at rest under vapor that has no weight, both at their initial temperatures and the open faces' pressure.
class Pool {
public:
  Pool(const Case& description, const LatticeProperties& p, double gravity) : eos_(p.eos) {
    const PerPhase reduced = description.initial.temperature.value();
    temperature_ = reduced.liquid * p.critical_temperature;
    const double vapor = p.density_of_state(Phase::vapor, reduced.vapor * p.critical_temperature, p.ambient_pressure);
    const auto slope = [&](double density) {
      return gravity * (density - vapor) / sound_speed_squared(eos_, density, temperature_);
    };
    densities_ = {p.density_of_state(Phase::liquid, temperature_, p.ambient_pressure)};
    // Liquid that is past the end of its branch cannot rest.
    const bool can_rest =
        densities_[0] > p.mid_density() && sound_speed_squared(eos_, densities_[0], temperature_) > gravity;
    const auto& cells = description.domain.cells;
    for (auto left = can_rest && gravity > 0 ? std::accumulate(cells.begin(), cells.end(), std::int64_t{2}) : 0;
         left > 0; --left) {
      densities_.push_back(densities_.back() + slope(densities_.back() + slope(densities_.back()) / 2));
    }
  }

  /// The density at a depth in cells, over that at the surface.
  [[nodiscard]] double compression(double depth) const {
    const std::size_t last = densities_.size() - 1;
    const auto above = std::min(static_cast<std::size_t>(depth), last);
    const double rise = densities_[std::min(above + 1, last)] - densities_[above];
    return (densities_[above] + (depth - static_cast<double>(above)) * rise) / densities_[0];
  }

  /// The pressure there, less that at the surface.
  [[nodiscard]] double head(double depth) const {
    return eos_.pressure(densities_[0] * compression(depth), temperature_) - eos_.pressure(densities_[0], temperature_);
  }

private:
  Eos eos_;
  double temperature_;
  std::vector<double> densities_; ///< at each whole depth
};

} // namespace ebullio::detail
