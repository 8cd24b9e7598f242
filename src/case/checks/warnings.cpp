#include "case/advice.hpp"
#include "case/checks/checks.hpp"
#include "case/shapes.hpp"
#include "physics/pseudopotential/wang_huang_he.hpp"

namespace ebullio::detail {
namespace {

using Warn = std::function<void(const std::string& key, const std::string& text)>;

using thresholds::narrowest_heater;

void check_interface(const Case& description, const Properties& p, const Warn& warn) {
  if (const auto advice = unstable_sound(description, p)) {
    warn(advice->key, advice->text);
  }
  if (!p.interface) {
    warn("model.sigma", "not even a flat interface is stable with this fluid and model: try sigma = \"auto\", "
                        "a lower fluid.a, or rates nearer 1");
    return;
  }
  const double miss = p.interface->phases.vapor_density / p.phases.vapor_density - 1;
  if (!description.model.sigma && std::abs(miss) > thresholds::sigma_warning) {
    warn("model.sigma", fmt::format("\"auto\" found no value that meets Maxwell's construction: at {:.4g} the vapor's "
                                    "density is {:+.1f}% off. Another fluid.a may mend that",
                                    p.sigma, 100 * miss));
  } else if (!p.interface->settled) {
    warn("model.sigma", fmt::format("a flat interface had not settled after {} steps, so the surface tension and the "
                                    "pressure of open faces are estimates",
                                    thresholds::settling_steps));
  }
}

void check_rates(const Case& description, const Properties& p, const Warn& warn) {
  const auto near_two = [&](double rate, const std::string& key, const std::string& remedy) {
    if (rate > thresholds::highest_rate) {
      warn(key, fmt::format("the relaxation rate is {:.4f}, near 2, which is likely to diverge: {}", rate, remedy));
    }
  };
  const Case::Fluid& fluid = description.fluid;
  near_two(1 / (3 * std::min(fluid.viscosity.liquid, fluid.viscosity.vapor) + 0.5), "fluid.viscosity",
           "raise the viscosity to 0.03 or more");
  const auto& rates = description.model.rates;
  for (const auto& [name, rate] : {std::pair{"bulk", p.bulk_rate},
                                   {"third", rates.third},
                                   {"fourth", rates.fourth},
                                   {"heat_bulk", rates.heat_bulk},
                                   {"heat_shear", rates.heat_shear}}) {
    near_two(rate, std::string("model.rates.") + name, "bring it nearer 1");
  }
  if (heat_scheme_of(description).method == HeatMethod::wang_huang_he) {
    const auto heat = p.heat<double>(fluid, 1 / p.capacity_scale);
    const double lowest =
        std::min(heat.conductivity(p.phases.vapor_density), heat.conductivity(p.phases.liquid_density));
    near_two(1 - flux_retention(lowest), fluid.diffusivity ? "fluid.diffusivity" : "fluid.conductivity", "raise it");
    const auto check_capacity = [&](double gamma, const std::string& whose) {
      if (gamma < thresholds::least_gamma) {
        warn("model.capacity_scale",
             fmt::format(
                 "it exceeds the heat capacity of {}, which is therefore given {:.3g} times what it has: use \"auto\"",
                 whose, thresholds::least_gamma / gamma));
      }
    };
    if (const double path = heat_path(description, p);
        path > thresholds::longest_heat_path && !description.model.frozen_flow) {
      warn(fluid.diffusivity ? "fluid.diffusivity" : "fluid.conductivity",
           fmt::format(
               "heat on the lattice travels {:.0f} cells between collisions in this liquid, so the heat flow at a "
               "contact line "
               "will be over 10% low (20% at 20 cells): raise model.capacity_scale, or use model.thermal = \"rk4\"",
               path));
    }
    check_capacity(heat.capacity(p.phases.vapor_density), "the vapor");
    for (const Solid& solid : description.solids) {
      check_capacity(solid.heat_capacity.value_or(p.capacity_scale) / p.capacity_scale, solid.name);
    }
  }
}

void check_scheme(const Case& description, const Properties& p, const Warn& warn) {
  if (heat_scheme_of(description).method == HeatMethod::earlier_lattice && !description.solids.empty() &&
      p.reach.coldest_liquid < p.saturation_temperature && !description.model.frozen_flow) {
    warn(
        "model.thermal",
        "in subcooled liquid beside curved solids this scheme can let a flow grow from nothing, about tenfold in 5,000 "
        "steps at 0.06 Tc of subcooling: use \"mrt\"");
  }
}

void check_placement(Case& description, const Warn& warn) {
  for_each_shape(description, [&](const Shape& shape, const std::string& key) {
    const Bounds bounds = PlacedShape(shape, description).bounds();
    for (int axis = 0; axis < description.dimensions(); ++axis) {
      const auto size = static_cast<double>(description.domain.cells[axis]);
      const bool on_low_face = key.find("boundary." + face_name(2 * axis)) == 0;
      const bool on_high_face = key.find("boundary." + face_name(2 * axis + 1)) == 0;
      if (bounds.max[axis] < (on_high_face ? size : (on_low_face ? 0 : 0.5)) ||
          bounds.min[axis] > (on_low_face ? 0 : (on_high_face ? size : size - 0.5))) {
        warn(key, fmt::format("this shape lies outside {} and does nothing: move it. Coordinates are in {}, and {} "
                              "runs from 0 to {:g}",
                              on_low_face || on_high_face ? "its face of the domain" : "the domain",
                              description.is_physical() ? "metres" : "cells", "xyz"[axis],
                              size * description.domain.cell_size.value_or(1)));
        return;
      }
    }
  });
}

/// Files seldom say what their unit is.
void check_scales(Case& description, const Warn& warn) {
  constexpr double too_small = 3;
  constexpr double too_large = 8;
  const auto& cells = description.domain.cells;
  const auto domain = static_cast<double>(*std::max_element(cells.begin(), cells.end()));
  for_each_shape(description, [&](const Shape& shape, const std::string& key) {
    double size = 0;
    double farthest = 0;
    if (shape.imported && !shape.imported->caution().empty()) {
      warn(key + ".file", shape.imported->caution());
    }
    for (int axis = 0; shape.imported && axis < description.dimensions(); ++axis) {
      farthest = std::max(
          {farthest, std::abs(shape.imported->bounds().min[axis]), std::abs(shape.imported->bounds().max[axis])});
      size = std::max(size, shape.scale * (shape.imported->bounds().max[axis] - shape.imported->bounds().min[axis]));
    }
    // A mesh is read in single precision.
    if (const double step = shape.scale * farthest * std::numeric_limits<float>::epsilon();
        shape.kind == ShapeKind::mesh && step > 0.1) {
      warn(key + ".file",
           fmt::format("the mesh lies so far from its origin that its corners are known only to {:.2g} cells: "
                       "move it to the origin before you save it",
                       step));
    }
    if (shape.imported && (size < std::min(too_small, domain / 4) || size > too_large * domain)) {
      warn(key + ".scale",
           fmt::format(
               "the file's shape is {:.3g} cells across, in a domain of {:g}, so its scale is likely wrong. It is "
               "the {} that one unit of the file measures: {:.3g} would make it span the domain",
               size, domain, description.is_physical() ? "length" : "number of cells",
               shape.scale * domain / size * description.domain.cell_size.value_or(1)));
    }
  });
}

void check_heaters(const Case& description, const Warn& warn) {
  const auto is_hot = [&](const Surface& surface) {
    const auto exceeds = [](const std::optional<Timeline>& timeline, double level) {
      return timeline && *std::max_element(timeline->values.begin(), timeline->values.end()) > level;
    };
    return exceeds(surface.temperature, description.fluid.saturation_temperature) || exceeds(surface.heat_flux, 0);
  };
  for (int index = 0; index < 2 * description.dimensions(); ++index) {
    const Face& face = description.boundary[index];
    const bool is_held_cold = face.temperature && !is_hot(face);
    for (std::size_t i = 0; i < face.patches.size() && kind_of(face).wets() && is_held_cold; ++i) {
      Shape one = face.patches[i].shape;
      one.repeat = {};
      const Bounds bounds = PlacedShape(one, description).bounds();
      double width = narrowest_heater;
      for (int axis = 0; axis < description.dimensions(); ++axis) {
        width = axis == index / 2 ? width : std::min(width, bounds.max[axis] - bounds.min[axis]);
      }
      if (is_hot(face.patches[i]) && width < narrowest_heater) {
        warn(element_key("boundary." + face_name(index) + ".patch", i),
             fmt::format("a heater {:g} cells wide is too small to boil on a wall that is held cold: widen it to about "
                         "20 cells, or insulate the wall",
                         width));
      }
    }
  }
}

void check_room(const Case& description, const Properties& p, const Warn& warn) {
  if (anywhere(description, &BoundaryKind::feeds) && !anywhere(description, &BoundaryKind::holds_pressure)) {
    warn("boundary", "an inlet with no open face fills the domain until it diverges: open a face");
  }
  const auto& cells = description.domain.cells;
  for (const Figure& figure : figures(description, p)) {
    if (figure.name == "departure_diameter" && p.reach.hottest > p.saturation_temperature &&
        figure.value > static_cast<double>(*std::min_element(cells.begin(), cells.end()))) {
      warn("fluid.gravity", fmt::format("bubbles would depart at about {:.0f} cells, which is more than the domain's "
                                        "smallest size: enlarge the domain or raise gravity",
                                        figure.value));
    }
  }
}

} // namespace

std::optional<Advice> unstable_sound(const Case& description, const Properties& p) {
  const Reach& reach = p.reach;
  const double stiffest = description.dimensions() == 2 ? thresholds::stiffest_in_2d : thresholds::stiffest_in_3d;
  const double coldest = reach.coldest_liquid / p.critical_temperature;
  if (description.model.frozen_flow || p.physical) {
    return std::nullopt;
  }
  if (const double sound = sound_speed_squared(p.eos, p.phases.liquid_density, p.saturation_temperature);
      sound > stiffest) {
    return Advice{
        "fluid.saturation_temperature",
        fmt::format("{} Tc is too low for a = {:.4g}: the liquid is too stiff and the run is likely to diverge. "
                    "Lower fluid.a to {:.3g} or less, or raise the temperature",
                    description.fluid.saturation_temperature, p.eos.constants.a,
                    0.9 * p.eos.constants.a * stiffest / sound)};
  }
  const double excess = std::max(reach.isothermal_sound / thresholds::stiffest_bulk,
                                 has_heat(description) ? reach.adiabatic_sound / thresholds::fastest_sound : 0);
  if (excess > 1) {
    const bool is_subcooled = reach.coldest_key != "fluid.saturation_temperature";
    return Advice{
        is_subcooled ? reach.coldest_key : "fluid.specific_heat",
        fmt::format("sound in the liquid at {:.3g} Tc is too fast for the lattice, at {:.2f} cells a step, which is "
                    "likely to diverge: {}raise fluid.specific_heat, or lower fluid.a to {:.3g} or less",
                    coldest, std::sqrt(reach.adiabatic_sound), is_subcooled ? "cool it less, " : "",
                    0.9 * p.eos.constants.a / excess)};
  }
  if (p.ripples_grow) {
    const Case::Model& model = description.model;
    const char* given = model.time_correction.value_or(0) > 0 ? "model.time_correction"
                                                              : (model.rates.bulk ? "model.rates.bulk" : nullptr);
    return Advice{
        given != nullptr ? given : "fluid.viscosity",
        fmt::format("sound grows by itself in the liquid at {:.3g} Tc, so the run is likely to diverge: {}raise the "
                    "viscosity or fluid.specific_heat, or lower fluid.a",
                    coldest, given != nullptr ? "use \"auto\", " : "")};
  }
  return std::nullopt;
}

std::vector<std::string> warnings(Case description, const Properties& properties, const Problems& places) {
  std::vector<std::string> found;
  const Warn warn = [&](const std::string& key, const std::string& text) {
    found.push_back(places.describe(key, text));
  };
  if (properties.physical) {
    for (const Advice& advice : physical_advice(description, properties)) {
      warn(advice.key, advice.text);
    }
    description = in_cells(std::move(description));
    check_placement(description, warn);
    check_scales(description, warn);
    return found;
  }
  if (!description.model.frozen_flow) {
    check_interface(description, properties, warn);
  }
  check_rates(description, properties, warn);
  check_scheme(description, properties, warn);
  check_placement(description, warn);
  check_scales(description, warn);
  check_heaters(description, warn);
  check_room(description, properties, warn);
  return found;
}

} // namespace ebullio::detail
