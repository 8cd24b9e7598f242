#include "analysis/bubbles.hpp"

#include "analysis/vapor_regions.hpp"

#include <algorithm>
#include <tuple>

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

bool BubbleTracker::was_free_vapor_near(const Vec3& point) const {
  const Partition& partition = solver_.partition();
  const Index3 middle{static_cast<int>(point[0]), static_cast<int>(point[1]), static_cast<int>(point[2])};
  std::vector<Index3> cells;
  for_each_in(Box{middle, middle + Index3{1, 1, 1}}.grown(partition.dims(), thresholds::wisp_travel),
              [&](const Index3& place) {
                const Index3 cell = solver_.geometry().resolve(place).cell;
                cells.insert(cells.end(), partition.block.contains(cell) ? 1 : 0, cell);
              });
  const auto history = vapor_.history_at(cells);
  return partition.ranks.maximum(static_cast<double>(std::count(history.begin(), history.end(), int{was_free}))) > 0;
}

std::vector<BubbleEvent> BubbleTracker::track() {
  enum Origin : std::uint8_t { on_wall, in_bulk, departed };
  std::vector<std::uint8_t> fates;
  std::vector<std::int64_t> flat;
  for (const VaporRegion& region : find_vapor_regions(solver_, vapor_, fates)) {
    const BubbleEvent event = describe_bubble(region, solver_.geometry());
    const bool is_free = region.wall_contacts == 0;
    const bool departs =
        is_free && region.once_attached > region.once_free && event.diameter >= thresholds::smallest_departure;
    if (solver_.steps() > 0 && (departs || region.once_attached + region.once_free == 0)) {
      flat.insert(flat.end(), {departs ? departed : (is_free ? in_bulk : on_wall), bits_of(event.diameter),
                               bits_of(event.centre[0]), bits_of(event.centre[1]), bits_of(event.centre[2])});
    }
  }
  flat = solver_.partition().ranks.gather_all(flat);
  std::vector<BubbleEvent> events;
  for (std::size_t i = 0; i < flat.size(); i += 5) {
    const Vec3 centre{from_bits(flat[i + 2]), from_bits(flat[i + 3]), from_bits(flat[i + 4])};
    if (flat[i] != in_bulk || !was_free_vapor_near(centre)) {
      events.push_back({flat[i] == departed, from_bits(flat[i + 1]), centre});
    }
  }
  vapor_.remember(fates);
  std::sort(events.begin(), events.end(), [](const BubbleEvent& a, const BubbleEvent& b) {
    return std::tie(a.is_departure, a.centre, a.diameter) < std::tie(b.is_departure, b.centre, b.diameter);
  });
  return events;
}

} // namespace ebullio::detail
