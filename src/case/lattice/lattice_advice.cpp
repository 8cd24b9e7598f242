#include "case/checks/checks.hpp"
#include "case/lattice/lattice_case.hpp"
#include "case/lattice/room.hpp"
#include "case/shapes.hpp"
#include "physics/pseudopotential/wang_huang_he.hpp"

namespace ebullio::detail {
namespace {

using thresholds::narrowest_heater;

enum class Sound : std::uint8_t { stable, stiff_interface, too_fast, grows };

Sound judge_sound(const Case& description, const LatticeProperties& p) {
  const double stiffest = description.dimensions() == 2 ? thresholds::stiffest_in_2d : thresholds::stiffest_in_3d;
  if (description.model.frozen_flow) {
    return Sound::stable;
  }
  if (sound_speed_squared(p.eos, p.phases.liquid_density, p.saturation_temperature) > stiffest) {
    return Sound::stiff_interface;
  }
  if (p.reach.isothermal_sound > thresholds::stiffest_bulk ||
      (has_heat(description) && p.reach.adiabatic_sound > thresholds::fastest_sound)) {
    return Sound::too_fast;
  }
  return p.ripples_grow ? Sound::grows : Sound::stable;
}

/// A clause with an attraction at which the case has been found stable, if there is one.
std::string softer_fluid(Case description) {
  constexpr int tries = 8;
  constexpr double softening = 0.7;
  for (int left = tries; left > 0; --left) {
    description.fluid.a = std::stod(fmt::format("{:.2g}", softening * description.fluid.a.value()));
    if (judge_sound(description, bulk_properties(description, {})) == Sound::stable) {
      return fmt::format(", or lower fluid.a to {}", *description.fluid.a);
    }
  }
  return "";
}

void check_interface(const Case& description, const LatticeProperties& p, const Warn& warn) {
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

void check_rates(const Case& description, const LatticeProperties& p, const Warn& warn) {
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
                                   {"third", rates.third.value_or(1)},
                                   {"fourth", rates.fourth},
                                   {"heat_bulk", rates.heat_bulk},
                                   {"heat_shear", rates.heat_shear}}) {
    near_two(rate, std::string("model.rates.") + name, "bring it nearer 1");
  }
  if (has_fused_heat(description, p)) {
    const auto heat = p.heat<double>(fluid, 1 / p.capacity_scale);
    const double lowest =
        std::min(heat.conductivity(p.phases.vapor_density), heat.conductivity(p.phases.liquid_density));
    near_two(1 - flux_retention(lowest), fluid.diffusivity ? "fluid.diffusivity" : "fluid.conductivity", "raise it");
    const auto check_capacity = [&](double gamma, const std::string& whose) {
      if (gamma < thresholds::least_gamma) {
        warn(
            "model.capacity_scale",
            fmt::format(
                "it exceeds the heat capacity of {}, which is therefore given {:.3g} times what it has: use \"auto\"{}",
                whose, thresholds::least_gamma / gamma, with_lower_scale(description, p, p.automatic_scale)));
      }
    };
    if (const double path = heat_path(description, p);
        path > thresholds::longest_heat_path && !description.model.frozen_flow) {
      warn(
          fluid.diffusivity ? "fluid.diffusivity" : "fluid.conductivity",
          fmt::format("heat on the lattice travels {:.0f} cells between collisions in this liquid, so the heat flow at "
                      "a contact line will be about {:.0f}% low: use model.thermal = \"rk4\"",
                      path, path / thresholds::heat_path_for_a_percent));
    }
    check_capacity(heat.capacity(p.phases.vapor_density), "the vapor");
    for (const Solid& solid : description.solids) {
      check_capacity(solid.heat_capacity.value_or(p.capacity_scale) / p.capacity_scale, solid.name);
    }
  }
}

void check_scheme(const Case& description, const LatticeProperties& p, const Warn& warn) {
  if (heat_scheme_of(description).method == HeatMethod::earlier_lattice && !description.solids.empty() &&
      p.reach.coldest_liquid < p.saturation_temperature && !description.model.frozen_flow) {
    warn(
        "model.thermal",
        "in subcooled liquid beside curved solids this scheme can let a flow grow from nothing, about tenfold in 5,000 "
        "steps at 0.06 Tc of subcooling: use \"mrt\"");
  }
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

void check_room(const Case& description, const LatticeProperties& p, const Warn& warn) {
  if (const auto steps = steps_to_fill(description, p); steps && *steps < static_cast<double>(description.run.steps)) {
    warn("boundary", fmt::format("with no open face, the inlets fill or empty the domain by about step {:.0f}, and it "
                                 "then diverges: open a face",
                                 *steps));
  }
  // A mirror doubles the room, and a bubble is no wider than a slice that repeats.
  double room = HUGE_VAL;
  for (int axis = 0; axis < description.dimensions(); ++axis) {
    const auto mirrors = [&](int end) { return kind_of(description.boundary[2 * axis + end]).mirrors(); };
    const auto size = static_cast<double>(description.domain.cells[axis]) * (mirrors(0) || mirrors(1) ? 2 : 1);
    room = size < narrowest_heater ? room : std::min(room, size);
  }
  for (const Figure& figure : lattice_figures(description, p)) {
    if (figure.name == "departure_diameter" && has_heater(description) && figure.value > room) {
      warn("fluid.gravity", fmt::format("bubbles would depart at about {:.0f} cells, and the domain has room for "
                                        "{:.0f}: enlarge the domain or raise gravity",
                                        figure.value, room));
    }
  }
}

/// Vapor condenses by itself only once it is past the end of its branch.
void check_seed(const Case& description, const LatticeProperties& p, const Warn& warn) {
  if (has_phase(description, Phase::liquid) || !has_heat(description) || description.model.frozen_flow ||
      p.reach.coldest >= p.saturation_temperature) {
    return;
  }
  const double density = p.density_of_state(Phase::vapor, p.reach.coldest, p.ambient_pressure);
  if (p.eos.pressure(density, p.reach.coldest) > (1 - 1e-6) * p.ambient_pressure) {
    warn("initial.region", fmt::format("vapor at {:.3g} Tc stays vapor, whatever the contact angle: {}",
                                       p.reach.coldest / p.critical_temperature, seed_liquid));
  }
}

} // namespace

std::string with_lower_scale(const Case& description, const LatticeProperties& p, double scale) {
  const bool travels_far = heat_path(description, p) * p.capacity_scale / scale > thresholds::longest_heat_path;
  return travels_far && !description.model.frozen_flow ? ", and model.thermal = \"rk4\"" : "";
}

std::optional<Advice> unstable_sound(const Case& description, const LatticeProperties& p) {
  const Sound sound = judge_sound(description, p);
  if (sound == Sound::stable) {
    return std::nullopt;
  }
  const Reach& reach = p.reach;
  const double coldest = reach.coldest_liquid / p.critical_temperature;
  const std::string soften = softer_fluid(description);
  if (sound == Sound::stiff_interface) {
    return Advice{"fluid.saturation_temperature",
                  fmt::format("{} Tc is too low for a = {:.4g}, so the liquid is too stiff and the run is likely to "
                              "diverge: raise the temperature{}",
                              description.fluid.saturation_temperature, p.eos.constants.a, soften)};
  }
  if (sound == Sound::too_fast) {
    const bool is_subcooled = reach.coldest_key != "fluid.saturation_temperature";
    return Advice{is_subcooled ? reach.coldest_key : "fluid.specific_heat",
                  fmt::format("sound in the liquid at {:.3g} Tc is too fast for the lattice, at {:.2f} cells a step, "
                              "which is likely to diverge: {}raise fluid.specific_heat{}",
                              coldest, std::sqrt(reach.adiabatic_sound), is_subcooled ? "cool it less, or " : "",
                              soften)};
  }
  const Case::Model& model = description.model;
  const char* given = model.time_correction.value_or(0) > 0 ? "model.time_correction"
                                                            : (model.rates.bulk ? "model.rates.bulk" : nullptr);
  return Advice{given != nullptr ? given : "fluid.viscosity",
                fmt::format("sound grows by itself in the liquid at {:.3g} Tc, so the run is likely to diverge: "
                            "{}bring the viscosity nearer 0.1, or raise fluid.specific_heat{}",
                            coldest, given != nullptr ? "use \"auto\", or " : "", soften)};
}

std::vector<Advice> lattice_advice(const Case& description, const LatticeProperties& p) {
  std::vector<Advice> found;
  const Warn warn = [&](const std::string& key, const std::string& text) { found.push_back({key, text}); };
  if (!description.model.frozen_flow) {
    check_interface(description, p, warn);
  }
  check_rates(description, p, warn);
  check_scheme(description, p, warn);
  check_heaters(description, warn);
  check_room(description, p, warn);
  check_seed(description, p, warn);
  return found;
}

} // namespace ebullio::detail
