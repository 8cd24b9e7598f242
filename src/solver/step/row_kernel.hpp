#pragma once
// Runs a model's passes over one row. This is where a step meets packs, prefetching, ghost packs and fault reports,
// so that the model's own file need not.
//
// A model's Step has
//   Real, Declared, Parameters    its number type, its FieldLists, and what its passes are given
//   Cell<Solids>                  a StatePack, or a type derived from one
//   Collision, Streaming          two lists of Passes
//   Ghosts                        its rules for ghost sites: see ghost_sites.hpp
// and each pass has
//   cost                          its share of the step's time, in any unit
//   is_on(parameters)
//   apply(parameters, cell, scratch)
// If apply() returns a value, that must be positive in a healthy cell. Where it is not, or is NaN, the runner asks
// diagnose(parameters, cell, scratch, lane) for the FaultCause.
//
// A pass that need not do the same work for every pack lists its Ways as Choices, each with an apply(), and has
//   way(parameters, cell, scratch, near_solid)    the index of the one for a pack
// Each way is a loop of its own. Only the last sees solids.

#include "solver/domain/fault.hpp"
#include "solver/step/apply_links.hpp"
#include "solver/step/scratch_pack.hpp"
#include "solver/step/state_pack.hpp"
#include "solver/step/task_loops.hpp"

namespace ebullio::detail {

/// Passes go over a row one after another, in this order.
template <class... Pass> struct Passes { static constexpr int cost = (Pass::cost + ...); };

template <class... Way> struct Ways {};
template <class Pass, class = void> inline constexpr bool has_ways = false;
template <class Pass> inline constexpr bool has_ways<Pass, std::void_t<typename Pass::Choices>> = true;

template <class Step> struct RowKernel {
  using Real = typename Step::Real;
  using V = Pack<Real>;
  using Declared = typename Step::Declared;
  using Scratch = ScratchPack<Declared, V>;
  template <bool Solids> using Cell = typename Step::template Cell<Solids>;

  typename Step::Parameters parameters;
  StateLayout layout;
  Real* state;
  Links<Real> links;
  std::int64_t* first_fault;
  std::int64_t step;

  /// From the row's state into its scratch.
  EBULLIO_INLINE void collide(const RowTask& task, RowCells<Real> cells) const {
    run<0>(typename Step::Collision{}, task, cells, step);
    if (cells.begin == 0) {
      scratch_of(task).template fill_ghost_packs<+1>();
    }
    if (cells.end == layout.row.packs) {
      scratch_of(task).template fill_ghost_packs<-1>();
    }
  }

  /// From the scratch around the row back into its state.
  EBULLIO_INLINE void stream(const RowTask& task, RowCells<Real> cells) const {
    cells.skip(std::int64_t{prefetched_after(Step::Collision::cost)} * lanes * (task.end - task.begin));
    run<Step::Collision::cost>(typename Step::Streaming{}, task, cells, step + 1);
    for (int field = 0; field < haloed; ++field) {
      Real* first = state + task.state.haloed + field * layout.haloed_size;
      if (cells.begin == 0) {
        fill_ghost_pack<+1, V>(first, lanes, layout.row.packs);
      }
      if (cells.end == layout.row.packs) {
        fill_ghost_pack<-1, V>(first, lanes, layout.row.packs);
      }
    }
  }

private:
  static constexpr int lanes = lane_count<V>;
  static constexpr int haloed = Declared::state.haloed;
  static constexpr int own_fields = Declared::state.count - haloed;

  /// Every pass prefetches a share of the next row's fields, by its cost. Memory is then busy all the time, and no
  /// burst of prefetches holds up the loads from cache.
  EBULLIO_INLINE static constexpr int prefetched_after(int cost) {
    return own_fields * cost / (Step::Collision::cost + Step::Streaming::cost);
  }

  /// The same for a ColdStretch, of which a collision takes one, and a streaming another.
  EBULLIO_INLINE static constexpr int cold_after(int cost) {
    constexpr int half = (Declared::scratch.count + 2) / 2;
    constexpr int colliding = Step::Collision::cost;
    return cost <= colliding ? half * cost / colliding : half + half * (cost - colliding) / Step::Streaming::cost;
  }

  [[nodiscard]] EBULLIO_INLINE Scratch scratch_of(const RowTask& task) const {
    return {links.scratch, links.size, task, layout.row};
  }

  template <int CostBefore, class Pass, class... Rest>
  EBULLIO_INLINE void run(Passes<Pass, Rest...> /*list*/, const RowTask& task, RowCells<Real>& cells,
                          std::int64_t fault_step) const {
    if (Pass::is_on(parameters)) {
      if constexpr (has_ways<Pass>) {
        for (int pack = cells.begin; pack < cells.end;) {
          Scratch scratch = scratch_of(task);
          scratch.pack = pack;
          const int way = Pass::way(parameters, Cell<false>(state, layout, task.state, pack), scratch, task.near_solid);
          pack = run_way<Pass, CostBefore, 0>(typename Pass::Choices{}, way, pack, task, cells, fault_step);
        }
      } else {
        // NOLINTNEXTLINE(bugprone-branch-clone): a model without solids has one kind of Cell, and gets one kind of loop
        task.near_solid
            ? run_loop<Pass, CostBefore, Pass, 0, Cell<true>::has_solids>(cells.begin, task, cells, fault_step)
            : run_loop<Pass, CostBefore, Pass, 0, false>(cells.begin, task, cells, fault_step);
      }
    }
    if constexpr (sizeof...(Rest) > 0) {
      run<CostBefore + Pass::cost>(Passes<Rest...>{}, task, cells, fault_step);
    }
  }

  template <class Pass, int CostBefore, int Index, class Way, class... Rest>
  EBULLIO_INLINE int run_way(Ways<Way, Rest...> /*list*/, [[maybe_unused]] int way, int first, const RowTask& task,
                             RowCells<Real>& cells, std::int64_t fault_step) const {
    if constexpr (sizeof...(Rest) > 0) {
      if (way != Index) {
        return run_way<Pass, CostBefore, Index + 1>(Ways<Rest...>{}, way, first, task, cells, fault_step);
      }
    }
    return run_loop<Pass, CostBefore, Way, Index, sizeof...(Rest) == 0>(first, task, cells, fault_step);
  }

  /// Returns the first pack that it has left for another way.
  template <class Pass, int CostBefore, class Way, int Index, bool Solids>
  EBULLIO_APART int run_loop(int first, const RowTask& task, RowCells<Real>& cells,
                             [[maybe_unused]] std::int64_t fault_step) const {
    // Local copies, which the pass's stores cannot alias.
    const typename Step::Parameters given = parameters;
    Scratch scratch = scratch_of(task);
    Cell<Solids> cell(state, layout, task.state, 0);
    RowCells<Real> local = cells;

    constexpr bool checks_health = !std::is_void_v<decltype(Way::apply(given, cell, scratch))>;
    V alarm{};
    const V filled_packs = Real(layout.row.cells) - lane_numbers<V>() * Real(layout.row.packs);
    // Of the rows that the next collision reads, this is the one that no collision has read yet.
    const Real* newest_neighbour =
        state + task.ahead.haloed + (Declared::dims == 3 ? layout.haloed_plane : 0) + layout.row.ghosted_pitch;
    constexpr int share = prefetched_after(CostBefore + Pass::cost) - prefetched_after(CostBefore);
    constexpr int cold_share = cold_after(CostBefore + Pass::cost) - cold_after(CostBefore);
    const auto takes = [&, near_solid = task.near_solid]([[maybe_unused]] std::int64_t pack) EBULLIO_ALWAYS_INLINE {
      if constexpr (has_ways<Pass>) {
        cell.pack = scratch.pack = pack;
        return Pass::way(given, Cell<false>(cell), scratch, near_solid) == Index;
      } else {
        return true;
      }
    };
    const int next = local.template each<share, cold_share>(first, takes, [&](std::int64_t pack) EBULLIO_ALWAYS_INLINE {
      cell.pack = scratch.pack = pack;
      for (int field = 0; field < (CostBefore == 0 && Pass::cost > 0 ? haloed : 0); ++field) {
        prefetch(newest_neighbour + field * cell.to_next_field + pack * lanes);
      }
      alarm = apply<Way>(given, cell, scratch, alarm, filled_packs);
    });
    cells = local;
    if constexpr (checks_health) {
      if (any_nonzero(alarm)) {
        report_faults<Pass>(task, first, next, fault_step);
      }
    }
    return next;
  }

  /// Returns the alarm, raised in the lanes of cells that are not healthy. Lanes of padding mean nothing.
  template <class Pass, class C>
  EBULLIO_INLINE static V apply(const typename Step::Parameters& given, const C& cell, const Scratch& scratch, V alarm,
                                [[maybe_unused]] V filled_packs) {
    if constexpr (std::is_void_v<decltype(Pass::apply(given, cell, scratch))>) {
      Pass::apply(given, cell, scratch);
      return alarm;
    } else {
      const V health = Pass::apply(given, cell, scratch);
      return health > Real(0) || filled_packs <= Real(cell.pack) ? alarm : splat<V>(1);
    }
  }

  template <class Pass>
  EBULLIO_APART void report_faults(const RowTask& task, int begin, int end, std::int64_t when) const {
    Scratch scratch = scratch_of(task);
    for (int pack = begin; pack < end; ++pack) {
      const Cell<false> cell(state, layout, task.state, pack);
      scratch.pack = pack;
      layout.row.for_each_cell(pack, [&](int k, int x) {
        if (const FaultCause cause = Pass::diagnose(parameters, cell, scratch, k); cause != FaultCause::none) {
          Kokkos::atomic_fetch_min(first_fault, FaultCode::encode(when, cause, task.first_cell + x));
        }
      });
    }
  }
};

} // namespace ebullio::detail
