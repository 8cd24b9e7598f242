#include "analysis/bubbles.hpp"

#include "analysis/vapor_regions.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ebullio::detail {
namespace {

BubbleEvent describe_bubble(const VaporRegion& region, const Geometry& geometry) {
  const Partition& partition = geometry.partition;
  const bool is_turned = geometry.metric.is_axisymmetric();
  BubbleEvent event{};
  double volume = region.volume(geometry) * (is_turned ? 2 * pi / geometry.metric.inverse_rim : 1);
  for (int axis = 0; axis < partition.dims(); ++axis) {
    const std::int64_t size = partition.domain().size(axis);
    const std::int64_t period = 2 * size * region.cells;
    const std::int64_t twice_sum = ((2 * region.position_sum[axis] + region.cells) % period + period) % period;
    event.centre[axis] = static_cast<double>(twice_sum) / static_cast<double>(2 * region.cells);
    // A bubble on a symmetry face is reported whole.
    if (const std::int64_t faces = region.mirrors >> (2 * axis) & 3; faces == 1 || faces == 2) {
      volume *= is_turned && axis == 0 ? 1 : 2;
      event.centre[axis] = faces == 1 ? 0 : static_cast<double>(size);
    }
  }
  event.diameter = geometry.curvatures() == 1 ? std::sqrt(4 * volume / pi) : std::cbrt(6 * volume / pi);
  return event;
}

} // namespace

BubbleTracker::BubbleTracker(Solver& solver) : solver_(solver), vapor_(solver) {}

std::vector<BubbleEvent> BubbleTracker::track() {
  std::vector<BubbleEvent> events;
  for (const VaporRegion& region : find_vapor_regions(solver_, vapor_)) {
    BubbleEvent event = describe_bubble(region, solver_.geometry());
    event.is_departure = region.wall_contacts == 0 && region.once_attached > region.once_free &&
                         event.diameter >= thresholds::smallest_departure;
    if (solver_.steps() > 0 && (event.is_departure || region.once_attached + region.once_free == 0)) {
      events.push_back(event);
    }
  }
  std::sort(events.begin(), events.end(), [](const BubbleEvent& a, const BubbleEvent& b) {
    return std::tie(a.is_departure, a.centre, a.diameter) < std::tie(b.is_departure, b.centre, b.diameter);
  });
  std::vector<std::int64_t> flat;
  for (const auto& [is_departure, diameter, centre] : std::exchange(events, {})) {
    flat.insert(flat.end(),
                {is_departure ? 1 : 0, bits_of(diameter), bits_of(centre[0]), bits_of(centre[1]), bits_of(centre[2])});
  }
  flat = solver_.partition().ranks.gather_all(flat);
  for (std::size_t i = 0; i < flat.size(); i += 5) {
    events.push_back({flat[i] == 1,
                      from_bits(flat[i + 1]),
                      {from_bits(flat[i + 2]), from_bits(flat[i + 3]), from_bits(flat[i + 4])}});
  }
  return events;
}

} // namespace ebullio::detail
