#include "case/lattice/room.hpp"

#include "boundary/boundary_kind.hpp"
#include "case/reading.hpp"
#include "case/shapes.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

double inward_speed(const Surface& surface, const Face& face, int index) {
  const bool feeds = kind_of(surface.flow.value_or(face.flow.value_or(Flow::periodic))).feeds();
  return feeds ? surface.velocity.value_or(face.velocity.value_or(Vec3{}))[index / 2] * (index % 2 == 0 ? 1 : -1) : 0;
}

/// Of the part of a shape's bounds that lies in the domain, without one axis if that is given.
double extent_of(const Shape* shape, const Case& description, int without = -1) {
  double product = 1;
  for (int axis = 0; axis < description.dimensions(); ++axis) {
    const auto size = static_cast<double>(description.domain.cells[axis]);
    double along = size;
    if (shape != nullptr) {
      Shape one = *shape;
      one.repeat = {};
      const Bounds bounds = PlacedShape(one, description).bounds();
      along = std::min(size, shape->repeat.count[axis] *
                                 (std::clamp(bounds.max[axis], 0.0, size) - std::clamp(bounds.min[axis], 0.0, size)));
    }
    product *= axis == without ? 1 : along;
  }
  return product;
}

} // namespace

std::optional<ChannelFlow> channel_flow(const Case& description, const LatticeProperties& p) {
  const auto& faces = description.boundary;
  for (int index = 0; index < 2 * description.dimensions() && description.solids.empty(); ++index) {
    const double speed = inward_speed(faces[index], faces[index], index);
    std::vector<double> gaps;
    bool is_closed = true;
    for (int side = 0; side < 2 * description.dimensions(); side += 2) {
      const int walls = (kind_of(faces[side]).wets() ? 1 : 0) + (kind_of(faces[side + 1]).wets() ? 1 : 0);
      if (side / 2 != index / 2) {
        is_closed = is_closed && !anywhere(faces[side], &BoundaryKind::passes_mass) &&
                    !anywhere(faces[side + 1], &BoundaryKind::passes_mass);
        gaps.insert(gaps.end(), walls > 0 ? 1 : 0,
                    static_cast<double>(description.domain.cells[side / 2]) * (walls == 1 ? 2 : 1));
      }
    }
    if (speed <= 0 || !kind_of(faces[index ^ 1]).holds_pressure() || !is_closed || gaps.empty()) {
      continue;
    }
    std::sort(gaps.begin(), gaps.end());
    double share = 1; // of the flow between two plates, in a rectangular duct
    for (int n = 1; gaps.size() == 2 && n < 20; n += 2) {
      share -= 192 * gaps[0] / (std::pow(pi * n, 5) * gaps[1]) * std::tanh(n * pi * gaps[1] / (2 * gaps[0]));
    }
    const Phase phase = faces[index].phase.value_or(description.initial.phase);
    const double viscosity = p.density_of(phase) * p.blend<double>(description.fluid.viscosity)(p.density_of(phase));
    const double drop =
        12 * viscosity * speed * static_cast<double>(description.domain.cells[index / 2]) / (share * gaps[0] * gaps[0]);
    const PerPhase initial = description.initial.temperature.value();
    const double entering = faces[index].temperature ? faces[index].temperature->values.back()
                                                     : (phase == Phase::liquid ? initial.liquid : initial.vapor);
    return ChannelFlow{drop, boiling_point(p.eos, p.ambient_pressure + drop) / p.critical_temperature - entering};
  }
  return std::nullopt;
}

std::optional<double> steps_to_fill(const Case& description, const LatticeProperties& p) {
  double inflow = 0;
  for (int index = 0; index < 2 * description.dimensions(); ++index) {
    const Face& face = description.boundary[index];
    const auto mass_flux = [&](const Surface& surface) {
      return inward_speed(surface, face, index) *
             p.density_of(surface.phase.value_or(face.phase.value_or(description.initial.phase)));
    };
    inflow += mass_flux(face) * extent_of(nullptr, description, index / 2);
    for (const Patch& patch : face.patches) {
      inflow += (mass_flux(patch) - mass_flux(face)) * extent_of(&patch.shape, description, index / 2);
    }
  }
  if (inflow == 0 || anywhere(description, &BoundaryKind::holds_pressure)) {
    return std::nullopt;
  }
  const double volume = extent_of(nullptr, description);
  double mass = volume * p.density_of(description.initial.phase);
  for (const Region& region : description.initial.regions) {
    mass +=
        extent_of(&region.shape, description) * (p.density_of(region.phase) - p.density_of(description.initial.phase));
  }
  mass = std::clamp(mass, volume * p.phases.vapor_density, volume * p.phases.liquid_density);
  // Liquid can be squeezed until its pressure is the critical one, or so.
  const double fullest = p.density_of_state(Phase::liquid, p.saturation_temperature,
                                            maxwell(p.eos, 0.999 * p.critical_temperature).pressure);
  return ((inflow > 0 ? fullest * volume : 0) - mass) / inflow;
}

bool has_phase(const Case& description, Phase phase) {
  const auto& regions = description.initial.regions;
  bool found = description.initial.phase == phase || description.initial.file ||
               std::any_of(regions.begin(), regions.end(), [&](const Region& region) { return region.phase == phase; });
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& /*key*/) {
    found = found || surface.phase == phase;
  });
  return found;
}

bool has_heater(const Case& description) {
  const auto exceeds = [](const std::optional<Timeline>& timeline, double level) {
    return timeline && *std::max_element(timeline->values.begin(), timeline->values.end()) > level;
  };
  const double saturation = description.fluid.saturation_temperature;
  bool found = std::any_of(description.solids.begin(), description.solids.end(), [&](const Solid& solid) {
    return exceeds(solid.heat_source, 0) || solid.initial_temperature.value_or(saturation) > saturation;
  });
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& /*key*/) {
    found = found || exceeds(surface.temperature, saturation) || exceeds(surface.heat_flux, 0);
  });
  return found && has_heat(description);
}

bool has_pool(const Case& description) {
  const auto& regions = description.initial.regions;
  return description.initial.phase == Phase::liquid ||
         std::any_of(regions.begin(), regions.end(), [](const Region& region) {
           return region.phase == Phase::liquid &&
                  (region.shape.kind == ShapeKind::box || region.shape.kind == ShapeKind::half_space);
         });
}

} // namespace ebullio::detail
