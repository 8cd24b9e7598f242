#pragma once
// Wetting, and the pressure of open faces.

#include "ebullio/grid/loops.hpp"
#include "ebullio/solver/ghost_plan.hpp"

namespace ebullio::detail {

/// Densities, each with its temperature at a fixed distance.
template <class Real> struct SiteInput {
  const Real* values;
  std::int64_t temperature_offset;
};

/// Gathers a pack of sites, so that the roots and divisions that follow are vector instructions.
template <class Real, bool Outlet> struct SiteKernel {
  using V = Pack<Real>;
  static constexpr int lanes = lane_count<V>;
  struct Gathered {
    Array<Real, lanes> density, temperature, slope_squared, lean, goal;
  };

  EquationOfState<Real> eos;
  Real base_temperature, vapor_density, liquid_density;
  const Tap* taps;
  const Site *packs, *singles;
  std::int64_t pack_count, single_count;
  SiteInput<Real> input;
  Real *state, *scratch;

  /// Whole packs come first, and then the single sites, a pack at a time.
  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t index) const {
    Gathered gathered{};
    if (lanes > 1 && index < pack_count) {
      gather<lanes>(packs[index], gathered, 0);
      scatter<lanes>(packs[index], evaluate(gathered), 0);
      return;
    }
    const std::int64_t first = (index - pack_count) * lanes;
    for (int k = 0; k < lanes; ++k) {
      gather<1>(singles[lesser(first + k, single_count - 1)], gathered, k);
    }
    const Array<V, 2> results = evaluate(gathered);
    for (int k = 0; k < lanes && first + k < single_count; ++k) {
      scatter<1>(singles[first + k], results, k);
    }
  }

  /// Applies a site's stencil at Width places in a row, for the lanes from `first` on.
  template <int Width> EBULLIO_INLINE void gather(const Site& site, Gathered& into, int first) const {
    const Real* at = input.values + site.base;
    Array<double, Width> density{};
    Array<double, Width> temperature{};
    Array<Array<double, Width>, 3> slope{};
    for (int i = site.means; i < site.slopes; ++i) {
      for (int k = 0; k < Width; ++k) {
        density[k] += taps[i].weight[0] * at[taps[i].offset + k];
        temperature[k] += taps[i].weight[0] * at[taps[i].offset + input.temperature_offset + k];
      }
    }
    for (int i = site.slopes; i < site.end; ++i) {
      for (int axis = 0; axis < 3; ++axis) {
        for (int k = 0; k < Width; ++k) {
          slope[axis][k] += taps[i].weight[axis] * at[taps[i].offset + k];
        }
      }
    }
    for (int k = 0; k < Width; ++k) {
      into.density[first + k] = Real(density[k]);
      into.temperature[first + k] = Real(temperature[k]);
      into.slope_squared[first + k] =
          Real(slope[0][k] * slope[0][k] + slope[1][k] * slope[1][k] + slope[2][k] * slope[2][k]);
      into.lean[first + k] = Real(site.lean);
      into.goal[first + k] = Real(site.goal);
    }
  }

  /// Psi, and an open face's resistance.
  [[nodiscard]] EBULLIO_INLINE Array<V, 2> evaluate(const Gathered& gathered) const {
    const V density = load<V>(gathered.density.items);
    const V temperature = load<V>(gathered.temperature.items) + base_temperature;
    const V slope_squared = load<V>(gathered.slope_squared.items);
    const V goal = load<V>(gathered.goal.items);
    if constexpr (Outlet) {
      return outlet(density, temperature, slope_squared, goal);
    } else {
      return {{wall_psi(density, temperature, load<V>(gathered.lean.items) * root(slope_squared), goal), V{}}};
    }
  }

  template <int Width> EBULLIO_INLINE void scatter(const Site& site, const Array<V, 2>& results, int first) const {
    const auto put = [&](Real* to, const V& values) {
      for (int k = 0; k < Width; ++k) {
        to[k] = lane(values, first + k);
      }
    };
    put(state + site.target, results[0]);
    put(state + site.echo, results[0]);
    if constexpr (Outlet) {
      put(scratch + site.resistance, results[1]);
    }
  }

  /// The wall takes the density that the interface, continued at the contact angle, would have there.
  [[nodiscard]] EBULLIO_INLINE V wall_psi(V density, V temperature, V lean, V inlet_density) const {
    // An inlet attracts its phase, but only half way: the whole jump would be a violent force.
    const V wanted = inlet_density > Real(0) ? Real(0.5) * (density + inlet_density) : density + lean;
    const V bounded =
        lesser(greater(wanted, lesser(density, splat<V>(vapor_density))), greater(density, splat<V>(liquid_density)));
    return root(greater(eos.psi_squared(bounded, temperature), V{}));
  }

  /// Beyond an open face: the pseudopotential of the same fluid at the face's pressure, and the face's resistance.
  /// Inside an interface the equation of state is not the whole pressure. There the face resists instead,
  /// or nothing would stop the vapor from rushing out along the contact line.
  [[nodiscard]] EBULLIO_INLINE Array<V, 2> outlet(V density, V temperature, V slope_squared, V pressure) const {
    const Real gentle_slope = Real(0.02) * (liquid_density - vapor_density);
    const V steepness = slope_squared * (Real(1) / (gentle_slope * gentle_slope));
    const V in_bulk = Real(1) / (Real(1) + steepness * steepness);
    const V shortfall = pressure - eos.pressure(density, temperature);
    // No interface makes the vapor's pressure too low.
    const V trusted = density < vapor_density ? greater(shortfall, shortfall * in_bulk) : shortfall * in_bulk;
    return {{root(greater(eos.psi_squared(density, temperature) - Real(2) * trusted, V{})),
             Real(0.25) * (Real(1) - in_bulk)}};
  }
};

template <class Real> class Sites {
public:
  Sites() = default;
  Sites(const GhostPlan& plan, const Properties& properties)
      : properties_(properties), taps_(View("taps", plan.taps)), local_walls_(plan.local.walls),
        local_outlets_(plan.local.outlets), imported_walls_(plan.imported.walls),
        imported_outlets_(plan.imported.outlets) {}

  void update_local(const SiteInput<Real>& input, Real* state, Real* scratch) const {
    update<false>("ebullio::boundary::wetting", local_walls_, input, state, scratch);
    update<true>("ebullio::boundary::open_faces", local_outlets_, input, state, scratch);
  }

  void update_imported(const SiteInput<Real>& input, Real* state, Real* scratch) const {
    update<false>("ebullio::boundary::wetting", imported_walls_, input, state, scratch);
    update<true>("ebullio::boundary::open_faces", imported_outlets_, input, state, scratch);
  }

private:
  static constexpr int width = lane_count<Pack<Real>>;

  struct List {
    List() = default;
    explicit List(const std::vector<Site>& sites) {
      const PackedSites packed(sites, width);
      packs = View("sites", packed.packs);
      singles = View("sites", packed.singles);
    }
    View<Site> packs, singles;
  };

  template <bool Outlet>
  void update(const char* label, const List& sites, const SiteInput<Real>& input, Real* state, Real* scratch) const {
    const SiteKernel<Real, Outlet> kernel{properties_.eos.template as<Real>(),
                                          Real(properties_.saturation_temperature),
                                          Real(properties_.phases.vapor_density),
                                          Real(properties_.phases.liquid_density),
                                          taps_.data(),
                                          sites.packs.data(),
                                          sites.singles.data(),
                                          sites.packs.size(),
                                          sites.singles.size(),
                                          input,
                                          state,
                                          scratch};
    for_each(label, sites.packs.size() + (sites.singles.size() + width - 1) / width, kernel, 30 * width);
  }

  Properties properties_;
  View<Tap> taps_;
  List local_walls_, local_outlets_, imported_walls_, imported_outlets_;
};

} // namespace ebullio::detail
