#include "case/tables/fluids.hpp"

#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/report.hpp"
#include "case/bad_input.hpp"
#include "case/file/quantities.hpp"

namespace ebullio::detail {
namespace {

void list_fluids(bool json) {
  Json list = Json::array();
  for (const BuiltInFluid& fluid : built_in_fluids()) {
    const SaturatedState& low = fluid.states.front();
    const SaturatedState& high = fluid.states.back();
    list.push_back({{"name", fluid.name},
                    {"pressure", {low.pressure, high.pressure}},
                    {"saturation_temperature", {low.temperature, high.temperature}}});
    if (!json) {
      say(fluid.states.size() == 1 ? fmt::format("{:<14}at 1 atm, {:g} K", fluid.name, low.temperature)
                                   : fmt::format("{:<14}{:.3g} to {:.3g} Pa, {:.1f} to {:.1f} K", fluid.name,
                                                 low.pressure, high.pressure, low.temperature, high.temperature));
    }
  }
  if (json) {
    say(json_text(list));
  }
}

} // namespace

void fluids_command(const FluidsOptions& options) {
  if (options.name.empty()) {
    list_fluids(options.json);
    return;
  }
  const BuiltInFluid& fluid = find_fluid(options.name);
  SaturatedState state;
  try {
    state = fluid.at(parse_quantity(options.pressure, dimensions::pressure));
  } catch (const Error& error) {
    throw bad_input(std::string("--pressure: ") + error.what());
  }
  // The names are the keys of a case.
  Json json{{"name", fluid.name}};
  std::string text = fluid.name + " at saturation";
  const auto add = [&](const char* key, double value, const Dimension& dimension) {
    json[key] = value;
    text += fmt::format("\n  {:<24}{:.6g} {}", key, value, dimension.unit);
  };
  const auto add_pair = [&](const char* key, const PerPhase& value, const Dimension& dimension) {
    json[key] = {{"liquid", value.liquid}, {"vapor", value.vapor}};
    text += fmt::format("\n  {:<24}liquid {:.5g}, vapor {:.5g} {}", key, value.liquid, value.vapor, dimension.unit);
  };
  add("pressure", state.pressure, dimensions::pressure);
  add("saturation_temperature", state.temperature, dimensions::temperature);
  add_pair("density", state.density, dimensions::density);
  add_pair("dynamic_viscosity", state.viscosity, dimensions::viscosity);
  add_pair("conductivity", state.conductivity, dimensions::conductivity);
  add_pair("specific_heat", state.specific_heat, dimensions::specific_heat);
  add("latent_heat", state.latent_heat, dimensions::latent_heat);
  add("surface_tension", state.tension, dimensions::tension);
  add("thermal_expansion", state.thermal_expansion, dimensions::expansion);
  say(options.json ? json_text(json) : text);
}

} // namespace ebullio::detail
