#include "solver/domain/geometry.hpp"

#include "platform/hash.hpp"
#include "solver/domain/contacts.hpp"

#include <algorithm>
#include <numeric>

namespace ebullio::detail {
namespace {

constexpr std::int16_t no_solid = -1;
constexpr std::int16_t beyond_wall = -2;

int wrapped(int index, int period) { return (index % period + period) % period; }

/// A value in [-1, 1] that depends only on the seed, the channel and the tile of the point.
double noise_at(const Noise& noise, std::uint64_t channel, const Vec3& point) {
  std::uint64_t bits = scramble(scramble(noise.seed) + channel);
  for (const double coordinate : point) {
    bits = scramble(bits + static_cast<std::uint64_t>(coordinate / noise.size));
  }
  return static_cast<double>(bits >> 11U) * 0x1p-52 - 1;
}

} // namespace

Geometry::Geometry(const Case& of, const Properties& derived, const Partition& part)
    : description(of), properties(derived),
      partition(part), metric{of.domain.axisymmetric ? 1.0 / part.domain().size(0) : 0},
      mapped_(part.block.grown(part.dims(), margin)) {
  const PerPhase initial =
      description.initial.temperature.value_or(properties.saturation_temperature / properties.critical_temperature);
  initial_temperatures_ = {initial.liquid, initial.vapor};
  const auto place = [&](const std::vector<Patch>& patches) {
    for (const Patch& patch : patches) {
      has_imported_patches_ = has_imported_patches_ || patch.shape.imported != nullptr;
    }
    return PlacedShapes(patches, description);
  };
  for (int index = 0; index < 2 * partition.dims(); ++index) {
    const Face& face = description.boundary[index];
    face_patches_[index] = place(face.patches);
    patches_change_flow_[index] = std::any_of(face.patches.begin(), face.patches.end(),
                                              [](const Patch& patch) { return patch.flow.has_value(); });
    has_jets_ = has_jets_ || anywhere(face, &BoundaryKind::feeds) ||
                (anywhere(face, &BoundaryKind::holds_pressure) && anywhere(face, &BoundaryKind::wets));
    has_wall_nodes_ = has_wall_nodes_ || face.wall_rule == WallRule::on_node;
  }
  interior_ = partition.block.grown(partition.dims(), has_wall_nodes_ ? -2 : -1);
  for (const Solid& solid : description.solids) {
    solid_patches_.push_back(place(solid.patches));
  }
  if (!description.solids.empty()) {
    partition.ranks.together([&] { rasterise_solids(); });
    mark_surfaces();
    for_each_beside_surface(partition.block, [&](const Index3& cell) {
      has_rough_solids_ = has_rough_solids_ || (kind_at(cell) == fluid_cell && is_beside_rough_surface(*this, cell));
    });
    has_rough_solids_ = partition.ranks.maximum(has_rough_solids_ ? 1.0 : 0.0) > 0;
  }
}

Threads Geometry::threads_for_shapes() const {
  const auto imports = [](const auto& items) {
    return std::any_of(items.begin(), items.end(), [](const auto& item) { return item.shape.imported != nullptr; });
  };
  return imports(description.solids) || imports(description.initial.regions) ? Threads::one : threads();
}

void Geometry::rasterise_solids() {
  const PlacedShapes shapes(description.solids, description);
  solids_.resize(mapped_.count());
  share_cells(threads_for_shapes(), mapped_, [&](const Index3& place) {
    const Resolved resolved = resolve(place);
    // The last shape that holds a cell decides.
    const auto index = static_cast<std::int16_t>(
        resolved.blocked() ? no_solid : shapes.last_holding(centre_of(resolved.cell, partition.dims())));
    const std::int16_t solid = index >= 0 && description.solids[index].cut ? no_solid : index;
    solids_[mapped_.index(place)] = resolved.blocked() ? beyond_wall : solid;
  });
}

void Geometry::mark_surfaces() {
  const Box& block = partition.block;
  const int dims = partition.dims();
  beside_surface_.resize(block.count());
  // Any two cells of a neighbourhood that differ have a step along an axis between them that differs too.
  for_each_in(block.grown(dims, 1), [&](const Index3& place) {
    for (int axis = 0; axis < dims; ++axis) {
      if (solids_[mapped_.index(place)] != solids_[mapped_.index(shifted(place, axis, 1))]) {
        for_each_in(Box{place, place + Index3{1, 1, 1}}.grown(dims, 1), [&](const Index3& cell) {
          if (block.contains(cell)) {
            beside_surface_[block.index(cell)] = true;
          }
        });
      }
    }
  });
}

Resolved Geometry::resolve(const Index3& place) const {
  Resolved result{place};
  const Box& domain = partition.domain();
  if (domain.contains(place)) {
    return result;
  }
  for (int axis = 0; axis < partition.dims(); ++axis) {
    const int size = domain.size(axis);
    int& index = result.cell[axis];
    while (index < 0 || index >= size) {
      const int face = 2 * axis + (index < 0 ? 0 : 1);
      if (kind_of(description.boundary[face]).wraps()) {
        index = wrapped(index, size);
      } else if (kind_of(description.boundary[face]).mirrors()) {
        index = (index < 0 ? -1 : 2 * size - 1) - index;
        result.mirrored ^= 1U << static_cast<unsigned>(axis);
      } else {
        index = std::clamp(index, 0, size - 1);
        result.crossed[axis] = face;
      }
    }
  }
  int highest = 0;
  for (const int face : result.crossed) {
    if (face < 0) {
      continue;
    }
    const Flow flow = flow_at(face, result.cell);
    const int rank =
        2 * kind_of(flow).precedence() + (description.boundary[face].wall_rule == WallRule::on_node ? 1 : 0);
    if (rank > highest) {
      highest = rank;
      result.face = face;
      result.flow = flow;
    }
  }
  return result;
}

int Geometry::solid_at(const Index3& place) const {
  EBULLIO_ASSERT(!has_solids() || mapped_.contains(place));
  return has_solids() ? std::max(no_solid, solids_[mapped_.index(place)]) : no_solid;
}

bool Geometry::is_fluid(const Index3& place) const {
  EBULLIO_ASSERT(!has_solids() || mapped_.contains(place));
  return has_solids() ? solids_[mapped_.index(place)] == no_solid : !resolve(place).blocked();
}

bool Geometry::is_on_wall(int face, const Index3& cell) const {
  const int layer = face % 2 == 0 ? 0 : partition.domain().size(face / 2) - 1;
  return description.boundary[face].wall_rule == WallRule::on_node && cell[face / 2] == layer;
}

int Geometry::wall_node_face(const Index3& cell) const {
  for (int face = 0; has_wall_nodes_ && face < 2 * partition.dims(); ++face) {
    if (is_on_wall(face, cell)) {
      return face;
    }
  }
  return -1;
}

int Geometry::wall_node_count(const Index3& cell) const {
  int count = 0;
  for (int face = 0; face < 2 * partition.dims(); ++face) {
    count += is_on_wall(face, cell) ? 1 : 0;
  }
  return count;
}

CellKind Geometry::kind_at(const Index3& place) const {
  if (const int solid = solid_at(place); solid >= 0) {
    return description.solids[solid].conductivity ? conducting_cell : isothermal_cell;
  }
  return has_wall_nodes_ && wall_node_face(resolve(place).cell) >= 0 ? wall_node : fluid_cell;
}

std::int64_t Geometry::count_fluid_cells() const {
  const auto solid = count_solid_cells();
  return partition.domain().count() - std::accumulate(solid.begin(), solid.end(), std::int64_t{0});
}

std::vector<std::int64_t> Geometry::count_solid_cells() const {
  std::vector<std::int64_t> cells(description.solids.size());
  for_each_in(has_solids() ? partition.block : Box{}, [&](const Index3& cell) {
    if (const int solid = solid_at(cell); solid >= 0) {
      ++cells[solid];
    }
  });
  partition.ranks.sum(cells);
  return cells;
}

std::vector<double> Geometry::volumes() const {
  std::vector<FixedSum> sums(description.solids.size() + 1);
  for_each_in(partition.block, [&](const Index3& cell) {
    const int solid = solid_at(cell);
    (solid >= 0 ? sums[solid] : sums.back()).add(metric.volume(cell[0]));
  });
  partition.ranks.sum(sums);
  std::vector<double> found(sums.size());
  std::transform(sums.begin(), sums.end(), found.begin(), [](const FixedSum& sum) { return sum.value(); });
  return found;
}

Vec3 Geometry::point_on_face(int face, const Index3& cell) const {
  Vec3 point = centre_of(cell, partition.dims());
  point[face / 2] = face % 2 == 0 ? 0 : partition.domain().size(face / 2);
  return point;
}

Flow Geometry::flow_at(int face, const Index3& cell) const {
  return patches_change_flow_[face] ? face_condition(face, cell).flow : description.boundary[face].flow.value();
}

SurfaceCondition Geometry::face_condition(int face, const Index3& cell) const {
  const Face& base = description.boundary[face];
  SurfaceCondition condition = cover(base, base.noise, base.patches, face_patches_[face], point_on_face(face, cell));
  if (kind_of(condition.flow).takes(SurfaceKey::velocity)) {
    // An inlet that sets no temperature lets in its phase as that starts. One that only slides or sucks is insulated.
    const Prescribed initial{&initial_temperatures_.at(static_cast<int>(condition.phase)),
                             properties.critical_temperature, 0};
    const bool lets_in = condition.velocity[face / 2] * (face % 2 == 0 ? 1 : -1) > 0;
    if (lets_in && !condition.temperature && !condition.heat_flux) {
      condition.temperature = initial;
    }
    condition.inflow = inflows_.find(description, properties, condition.temperature ? condition.temperature : initial,
                                     condition.phase);
    condition.inflow.energy = condition.temperature ? condition.inflow.energy : Prescribed{};
  }
  return condition;
}

SurfaceCondition Geometry::condition_beyond(const Resolved& beyond) const {
  SurfaceCondition mean = face_condition(beyond.face, beyond.cell);
  double count = 1;
  for (const int face : beyond.crossed) {
    if (face >= 0 && face != beyond.face && flow_at(face, beyond.cell) == beyond.flow) {
      const SurfaceCondition other = face_condition(face, beyond.cell);
      const auto blend = [share = 1 / ++count](double& value, double next) { value += share * (next - value); };
      blend(mean.contact_angle, other.contact_angle);
      blend(mean.hysteresis, other.hysteresis);
      blend(mean.pressure, other.pressure);
      if (other.inflow.density.least() > mean.inflow.density.least()) {
        mean.inflow = other.inflow;
        mean.phase = other.phase;
      }
      for (int axis = 0; axis < 3; ++axis) {
        blend(mean.velocity[axis], other.velocity[axis]);
      }
    }
  }
  return mean;
}

SurfaceCondition Geometry::solid_condition(int solid, const Index3& cell) const {
  const Solid& base = description.solids[solid];
  return cover(base, base.noise, base.patches, solid_patches_[solid], centre_of(cell, partition.dims()));
}

SurfaceCondition Geometry::wall_condition(const Index3& place) const {
  const Resolved beyond = resolve(place);
  return beyond.blocked() ? condition_beyond(beyond) : solid_condition(solid_at(place), beyond.cell);
}

Prescribed Geometry::fixed_temperature(const Index3& cell) const {
  if (const int solid = solid_at(cell); solid >= 0) {
    return solid_condition(solid, cell).temperature;
  }
  Prescribed mean;
  for (int face = 0; face < 2 * partition.dims(); ++face) {
    mean = is_on_wall(face, cell) ? sum(mean, face_condition(face, cell).temperature.times(1.0 / wall_node_count(cell)))
                                  : mean;
  }
  return mean;
}

SurfaceCondition Geometry::cover(const Surface& base, const Noise& noise, const std::vector<Patch>& patches,
                                 const PlacedShapes& shapes, const Vec3& point) const {
  SurfaceCondition condition;
  condition.pressure = properties.open_pressure;
  condition.phase = description.initial.phase;
  const auto apply = [&](const Surface& surface) {
    condition.flow = surface.flow.value_or(condition.flow);
    if (surface.contact_angle) {
      condition.contact_angle = *surface.contact_angle;
      condition.hysteresis = *surface.contact_angle - surface.receding_angle.value_or(*surface.contact_angle);
      condition.wetting = surface.contact_angle_curve || surface.receding_angle_curve ? &surface : nullptr;
    }
    condition.names_pressure = condition.names_pressure || surface.pressure;
    // An inlet's phase says nothing of what lies outside an open patch of it.
    condition.names_phase = surface.phase || (condition.names_phase && !surface.flow);
    condition.pressure = surface.pressure.value_or(condition.pressure);
    condition.velocity = surface.velocity.value_or(condition.velocity);
    condition.phase = surface.phase.value_or(condition.phase);
    if (surface.temperature || surface.heat_flux) {
      condition.temperature.timeline = surface.temperature ? &*surface.temperature : nullptr;
      condition.heat_flux.timeline = surface.heat_flux ? &*surface.heat_flux : nullptr;
    }
  };
  apply(base);
  for (const int index : shapes.all_holding(point)) {
    apply(patches[index]);
  }
  if (Prescribed& value = condition.temperature) {
    value = Prescribed{value.timeline, 1, noise.temperature * noise_at(noise, 0, point)}.times(
        properties.critical_temperature);
  }
  if (Prescribed& value = condition.heat_flux) {
    value = {value.timeline, 1, noise.heat_flux * noise_at(noise, 1, point)};
  }
  condition.contact_angle =
      std::clamp(condition.contact_angle + noise.contact_angle * noise_at(noise, 2, point), 5.0, 175.0);
  condition.hysteresis = std::min(condition.hysteresis, condition.contact_angle - 5);
  return condition;
}

} // namespace ebullio::detail
