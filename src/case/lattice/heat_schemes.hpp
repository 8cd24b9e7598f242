#pragma once
// The values of `model.thermal`, and what the checks of a case need to know of each.

#include "ebullio/case.hpp"

#include <algorithm>

namespace ebullio::detail {

enum class HeatSchemeId : std::uint8_t { mrt, bgk, weno, rk4, none, gong_cheng, li_2017, zhang_2021, li_2022 };

enum class HeatMethod : std::uint8_t {
  none,
  wang_huang_he,  ///< the paper's lattice scheme
  differences,    ///< finite differences with Runge-Kutta
  earlier_lattice ///< a formulation of the paper's section 3.1, which cannot take a conducting solid
};

struct HeatSchemeEntry {
  HeatSchemeId id;
  const char* name;
  HeatMethod method;
  int reach; ///< of its stencil, in cells
};

inline constexpr std::array heat_schemes{
    HeatSchemeEntry{HeatSchemeId::mrt, "mrt", HeatMethod::wang_huang_he, 1},
    HeatSchemeEntry{HeatSchemeId::bgk, "bgk", HeatMethod::wang_huang_he, 1},
    HeatSchemeEntry{HeatSchemeId::weno, "weno", HeatMethod::differences, 3},
    HeatSchemeEntry{HeatSchemeId::rk4, "rk4", HeatMethod::differences, 1},
    HeatSchemeEntry{HeatSchemeId::none, "none", HeatMethod::none, 1},
    HeatSchemeEntry{HeatSchemeId::gong_cheng, "gong-cheng", HeatMethod::earlier_lattice, 1},
    HeatSchemeEntry{HeatSchemeId::li_2017, "li-2017", HeatMethod::earlier_lattice, 1},
    HeatSchemeEntry{HeatSchemeId::zhang_2021, "zhang-2021", HeatMethod::earlier_lattice, 1},
    HeatSchemeEntry{HeatSchemeId::li_2022, "li-2022", HeatMethod::earlier_lattice, 1}};

/// "auto" gives `mrt`, although LatticeProperties may choose `rk4` for it. So does a name that validation refuses.
inline const HeatSchemeEntry& heat_scheme_of(const Case& description) {
  const auto* found = std::find_if(heat_schemes.begin(), heat_schemes.end(),
                                   [&](const auto& entry) { return description.model.thermal == entry.name; });
  return found == heat_schemes.end() ? heat_schemes[0] : *found;
}

inline bool has_heat(const Case& description) { return heat_scheme_of(description).method != HeatMethod::none; }

/// Whether owed heat is paid. Gong and Cheng's formulation is there to show its own error, so it is not corrected.
inline bool conserves_energy(const Case& description) {
  return has_heat(description) && description.model.energy_source == EnergySource::conservative &&
         heat_scheme_of(description).id != HeatSchemeId::gong_cheng;
}

} // namespace ebullio::detail
