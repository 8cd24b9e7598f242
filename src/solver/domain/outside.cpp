#include "solver/domain/outside.hpp"

#include "case/vectors.hpp"
#include "solver/domain/sites.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ebullio::detail {
namespace {

bool is_open(const Geometry& geometry, const Contact& contact) {
  return contact.on_face && geometry.solid_at(contact.cell) < 0 &&
         geometry.resolve(shifted(contact.cell, contact.axis, contact.side)).kind().holds_pressure();
}

template <class Visit> void for_each_fluid_cell(const Geometry& geometry, const Visit& visit) {
  for_each_in(geometry.partition.block, [&](const Index3& cell) {
    if (geometry.solid_at(cell) < 0) {
      visit(cell);
    }
  });
}

/// Where the vapor lies, along the main axis of gravity.
struct VaporLayout {
  bool fills_most, lies_on_top;
  bool is_core; ///< unbroken, and touching none of the walls, as beside a falling film
};

VaporLayout find_vapor(const Geometry& geometry, const std::vector<Contact>& contacts, const Outside::Shares& share) {
  const Vec3& gravity = geometry.description.fluid.gravity;
  const auto axis = std::max_element(gravity.begin(), gravity.end(), [](double a, double b) { return a * a < b * b; }) -
                    gravity.begin();
  const int layers = geometry.partition.domain().size(static_cast<int>(axis));
  std::vector<std::int64_t> cells(layers); // in each layer, from the top down
  std::vector<std::int64_t> vapor(layers);
  for_each_fluid_cell(geometry, [&](const Index3& cell) {
    const int layer = gravity[axis] < 0 ? layers - 1 - cell[axis] : cell[axis];
    ++cells[layer];
    vapor[layer] += share(cell) < 0.5 ? 1 : 0;
  });
  enum Side : std::uint8_t { wet, dry };
  std::vector<std::int64_t> sides(2);
  for (const Contact& contact : contacts) {
    if (is_wetted(geometry, contact)) {
      ++sides[share(contact.cell) < 0.5 ? dry : wet];
    }
  }
  for (auto* counts : {&cells, &vapor, &sides}) {
    geometry.partition.ranks.sum(*counts);
  }
  const auto total = [](const auto& counts) { return std::accumulate(counts.begin(), counts.end(), std::int64_t{0}); };
  const auto top =
      std::find_if(cells.begin(), cells.end() - 1, [](std::int64_t count) { return count > 0; }) - cells.begin();
  const bool has_lid = gravity[axis] != 0 && !kind_of(geometry.description.boundary[2 * axis]).wraps();
  return {2 * total(vapor) > total(cells), has_lid && 2 * vapor[top] > cells[top],
          sides[wet] > 0 && sides[dry] == 0 && std::find(vapor.begin(), vapor.end(), 0) == vapor.end()};
}

} // namespace

Outside::Outside(const Geometry& geometry, double surface_level, SurfaceField shares_at_start)
    : level(surface_level), at_start(std::move(shares_at_start)), geometry_(&geometry) {
  const Units& units = geometry.properties.units;
  for (int axis = 0; axis < geometry.partition.dims(); ++axis) {
    up_[axis] = kind_of(geometry.description.boundary[2 * axis]).wraps()
                    ? 0
                    : -geometry.description.fluid.gravity[axis] * units.time / units.speed();
  }
  gravity_ = length(up_);
  for (int axis = 0; axis < 3 && gravity_ > 0; ++axis) {
    up_[axis] /= gravity_;
    (up_[axis] > 0 ? top_ : bottom_) += up_[axis] * geometry.partition.domain().size(axis);
  }
}

// The surface goes where it leaves the least of either phase on the wrong side.
template <class Cells> double Outside::fit_level(const Shares& share, const Cells& for_each_cell) const {
  std::vector<FixedSum> shares(static_cast<std::size_t>(top_ - bottom_) + 1);
  std::vector<FixedSum> cells = shares;
  for_each_cell([&](const Index3& cell) {
    const auto layer = static_cast<std::size_t>(height_of(centre_of(cell, geometry_->partition.dims())) - bottom_);
    shares[layer].add(share(cell));
    cells[layer].add(1);
  });
  geometry_->partition.ranks.sum(shares);
  geometry_->partition.ranks.sum(cells);
  const auto layers = static_cast<int>(cells.size());
  int under = 0;
  double balance = 0;
  double best = 0;
  double all = 0;
  double below = 0;
  for (int layer = 0; layer < layers; ++layer) {
    balance += 2 * shares[layer].value() - cells[layer].value();
    all += cells[layer].value();
    if (balance > best) {
      best = balance;
      under = layer + 1;
      below = all;
    }
  }
  if (below == 0 || below == all) {
    return below == 0 ? all_vapor : all_liquid;
  }
  constexpr int tail = 8; // of the interface, in cells
  double surface = bottom_ + under;
  for (int layer = std::max(under - tail, 0); layer < std::min(under + tail, layers); ++layer) {
    surface += cells[layer].value() > 0 ? shares[layer].value() / cells[layer].value() - (layer < under ? 1 : 0) : 0;
  }
  return surface;
}

double Outside::pool_level(const Geometry& geometry, const Shares& share) {
  return Outside(geometry, all_liquid, {}).fit_level(share, [&](const auto& visit) {
    for_each_fluid_cell(geometry, visit);
  });
}

double Outside::level_of(const Geometry& geometry, const std::vector<Contact>& contacts, const Shares& share) {
  const Case& description = geometry.description;
  if (const auto& given = description.real_fluid.resting_phase) {
    return given == Phase::liquid ? all_liquid : all_vapor;
  }
  if (const auto& given = description.fluid.resting_phase) {
    return given == RestingPhase::vapor ? all_vapor : all_liquid;
  }
  const Outside frame(geometry, all_liquid, {});
  std::vector<Index3> at_upright_faces;
  enum Count : std::uint8_t { in_liquid, in_vapor, upright };
  std::vector<std::int64_t> counts(3);
  for (const Contact& side : contacts) {
    if (is_open(geometry, side)) {
      ++counts[share(side.cell) < 0.5 ? in_vapor : in_liquid];
      at_upright_faces.insert(at_upright_faces.end(), std::abs(frame.up_[side.axis]) < length(frame.up_) ? 1 : 0,
                              side.cell);
    }
  }
  counts[upright] = static_cast<std::int64_t>(at_upright_faces.size());
  geometry.partition.ranks.sum(counts);
  if (counts[in_liquid] + counts[in_vapor] == 0) {
    const VaporLayout vapor = find_vapor(geometry, contacts, share);
    return vapor.fills_most || vapor.lies_on_top || vapor.is_core ? all_vapor : all_liquid;
  }
  if (counts[in_vapor] == 0 && frame.gravity_ > 0 && find_vapor(geometry, contacts, share).lies_on_top) {
    return pool_level(geometry, share); // a closed head of vapor over a pool that is open below
  }
  if (frame.gravity_ == 0 || counts[in_liquid] == 0 || counts[in_vapor] == 0) {
    return counts[in_vapor] > counts[in_liquid] ? all_vapor : all_liquid;
  }
  return counts[upright] == 0 ? pool_level(geometry, share) : frame.fit_level(share, [&](const auto& visit) {
    std::for_each(at_upright_faces.begin(), at_upright_faces.end(), visit);
  });
}

Outside Outside::of_state(const Geometry& geometry, const std::vector<Contact>& contacts, const Shares& share) {
  Outside found(geometry, level_of(geometry, contacts, share), {});
  found.note_start(contacts, share);
  return found;
}

void Outside::note_start(const std::vector<Contact>& contacts, const Shares& share) {
  const Partition& partition = geometry_->partition;
  for (const Contact& side : contacts) {
    if (is_open(*geometry_, side) && share(side.cell) != share_at(middle_of(side, partition.dims()))) {
      at_start[side_number(partition.domain(), side)] = share(side.cell);
    }
  }
  at_start = partition.ranks.gather_all(at_start);
}

double Outside::height_of(const Vec3& point) const { return dot(up_, point); }

double Outside::share_at(const Vec3& point) const { return (1 + std::tanh((level - height_of(point)) / 2)) / 2; }

Outside::Column Outside::column_over(const Index3& place) const {
  const Resolved beyond = geometry_->resolve(place);
  const SurfaceCondition face = geometry_->condition_beyond(beyond);
  const int dims = geometry_->partition.dims();
  const double height = (height_of(centre_of(place, dims)) + height_of(centre_of(beyond.cell, dims))) / 2;
  // A pressure that the case gives is that at the face's highest point, and the fluid's own is that at the domain's.
  const int axis = beyond.face / 2;
  const bool lies_low = (beyond.face % 2 == 0) == (up_[axis] > 0);
  const double from =
      top_ - (face.names_pressure && lies_low ? std::abs(up_[axis]) * geometry_->partition.domain().size(axis) : 0);
  const double surface = face.names_phase ? (face.phase == Phase::liquid ? all_liquid : all_vapor) : level;
  const auto depth_at = [&](double at) {
    return std::max(surface - at, 0.0) + std::log1p(std::exp(-std::abs(surface - at)));
  };
  const double liquid = surface == all_liquid ? from - height : depth_at(height) - depth_at(from);
  return {face.pressure, liquid, from - height - liquid, top_ - height};
}

double Outside::pressure(const Index3& place) const {
  const Column column = column_over(place);
  const double vapor_density = geometry_->properties.phases.vapor_density;
  const double resting_density = resting_phase() == Phase::liquid ? 1 : vapor_density;
  return column.pressure +
         gravity_ * ((column.liquid + vapor_density * column.vapor) - resting_density * column.to_top);
}

std::pair<double, double> Outside::entering(const Contact& side) const {
  const Resolved beyond = geometry_->resolve(shifted(side.cell, side.axis, side.side));
  if (!beyond.kind().passes_mass()) {
    return {0, 1};
  }
  if (const SurfaceCondition face = geometry_->condition_beyond(beyond); face.names_phase || beyond.kind().feeds()) {
    const double share = face.phase == Phase::liquid ? 1 : 0;
    return {share, share};
  }
  const double share = share_at(middle_of(side, geometry_->partition.dims()));
  const auto found = at_start.find(side_number(geometry_->partition.domain(), side));
  return std::minmax({share, found == at_start.end() ? share : found->second});
}

} // namespace ebullio::detail
