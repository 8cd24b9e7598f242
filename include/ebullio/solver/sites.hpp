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

  EquationOfState<Real> eos;
  Real base_temperature, vapor_density, liquid_density;
  const Tap* taps;
  const Site* sites;
  std::int64_t count;
  SiteInput<Real> input;
  Real *state, *scratch;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t pack) const {
    Array<Array<Real, lane_count<V>>, 5> gathered{};
    const std::int64_t first = pack * lane_count<V>;
    for (int k = 0; k < lane_count<V>; ++k) {
      const Site& site = sites[lesser(first + k, count - 1)];
      const Real* at = input.values + site.base;
      double density = 0;
      double temperature = 0;
      Array<double, 3> slope{};
      for (int i = site.means; i < site.slopes; ++i) {
        density += taps[i].weight[0] * at[taps[i].offset];
        temperature += taps[i].weight[0] * at[taps[i].offset + input.temperature_offset];
      }
      for (int i = site.slopes; i < site.end; ++i) {
        for (int axis = 0; axis < 3; ++axis) {
          slope[axis] += taps[i].weight[axis] * at[taps[i].offset];
        }
      }
      gathered[0][k] = Real(density);
      gathered[1][k] = Real(temperature);
      gathered[2][k] = Real(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
      gathered[3][k] = Real(site.lean);
      gathered[4][k] = Real(site.goal);
    }
    const V density = load<V>(gathered[0].items);
    const V temperature = load<V>(gathered[1].items) + base_temperature;
    const V slope_squared = load<V>(gathered[2].items);
    const V goal = load<V>(gathered[4].items);
    Array<V, 2> results{};
    if constexpr (Outlet) {
      results = outlet(density, temperature, slope_squared, goal);
    } else {
      results[0] = wall_psi(density, temperature, load<V>(gathered[3].items) * root(slope_squared), goal);
    }
    for (int k = 0; k < lane_count<V> && first + k < count; ++k) {
      state[sites[first + k].target] = state[sites[first + k].echo] = lane(results[0], k);
      if constexpr (Outlet) {
        scratch[sites[first + k].resistance] = lane(results[1], k);
      }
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
      : properties_(properties), taps_(View("taps", plan.taps)), local_walls_(View("sites", plan.local.walls)),
        local_outlets_(View("sites", plan.local.outlets)), imported_walls_(View("sites", plan.imported.walls)),
        imported_outlets_(View("sites", plan.imported.outlets)) {}

  void update_local(const SiteInput<Real>& input, Real* state, Real* scratch) const {
    update<false>("ebullio::boundary::wetting", local_walls_, input, state, scratch);
    update<true>("ebullio::boundary::open_faces", local_outlets_, input, state, scratch);
  }

  void update_imported(const SiteInput<Real>& input, Real* state, Real* scratch) const {
    update<false>("ebullio::boundary::wetting", imported_walls_, input, state, scratch);
    update<true>("ebullio::boundary::open_faces", imported_outlets_, input, state, scratch);
  }

private:
  template <bool Outlet>
  void update(const char* label, const View<Site>& sites, const SiteInput<Real>& input, Real* state,
              Real* scratch) const {
    constexpr int width = lane_count<Pack<Real>>;
    const auto count = sites.size();
    const SiteKernel<Real, Outlet> kernel{properties_.eos.template as<Real>(),
                                          Real(properties_.saturation_temperature),
                                          Real(properties_.phases.vapor_density),
                                          Real(properties_.phases.liquid_density),
                                          taps_.data(),
                                          sites.data(),
                                          count,
                                          input,
                                          state,
                                          scratch};
    for_each(label, (count + width - 1) / width, kernel, 30 * width);
  }

  Properties properties_;
  View<Tap> taps_;
  View<Site> local_walls_, local_outlets_, imported_walls_, imported_outlets_;
};

} // namespace ebullio::detail
