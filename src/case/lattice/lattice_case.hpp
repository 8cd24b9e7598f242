#pragma once
// The parts of lattice_rules().

#include "case/advice.hpp"
#include "case/lattice/lattice_properties.hpp"
#include "physics/lattice.hpp"

namespace ebullio::detail {

/// How far the heat lattice carries heat in the liquid between collisions, in cells.
inline double heat_path(const Case& description, const LatticeProperties& p) {
  return p.heat<double>(description.fluid, 1 / p.capacity_scale).conductivity(p.phases.liquid_density) /
         (2 * heat_weight);
}

inline constexpr const char* seed_liquid = "for condensation, seed a region of liquid on the cold surface";

std::vector<Figure> lattice_figures(const Case& description, const LatticeProperties& p);
std::vector<Advice> lattice_advice(const Case& description, const LatticeProperties& p);

/// What else must change, as a clause, if the capacity scale is lowered to that.
std::string with_lower_scale(const Case& description, const LatticeProperties& p, double scale);

/// Why sound in the liquid will grow with these settings, if it will.
std::optional<Advice> unstable_sound(const Case& description, const LatticeProperties& p);

} // namespace ebullio::detail
