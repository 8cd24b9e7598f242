#pragma once
// The kernels that set, measure and change the state between steps.

#include "solver/domain/plain_fields.hpp"
#include "solver/models/phase_field/cell.hpp"
#include "solver/models/phase_field/lattice.hpp"

namespace ebullio::detail::phase_field {

/// What the kernels between steps share.
template <int D, class Real> struct StateAccess {
  using V = Pack<Real>;

  Parameters<Real> parameters;
  StateLayout layout;
  DeviceView<Real> values;
  Extent extent;

  [[nodiscard]] EBULLIO_INLINE Cell<D, V, false> cell_at(int pack, int y, int z) const {
    return {values.data(), layout, {layout.own_at(y, z), layout.haloed_at(y, z)}, pack};
  }

  /// 1 in the lanes that hold fluid.
  [[nodiscard]] EBULLIO_INLINE V fluid_lanes(const Cell<D, V, false>& cell) const {
    return layout.has_kinds ? Cell<D, V, true>(cell).fluid_lanes() : cell.real_lanes();
  }
};

/// The plain fields, and what the state's own values count from.
struct PlainState {
  PlainViews views;
  PlainField liquid_fraction;
  double saturation_temperature, vapor_density;
  Array<double, 3> weight_slope; ///< the gradient of the pressure that is left out of the state
  double origin_pressure;        ///< that pressure at the domain's first cell
};

/// renew_phase() must follow.
template <int D, class Real>
void set_state_from(const StateAccess<D, Real>& state, const PlainState& plain, const PlainField& minority,
                    bool with_pressure) {
  using V = Pack<Real>;
  parallel_for(
      "ebullio::phase_field::set_state", state.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const auto& p = state.parameters;
        const auto cell = state.cell_at(pack, y, z);
        const V is_fluid = state.fluid_lanes(cell);
        const auto read = [&](const PlainField& values, double origin) {
          Array<Real, lane_count<V>> given{};
          state.layout.row.for_each_cell(
              pack, [&](int k, int x) { given[k] = Real(values(plain.views.layout.at(x, y, z)) - origin); });
          return is_fluid > Real(0) ? load<V>(given.items) : V{};
        };
        const V pressure = with_pressure ? read(plain.views.pressure, 0) : cell.get(cell.in.pressure);
        const V given_share = read(plain.liquid_fraction, 0);
        const V content = content_of(given_share, p.felt(pressure));
        const Array<V, 2> contents = p.contents(content, pressure, liquid_share(phase_of(content, p.felt(pressure))));
        const V of_most = read(plain.views.temperature, plain.saturation_temperature);
        const V of_least = read(minority, 0);
        cell.set(cell.in.pressure, pressure);
        cell.set(cell.in.content, content);
        cell.set(cell.in.heat + liquid, contents[liquid] * (given_share > Real(0.5) ? of_most : of_least));
        cell.set(cell.in.heat + vapor, contents[vapor] * (given_share > Real(0.5) ? of_least : of_most));
        cell.set(cell.in.owed, V{});
        cell.set(cell.in.swelling, V{});
        if constexpr (D == 2) {
          cell.set(cell.in.hoop_strain, read(plain.views.velocity[0], 0) * cell.inverse_radius(p));
        }
        Moments<D, V> m{};
        for (int a = 0; a < D; ++a) {
          m.momentum[a] = read(plain.views.velocity[a], 0);
          m.normal[a] = p.last_pace * m.momentum[a] * m.momentum[a];
        }
        for (int plane = 0; plane < planes_in<D>; ++plane) {
          m.shear[plane] = p.last_pace * m.momentum[first_axis(plane)] * m.momentum[second_axis(plane)];
        }
        cell.set_motion(m, {}, splat<V>(1));
      });
}

/// It also writes the ghosts that lie in solids, so they must be found anew.
template <int D, class Real> void renew_phase(const StateAccess<D, Real>& state) {
  parallel_for(
      "ebullio::phase_field::renew", state.extent,
      KOKKOS_LAMBDA(int pack, int y, int z) { state.cell_at(pack, y, z).renew(state.parameters); });
}

/// Solids are given the saturation temperature, for their own to replace.
template <int D, class Real> void measure_into(const StateAccess<D, Real>& state, const PlainState& plain) {
  parallel_for(
      "ebullio::phase_field::measure", state.extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        const auto cell = state.cell_at(pack, y, z);
        const auto share = cell.share();
        const auto pressure = cell.get(cell.in.pressure);
        const auto temperature = cell.temperature();
        const auto is_fluid = state.fluid_lanes(cell);
        const auto& slope = plain.weight_slope;
        const auto& corner = state.layout.corner;
        const double weight_of_row = plain.origin_pressure + slope[1] * (corner[1] + y) + slope[2] * (corner[2] + z);
        state.layout.row.for_each_cell(pack, [&](int k, int x) {
          const std::int64_t at = plain.views.layout.at(x, y, z);
          const bool is_solid = lane(is_fluid, k) == 0;
          plain.liquid_fraction(at) = is_solid ? 0 : lane(share, k);
          plain.views.density(at) = is_solid ? 0 : plain.vapor_density + (1 - plain.vapor_density) * lane(share, k);
          plain.views.temperature(at) = (is_solid ? 0 : lane(temperature, k)) + plain.saturation_temperature;
          plain.views.pressure(at) = is_solid ? 0 : lane(pressure, k) + (weight_of_row + slope[0] * (corner[0] + x));
          for (int a = 0; a < D; ++a) {
            plain.views.velocity[a](at) = is_solid ? 0 : lane(cell.get(cell.in.velocity + a), k);
          }
        });
      });
}

template <int D, class Real> Extremes extremes_of(const StateAccess<D, Real>& state) {
  using V = Pack<Real>;
  using Maxima = Reduced<0, 3>;
  const auto all = parallel_reduce<Maxima>(
      "ebullio::phase_field::extremes", state.extent, KOKKOS_LAMBDA(int pack, int y, int z, Maxima& found) {
        const auto cell = state.cell_at(pack, y, z);
        const V share = cell.share();
        const V is_fluid = state.fluid_lanes(cell);
        V square{};
        for (int a = 0; a < D; ++a) {
          square += cell.get(cell.in.velocity + a) * cell.get(cell.in.velocity + a);
        }
        const auto raise = [&](double& greatest, V values) {
          const V higher = is_fluid > Real(0) && values > Real(greater(greatest, 0.0)) ? values : V{};
          for (int k = 0; any_nonzero(higher) && k < lane_count<V>; ++k) {
            greatest = greater<double>(lane(higher, k), greatest);
          }
        };
        raise(found.maxima[0], square);
        raise(found.maxima[1], lesser(share, Real(1) - share) > Real(thresholds::interface_share) ? square : V{});
        raise(found.maxima[2], Real(3) * magnitude(cell.get(cell.in.pressure)) / state.parameters.fluid.inertia(share));
      });
  return {std::max(all.maxima[0], 0.0), std::max(all.maxima[1], 0.0), std::max(all.maxima[2], 0.0)};
}

template <int D, class Real> Reduced<sum_count> sums_of(const StateAccess<D, Real>& state) {
  using V = Pack<Real>;
  return parallel_reduce<Reduced<sum_count>>(
      "ebullio::phase_field::sums", state.extent, KOKKOS_LAMBDA(int pack, int y, int z, Reduced<sum_count>& found) {
        const auto& p = state.parameters;
        const auto cell = state.cell_at(pack, y, z);
        const V is_fluid = state.fluid_lanes(cell);
        const V share = cell.share();
        Array<V, sum_count> values{
            {cell.get(cell.in.content),
             (cell.get(cell.in.heat + liquid) + p.capacity[vapor] * cell.get(cell.in.heat + vapor)) *
                 Real(1 / heat_unit),
             cell.get(cell.in.owed), share + p.capacity[vapor] * (Real(1) - share)}};
        for (int a = 0; a < D; ++a) {
          values[momentum_sum + a] = p.fluid.inertia(share) * cell.get(cell.in.velocity + a);
          values[motion_sum] += magnitude(values[momentum_sum + a]);
        }
        state.layout.row.for_each_cell(pack, [&](int k, int x) {
          const double volume = p.metric.volume(state.layout.corner[0] + x);
          for (int i = 0; i < momentum_sum + D && lane(is_fluid, k) > 0; ++i) {
            found.sums[i].add(lane(values[i], k) * volume);
          }
        });
      });
}

/// By face and Account, from those of each row.
template <int D> std::vector<FixedSum> sum_over_rows(const DeviceView<std::int64_t>& accounts) {
  constexpr int in_a_row = 2 * D * account_count;
  using Sums = Reduced<in_a_row>;
  const auto all = parallel_reduce<Sums>(
      "ebullio::phase_field::accounts", accounts.size() / in_a_row, KOKKOS_LAMBDA(std::int64_t row, Sums & found) {
        for (int i = 0; i < in_a_row; ++i) {
          found.sums[i].add_fixed(accounts(row * in_a_row + i));
        }
      });
  return all.all_sums();
}

} // namespace ebullio::detail::phase_field
