#include "solver/models/phase_field/initial_state.hpp"

#include "case/lattice/heat_schemes.hpp"
#include "physics/thresholds.hpp"

#include <mutex>

namespace ebullio::detail::phase_field {
namespace {

/// The share of a cell that lies inside a shape, in the profile that the interface keeps.
double inside(const PlacedShape& shape, const Index3& cell, int dims) {
  return (1 - std::tanh(shape.distance(centre_of(cell, dims)) / 2)) / 2;
}

/// Zero unless it is the same all over the shape.
double curvature_of(const ebullio::Shape& shape, int dims) {
  if (shape.kind == ShapeKind::sphere) {
    return (dims - 1) / shape.radius;
  }
  return shape.kind == ShapeKind::cylinder && dims == 3 ? 1 / shape.radius : 0;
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
      const double conductivity = geometry.properties.physical.value().lattice.conductivity.liquid;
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

/// The temperature of the liquid whose interface reaches a cell on the vapor's side.
double liquid_nearby(const Case& description, const std::vector<PlacedShape>& shapes, const Index3& cell) {
  double temperature = description.initial.temperature.value().liquid;
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Region& region = description.initial.regions[i];
    if (region.phase == Phase::liquid &&
        inside(shapes[i], cell, description.dimensions()) >= thresholds::interface_share) {
      temperature = region.temperature.value_or(temperature);
    }
  }
  return temperature;
}

} // namespace

CellValues fill_initial_fields(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file) {
  const Case& description = geometry.description;
  const auto& regions = description.initial.regions;
  const LatticeFluid& fluid = geometry.properties.physical.value().lattice;
  const auto shapes = region_shapes(description);
  const auto share_of = [](Phase phase) { return phase == Phase::liquid ? 1.0 : 0.0; };
  const PlainField& fraction = fields.named("liquid_fraction");
  edit(fields, fraction, fraction, geometry, from_file, "liquid_fraction", 0,
       [&](const Index3& cell, double /*old*/, double /*other*/, const double* given) {
         double share = share_of(description.initial.phase);
         for (std::size_t i = 0; i < shapes.size(); ++i) {
           share += inside(shapes[i], cell, fields.dims) * (share_of(regions[i].phase) - share);
         }
         return given != nullptr ? *given : share;
       });
  edit(fields, fields.density, fraction, geometry, {}, "", 0,
       [&](const Index3& /*cell*/, double /*old*/, double share, const double* /*given*/) {
         return fluid.vapor_density + share * (1 - fluid.vapor_density);
       });
  std::vector<PlacedShape> solids;
  solids.reserve(description.solids.size());
  for (const Solid& solid : description.solids) {
    solids.emplace_back(solid.shape, description);
  }
  CellValues fringe_heat;
  std::mutex noting;
  edit(fields, fields.temperature, fraction, geometry, from_file, "temperature", 0,
       [&](const Index3& cell, double /*old*/, double share, const double* given) {
         const double own = initial_temperature(description, shapes, cell, share > 0.5);
         if (const int solid = geometry.solid_at(cell); solid >= 0 && given == nullptr) {
           return description.solids[solid].initial_temperature.value_or(own);
         }
         if (given != nullptr || share < thresholds::interface_share) {
           return given != nullptr ? *given : own;
         }
         const double saturation = geometry.properties.saturation_temperature;
         const double layered =
             layered_temperature(geometry, solids, cell, share > 0.5 ? own : liquid_nearby(description, shapes, cell));
         if (share <= 0.5) {
           // At a half, rounding may yet put the cell on the liquid's side.
           if (has_heat(description) && share < 0.499) {
             const std::lock_guard lock(noting);
             fringe_heat[cell] = share * (layered - saturation);
           }
           return own;
         }
         // The liquid falls to saturation over the last cell, as the step keeps it.
         const double depth = share < 1 ? std::log(share / (1 - share)) : 1;
         return depth < 1 ? saturation + depth * (layered - saturation) : layered;
       });
  edit(fields, fields.pressure, fraction, geometry, {}, "", 0,
       [&](const Index3& cell, double /*old*/, double /*other*/, const double* /*given*/) {
         double pressure = geometry.properties.ambient_pressure;
         double under = share_of(description.initial.phase);
         for (std::size_t i = 0; i < shapes.size(); ++i) {
           const double within = inside(shapes[i], cell, fields.dims);
           const double change = share_of(regions[i].phase) - under;
           pressure += std::abs(change) * fluid.tension * curvature_of(regions[i].shape, fields.dims) * within *
                       within * (3 - 2 * within);
           under += within * change;
         }
         return pressure;
       });
  for (int axis = 0; axis < fields.dims; ++axis) {
    fields.velocity[axis].clear();
  }
  return fringe_heat;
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
