#include "app/sweep_summary.hpp"

#include "analysis/time_average.hpp"
#include "app/report.hpp"
#include "physics/interpolation.hpp"

#include <algorithm>
#include <cmath>

namespace ebullio::detail {
namespace {

/// An adaptive step writes its rows at uneven times, so these are read off at even ones.
std::vector<double> samples(TableColumns& series, const std::string& name) {
  const auto& values = series[name];
  const auto& steps = series["time_step"];
  if (std::adjacent_find(steps.begin(), steps.end(), [](double a, double b) { return a < b || a > b; }) ==
      steps.end()) {
    return values;
  }
  const auto& times = series["time"];
  std::vector<double> even;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double time =
        times[0] + (times.back() - times[0]) * static_cast<double>(i) / static_cast<double>(values.size() - 1);
    even.push_back(interpolate(times.data(), values.data(), static_cast<int>(values.size()), time));
  }
  return even;
}

/// The walls and solids in the fluid that heat it; if none does, those that cool it.
std::vector<std::string> working_surfaces(TableColumns& series, const Json& surfaces, double saturation) {
  for (const double sign : {1.0, -1.0}) {
    std::vector<std::string> names;
    for (const auto& [name, surface] : surfaces.items()) {
      if (surface.at("wetted_area") > 0 && sign * time_average(samples(series, "heat_flow_" + name)).mean > 0 &&
          sign * (time_average(samples(series, "surface_temperature_" + name)).mean - saturation) > 1e-9) {
        names.push_back(name);
      }
    }
    if (!names.empty()) {
      return names;
    }
  }
  return {};
}

} // namespace

std::vector<double> of_departures(TableColumns bubbles, const std::string& column) {
  std::vector<double> values;
  for (std::size_t i = 0; i < bubbles["event"].size(); ++i) {
    values.insert(values.end(), bubbles["event"][i] == 1 ? 1 : 0, bubbles[column].at(i));
  }
  return values;
}

double first_averaged_step(const Path& folder, const Case& description) {
  constexpr double settling_share = 0.4;
  if (!description.model.adaptive_step) {
    return settling_share * static_cast<double>(description.run.steps);
  }
  TableColumns series = read_table(folder / "series.csv");
  const auto& times = series["time"];
  return interpolate(times.data(), series["step"].data(), static_cast<int>(times.size()),
                     settling_share * times.back());
}

TimeAverage average_of(const Path& folder, const std::string& column, double first_step) {
  TableColumns series = read_table(folder / "series.csv", first_step);
  return time_average(samples(series, column));
}

std::vector<std::string> summary_columns() {
  return {"heat_flux",           "heat_flux_std",
          "superheat",           "superheat_std",
          "dry_fraction",        "dry_fraction_std",
          "departure_diameter",  "departure_diameter_std",
          "departure_frequency", "departures",
          "superheat_lattice",   "heater_area",
          "heat_flux_error",     "superheat_error",
          "dry_fraction_error",  "heat_transfer_coefficient",
          "contact_line",        "steady"};
}

std::vector<double> summarise(const Path& folder, const Case& description, double first_step) {
  const Json report = Json::parse(read_whole(folder / "run.json"));
  const Json& properties = report.at("properties");
  const double saturation = properties.value("saturation_temperature", description.fluid.saturation_temperature);
  TableColumns series = read_table(folder / "series.csv", first_step);
  const auto heaters = working_surfaces(series, report.at("surfaces"), saturation);
  const auto area_of = [&](const std::string& name) { return report.at("surfaces").at(name).at("area").get<double>(); };
  double area = 0;
  for (const std::string& name : heaters) {
    area += area_of(name);
  }
  const auto over_heaters = [&](const std::string& quantity, bool is_total, double origin = 0) {
    std::vector<double> combined;
    for (const std::string& name : heaters) {
      const auto values = samples(series, quantity + name);
      combined.resize(values.size());
      for (std::size_t i = 0; i < values.size(); ++i) {
        combined[i] += (values[i] - origin) * (is_total ? 1 : area_of(name)) / area;
      }
    }
    return time_average(combined);
  };
  const TimeAverage flux = over_heaters("heat_flow_", true);
  const TimeAverage temperature = over_heaters("surface_temperature_", false, saturation);
  const TimeAverage dry = over_heaters("dry_fraction_", false);

  const auto diameters = of_departures(read_table(folder / "bubbles.csv", first_step), "diameter");
  const TimeAverage diameter = time_average(diameters);
  const auto departures = static_cast<double>(diameters.size());
  const double superheat = temperature.mean;
  const auto& times = series["time"];
  const double duration = description.model.adaptive_step ? (times.empty() ? NAN : times.back() - times.front())
                                                          : (static_cast<double>(description.run.steps) - first_step) *
                                                                properties.value("time_step", 1.0);
  return {flux.mean,
          flux.scatter,
          superheat,
          temperature.scatter,
          dry.mean,
          dry.scatter,
          diameter.mean,
          diameter.scatter,
          departures / duration,
          departures,
          superheat * properties.value("critical_temperature", 1.0),
          area,
          flux.error,
          temperature.error,
          dry.error,
          flux.mean / (superheat * properties.value("critical_temperature", 1.0)),
          over_heaters("contact_line_", true).mean * area,
          heaters.empty() ? NAN : (flux.is_steady && temperature.is_steady ? 1.0 : 0.0)};
}

} // namespace ebullio::detail
