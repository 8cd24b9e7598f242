#include "solver/models/phase_field/initial_state.hpp"

#include "case/lattice/heat_schemes.hpp"
#include "case/physical/physical.hpp"
#include "physics/phase_field/heat.hpp"
#include "solver/domain/initial_shares.hpp"

namespace ebullio::detail::phase_field {
namespace {

/// Zero unless it is the same all over the shape.
double curvature_of(const ebullio::Shape& shape, const Geometry& geometry) {
  const bool is_ring = geometry.metric.is_axisymmetric() && shape.center[0] != 0;
  if (shape.kind == ShapeKind::sphere) {
    return (is_ring ? 1 : geometry.curvatures()) / shape.radius;
  }
  const bool is_round =
      geometry.partition.dims() == 3 || (geometry.metric.is_axisymmetric() && shape.start[0] == 0 && shape.end[0] == 0);
  return shape.kind == ShapeKind::cylinder && is_round ? 1 / shape.radius : 0;
}

/// The temperature of the liquid in the thermal layers of the walls, or `outside` beyond them.
double layered_temperature(const Geometry& geometry, const std::vector<PlacedShape>& solids, const Index3& cell,
                           double outside) {
  const double thickness = geometry.description.initial.thermal_layer;
  double rise = 0;
  for (int face = 0; face < 2 * geometry.partition.dims(); ++face) {
    const double from_low = cell[face / 2] + 0.5;
    const double distance = face % 2 == 0 ? from_low : geometry.partition.domain().size(face / 2) - from_low;
    const SurfaceCondition wall = distance < thickness ? geometry.face_condition(face, cell) : SurfaceCondition{};
    if (kind_of(wall.flow).wets() && (wall.temperature || wall.heat_flux)) {
      const double conductivity = physical_of(geometry.properties).lattice.conductivity.liquid;
      const double at_wall =
          wall.temperature ? wall.temperature.at(0) - outside : wall.heat_flux.at(0) * thickness / conductivity;
      const double own = at_wall * (1 - distance / thickness);
      rise = std::abs(own) > std::abs(rise) ? own : rise;
    }
  }
  for (std::size_t i = 0; thickness > 0 && i < solids.size(); ++i) {
    const Solid& solid = geometry.description.solids[i];
    const double at_wall =
        solid.temperature ? Prescribed{&*solid.temperature, 1, 0}.at(0) : solid.initial_temperature.value_or(outside);
    const double own =
        (at_wall - outside) *
        std::clamp(1 - solids[i].distance(centre_of(cell, geometry.partition.dims())) / thickness, 0.0, 1.0);
    rise = std::abs(own) > std::abs(rise) ? own : rise;
  }
  return outside + rise;
}

/// What the case gives a phase, in a cell that holds any of it.
double temperature_of_phase(const Geometry& geometry, const InitialShares& shares,
                            const std::vector<PlacedShape>& solids, const Index3& cell, bool is_liquid, bool is_most) {
  const Case& description = geometry.description;
  const PerPhase by_phase = description.initial.temperature.value();
  double own = is_most ? initial_temperature(description, shares.shapes(), cell, is_liquid)
                       : (is_liquid ? by_phase.liquid : by_phase.vapor);
  for (std::size_t i = 0; i < shares.shapes().size() && !is_most; ++i) {
    const Region& region = description.initial.regions[i];
    if ((region.phase == Phase::liquid) == is_liquid && shares.inside(i, cell) >= thresholds::pure_band) {
      own = region.temperature.value_or(own);
    }
  }
  return is_liquid ? layered_temperature(geometry, solids, cell, own) : own;
}

std::vector<PlacedShape> solid_shapes(const Case& description) {
  std::vector<PlacedShape> solids;
  solids.reserve(description.solids.size());
  for (const Solid& solid : description.solids) {
    solids.emplace_back(solid.shape, description);
  }
  return solids;
}

/// Continues a phase's temperature into one band of its tail, from the neighbour that has most of that phase. It falls
/// to saturation with the phase's depth.
void continue_into_tail(const PlainField& minority, const PlainFields& plain, double saturation, int band) {
  constexpr double band_width = 0.5; // a neighbour along an axis is farther than this
  const PlainViews fields = plain.views();
  const PlainField fraction = plain.named("liquid_fraction");
  parallel_for(
      "ebullio::phase_field::tails", plain.extent, KOKKOS_LAMBDA(int x, int y, int z) {
        const std::int64_t at = fields.layout.at(x, y, z);
        const int phase = fraction(at) > 0.5 ? vapor : liquid;
        const auto share = [&](std::int64_t place) { return share_of(phase, fraction(place)); };
        const auto is_most = [&](std::int64_t place) { return (fraction(place) > 0.5) == (phase == liquid); };
        const auto band_of = [&](std::int64_t place) {
          return is_most(place) ? -1 : static_cast<int>(magnitude(distance_of(fraction(place))) / band_width);
        };
        if (fields.kind(at) != fluid_cell || share(at) <= 0 || band_of(at) != band) {
          return;
        }
        std::int64_t deepest = at;
        for (int face = 0; face < 2 * fields.dims; ++face) {
          const std::int64_t next = at + (face % 2 == 0 ? -1 : 1) * fields.layout.stride[face / 2];
          deepest = fields.kind(next) == fluid_cell && share(next) > share(deepest) ? next : deepest;
        }
        const auto depth = [&](std::int64_t place) {
          return logarithm(1 / greater(1 - share(place), thresholds::least_share));
        };
        if (band_of(deepest) < band) {
          minority(at) = (is_most(deepest) ? fields.temperature(deepest) - saturation : minority(deepest)) * depth(at) /
                         depth(deepest);
        }
      });
}

} // namespace

void fill_minority_temperature(const PlainField& minority, PlainFields& fields, const Geometry& geometry,
                               const InitialFields& from_file) {
  const Case& description = geometry.description;
  const double saturation = geometry.properties.saturation_temperature;
  const PlainField& fraction = fields.named("liquid_fraction");
  const bool is_preheated = description.initial.preheat > 0 || description.initial.preheat_to_first_site;
  const InitialShares shares(description);
  const auto solids = solid_shapes(description);
  edit(fields, minority, fraction, geometry, from_file, "temperature", 0,
       [&](const Index3& cell, double /*old*/, double share, const double* given) {
         return given != nullptr || is_preheated || share * (1 - share) == 0
                    ? 0
                    : temperature_of_phase(geometry, shares, solids, cell, share <= 0.5, false) - saturation;
       });
  const Box& block = fields.block;
  if (!is_preheated && !(from_file && !from_file("temperature", 0, {block.low, block.low + Index3{1, 1, 1}}).empty())) {
    return;
  }
  fields.halo.run(fraction);
  fields.halo.run(fields.temperature);
  constexpr int bands = 16;
  for (int band = 0; band < bands; ++band) {
    fields.halo.run(minority);
    continue_into_tail(minority, fields, saturation, band);
  }
}

void fill_initial_fields(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file) {
  const Case& description = geometry.description;
  const auto& regions = description.initial.regions;
  const LatticeFluid& fluid = physical_of(geometry.properties).lattice;
  const InitialShares shares(description);
  const PlainField& fraction = fields.named("liquid_fraction");
  edit(fields, fraction, fraction, geometry, from_file, "liquid_fraction", 0,
       [&](const Index3& cell, double /*old*/, double /*other*/, const double* given) {
         return given != nullptr ? *given : shares(cell);
       });
  const auto solids = solid_shapes(description);
  edit(fields, fields.temperature, fraction, geometry, from_file, "temperature", 0,
       [&](const Index3& cell, double /*old*/, double share, const double* given) {
         if (given != nullptr) {
           return *given;
         }
         if (const int solid = geometry.solid_at(cell); solid >= 0) {
           return description.solids[solid].initial_temperature.value_or(geometry.properties.saturation_temperature);
         }
         return temperature_of_phase(geometry, shares, solids, cell, share > 0.5, true);
       });
  edit(fields, fields.pressure, fraction, geometry, {}, "", 0,
       [&](const Index3& cell, double /*old*/, double /*other*/, const double* /*given*/) {
         double pressure = geometry.properties.ambient_pressure;
         double under = InitialShares::of(description.initial.phase);
         for (std::size_t i = 0; i < shares.shapes().size(); ++i) {
           const double within = shares.inside(i, cell);
           const double change = InitialShares::of(regions[i].phase) - under;
           pressure += std::abs(change) * fluid.tension * curvature_of(regions[i].shape, geometry) * within * within *
                       (3 - 2 * within);
           under += within * change;
         }
         return pressure;
       });
  for (int axis = 0; axis < fields.dims; ++axis) {
    fields.velocity[axis].clear();
  }
}

std::int64_t pressure_settling_steps(const Case& description) {
  if (description.initial.settle_steps) {
    return *description.initial.settle_steps;
  }
  const auto& regions = description.initial.regions;
  const bool is_simple =
      !description.initial.file && (regions.empty() || (description.fluid.gravity == Vec3{} && regions.size() == 1 &&
                                                        (regions[0].shape.kind == ShapeKind::sphere ||
                                                         regions[0].shape.kind == ShapeKind::half_space)));
  // The friction would resist an inlet's flow, and leave a pressure that is not there.
  if (is_simple || anywhere(description, &BoundaryKind::feeds)) {
    return 0;
  }
  return thresholds::pressure_settling_lengths *
         *std::max_element(description.domain.cells.begin(), description.domain.cells.end());
}

} // namespace ebullio::detail::phase_field
