#include "solver/memory.hpp"

#include "case/limits.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "grid/host_loops.hpp"
#include "grid/tuning.hpp"
#include "platform/hash.hpp"
#include "platform/machine.hpp"
#include "solver/models/model_rules.hpp"
#include "solver/plan/ghost_plan.hpp"
#include "solver/plan/state_layout.hpp"

#include <numeric>

namespace ebullio::detail {
namespace {

/// The bytes that a plan and its copy on the device take for each of these. They follow from the sizes of RowTask,
/// GhostSite, the links and their lists, and were measured: perf/growth.py compares the estimate with real runs.
namespace bytes_for {
constexpr double row = 1180, side_at_surface = 390, copied_side = 30, mirrored_side = 190, single_link = 34,
                 run_of_links = 60;
constexpr double single_ghost_site = 335, copied_ghost = 70, solid_side = 430, conjugate_side = 145, tap = 110;
constexpr double link_being_planned = 385, side_of_heat_scheme = 200;
constexpr double watched_cell = 20, cell_given_liquid = 95, conducting_link = 50, held_cell = 80, cell_of_slice = 44;
} // namespace bytes_for

/// Of the lists that say what happens at one face of a block.
double bytes_at_face(int index, const Case& description, const Partition& partition, const ModelDeclaration& model,
                     const PackedRow& row) {
  const Box& block = partition.block;
  const int axis = index / 2;
  const Face& face = description.boundary[index];
  const double sides = static_cast<double>(block.count()) / block.size(axis);
  const bool is_inside = index % 2 == 0 ? block.low[axis] > 0 : block.high[axis] < partition.domain().high[axis];
  const bool is_copied = is_inside || !anywhere(face, &BoundaryKind::ends_domain);
  const int padding = row.packs * row.lanes - row.cells;
  if (axis == 0 && !is_inside && kind_of(face).wraps() && padding == 0 && row.lanes > 1) {
    return sides * bytes_for::copied_side; // see is_wrapped()
  }
  // What is alike in all the lanes of a pack is listed once. Padding, the ends of a row, and noise break packs up.
  const auto singles = [&](double broken_packs, bool varies) {
    return sides * (axis == 0 || row.lanes == 1 || varies ? 1 : std::min(1.0, (padding + broken_packs) / row.packs));
  };
  const bool mirrors = !is_inside && kind_of(face).mirrors();
  const double for_a_side =
      is_copied ? (mirrors ? bytes_for::mirrored_side : bytes_for::copied_side) : bytes_for::side_at_surface;
  const double links = model.links_in_a_direction * (partition.dims() == 3 ? 5 : 3);
  const double bytes =
      sides * (for_a_side + (model.work_fields > 0 ? bytes_for::side_of_heat_scheme : 0)) +
      links * singles(0.5, face.noise.temperature != 0 || face.noise.heat_flux != 0) * bytes_for::single_link +
      (axis > 0 && padding < row.packs ? links * sides / row.cells * bytes_for::run_of_links : 0);
  if (is_copied || (model.copies_ghosts_at_open_faces && anywhere(face, &BoundaryKind::holds_pressure))) {
    double ghosts = sides * model.state.haloed * (axis == 0 ? 1 : 1 + std::min(1.0, 2.0 / row.packs)); // with echoes
    for (int other = 0; other < axis; ++other) {
      ghosts *= 1 + 2.0 / block.size(other);
    }
    return bytes + ghosts * bytes_for::copied_ghost;
  }
  return bytes + bytes_for::single_ghost_site *
                     singles(2, face.noise.contact_angle != 0 || face.receding_angle || face.contact_angle_curve);
}

/// The links of the rows that are planned side by side, at most.
double links_being_planned(const Partition& partition, const ModelDeclaration& model, int threads, bool has_solids) {
  const Box& block = partition.block;
  const auto faces = [&](int axis) { return block.size(axis) == 1 ? 2 : 1; };
  const double at_edge = partition.dims() == 3 ? 5 * (faces(1) + faces(2)) - faces(1) * faces(2) : 3 * faces(1);
  const double at_face = partition.dims() == 3 ? 5 * std::max(faces(1), faces(2)) : (has_solids ? 3 : 0.5);
  const auto rows = static_cast<double>(std::min(rows_at_once(block.size(0), threads), rows_in(block)));
  return model.links_in_a_direction * block.size(0) * (at_edge + (rows - 1) * at_face);
}

/// How many rows are in scratch at once. See Schedule.
double scratch_rows(const Case& description, const Partition& partition, int threads, bool for_gpu) {
  const Box padded = partition.block.grown(partition.dims(), 1);
  const double ny = padded.size(1);
  const double nz = padded.size(2);
  const auto& blocks = partition.decomposition.blocks;
  if (blocks[0] > 1) {
    return ny * nz;
  }
  if (for_gpu) {
    return std::min(ny * nz, 1.1 * large_batch_cells / padded.size(0) + 8 * (ny + nz));
  }
  if (partition.dims() == 2) {
    return std::min(ny, 6.0 * threads);
  }
  const double tile = std::min<double>(TileShape{}.tile_rows + 2, ny);
  const double slabs = std::clamp(std::round(std::sqrt(threads * nz / ny)), 1.0, std::min<double>(threads, nz));
  const double strips = threads / slabs;
  // Two rows wait along each seam between tiles, between workers and across a periodic face, and more at a rank's end.
  const auto wraps = [&](int axis) {
    return kind_of(description.boundary[2 * static_cast<std::size_t>(axis)]).wraps();
  };
  const auto seams = [&](int axis, double parts, bool is_cut) {
    return parts - 1 + (blocks[axis] > 1 ? 3 : static_cast<double>(wraps(axis) && (is_cut || parts > 1)));
  };
  const double along_z = seams(1, strips, ny > tile) + (ny / strips > tile ? strips : 0);
  return std::min(ny * nz, 2 * along_z * nz + 2 * seams(2, slabs, false) * ny + threads * (wraps(2) ? 5 : 3) * tile);
}

/// The cells that sites watch, counted once for each site.
double cells_round_sites(const Case& description, const Partition& partition, double surface) {
  const int dims = partition.dims();
  const auto cells_round = [&](const Seed& seed) {
    const double reach = seed.radius.value() + 2 * thresholds::seed_shell;
    const auto& sizes = description.domain.cells;
    const double height = std::min(reach, static_cast<double>(*std::min_element(sizes.begin(), sizes.end())));
    return dims == 3 ? 3.75 * height * (reach * reach - height * height / 3) : 2 * reach * reach;
  };
  const double share = static_cast<double>(partition.block.count()) / static_cast<double>(partition.domain().count());
  double cells = 0;
  for_each_owner(description, [&](const auto& owner, int index) {
    for (const Site& site : owner.nucleation.sites) {
      const auto& count = site.repeat.count;
      cells +=
          share * cells_round(site) * std::accumulate(count.begin(), count.begin() + dims, 1.0, std::multiplies<>());
    }
    if (const auto& sites = owner.nucleation.scattered) {
      const double density = sites->density_curve ? sites->density_curve->values.back() : sites->density;
      const double area = index < first_solid_surface
                              ? static_cast<double>(partition.block.count()) / partition.block.size(index / 2)
                              : surface;
      cells += cells_round(*sites) * std::min<double>(area * (dims == 2 ? std::sqrt(density) : density), limits::sites);
    }
  });
  return cells;
}

} // namespace

SolidShares measure_solids(const Case& description, const Properties& properties, const Partition& partition) {
  if (description.solids.empty()) {
    return {};
  }
  const Case measured = in_lattice_units(description, properties.units);
  const Box& block = partition.block;
  const int dims = partition.dims();
  constexpr int most_cells = 1 << 24;
  const int samples = block.count() > most_cells ? 256 : 1;
  SolidShares found;
  for (int sample = 0; sample < samples; ++sample) {
    Partition part{{}, partition.decomposition, block};
    for (int axis = 0; axis < dims && samples > 1; ++axis) {
      const int edge = std::min(block.size(axis), dims == 3 ? 16 : 64);
      part.block.low[axis] += static_cast<int>(scramble(3 * sample + axis + 1) % (block.size(axis) - edge + 1));
      part.block.high[axis] = part.block.low[axis] + edge;
    }
    const Geometry geometry(measured, properties, part);
    const double weight = 1.0 / samples / static_cast<double>(part.block.count());
    constexpr int stencils = 8192;
    found.taps += weight * GhostPlan::estimate_taps(geometry, stencils / samples);
    for_each_in(part.block, [&](const Index3& cell) {
      const CellKind kind = geometry.kind_at(cell);
      found.held += kind == isothermal_cell ? weight : 0;
      found.conducting += kind == conducting_cell ? weight : 0;
      for (int axis = 0; axis < dims && geometry.is_beside_solid_surface(cell); ++axis) {
        const Index3 next = shifted(cell, axis, 1);
        found.sides += geometry.kind_at(next) != kind && !geometry.resolve(next).blocked() ? weight : 0;
      }
    });
  }
  return found;
}

double MemoryNeeded::total() const {
  constexpr double libraries = 5.5e6;
  constexpr double margin = 1.02;
  return margin * (resident_bytes() + libraries + fields + lists);
}

MemoryNeeded memory_needed(const Case& description, const Properties& properties, const Partition& partition,
                           int threads, const SolidShares& solids, bool for_gpu) {
  const Box& block = partition.block;
  const int dims = partition.dims();
  const auto cells = static_cast<double>(block.count());
  const int bytes = description.model.precision == Precision::single_precision ? sizeof(float) : sizeof(double);
  const ModelDeclaration model = model_rules(description).declare(description, properties);
  const StateLayout state(block, dims, model.state,
                          !description.solids.empty() || anywhere(description, &BoundaryKind::feeds),
                          for_gpu ? 1 : vector_bytes() / bytes, bytes);
  int plain = model.work_fields;
  for (const OutputField& output : model.outputs) {
    plain += std::min(output.components, dims);
  }
  const auto field = static_cast<double>(Layout(block, dims, model.ghost_layers, 1, sizeof(double)).size);
  const double scratch = scratch_rows(description, partition, threads, for_gpu) * model.scratch.count *
                         static_cast<double>(state.row.ghosted_pitch) * bytes;
  const double conducting_links = (2 * dims + 1) * cells * bytes_for::conducting_link;
  const double fields =
      static_cast<double>(state.size) * bytes + field * (plain * sizeof(double) + 2) +
      (model.conducts_by_links ? solids.conducting * conducting_links + solids.held * cells * bytes_for::held_cell : 0);

  const double solid_sides = solids.sides * cells;
  double plan = static_cast<double>(rows_in(block)) * bytes_for::row + solids.taps * cells * bytes_for::tap +
                solid_sides * (bytes_for::solid_side + (solids.conducting > 0 ? bytes_for::conjugate_side : 0));
  for (int face = 0; face < 2 * dims; ++face) {
    plan += bytes_at_face(face, description, partition, model, state.row);
  }

  // The peak comes while the plan is made or copied, while outputs are written, or in a preheat.
  const double planning =
      plan + links_being_planned(partition, model, threads, solid_sides > 0) * bytes_for::link_being_planned;
  constexpr double files = 3e6; // HDF5's own
  const double watched = cells_round_sites(in_lattice_units(description, properties.units), partition, solid_sides);
  const double slices = std::min(slice_count(block, {}), block.size(dims - 1));
  const double running = files + plan / 2 + scratch + solid_sides * model.bytes_for_a_solid_side +
                         watched * bytes_for::watched_cell + std::min(watched, cells) * bytes_for::cell_given_liquid +
                         field * sizeof(double) * (1.2 + 1 / slices) + cells / slices * bytes_for::cell_of_slice;
  const double copying = 1.09 * plan + scratch;
  const bool preheats = description.initial.preheat > 0 || description.initial.preheat_to_first_site;
  const double preheating = preheats ? conducting_links + 2 * field * sizeof(double) : 0;
  return {fields + scratch, std::max({planning, copying, running, preheating}) - scratch,
          model.can_fuse ? static_cast<double>(state.size) * bytes : 0};
}

} // namespace ebullio::detail
