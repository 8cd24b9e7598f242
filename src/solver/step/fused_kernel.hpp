#pragma once
// The fused step: a team collides plane z + 1 of its tile into a Ring, applies the links of plane z, and streams that
// plane. It reads one copy of the state and writes the other, so teams never wait for each other, and the state crosses
// the memory bus once. The model's passes are those of the split step.

#include "solver/plan/tile_plan.hpp"
#include "solver/step/row_kernel.hpp"

namespace ebullio::detail {

/// What a cell and its neighbours have left in a Ring. It stands in for a ScratchPack.
template <class Declared, class Real> struct RingCell {
  Real* values;
  Ring ring;
  int place, z;

  [[nodiscard]] EBULLIO_INLINE Real get(int field, int direction = 0) const {
    const int beside = velocity(3, direction, 0) + velocity(3, direction, 1) * (ring.width + 2);
    return values[ring.offset(field, place + beside, z + velocity(3, direction, 2))];
  }
  EBULLIO_INLINE void set(int field, Real value) const { values[ring.offset(field, place, z)] = value; }
};

/// A TilePlan on the device.
template <class Real> struct TileViews {
  Ring ring;
  TiledBlock block;
  DeviceView<Tile> tiles;
  DeviceView<LinkCounts> plane_links;
  DeviceView<std::uint8_t> near_solid;
  DeviceView<Real> rings; ///< one for each team, unless they are in scratch
};

template <class SplitStep> struct FusedKernel {
  using Step = typename SplitStep::template On<RingCell>;
  using Real = typename Step::Real;
  using Scratch = typename Step::Scratch;
  using Team = Kokkos::TeamPolicy<>::member_type;
  static constexpr int scratch_fields = Step::Declared::scratch.count;
  static constexpr int own_fields = Step::Declared::state.count - Step::Declared::state.haloed;

  typename Step::Parameters parameters;
  StateLayout layout;
  Real *now, *next;
  Links<Real> links;
  std::int64_t* first_fault;
  std::int64_t step;
  TileViews<Real> plan;
  int first_tile, end_tile;

  /// Only as many teams are launched as run at once, so that rings that lie in the cache stay there.
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const int size = plan.ring.size(scratch_fields);
    Real* ring = plan.ring.is_in_scratch ? static_cast<Real*>(team.team_scratch(0).get_shmem(size * sizeof(Real)))
                                         : &plan.rings(std::int64_t{team.league_rank()} * size);
    // A pass that is off leaves its fields as zeros, which others may read.
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, size), [&](int i) { ring[i] = 0; });
    team.team_barrier();
    for (int tile = first_tile + team.league_rank(); tile < end_tile; tile += team.league_size()) {
      march(team, plan.tiles(tile), ring);
    }
  }

  EBULLIO_INLINE void march(const Team& team, const Tile tile, Real* ring) const {
    const int width = plan.ring.width;
    for (int z = tile.z_begin - 2; z < tile.z_end; ++z) {
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, plan.ring.area()), [&](int place) {
        const int x = plan.block.cell_for(0, tile.x + place % (width + 2) - 1);
        const int y = plan.block.cell_for(1, tile.y + place / (width + 2) - 1);
        if (const int above = plan.block.cell_for(2, z + 1); x >= 0 && y >= 0 && above >= 0) {
          run<Stage::collide>(x, y, above, {ring, plan.ring, place, z + 1});
        }
      });
      if (z < tile.z_begin) {
        continue;
      }
      team.team_barrier();
      apply_links(team, std::int64_t{tile.column} * plan.block.size[2] + z, ring);
      // The rim does not stream, so that a row of threads writes whole lines of memory.
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, width * plan.ring.height), [&](int cell) {
        const int x = cell % width;
        const int y = cell / width;
        if (tile.x + x < plan.block.size[0] && tile.y + y < plan.block.size[1]) {
          run<Stage::stream>(tile.x + x, tile.y + y, z, {ring, plan.ring, plan.ring.place(x, y), z});
        }
      });
      team.team_barrier();
    }
  }

  EBULLIO_INLINE void apply_links(const Team& team, std::int64_t plane, Real* ring) const {
    const LinkRanges ranges{plan.plane_links(plane), plan.plane_links(plane + 1)};
    if (ranges.count() > 0) {
      Links<Real> in_ring = links;
      in_ring.ring = ring;
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, static_cast<int>(ranges.count())),
                           [&](int i) { in_ring.apply_one(ranges, i); });
      team.team_barrier();
    }
  }

  template <Stage Which> EBULLIO_INLINE void run(int x, int y, int z, const Scratch& scratch) const {
    if (layout.has_kinds && plan.near_solid(z * plan.block.size[1] + y) != 0) {
      run_passes<Which, true>(x, y, z, scratch);
    } else {
      run_passes<Which, false>(x, y, z, scratch);
    }
  }

  /// The passes work on a copy of the cell's own fields in registers, since they read back what they have written.
  template <Stage Which, bool Solids>
  EBULLIO_INLINE void run_passes(int x, int y, int z, const Scratch& scratch) const {
    const RowAddress row{layout.own_at(y, z), layout.haloed_at(y, z)};
    Array<Real, own_fields> own;
    EBULLIO_UNROLL
    for (int field = 0; field < own_fields; ++field) {
      own[field] = now[row.own + field * layout.row.pitch + x];
    }
    typename Step::template Cell<Solids> cell(Which == Stage::collide ? now : next, layout, row, x);
    cell.hold_in(own.items);
    const std::int64_t index = plan.block.first_cell + x + y * plan.block.domain_row + z * plan.block.domain_plane;
    if constexpr (Which == Stage::collide) {
      apply_all(typename Step::Collision{}, cell, scratch, step, index);
    } else {
      apply_all(typename Step::Streaming{}, cell, scratch, step + 1, index);
      EBULLIO_UNROLL
      for (int field = 0; field < own_fields; ++field) {
        next[row.own + field * layout.row.pitch + x] = own[field];
      }
    }
  }

  template <class... Pass, class C>
  EBULLIO_INLINE void apply_all(Passes<Pass...> /*list*/, const C& cell, const Scratch& scratch, std::int64_t when,
                                std::int64_t index) const {
    ((Pass::is_on(parameters) ? apply<Pass>(cell, scratch, when, index) : void()), ...);
  }

  template <class Pass, class C>
  EBULLIO_INLINE void apply(const C& cell, const Scratch& scratch, [[maybe_unused]] std::int64_t when,
                            [[maybe_unused]] std::int64_t index) const {
    if constexpr (std::is_void_v<decltype(Pass::apply(parameters, cell, scratch))>) {
      Pass::apply(parameters, cell, scratch);
    } else if (!(Pass::apply(parameters, cell, scratch) > 0)) {
      report_fault(first_fault, when, Pass::diagnose(parameters, cell, scratch, 0), index);
    }
  }
};

template <class Step> void run_tiles(const FusedKernel<Step>& kernel) {
  const Ring& ring = kernel.plan.ring;
  const int teams = std::min(ring.teams, kernel.end_tile - kernel.first_tile);
  if (teams == 0) {
    return;
  }
  constexpr std::size_t state_bytes = Step::Declared::state.count * sizeof(typename Step::Real);
  const auto policy_for = [&](int threads) {
    const std::size_t bytes = ring.is_in_scratch ? ring.size(kernel.scratch_fields) * sizeof(typename Step::Real) : 0;
    Kokkos::TeamPolicy<Kokkos::LaunchBounds<Ring::most_threads(state_bytes), 1>> policy(teams, threads);
    return light_weight(policy.set_scratch_size(0, Kokkos::PerTeam(bytes)));
  };
  constexpr int warp = 32;
  const int most = policy_for(1).team_size_max(kernel, Kokkos::ParallelForTag{});
  Kokkos::parallel_for("ebullio::step::fused", policy_for(std::min(most, (ring.area() + warp - 1) / warp * warp)),
                       kernel);
}

} // namespace ebullio::detail
