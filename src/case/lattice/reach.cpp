#include "case/lattice/reach.hpp"

#include "case/reading.hpp"
#include "physics/thresholds.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

/// The least and the greatest of some values, with the key of the least.
struct Range {
  double least, greatest;
  std::string key;

  void add(double low, double high, const std::string& from) {
    key = low < least ? from : key;
    least = std::min(least, low);
    greatest = std::max(greatest, high);
  }
  void add(const std::optional<double>& value, const std::string& from) {
    add(value.value_or(least), value.value_or(greatest), from);
  }
  void add(const std::optional<Timeline>& timeline, double noise, const std::string& from) {
    for (std::size_t i = 0; timeline && i < timeline->values.size(); ++i) {
      add(timeline->values[i] - noise, timeline->values[i] + noise, from);
    }
  }
};

} // namespace

Reach find_reach(const Case& description, const Eos& eos, const FileExtremes& from_file) {
  const double critical = 1 / eos.constants.inverse_critical_temperature;
  const double saturation = description.fluid.saturation_temperature;
  const double saturation_pressure = maxwell(eos, saturation * critical).pressure;
  Range temperatures{saturation, saturation, "fluid.saturation_temperature"};
  Range pressures{saturation_pressure, saturation_pressure, ""};
  Range powers{0, 0, ""};
  const auto speed = [](const Vec3& u) { return std::hypot(u[0], u[1], u[2]); };
  Reach reach;
  reach.fastest_flow = speed(description.initial.velocity);

  const PerPhase initial = description.initial.temperature.value_or(saturation);
  temperatures.add(std::min(initial.liquid, initial.vapor), std::max(initial.liquid, initial.vapor),
                   "initial.temperature");
  temperatures.add(from_file.coldest, "initial.file");
  temperatures.add(from_file.hottest, "initial.file");
  for (std::size_t i = 0; i < description.initial.regions.size(); ++i) {
    temperatures.add(description.initial.regions[i].temperature, element_key("initial.region", i) + ".temperature");
  }
  for_each_surface(description, [&](const Surface& surface, const Noise& noise, const std::string& key) {
    temperatures.add(surface.temperature, noise.temperature, key + ".temperature");
    powers.add(surface.heat_flux, noise.heat_flux, key + ".heat_flux");
    pressures.add(surface.pressure, key + ".pressure");
    reach.fastest_flow = std::max(reach.fastest_flow, speed(surface.velocity.value_or(Vec3{})));
  });
  for (std::size_t i = 0; i < description.solids.size(); ++i) {
    temperatures.add(description.solids[i].initial_temperature, element_key("solid", i) + ".initial_temperature");
    powers.add(description.solids[i].heat_source, 0, element_key("solid", i) + ".heat_source");
  }

  reach.coldest = temperatures.least * critical;
  reach.hottest = temperatures.greatest * critical;
  // Under a lower pressure the liquid cools itself by evaporating. Nothing in the case bounds what a set power does.
  if (pressures.least < saturation_pressure) {
    temperatures.add(boiling_point(eos, pressures.least) / critical, pressures.key);
  }
  const double lowest_pressure = maxwell(eos, temperatures.least * critical).pressure;
  if (powers.least < 0) {
    temperatures.add(saturation - thresholds::assumed_subcooling, powers.key);
  }
  if (powers.greatest > 0) {
    temperatures.add(thresholds::dry_heater_temperature, "");
  }
  reach.coldest_liquid = temperatures.least * critical;
  reach.coldest_key = temperatures.key;
  reach.hottest_vapor = temperatures.greatest * critical;
  reach.thinnest_vapor = density_at(eos, reach.hottest_vapor, lowest_pressure, false);
  reach.thinnest_vapor = std::min(reach.thinnest_vapor, from_file.thinnest.value_or(reach.thinnest_vapor));

  // Sound is fastest in the coldest liquid, under the highest pressure.
  const double densest = density_at(eos, reach.coldest_liquid, pressures.greatest, true);
  reach.densest_liquid = densest;
  reach.isothermal_sound = sound_speed_squared(eos, densest, reach.coldest_liquid);
  reach.adiabatic_sound = reach.isothermal_sound * (1 + specific_heat_gap(eos, densest, reach.coldest_liquid) /
                                                            description.fluid.specific_heat.liquid);
  return reach;
}

} // namespace ebullio::detail
