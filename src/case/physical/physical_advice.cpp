#include "case/advice.hpp"
#include "case/by_superheat.hpp"
#include "case/physical/physical_case.hpp"
#include "case/physical/scales.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail {
namespace {

bool has_interface(const Case& description) {
  const Case::Initial& initial = description.initial;
  const auto is_other = [&](const Region& region) { return region.phase != initial.phase; };
  bool found =
      initial.file || has_sites(description) || std::any_of(initial.regions.begin(), initial.regions.end(), is_other);
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& /*key*/) {
    found = found || surface.phase.value_or(initial.phase) != initial.phase;
  });
  return found;
}

void advise_on_step(const Case& description, const Properties& p, std::vector<Advice>& found) {
  const LatticeFluid& lattice = physical_of(p).lattice;
  const auto& limits = physical_of(p).limits;
  if (compression(p) > 1.001 * thresholds::vapor_compression && !description.model.adaptive_step) {
    found.push_back(
        {"model.time_step",
         fmt::format(R"(the vapor would be compressed by about {:.0f}%, and should be by {:g}% at most: use "auto")",
                     100 * compression(p), 100 * thresholds::vapor_compression)});
  }
  for (const StepLimit& limit : limits) {
    if (!limit.compresses && p.units.time > 1.001 * limit.time_step) {
      found.push_back(
          {"model.time_step",
           fmt::format(
               R"(this is {:.3g} times the limit set by {}, so the run is less accurate and may diverge: use "auto")",
               p.units.time / limit.time_step, limit.cause)});
    }
  }
  // A flat interface has no thin viscous layer. Elsewhere, smaller cells help until diffusion limits the step.
  const auto& cells = description.domain.cells;
  const double of_vapor = lattice.viscosity.vapor / lattice.vapor_inertia;
  const double viscosity = (has_interface(description)
                                ? std::min(lattice.viscosity.liquid, of_vapor)
                                : (description.initial.phase == Phase::liquid ? lattice.viscosity.liquid : of_vapor)) *
                           limits[0].time_step / p.units.time;
  const auto is_diffusive = [&](const StepLimit& limit) {
    return limit.diffuses && viscosity * limit.time_step < 2 * thresholds::least_viscosity * limits[0].time_step;
  };
  const bool is_flat = *std::min_element(cells.begin(), cells.end()) <= 4;
  if (!is_flat && viscosity < thresholds::least_viscosity && std::none_of(limits.begin(), limits.end(), is_diffusive)) {
    found.push_back(
        {"domain.cell_size",
         fmt::format("the viscosity is only {:.2g} in lattice units, under the {:g} that is known to be stable, "
                     "and thin viscous layers are not resolved: use cells of {:.2g} m or less",
                     viscosity, thresholds::least_viscosity,
                     0.9 * p.units.length * std::pow(viscosity / thresholds::least_viscosity, 2))});
  }
}

void advise_on_grid(const Case& description, const Properties& p, std::vector<Advice>& found) {
  const Scales scales = find_scales(description, physical_of(p));
  const auto check_size = [&](const char* what, double size, double least) {
    if (size > 0 && size < least * p.units.length) {
      found.push_back(
          {"domain.cell_size",
           fmt::format(
               "the grid cannot resolve {}, which is {:.2g} cells and needs {:g}: use cells of {:.2g} m or less", what,
               size / p.units.length, least, 0.95 * size / least)});
    }
  };
  check_size("the capillary length", scales.capillary_length, thresholds::resolved_capillary_length);
  check_size("the radius of the smallest region", physical_of(p).smallest_radius.value_or(0),
             thresholds::resolved_radius);
  if (scales.jakob > thresholds::greatest_jakob && scales.thermal_layer > 0 &&
      scales.thermal_layer < thresholds::resolved_thermal_layer * p.units.length) {
    // A grid ten times as fine takes at least a thousand times as long.
    const double cell = 0.9 * scales.thermal_layer / thresholds::resolved_thermal_layer;
    const bool can_refine = 10 * cell > p.units.length;
    found.push_back(
        {"domain.cell_size",
         fmt::format("the Jakob number by volume is {:.3g}, and past {:g} a bubble whose thermal layer is not resolved "
                     "may grow too fast, at a speed that the grid sets in part: {}",
                     scales.jakob, thresholds::greatest_jakob,
                     can_refine
                         ? fmt::format("use cells of {:.2g} m or less, less superheat, or a higher pressure", cell)
                         : "no grid in reach resolves it, so use less superheat or a higher pressure")});
  }
  for_each_owner(description, [&](const auto& owner, int surface) {
    double least = HUGE_VAL;
    for_each_seed(owner.nucleation,
                  [&](const Seed& seed) { least = std::min(least, seed.radius.value() / p.units.length); });
    if (least < 0.7 * thresholds::seed_radius) {
      found.push_back(
          {surface_key(surface), fmt::format("a seed of {:.2g} cells in radius may dissolve before it grows: give "
                                             "its site a radius of {:g} cells",
                                             least, thresholds::seed_radius)});
    }
  });
}

/// Fritz's diameter is the largest bubble that a wall can hold.
void advise_on_seeds(const Case& description, const Properties& p, std::vector<Advice>& found) {
  const double capillary_length = find_scales(description, physical_of(p)).capillary_length;
  for_each_owner(description, [&](const auto& owner, int surface) {
    double greatest = 0;
    for_each_seed(owner.nucleation, [&](const Seed& seed) { greatest = std::max(greatest, seed.radius.value()); });
    const auto angles = advancing_angles(owner).values;
    const double holds = fritz_diameter(*std::max_element(angles.begin(), angles.end()), capillary_length) /
                         (2 * thresholds::seed_growth);
    if (capillary_length > 0 && greatest > holds) {
      found.push_back(
          {surface_key(surface),
           fmt::format("a seed of {:.2g} m in radius is too large to stay on this wall, and would come off before it "
                       "has grown: give its site a radius of {:.2g} m or less, and cells of a fifth of that",
                       greatest, 0.95 * holds)});
    }
  });
}

void advise_on_faces(const Case& description, const Physical& physical, std::vector<Advice>& found) {
  const SaturatedState& state = physical.state;
  bool drives_vapor = false;
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& key) {
    const bool feeds = surface.flow && kind_of(*surface.flow).feeds();
    const bool pushes = surface.pressure && *surface.pressure != state.pressure;
    drives_vapor =
        drives_vapor || ((feeds || pushes) && surface.phase.value_or(description.initial.phase) == Phase::vapor);
    if (pushes && state.pressure > 0 &&
        std::abs(*surface.pressure / state.pressure - 1) > thresholds::pressure_mismatch) {
      found.push_back(
          {key + ".pressure",
           fmt::format("this absolute pressure is {:g} Pa, but the fluid's properties and its saturation are those of "
                       "{:g} Pa: leave this key out, or change fluid.pressure",
                       *surface.pressure, state.pressure)});
    }
  });
  if (const double ratio = physical.lattice.vapor_inertia / physical.lattice.vapor_density;
      drives_vapor && ratio > 1.1) {
    found.push_back(
        {"model.vapor_inertia",
         fmt::format("the vapor that this case drives has {:.3g} times its true inertia, and so that many times its "
                     "Reynolds number: set this to {:.4g} kg/m^3, which takes a shorter step",
                     ratio, 1.001 * state.density.vapor)});
  }
}

void advise_on_microlayer(const Case& description, const Properties& p, std::vector<Advice>& found) {
  const bool is_round = description.dimensions() == 3 || description.domain.axisymmetric;
  std::vector<std::string> held;
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& key) {
    if (surface.temperature && (!surface.flow || kind_of(*surface.flow).wets()) &&
        description.solids.empty() == bool(surface.flow) &&
        *std::max_element(surface.temperature->values.begin(), surface.temperature->values.end()) >
            p.saturation_temperature) {
      held.push_back(key + ".temperature");
    }
  });
  if (description.model.microlayer) {
    for (const std::string& key : held) {
      found.push_back({key, "a real wall cools by several kelvin under a microlayer, and this held one cannot, so "
                            "bubbles grow too large: heat through a solid that conducts"});
    }
  } else if (is_round && has_sites(description) && microlayer_slope(description) &&
             find_scales(description, physical_of(p)).jakob > thresholds::microlayer_jakob) {
    found.push_back(
        {"model.microlayer",
         fmt::format("bubbles that grow this fast get about half of their vapor from a film under them, which is left "
                     "out: set this to true{}",
                     held.empty()
                         ? ""
                         : ", and heat through a solid that conducts, since a held wall cannot cool under that film")});
  }
}

void advise_on_rings(const Case& description, const Properties& p, std::vector<Advice>& found) {
  const auto check = [&](double radius, const std::string& key) {
    if (description.domain.axisymmetric && radius != 0) {
      found.push_back(
          {key, fmt::format("this lies {:.3g} cells off the axis, and so is a ring: for one round body, give it x = 0",
                            std::abs(radius) / p.units.length)});
    }
  };
  Case copy = description;
  for_each_shape(copy, [&](const Shape& shape, const std::string& key) {
    check(shape.kind == ShapeKind::sphere ? shape.center[0] : 0, key + ".center");
  });
  for_each_owner(description, [&](const auto& owner, int surface) {
    for (std::size_t i = 0; i < owner.nucleation.sites.size(); ++i) {
      check(owner.nucleation.sites[i].position[0], element_key(surface_key(surface) + ".site", i) + ".position");
    }
  });
}

void advise_on_room(const Case& description, const Physical& physical, std::vector<Advice>& found) {
  const Case::Initial& initial = description.initial;
  const bool is_driven = physical.superheat > 0 || physical.subcooling > 0 || physical.heat_flux > 0;
  if (!anywhere(description, &BoundaryKind::holds_pressure) &&
      ((is_driven && has_interface(description)) || anywhere(description, &BoundaryKind::feeds))) {
    found.push_back(
        {"boundary",
         "the box is closed, so vapor has nowhere to go or to come from, and will only be squeezed or stretched: "
         "open a face"});
  }
  if (!has_interface(description) && (initial.phase == Phase::liquid ? physical.superheat : physical.subcooling) > 0) {
    found.push_back({"initial.region", "there is no interface, and nothing nucleates by itself: for a change of phase, "
                                       "seed a region of the other one, or give the heater nucleation sites"});
  }
}

} // namespace

std::vector<Advice> physical_advice(const Case& description, const Properties& p) {
  std::vector<Advice> found;
  advise_on_step(description, p, found);
  advise_on_grid(description, p, found);
  advise_on_seeds(description, p, found);
  advise_on_room(description, physical_of(p), found);
  advise_on_faces(description, physical_of(p), found);
  advise_on_microlayer(description, p, found);
  advise_on_rings(description, p, found);
  return found;
}

} // namespace ebullio::detail
