#include "analysis/site_cycles.hpp"

#include "case/vectors.hpp"

#include <utility>

namespace ebullio::detail {
namespace {

/// Of those that have a bubble.
std::optional<std::size_t> nearest_site(Solver& solver, const BubbleEvent& event) {
  std::optional<std::size_t> nearest;
  double least = thresholds::site_reach * event.diameter;
  for (std::size_t i = 0; i < solver.sites().size(); ++i) {
    if (const double distance = distance_between(solver.description(), solver.sites()[i].position, event.centre);
        solver.site_states()[i].has_bubble && distance < least) {
      nearest = i;
      least = distance;
    }
  }
  return nearest;
}

} // namespace

std::vector<std::string> site_columns() {
  return {"site", "x", "y", "z", "departure_diameter", "growth_time", "waiting_time", "frequency", "time"};
}

std::vector<std::vector<double>> end_site_cycles(Solver& solver, std::vector<BubbleEvent>& events) {
  const Units& units = solver.properties().units;
  std::vector<std::vector<double>> rows;
  for (const BubbleEvent& event : std::exchange(events, {})) {
    const auto nearest = event.is_departure ? nearest_site(solver, event) : std::nullopt;
    if (!nearest) {
      events.push_back(event);
      continue;
    }
    const PlacedSite& site = solver.sites()[*nearest];
    SiteState& state = solver.site_states()[*nearest];
    state.has_bubble = false;
    if (state.fired > state.departed && event.diameter < thresholds::seed_growth * 2 * site.radius) {
      solver.count_lost_seed();
      continue;
    }
    // A bubble that grows from what the last one left behind has not waited.
    const double began = std::max(state.fired, state.departed);
    const double growth = time_of(solver.time() - began, units);
    const double waiting = state.departed == SiteState::never ? NAN : time_of(began - state.departed, units);
    const Vec3 at = plus_scaled({}, units.length, site.position);
    rows.push_back({static_cast<double>(*nearest), at[0], at[1], at[2], event.diameter * units.length, growth, waiting,
                    1 / (growth + waiting), solver.elapsed()});
    state.departed = solver.time();
    events.push_back(event);
  }
  return rows;
}

} // namespace ebullio::detail
