#include "app/sweep_summary.hpp"

#include "boundary/boundary_kind.hpp"
#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "physics/interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace ebullio::detail {

FinishedRun::FinishedRun(const Path& folder, const Case& description, std::optional<double> first_step)
    : folder_(folder), description_(description), report_(Json::parse(read_whole(folder / "run.json"))),
      series_(table("series.csv")) {
  const auto& steps = series_["step"];
  const auto last_step = report_.at("step").get<double>();
  if (steps.empty() || steps.front() != 0 || steps.back() != last_step) {
    throw bad_input("{}: this table has been changed: its rows must go from step 0 to step {}. Restore it, or remove "
                    "the folder to run this point again",
                    (folder / "series.csv").string(), last_step);
  }
  constexpr double settling_share = 0.4;
  first_step_ = first_step.value_or(settling_share * last_step);
  if (!first_step && description.model.adaptive_step) {
    const auto& times = series_["time"];
    first_step_ =
        interpolate(times.data(), steps.data(), static_cast<int>(times.size()), settling_share * times.back());
  }
  series_.drop_rows_before(first_step_);
}

TableColumns FinishedRun::table(const std::string& name) const {
  TableColumns found(folder_ / name);
  // Earlier releases did not count.
  const std::size_t rows = found["step"].size();
  if (const std::size_t written = report_.value("rows", Json::object()).value(name, rows); written != rows) {
    throw bad_input("{}: this table has been changed: it has {} rows, and the run wrote {}. Restore it, or remove the "
                    "folder to run this point again",
                    (folder_ / name).string(), rows, written);
  }
  return found;
}

// An adaptive step writes its rows at uneven times, so these are read off at even ones.
std::vector<double> FinishedRun::samples(const std::string& column) const {
  const auto& values = series_[column];
  if (!description_.model.adaptive_step || values.size() < 2) {
    return values;
  }
  const auto& times = series_["time"];
  std::vector<double> even;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double time =
        times[0] + (times.back() - times[0]) * static_cast<double>(i) / static_cast<double>(values.size() - 1);
    even.push_back(interpolate(times.data(), values.data(), static_cast<int>(values.size()), time));
  }
  return even;
}

// The walls and solids in the fluid that heat it; if none does, those that cool it.
std::vector<std::string> FinishedRun::working_surfaces(double saturation) const {
  const Json surfaces = report_.value("surfaces", Json::object());
  std::set<std::string> open_faces;
  for (int face = 0; face < 2 * description_.dimensions(); ++face) {
    if (!anywhere(description_.boundary[face], &BoundaryKind::wets)) {
      open_faces.insert(face_name(face));
    }
  }
  for (const double sign : {1.0, -1.0}) {
    std::vector<std::string> names;
    for (const auto& [name, surface] : surfaces.items()) {
      if (surface.at("wetted_area") > 0 && open_faces.count(name) == 0 &&
          sign * average_of("heat_flow_" + name).mean > 0 &&
          sign * (average_of("surface_temperature_" + name).mean - saturation) > 1e-9) {
        names.push_back(name);
      }
    }
    if (!names.empty()) {
      return names;
    }
  }
  return {};
}

std::vector<double> of_departures(const TableColumns& bubbles, const std::string& column) {
  const auto& events = bubbles["event"];
  const auto& all = bubbles[column];
  std::vector<double> values;
  for (std::size_t i = 0; i < events.size(); ++i) {
    values.insert(values.end(), events[i] == 1 ? 1 : 0, all[i]);
  }
  return values;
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

std::vector<double> FinishedRun::summarise() const {
  const Json& properties = report_.at("properties");
  const double saturation = properties.value("saturation_temperature", description_.fluid.saturation_temperature);
  const auto heaters = working_surfaces(saturation);
  const auto area_of = [&](const std::string& name) {
    return report_.at("surfaces").at(name).at("area").get<double>();
  };
  double area = 0;
  for (const std::string& name : heaters) {
    area += area_of(name);
  }
  const auto over_heaters = [&](const std::string& quantity, bool is_total, double origin = 0) {
    std::vector<double> combined;
    for (const std::string& name : heaters) {
      const auto values = samples(quantity + name);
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

  TableColumns bubbles = table("bubbles.csv");
  bubbles.drop_rows_before(first_step_);
  const auto diameters = of_departures(bubbles, "diameter");
  const TimeAverage diameter = time_average(diameters);
  const auto departures = static_cast<double>(diameters.size());
  const double superheat = temperature.mean;
  double duration = (report_.at("step").get<double>() - first_step_) * properties.value("time_step", 1.0);
  if (description_.model.adaptive_step) {
    const auto& times = series_["time"];
    duration = times.empty() ? NAN : times.back() - times.front();
  }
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
          rules_of(description_).has_wall_models ? over_heaters("contact_line_", true).mean * area : NAN,
          heaters.empty() ? NAN : (flux.is_steady && temperature.is_steady ? 1.0 : 0.0)};
}

} // namespace ebullio::detail
