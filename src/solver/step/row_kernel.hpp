#pragma once
// Runs a model's passes over one row. This is where a step meets packs, ghost packs and fault reports, so that the
// model's own file need not.
//
// A model's Step has
//   Real, Declared, Parameters    its number type, its FieldLists, and what its passes are given
//   Cell<Solids>                  a StatePack, or a type derived from one
//   Ghosts                        its rules for ghost sites: see ghost_sites.hpp
//   Collision, Streaming          two lists of Passes
//   links                         the function that gives its StepRules
//   can_fuse                      whether fused_kernel.hpp can run it; On<Scratch> is then the same Step on a ring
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
#include "solver/step/row_prefetch.hpp"
#include "solver/step/scratch_pack.hpp"
#include "solver/step/state_pack.hpp"
#include "solver/step/task_loops.hpp"

namespace ebullio::detail {

/// Passes go over a row one after another, in this order.
template <class... Pass> struct Passes { static constexpr int cost = (Pass::cost + ...); };

template <class... Way> struct Ways {};
template <class Pass, class = void> inline constexpr bool has_ways = false;
template <class Pass> inline constexpr bool has_ways<Pass, std::void_t<typename Pass::Choices>> = true;

EBULLIO_INLINE void report_fault(std::int64_t* first_fault, std::int64_t step, FaultCause cause, std::int64_t cell) {
  if (cause != FaultCause::none) {
    Kokkos::atomic_fetch_min(first_fault, FaultCode::encode(step, cause, cell));
  }
}

template <class Step> struct RowKernel {
  using Real = typename Step::Real;
  using V = Pack<Real>;
  using Declared = typename Step::Declared;
  using Scratch = ScratchPack<Declared, V>;
  using Prefetch = RowPrefetch<Step>;
  template <bool Solids> using Cell = typename Step::template Cell<Solids>;

  typename Step::Parameters parameters;
  StateLayout layout;
  Real* state;
  Links<Real> links;
  std::int64_t* first_fault;
  std::int64_t step;

  /// From the row's state into its scratch.
  EBULLIO_INLINE void collide(const RowTask& task, RowCells cells) const {
    Prefetch ahead(state, links.scratch, layout, task);
    run<0>(typename Step::Collision{}, task, cells, ahead);
    if (cells.begin == 0) {
      scratch_of(task).template fill_ghost_packs<+1>();
    }
    if (cells.end == layout.row.packs) {
      scratch_of(task).template fill_ghost_packs<-1>();
    }
  }

  /// From the scratch around the row back into its state.
  EBULLIO_INLINE void stream(const RowTask& task, RowCells cells) const {
    Prefetch ahead(state, links.scratch, layout, task);
    run<Step::Collision::cost>(typename Step::Streaming{}, task, cells, ahead);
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

  [[nodiscard]] EBULLIO_INLINE Scratch scratch_of(const RowTask& task) const {
    return {links.scratch, links.size, task, layout.row};
  }

  template <int CostBefore, class Pass, class... Rest>
  EBULLIO_INLINE void run(Passes<Pass, Rest...> /*list*/, const RowTask& task, RowCells cells, Prefetch& ahead) const {
    if (Pass::is_on(parameters)) {
      if constexpr (has_ways<Pass>) {
        for (RowCells left = cells; left.begin < left.end;) {
          Scratch scratch = scratch_of(task);
          scratch.pack = left.begin;
          const int way =
              Pass::way(parameters, Cell<false>(state, layout, task.state, left.begin), scratch, task.near_solid);
          left.begin = run_way<Pass, CostBefore, 0>(typename Pass::Choices{}, way, task, left, ahead);
        }
      } else {
        // NOLINTNEXTLINE(bugprone-branch-clone): a model without solids has one kind of Cell, and gets one kind of loop
        task.near_solid ? run_checked<Pass, CostBefore, Pass, 0, Cell<true>::has_solids>(task, cells, ahead)
                        : run_checked<Pass, CostBefore, Pass, 0, false>(task, cells, ahead);
      }
    }
    if constexpr (sizeof...(Rest) > 0) {
      run<CostBefore + Pass::cost>(Passes<Rest...>{}, task, cells, ahead);
    }
  }

  template <class Pass, int CostBefore, int Index, class Way, class... Rest>
  EBULLIO_INLINE int run_way(Ways<Way, Rest...> /*list*/, [[maybe_unused]] int way, const RowTask& task, RowCells cells,
                             Prefetch& ahead) const {
    if constexpr (sizeof...(Rest) > 0) {
      if (way != Index) {
        return run_way<Pass, CostBefore, Index + 1>(Ways<Rest...>{}, way, task, cells, ahead);
      }
    }
    return run_checked<Pass, CostBefore, Way, Index, sizeof...(Rest) == 0>(task, cells, ahead);
  }

  /// Runs a loop, and reports the faults that it has met. Returns where it stopped.
  template <class Pass, int CostBefore, class Way, int Index, bool Solids>
  EBULLIO_INLINE int run_checked(const RowTask& task, RowCells cells, Prefetch& ahead) const {
    const LoopEnd end = run_loop<Pass, CostBefore, Way, Index, Solids>(task, cells, ahead);
    if constexpr (checks_health<Way, Cell<Solids>>) {
      if (!end.is_healthy) {
        report_faults<Pass>(task, cells.begin, end.pack, step + (task.stage == Stage::stream ? 1 : 0));
      }
    }
    return end.pack;
  }

  struct LoopEnd {
    int pack;
    bool is_healthy;
  };

  /// Applies one way of a pass to pack after pack, until the cells end or a pack needs another way.
  template <class Pass, int CostBefore, class Way, int Index, bool Solids>
  EBULLIO_APART LoopEnd run_loop(const RowTask& task, RowCells cells, Prefetch& ahead) const {
    // Local copies, which the pass's stores cannot alias.
    const typename Step::Parameters given = parameters;
    Scratch scratch = scratch_of(task);
    Cell<Solids> cell(state, layout, task.state, cells.begin);
    Prefetch local = ahead;
    const bool near_solid = task.near_solid;
    const V filled_packs = Real(layout.row.cells) - lane_numbers<V>() * Real(layout.row.packs);

    V alarm{};
    scratch.pack = cell.pack;
    do {
      local.template fetch<CostBefore, CostBefore + Pass::cost>(cell.pack);
      alarm = apply<Way>(given, cell, scratch, alarm, filled_packs);
      scratch.pack = ++cell.pack;
    } while (!gpu_loops && cell.pack < cells.end && takes<Pass, Index>(given, cell, scratch, near_solid));
    ahead = local;
    return {static_cast<int>(cell.pack), !any_nonzero(alarm)};
  }

  template <class Pass, int Index, class C>
  EBULLIO_INLINE static bool takes(const typename Step::Parameters& given, const C& cell, const Scratch& scratch,
                                   [[maybe_unused]] bool near_solid) {
    if constexpr (has_ways<Pass>) {
      return Pass::way(given, Cell<false>(cell), scratch, near_solid) == Index;
    } else {
      return true;
    }
  }

  template <class Way, class C>
  static constexpr bool checks_health = !std::is_void_v<decltype(Way::apply(
      std::declval<typename Step::Parameters>(), std::declval<C>(), std::declval<Scratch>()))>;

  /// Returns the alarm, raised in the lanes of cells that are not healthy. Lanes of padding mean nothing.
  template <class Pass, class C>
  EBULLIO_INLINE static V apply(const typename Step::Parameters& given, const C& cell, const Scratch& scratch, V alarm,
                                [[maybe_unused]] V filled_packs) {
    if constexpr (!checks_health<Pass, C>) {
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
        report_fault(first_fault, when, Pass::diagnose(parameters, cell, scratch, k), task.first_cell + x);
      });
    }
  }
};

} // namespace ebullio::detail
