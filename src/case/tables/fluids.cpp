#include "case/tables/fluids.hpp"

#include "case/bad_input.hpp"
#include "case/problems.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

namespace ebullio::detail {
namespace {

/// Cold water shrinks as it warms, and the interpolation takes logarithms.
constexpr double expansion_shift = 1e-4;

/// In the order of the table's columns.
std::array<double*, 13> columns_of(SaturatedState& s) {
  return {&s.pressure,
          &s.temperature,
          &s.density.liquid,
          &s.density.vapor,
          &s.viscosity.liquid,
          &s.viscosity.vapor,
          &s.conductivity.liquid,
          &s.conductivity.vapor,
          &s.specific_heat.liquid,
          &s.specific_heat.vapor,
          &s.latent_heat,
          &s.tension,
          &s.thermal_expansion};
}

std::vector<BuiltInFluid> read_tables() {
  std::istringstream lines(
#include "fluid_tables.inc" // made by CMake from fluid_tables.csv
  );
  std::vector<BuiltInFluid> fluids;
  for (std::string line; std::getline(lines, line);) {
    const char* end = line.data() + line.size();
    if (std::isdigit(static_cast<unsigned char>(line[0])) != 0) {
      const char* next = line.data();
      for (double* value : columns_of(fluids.back().states.emplace_back())) {
        next = std::from_chars(next, end, *value).ptr + 1;
      }
    } else if (line[0] != '#') {
      BuiltInFluid& fluid = fluids.emplace_back();
      fluid.name = line.substr(0, line.find(','));
      std::from_chars(line.data() + fluid.name.size() + 1, end, fluid.critical_pressure);
    }
  }
  // CoolProp lacks this one. The figures are those that E. Fogliatto's thesis tabulates, and the expansion is
  // that of 3M's data sheet.
  fluids.push_back({"FC-72",
                    0,
                    {{atmosphere,
                      329.75,
                      {1620, 13.4},
                      {454e-6, 12.0e-6},
                      {0.0522, 0.0129},
                      {1098, 894},
                      84500,
                      0.00827,
                      0.00156}}});
  return fluids;
}

std::string bare_name(const std::string& name) {
  std::string bare;
  for (const unsigned char letter : name) {
    bare.append(std::isalnum(letter) != 0 ? 1 : 0, static_cast<char>(std::tolower(letter)));
  }
  const std::map<std::string, std::string> others{{"h2o", "water"}, {"carbondioxide", "co2"}, {"pentane", "npentane"}};
  return others.count(bare) > 0 ? others.at(bare) : bare;
}

} // namespace

const std::vector<BuiltInFluid>& built_in_fluids() {
  static const std::vector<BuiltInFluid> fluids = read_tables();
  return fluids;
}

const BuiltInFluid& find_fluid(const std::string& name) {
  std::map<std::string, std::string> names;
  std::vector<std::string> bare;
  for (const BuiltInFluid& fluid : built_in_fluids()) {
    if (bare.emplace_back(bare_name(fluid.name)) == bare_name(name)) {
      return fluid;
    }
    names[bare.back()] = fluid.name;
  }
  const auto near = near_word(bare_name(name), bare);
  throw bad_input(R"(there is no built-in fluid "{}"{} `ebullio fluids` lists them)", printable(name),
                  near ? fmt::format(R"(; did you mean "{}"?)", names.at(*near))
                       : ": give its properties, or another name.");
}

SaturatedState BuiltInFluid::at(double pressure) const {
  const auto refuse = [&](const std::string& cause) { throw bad_input("{:.6g} Pa {}", pressure, cause); };
  if (states.size() == 1) {
    if (std::abs(pressure / states[0].pressure - 1) > 1e-3) {
      refuse(fmt::format(
          R"(is not "1 atm", the one pressure at which {} is built in: for another, give all its properties in place of its name)",
          name));
    }
    return states[0];
  }
  if (pressure >= critical_pressure) {
    refuse(fmt::format("is past the critical pressure of {}, {:.6g} Pa, where liquid and vapor become one", name,
                       critical_pressure));
  }
  if (pressure > states.back().pressure) {
    refuse(fmt::format("is too near the critical pressure of {}: its table ends at {:.6g} Pa", name,
                       states.back().pressure));
  }
  if (!(pressure >= states.front().pressure)) {
    refuse(fmt::format(
        R"(is below the table of {}, which begins at {:.6g} Pa, near its triple point. A bare number is in pascals: write "1 bar" for bars)",
        name, states.front().pressure));
  }
  // Lagrange's cubic through the logarithms. In this variable they are nearly straight at both ends of the range.
  const auto variable = [&](double p) { return std::log(p / (critical_pressure - p)); };
  const auto above = std::partition_point(states.begin(), states.end(),
                                          [&](const SaturatedState& s) { return s.pressure <= pressure; });
  const auto first =
      std::clamp(above - std::min<std::ptrdiff_t>(2, above - states.begin()), states.begin(), states.end() - 4);
  SaturatedState found;
  const auto sums = columns_of(found);
  for (auto knot = first; knot != first + 4; ++knot) {
    double weight = 1;
    for (auto other = first; other != first + 4; ++other) {
      weight *= other == knot ? 1
                              : (variable(pressure) - variable(other->pressure)) /
                                    (variable(knot->pressure) - variable(other->pressure));
    }
    SaturatedState copy = *knot;
    copy.thermal_expansion += expansion_shift;
    for (std::size_t i = 0; i < sums.size(); ++i) {
      *sums[i] += weight * std::log(*columns_of(copy)[i]);
    }
  }
  for (double* value : sums) {
    *value = std::exp(*value);
  }
  found.pressure = pressure;
  found.thermal_expansion -= expansion_shift;
  return found;
}

double BuiltInFluid::pressure_at(double temperature) const {
  double low = states.front().pressure;
  double high = states.back().pressure;
  if (states.size() > 1 && !(temperature >= states.front().temperature && temperature <= states.back().temperature)) {
    throw bad_input("{:g} K is outside the table of {}, which runs from {:g} to {:g} K", temperature, name,
                    states.front().temperature, states.back().temperature);
  }
  for (int halvings = 0; halvings < 60 && low < high; ++halvings) {
    const double middle = std::sqrt(low * high);
    (at(middle).temperature < temperature ? low : high) = middle;
  }
  return low;
}

SaturatedState state_of(const Case::RealFluid& fluid) {
  SaturatedState state;
  if (fluid.name) {
    const BuiltInFluid& named = find_fluid(*fluid.name);
    const bool is_by_temperature = fluid.saturation_temperature && !fluid.pressure;
    state = named.at(is_by_temperature ? named.pressure_at(*fluid.saturation_temperature)
                                       : fluid.pressure.value_or(atmosphere));
  }
  const auto overlay = [](PerPhase& value, const Case::RealFluid::Pair& given) {
    value = {given.liquid.value_or(value.liquid), given.vapor.value_or(value.vapor)};
  };
  overlay(state.density, fluid.density);
  overlay(state.viscosity, fluid.dynamic_viscosity);
  overlay(state.conductivity, fluid.conductivity);
  overlay(state.specific_heat, fluid.specific_heat);
  state.pressure = fluid.pressure.value_or(state.pressure);
  state.temperature = fluid.saturation_temperature.value_or(state.temperature);
  state.latent_heat = fluid.latent_heat.value_or(state.latent_heat);
  state.tension = fluid.surface_tension.value_or(state.tension);
  state.thermal_expansion = fluid.thermal_expansion.value_or(state.thermal_expansion);
  return state;
}

} // namespace ebullio::detail
