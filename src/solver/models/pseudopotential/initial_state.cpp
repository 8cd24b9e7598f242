#include "solver/models/pseudopotential/initial_state.hpp"

#include "case/lattice/pool.hpp"

namespace ebullio::detail::pseudopotential {
namespace {

/// A box that reaches a face has no interface there.
std::vector<Region> through_faces(const Case& description) {
  constexpr double far = 1e6;
  std::vector<Region> regions = description.initial.regions;
  for (Region& region : regions) {
    Shape& box = region.shape;
    for (int axis = 0; axis < description.dimensions() && box.kind == ShapeKind::box; ++axis) {
      const bool is_low = box.min[axis] <= 0 && box.max[axis] > 0;
      const auto size = static_cast<double>(description.domain.cells[axis]);
      const bool is_high = box.max[axis] >= size && box.min[axis] < size;
      if (box.repeat.count[axis] == 1 && (is_low == is_high || !kind_of(description.boundary[2 * axis]).wraps())) {
        box.min[axis] -= is_low ? far : 0;
        box.max[axis] += is_high ? far : 0;
      }
    }
  }
  return regions;
}

} // namespace

Outside::Shares liquid_shares(const PlainFields& fields, const Geometry& geometry) {
  return [densities = fields.density.download(), layout = fields.layout,
          phases = geometry.properties.phases](const Index3& cell) {
    return std::clamp((densities[layout.address(cell)] - phases.vapor_density) /
                          (phases.liquid_density - phases.vapor_density),
                      0.0, 1.0);
  };
}

void fill_initial_density(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file) {
  const Case::Initial& initial = geometry.description.initial;
  const LatticeProperties& properties = lattice_of(geometry.properties);
  const std::vector<Region> regions = through_faces(geometry.description);
  std::vector<PlacedShape> shapes;
  shapes.reserve(regions.size());
  for (const Region& region : regions) {
    shapes.emplace_back(region.shape, geometry.description);
  }
  const auto density_of = [&](Phase phase) {
    return phase == Phase::liquid ? properties.own_phases().liquid_density : properties.own_phases().vapor_density;
  };
  const auto share_inside = [&](Phase phase, double distance) {
    if (!initial.interface_width && properties.interface) {
      return phase == Phase::liquid ? properties.interface->liquid_share(distance)
                                    : 1 - properties.interface->liquid_share(-distance);
    }
    const double width = initial.interface_width.value_or(thresholds::fallback_width);
    return width > 0 ? (1 - std::tanh(2 * distance / width)) / 2 : (distance <= 0 ? 1.0 : 0.0);
  };
  edit(fields, fields.density, fields.density, geometry, from_file, "density", 0,
       [&](const Index3& cell, double /*old*/, double /*density*/, const double* given) {
         double density = density_of(initial.phase);
         for (std::size_t i = 0; i < shapes.size(); ++i) {
           density += share_inside(regions[i].phase, shapes[i].distance(centre_of(cell, fields.dims))) *
                      (density_of(regions[i].phase) - density);
         }
         // A snapshot has no density where its own run had a solid.
         return given != nullptr && *given != 0 ? *given : density;
       });
  edit(fields, fields.temperature, fields.density, geometry, {}, "temperature", 0,
       [&](const auto&... /*cell*/) { return properties.saturation_temperature; });
  for (int axis = 0; axis < fields.dims; ++axis) {
    fields.velocity[axis].clear();
  }
}

void fill_initial_temperature(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file) {
  const Case& description = geometry.description;

  const auto shapes = region_shapes(description);
  edit(fields, fields.temperature, fields.density, geometry, from_file, "temperature", 0,
       [&](const Index3& cell, double /*old*/, double density, const double* given) {
         double temperature =
             initial_temperature(description, shapes, cell, density > geometry.properties.mid_density());
         if (const int solid = geometry.solid_at(cell); solid >= 0) {
           temperature =
               description.solids[solid].initial_temperature.value_or(description.fluid.saturation_temperature);
         }
         return (given != nullptr ? *given : temperature) * geometry.properties.critical_temperature;
       });
}

bool bring_to_initial_pressure(const PlainFields& fields, const Geometry& geometry, const Outside& outside,
                               const InitialFields& from_file) {
  const LatticeProperties& p = lattice_of(geometry.properties);
  if (geometry.description.model.frozen_flow) {
    return false;
  }
  // A bubble starts at the saturation pressure, and vapor that goes on outside at the open faces'.
  const bool is_open = anywhere(geometry.description, &BoundaryKind::holds_pressure);
  const double vapor_pressure =
      (outside.has_phase ? outside.resting_phase() : geometry.description.initial.phase) == Phase::vapor
          ? p.ambient_pressure
          : p.open_pressure;
  // Where the vapor rests, a pool bears its own weight.
  const bool has_depth = outside.resting_phase() == Phase::vapor && outside.gravity() > 0;
  const double level = has_depth ? Outside::pool_level(geometry, liquid_shares(fields, geometry)) : Outside::all_vapor;
  const Pool pool(geometry.description, p, has_depth ? outside.gravity() : 0);
  const auto compression = [&](const Index3& cell) {
    return level == Outside::all_liquid
               ? 1
               : pool.compression(std::max(level - outside.height_of(centre_of(cell, fields.dims)), 0.0));
  };
  // Over the saturated density. Roots are slow to find, so they are found at even temperatures and interpolated.
  std::map<std::pair<bool, double>, double> known;
  const auto expansion = [&](bool liquid, double temperature) {
    const double spacing = 1e-3 * p.critical_temperature;
    const auto at = [&](double knot) {
      const auto [entry, is_new] = known.try_emplace({liquid, knot});
      if (is_new) {
        entry->second = density_at(p.eos, p.saturation_temperature + knot * spacing,
                                   liquid ? p.ambient_pressure : vapor_pressure, liquid) /
                        density_at(p.eos, p.saturation_temperature, p.open_pressure, liquid);
      }
      return entry->second;
    };
    const double position = (temperature - p.saturation_temperature) / spacing;
    const double below = std::floor(position);
    return at(below) + (position - below) * (at(below + 1) - at(below));
  };
  double changed = 0;
  edit(
      fields, fields.density, fields.temperature, geometry, from_file, "density", 0,
      [&](const Index3& cell, double density, double temperature, const double* given) {
        const double liquidness = 2 * (density - p.mid_density()) / (p.phases.liquid_density - p.phases.vapor_density);
        if ((given != nullptr && *given != 0) || geometry.solid_at(cell) >= 0 || (liquidness < 0 && !is_open)) {
          return density;
        }
        const double factor =
            1 + std::min(std::abs(liquidness), 1.0) *
                    (expansion(liquidness > 0, temperature) * (liquidness > 0 ? compression(cell) : 1) - 1);
        changed = factor != 1 ? 1 : changed;
        return density * factor;
      },
      Threads::one);
  return geometry.partition.ranks.maximum(changed) > 0;
}

Case relaxing_case(Case description) {
  description.model.thermal = "none";
  description.fluid.gravity = {};
  const auto close = [](Surface& surface) {
    if (surface.flow && kind_of(*surface.flow).while_relaxing() != *surface.flow) {
      surface.flow = kind_of(*surface.flow).while_relaxing();
      surface.contact_angle = 90;
    }
  };
  for (Face& face : description.boundary) {
    close(face);
    std::for_each(face.patches.begin(), face.patches.end(), close);
  }
  return description;
}

} // namespace ebullio::detail::pseudopotential
