#pragma once
// The two stages of a step, for one row: flow and heat, on every back end.

#include "ebullio/grid/row_sweep.hpp"
#include "ebullio/solver/cell_state.hpp"
#include "ebullio/solver/fault.hpp"
#include "ebullio/solver/links.hpp"
#include "ebullio/solver/row_scratch.hpp"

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
  StateLayout layout;
  Real* state;
  Links<Real> links;
  std::int64_t* first_fault;
  std::int64_t step;

  /// From the state into the row's scratch.
  EBULLIO_INLINE void collide(const RowTask& task, RowCells<Real> cells) const {
    if (!parameters.frozen) {
      task.near_solid ? collide_flow<true>(task, cells) : collide_flow<false>(task, cells);
    }
    if (parameters.with_heat) {
      task.near_solid ? collide_heat<true>(task, cells) : collide_heat<false>(task, cells);
    }
    if (cells.begin == 0) {
      scratch_of(task).template fill_ghosts<+1>();
    }
    if (cells.end == layout.row.packs) {
      scratch_of(task).template fill_ghosts<-1>();
    }
  }

  /// From the scratch around the row back into its state. Heat goes first: it needs the old density.
  EBULLIO_INLINE void stream(const RowTask& task, RowCells<Real> cells) const {
    cells.skip(std::int64_t{first_share} * lanes * (task.end - task.begin));
    if (parameters.with_heat) {
      task.near_solid ? stream_temperature<true>(task, cells) : stream_temperature<false>(task, cells);
    }
    if (!parameters.frozen) {
      task.near_solid ? stream_flow<true>(task, cells) : stream_flow<false>(task, cells);
    }
    task.near_solid ? update_psi<true>(task, cells) : update_psi<false>(task, cells);
    if (cells.begin == 0) {
      fill_ghost_pack<+1, V>(state + task.state.psi, lanes, layout.row.packs);
    }
    if (cells.end == layout.row.packs) {
      fill_ghost_pack<-1, V>(state + task.state.psi, lanes, layout.row.packs);
    }
  }

private:
  // The next row's state is prefetched in shares, by all the loops, so that memory is busy all the time and no
  // burst of prefetches holds up the loads from cache.
  static constexpr int fields = StateSlots(D).kind(General) - 1;
  static constexpr int first_share = 2 * (fields / 5);
  static constexpr int later_share = 2 * ((fields + 1) / 8);
  static constexpr int lanes = lane_count<V>;

  EBULLIO_INLINE static constexpr ScratchSlots out() { return ScratchSlots(D); }
  EBULLIO_INLINE static constexpr StateSlots in() { return StateSlots(D); }

  using Scratch = RowScratch<D, V>;

  [[nodiscard]] EBULLIO_INLINE Scratch scratch_of(const RowTask& task) const {
    return {links.scratch, task, layout.row};
  }

  /// Calls body(parameters, cell, scratch) for each pack, with local copies that its stores cannot alias.
  template <bool Solids, int Prefetched, class Body>
  EBULLIO_INLINE void each_pack(const RowTask& task, RowCells<Real>& cells, const Body& body) const {
    const Parameters<Real> p = parameters;
    Scratch scratch = scratch_of(task);
    Cell<Solids> cell(state, layout, task.state, 0);
    RowCells<Real> local = cells;
    local.template each<Prefetched>([&](std::int64_t pack) EBULLIO_ALWAYS_INLINE {
      cell.pack = scratch.pack = pack;
      body(p, cell, scratch);
    });
    cells = local;
  }

  template <bool Solids> EBULLIO_ROW_LOOP void collide_flow(const RowTask& task, RowCells<Real>& cells) const {
    V fastest{};
    const Real* newest_psi = state + task.ahead.psi + (D == 3 ? layout.psi_plane : 0) + layout.row.ghosted_pitch;
    each_pack<Solids, first_share>(
        task, cells, [&](const auto& p, const auto& cell, const Scratch& scratch) EBULLIO_ALWAYS_INLINE {
          prefetch(newest_psi + cell.pack * lanes);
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
            scratch.set(out().velocity + a, u);
            accumulate(a, speed_squared, u * u);
          }
          fastest = greater(speed_squared, fastest); // padding is NaN, and loses
          to_populations<!General>(after.moments,
                                   [&](int i, V population) EBULLIO_ALWAYS_INLINE { scratch.set(i, population); });
        });
    if (any_nonzero(fastest > Real(speed_limit * speed_limit) ? fastest : V{})) {
      report_speed(task, cells);
    }
  }

  template <bool Solids> EBULLIO_ROW_LOOP void collide_heat(const RowTask& task, RowCells<Real>& cells) const {
    const auto relax = [&](const auto& p, const auto& cell, const Scratch& scratch) EBULLIO_ALWAYS_INLINE {
      const V keep = cell.heat_flux_retention(p);
      scratch.set(out().temperature, cell.get(in().temperature));
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        scratch.set(out().heat_flux + a, keep * cell.get(in().heat_flux + a));
      }
    };
    each_pack<Solids, 0>(task, cells, relax);
  }

  /// A neighbour along an axis. A held one mirrors the cell, as the links of a wall would.
  template <bool Solids>
  EBULLIO_INLINE static HeatNode<V> heat_node(const Cell<Solids>& cell, const Scratch& scratch, int axis, int side) {
    const auto at = [&](int toward) EBULLIO_ALWAYS_INLINE {
      return HeatNode<V>{scratch.get(out().temperature, toward), scratch.get(out().heat_flux + axis, toward)};
    };
    HeatNode<V> node = at(side == 0 ? 0 : axis_direction(axis, side));
    if (Solids && side != 0) {
      const HeatNode<V> own = at(0);
      const V kind = cell.kind_toward(axis_direction(axis, side));
      node.flux = kind >= Real(held_cell) ? own.flux : node.flux;
      node.temperature = kind >= Real(held_cell) ? Real(2) * node.temperature - own.temperature : node.temperature;
    }
    return node;
  }

  template <bool Solids> EBULLIO_ROW_LOOP void stream_temperature(const RowTask& task, RowCells<Real>& cells) const {
    const auto update = [&](const auto& p, const auto& cell, const Scratch& scratch) EBULLIO_ALWAYS_INLINE {
      const V density = cell.get(in().density);
      const V inverse_capacity = inverse_of_capacity(p.heat.capacity(density));
      const V work =
          p.inverse_capacity_scale * p.eos.thermal_pressure(density, cell.get(in().temperature) + p.base_temperature);
      const V heating = -work * divergence<D>([&](int toward, int axis) EBULLIO_ALWAYS_INLINE {
        return scratch.get(out().velocity + axis, toward);
      });
      HeatTerms<D, V> terms{
          cell.from_kind(conducting_cell, cell.get(in().solid_inverse_capacity),
                         cell.from_kind(wall_node, V{}, inverse_capacity)),
          cell.from_kind(conducting_cell, splat<V>(1), p.flux_lag ? inverse_capacity : splat<V>(1)),
          cell.from_kind(conducting_cell, cell.get(in().solid_source), cell.from_kind(wall_node, V{}, heating)),
          {}};
      HeatState<D, V> now{cell.get(in().temperature), {}, cell.get(in().last_change), cell.get(in().earlier_change)};
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        now.flux[a] = cell.get(in().heat_flux + a);
        terms.velocity[a] = cell.from_kind(wall_node, V{}, scratch.get(out().velocity + a, 0));
      }
      const auto node = [&](int axis, int side) EBULLIO_ALWAYS_INLINE { return heat_node(cell, scratch, axis, side); };
      const auto next = stream_heat(now, node, terms, p.local_gradient, p.time_correction);
      cell.set(in().temperature, cell.from_kind(held_cell, now.temperature, next.temperature));
      cell.set(in().last_change, cell.from_kind(held_cell, V{}, next.last_change));
      cell.set(in().earlier_change, next.earlier_change);
      EBULLIO_UNROLL
      for (int a = 0; a < D; ++a) {
        cell.set(in().heat_flux + a, cell.from_kind(held_cell, V{}, next.flux[a]));
      }
    };
    each_pack<Solids, later_share>(task, cells, update);
  }

  template <bool Solids> EBULLIO_ROW_LOOP void stream_flow(const RowTask& task, RowCells<Real>& cells) const {
    each_pack<Solids, later_share>(
        task, cells, [&](const auto& /*p*/, const auto& cell, const Scratch& scratch) EBULLIO_ALWAYS_INLINE {
          cell.set_moments(to_moments<D>([&](int i) EBULLIO_ALWAYS_INLINE { return scratch.get(i, opposite(i)); }));
        });
  }

  template <bool Solids> EBULLIO_ROW_LOOP void update_psi(const RowTask& task, RowCells<Real>& cells) const {
    V alarm{};
    const V filled_packs = Real(layout.row.cells) - lane_numbers<V>() * Real(layout.row.packs);
    each_pack<Solids, fields - first_share - 2 * later_share>(
        task, cells, [&](const auto& p, const auto& cell, const Scratch& /*scratch*/) EBULLIO_ALWAYS_INLINE {
          const V density = cell.get(in().density);
          const V temperature = cell.get(in().temperature) + p.base_temperature;
          const V square = cell.from_kind(conducting_cell, temperature, p.eos.psi_squared(density, temperature));
          store(cell.psi_toward(0), root(square));
          // A NaN anywhere reaches `square`, and fails the comparison.
          const V margin = lesser(lesser(lesser(density, p.eos.density_limit - density), temperature), square);
          alarm = margin > Real(0) || filled_packs <= Real(cell.pack) ? alarm : splat<V>(1);
        });
    if (any_nonzero(alarm)) {
      report_state(task, cells);
    }
  }

  EBULLIO_INLINE void report(std::int64_t when, FaultCause cause, std::int64_t cell) const {
    Kokkos::atomic_fetch_min(first_fault, FaultCode::encode(when, cause, cell));
  }

  EBULLIO_ROW_LOOP void report_speed(const RowTask& task, const RowCells<Real>& cells) const {
    Scratch scratch = scratch_of(task);
    for (int pack = cells.begin; pack < cells.end; ++pack) {
      scratch.pack = pack;
      V speed_squared{};
      for (int a = 0; a < D; ++a) {
        const V u = scratch.get(out().velocity + a, 0);
        speed_squared += u * u;
      }
      layout.row.for_each_cell(pack, [&](int k, int x) {
        if (lane(speed_squared, k) > Real(speed_limit * speed_limit)) {
          report(step, FaultCause::speed, task.first_cell + x);
        }
      });
    }
  }

  EBULLIO_ROW_LOOP void report_state(const RowTask& task, const RowCells<Real>& cells) const {
    for (int pack = cells.begin; pack < cells.end; ++pack) {
      const Cell<false> cell(state, layout, task.state, pack);
      layout.row.for_each_cell(pack, [&](int k, int x) {
        const FaultCause cause =
            diagnose(cell.moment(in().density)[k], parameters.eos.density_limit,
                     cell.moment(in().temperature)[k] + parameters.base_temperature, cell.psi_toward(0)[k]);
        if (cause != FaultCause::none) {
          report(step + 1, cause, task.first_cell + x);
        }
      });
    }
  }
};

} // namespace ebullio::detail
