#pragma once
// The two stages of a step, for one row: flow and heat, on every back end.

#include "ebullio/grid/row_sweep.hpp"
#include "ebullio/solver/cell_state.hpp"
#include "ebullio/solver/fault.hpp"
#include "ebullio/solver/links.hpp"

// Each loop over a row is a function of its own on a CPU, to have the registers to itself.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define EBULLIO_ROW_LOOP EBULLIO_INLINE
#else
#define EBULLIO_ROW_LOOP __attribute__((noinline))
#endif
#define EBULLIO_ALWAYS_INLINE __attribute__((always_inline))

namespace ebullio::detail {

template <int D, class Real, bool General> struct Sweep {
  using V = Pack<Real>;
  template <bool Solids> using Cell = CellState<D, V, General, Solids>;

  Parameters<Real> parameters;
  Layout layout;
  Real* state;
  Links<Real> links;
  std::int64_t* first_fault;
  std::int64_t step;

  /// From the state into the row's scratch.
  EBULLIO_INLINE void collide(const RowTask& task, RowCells<Real> cells) const {
    cells.skip(layout.pitch); // its psi is in cache already
    if (!parameters.frozen) {
      task.near_solid ? collide_flow<true>(task, cells) : collide_flow<false>(task, cells);
    }
    if (parameters.with_heat) {
      task.near_solid ? collide_heat<true>(task, cells) : collide_heat<false>(task, cells);
    }
  }

  /// From the scratch around the row back into its state. Heat goes first: it needs the old density.
  EBULLIO_INLINE void stream(const RowTask& task, RowCells<Real> cells) const {
    cells.skip(layout.pitch + first_share * (task.end - task.begin));
    if (parameters.with_heat) {
      task.near_solid ? stream_temperature<true>(task, cells) : stream_temperature<false>(task, cells);
    }
    if (!parameters.frozen) {
      task.near_solid ? stream_flow<true>(task, cells) : stream_flow<false>(task, cells);
    }
    task.near_solid ? update_psi<true>(task, cells) : update_psi<false>(task, cells);
  }

private:
  // The next row's state is prefetched in shares, by all the loops, so that memory is busy all the time and no
  // burst of prefetches holds up the loads from cache.
  static constexpr int fields = StateSlots(D).kind(General);
  static constexpr int first_share = 3 * fields / 8;
  static constexpr int later_share = fields / 4;

  EBULLIO_INLINE static constexpr ScratchSlots out() { return ScratchSlots(D); }
  EBULLIO_INLINE static constexpr StateSlots in() { return StateSlots(D); }

  /// The scratch of a row's cells and of their neighbours.
  struct Scratch {
    Array<Real*, 9> rows;
    std::int64_t pitch;

    EBULLIO_INLINE Scratch(const Sweep& sweep, const RowTask& task) : rows{}, pitch(sweep.layout.pitch) {
      EBULLIO_UNROLL
      for (int i = 0; i < 9; ++i) {
        rows[i] = sweep.links.scratch + task.scratch[i];
      }
    }
    [[nodiscard]] EBULLIO_INLINE V get(int x, int slot, int toward) const {
      const Real* row = rows[4 + velocity(D, toward, 1) + 3 * velocity(D, toward, 2)];
      return load<V>(row + slot * pitch + x + velocity(D, toward, 0));
    }
    EBULLIO_INLINE void set(int x, int slot, V value) const { store(rows[4] + slot * pitch + x, value); }
  };

  /// Calls body(parameters, cell, scratch, x) for each pack, with local copies that its stores cannot alias.
  template <bool Solids, int Prefetched, class Body>
  EBULLIO_INLINE void each_pack(const RowTask& task, RowCells<Real>& cells, const Body& body) const {
    const Parameters<Real> p = parameters;
    const Scratch scratch(*this, task);
    const Cell<Solids> first(state + task.state, layout, General);
    RowCells<Real> local = cells;
    local.template each<Prefetched>([&](int x) EBULLIO_ALWAYS_INLINE {
      Cell<Solids> cell = first;
      cell.at += x;
      body(p, cell, scratch, x);
    });
    cells = local;
  }

  template <bool Solids> EBULLIO_ROW_LOOP void collide_flow(const RowTask& task, RowCells<Real>& cells) const {
    V fastest{};
    const Real* newest_psi = state + task.ahead + layout.stride[1] + (D == 3 ? layout.stride[2] : 0);
    const V room = splat<V>(Real(task.end)) - lane_numbers<V>();
    each_pack<Solids, first_share>(
        task, cells, [&](const auto& p, const auto& cell, const Scratch& scratch, int x) EBULLIO_ALWAYS_INLINE {
          prefetch(newest_psi + x);
          const auto keep = p.retention(cell.get(in().density));
          const auto forcing = cell.forcing(p);
          auto before = cell.moments();
          if (Solids && p.with_wall_nodes) {
            cell.stop_wall_nodes(before);
          }
          const auto after = detail::collide<General>(before, forcing, keep);
          V speed_squared{};
          EBULLIO_UNROLL
          for (int a = 0; a < D; ++a) {
            const V u = cell.from_kind(wall_node, V{}, after.velocity[a]);
            scratch.set(x, out().velocity + a, u);
            accumulate(a, speed_squared, u * u);
          }
          fastest = room > Real(x) ? greater(speed_squared, fastest) : fastest;
          to_populations<!General>(after.moments,
                                   [&](int i, V population) EBULLIO_ALWAYS_INLINE { scratch.set(x, i, population); });
        });
    if (any_nonzero(fastest > Real(speed_limit * speed_limit) ? fastest : V{})) {
      report_speed(task, cells);
    }
  }

  template <bool Solids> EBULLIO_ROW_LOOP void collide_heat(const RowTask& task, RowCells<Real>& cells) const {
    each_pack<Solids, 0>(task, cells,
                         [&](const auto& p, const auto& cell, const Scratch& scratch, int x) EBULLIO_ALWAYS_INLINE {
                           const V keep = cell.heat_flux_retention(p);
                           scratch.set(x, out().temperature, cell.get(in().temperature));
                           EBULLIO_UNROLL
                           for (int a = 0; a < D; ++a) {
                             scratch.set(x, out().heat_flux + a, keep * cell.get(in().heat_flux + a));
                           }
                         });
  }

  /// A neighbour along an axis. A held one mirrors the cell, as the links of a wall would.
  template <bool Solids>
  EBULLIO_INLINE static HeatNode<V> heat_node(const Cell<Solids>& cell, const Scratch& scratch, int x, int axis,
                                              int side) {
    const auto at = [&](int toward) EBULLIO_ALWAYS_INLINE {
      return HeatNode<V>{scratch.get(x, out().temperature, toward), scratch.get(x, out().heat_flux + axis, toward)};
    };
    HeatNode<V> node = at(side == 0 ? 0 : axis_direction(axis, side));
    if (Solids && side != 0) {
      const HeatNode<V> own = at(0);
      const V kind = cell.beside(cell.kind_slot, axis_direction(axis, side));
      node.flux = kind >= Real(held_cell) ? own.flux : node.flux;
      node.temperature = kind >= Real(held_cell) ? Real(2) * node.temperature - own.temperature : node.temperature;
    }
    return node;
  }

  template <bool Solids> EBULLIO_ROW_LOOP void stream_temperature(const RowTask& task, RowCells<Real>& cells) const {
    each_pack<Solids, later_share>(
        task, cells, [&](const auto& p, const auto& cell, const Scratch& scratch, int x) EBULLIO_ALWAYS_INLINE {
          const V density = cell.get(in().density);
          const V inverse_capacity = inverse_of_capacity(p.heat.capacity(density));
          const V work = p.inverse_capacity_scale *
                         p.eos.thermal_pressure(density, cell.get(in().temperature) + p.base_temperature);
          const V heating = -work * divergence<D>([&](int toward, int axis) EBULLIO_ALWAYS_INLINE {
            return scratch.get(x, out().velocity + axis, toward);
          });
          HeatTerms<D, V> terms{
              cell.from_kind(conducting_cell, cell.get(in().solid_inverse_capacity),
                             cell.from_kind(wall_node, V{}, inverse_capacity)),
              cell.from_kind(conducting_cell, splat<V>(1), p.flux_lag ? inverse_capacity : splat<V>(1)),
              cell.from_kind(conducting_cell, cell.get(in().solid_source), cell.from_kind(wall_node, V{}, heating)),
              {}};
          HeatState<D, V> now{
              cell.get(in().temperature), {}, cell.get(in().last_change), cell.get(in().earlier_change)};
          EBULLIO_UNROLL
          for (int a = 0; a < D; ++a) {
            now.flux[a] = cell.get(in().heat_flux + a);
            terms.velocity[a] = cell.from_kind(wall_node, V{}, scratch.get(x, out().velocity + a, 0));
          }
          const auto node = [&](int axis, int side)
                                EBULLIO_ALWAYS_INLINE { return heat_node(cell, scratch, x, axis, side); };
          const auto next = stream_heat(now, node, terms, p.local_gradient, p.time_correction);
          cell.set(in().temperature, cell.from_kind(held_cell, now.temperature, next.temperature));
          cell.set(in().last_change, cell.from_kind(held_cell, V{}, next.last_change));
          cell.set(in().earlier_change, next.earlier_change);
          EBULLIO_UNROLL
          for (int a = 0; a < D; ++a) {
            cell.set(in().heat_flux + a, cell.from_kind(held_cell, V{}, next.flux[a]));
          }
        });
  }

  template <bool Solids> EBULLIO_ROW_LOOP void stream_flow(const RowTask& task, RowCells<Real>& cells) const {
    each_pack<Solids, later_share>(
        task, cells, [&](const auto& /*p*/, const auto& cell, const Scratch& scratch, int x) EBULLIO_ALWAYS_INLINE {
          cell.set_moments(to_moments<D>([&](int i) EBULLIO_ALWAYS_INLINE { return scratch.get(x, i, opposite(i)); }));
        });
  }

  template <bool Solids> EBULLIO_ROW_LOOP void update_psi(const RowTask& task, RowCells<Real>& cells) const {
    V alarm{};
    const V room = splat<V>(Real(task.end)) - lane_numbers<V>();
    each_pack<Solids, fields - first_share - 2 * later_share + (Solids ? 1 : 0)>(
        task, cells, [&](const auto& p, const auto& cell, const Scratch& /*scratch*/, int x) EBULLIO_ALWAYS_INLINE {
          const V density = cell.get(in().density);
          const V temperature = cell.get(in().temperature) + p.base_temperature;
          const V square = cell.from_kind(conducting_cell, temperature, p.eos.psi_squared(density, temperature));
          cell.set(in().psi, root(square));
          // A NaN anywhere reaches `square`, and fails the comparison.
          const V margin = lesser(lesser(lesser(density, p.eos.density_limit - density), temperature), square);
          alarm = margin > Real(0) || room <= Real(x) ? alarm : splat<V>(1);
        });
    if (any_nonzero(alarm)) {
      report_state(task, cells);
    }
  }

  EBULLIO_INLINE void report(std::int64_t when, FaultCause cause, std::int64_t cell) const {
    Kokkos::atomic_fetch_min(first_fault, FaultCode::encode(when, cause, cell));
  }

  EBULLIO_ROW_LOOP void report_speed(const RowTask& task, const RowCells<Real>& cells) const {
    for (int x = cells.begin; x < cells.end; ++x) {
      Real speed_squared = 0;
      for (int a = 0; a < D; ++a) {
        const Real u = links.scratch[task.scratch[4] + (out().velocity + a) * layout.pitch + x];
        speed_squared += u * u;
      }
      if (speed_squared > Real(speed_limit * speed_limit)) {
        report(step, FaultCause::speed, task.first_cell + x);
      }
    }
  }

  EBULLIO_ROW_LOOP void report_state(const RowTask& task, const RowCells<Real>& cells) const {
    for (int x = cells.begin; x < cells.end; ++x) {
      const Real* at = state + task.state + x;
      const FaultCause cause =
          diagnose(at[in().density * layout.pitch], parameters.eos.density_limit,
                   at[in().temperature * layout.pitch] + parameters.base_temperature, at[in().psi]);
      if (cause != FaultCause::none) {
        report(step + 1, cause, task.first_cell + x);
      }
    }
  }
};

} // namespace ebullio::detail
