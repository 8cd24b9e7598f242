#include "solver/domain/sites.hpp"

#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/vectors.hpp"
#include "platform/hash.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

/// A side of a cell by its number in the domain, after the score by which it is chosen.
using Candidate = std::pair<std::int64_t, std::int64_t>;

class Placer {
public:
  Placer(const Geometry& geometry, const std::vector<Contact>& contacts, int surface)
      : partition_(geometry.partition), surface_(surface) {
    for (const Contact& contact : contacts) {
      if (contact.surface == surface && is_wetted(geometry, contact)) {
        sides_.push_back(&contact);
      }
    }
  }

  [[nodiscard]] PlacedSite place(const Site& site, const std::string& key) const {
    constexpr double reach = 2;
    std::vector<Candidate> near;
    // The sides are in the order of their cells, so those within reach are found by bisection.
    const Box& block = partition_.block;
    Box around = block;
    for (int axis = 0; axis < partition_.dims(); ++axis) {
      const auto within = [&](double at) {
        return static_cast<int>(std::clamp<double>(at, block.low[axis], block.high[axis]));
      };
      around.low[axis] = within(site.position[axis] - reach - 1);
      around.high[axis] = within(site.position[axis] + reach + 2);
    }
    for_each_in(around, [&](const Index3& cell) {
      auto side = std::partition_point(sides_.begin(), sides_.end(), [&](const Contact* other) {
        return block.index(other->cell) < block.index(cell);
      });
      for (; side != sides_.end() && (*side)->cell == cell; ++side) {
        const double distance = length(difference(middle_of(**side, partition_.dims()), site.position));
        if (distance <= reach) {
          near.emplace_back(std::llround(1e6 * distance), number_of(**side));
        }
      }
    });
    const auto nearest = least(near, 1);
    if (nearest.empty()) {
      throw bad_input(
          "{}.position: there is no fluid on this surface within {} cells of it: move the site onto the surface", key,
          reach);
    }
    PlacedSite placed = at(nearest[0].second, site, site.superheat);
    // It may lie between cells, as on a mirror, but not off the surface.
    for (int axis = 0; axis < partition_.dims(); ++axis) {
      const double middle = placed.position[axis];
      placed.position[axis] =
          axis == placed.axis ? middle : std::clamp(site.position[axis], middle - 0.5, middle + 0.5);
    }
    return placed;
  }

  /// Every side draws a lot, and the lowest win. A greater density then keeps the sites of a smaller one.
  void scatter(const ScatteredSites& sites, const std::string& key, std::vector<PlacedSite>& placed) const {
    std::vector<std::int64_t> area{static_cast<std::int64_t>(sides_.size())};
    partition_.ranks.sum(area);
    // In 2D the sites are as far apart along the line as they would be on the surface.
    const auto expected = [&](double density) {
      return static_cast<double>(area[0]) * (partition_.dims() == 2 ? std::sqrt(density) : density);
    };
    const auto& curve = sites.density_curve;
    const std::int64_t count = std::llround(expected(curve ? curve->values.back() : sites.density));
    if (count > limits::sites) {
      throw bad_input("{}.density: this makes {} sites, and the limit is {}", key, count, limits::sites);
    }
    std::vector<Candidate> lots;
    lots.reserve(sides_.size());
    for (const Contact* side : sides_) {
      lots.emplace_back(scramble(scramble(sites.seed) + number_of(*side)) >> 1U, number_of(*side));
    }
    double active = 0.5;
    for (const auto& [lot, number] : least(lots, count)) {
      const double share = static_cast<double>(scramble(lot) >> 11U) * 0x1p-53;
      double superheat = sites.superheat.least + share * (sites.superheat.most - sites.superheat.least);
      if (curve) {
        // The sites wake in the order of their lots, each where the curve's count rounds up to it.
        const double density = std::pow(active++ / static_cast<double>(area[0]), partition_.dims() == 2 ? 2 : 1);
        superheat = interpolate(curve->values.data(), curve->superheats.data(), static_cast<int>(curve->values.size()),
                                density);
      }
      placed.push_back(at(number, sites, superheat));
    }
  }

private:
  [[nodiscard]] std::int64_t number_of(const Contact& side) const { return side_number(partition_.domain(), side); }

  [[nodiscard]] PlacedSite at(std::int64_t number, const Seed& seed, double superheat) const {
    const Contact side{partition_.domain().cell(number / 6), static_cast<int>(number % 6 / 2),
                       number % 2 == 1 ? 1 : -1};
    return {
        surface_, middle_of(side, partition_.dims()), side.cell, side.axis, side.side, superheat, seed.radius.value(),
        seed.wait};
  }

  /// Of all ranks.
  [[nodiscard]] std::vector<Candidate> least(std::vector<Candidate> list, std::size_t count) const {
    const auto keep_least = [&] {
      std::sort(list.begin(), list.end());
      list.resize(std::min(list.size(), count));
    };
    keep_least();
    std::vector<std::int64_t> flat;
    for (const auto& [score, number] : std::exchange(list, {})) {
      flat.insert(flat.end(), {score, number});
    }
    flat = partition_.ranks.gather_all(flat);
    for (std::size_t i = 0; i < flat.size(); i += 2) {
      list.emplace_back(flat[i], flat[i + 1]);
    }
    keep_least();
    return list;
  }

  const Partition& partition_;
  int surface_;
  std::vector<const Contact*> sides_;
};

} // namespace

bool is_wetted(const Geometry& geometry, const Contact& contact) {
  return contact.surface >= 0 && geometry.solid_at(contact.cell) < 0 &&
         (!contact.on_face || geometry.resolve(shifted(contact.cell, contact.axis, contact.side)).kind().wets());
}

double distance_between(const Case& description, const Vec3& a, const Vec3& b) {
  Vec3 gap{};
  for (std::size_t axis = 0; axis < description.domain.cells.size(); ++axis) {
    const auto period = static_cast<double>(description.domain.cells[axis]);
    gap[axis] =
        kind_of(description.boundary[2 * axis]).wraps() ? std::remainder(a[axis] - b[axis], period) : a[axis] - b[axis];
  }
  return length(gap);
}

SurfaceCondition surface_at(const Geometry& geometry, const Contact& contact) {
  const Index3 place = shifted(contact.cell, contact.axis, contact.side);
  return contact.on_face ? geometry.face_condition(contact.surface, contact.cell)
                         : geometry.solid_condition(geometry.solid_at(place), geometry.resolve(place).cell);
}

std::int64_t side_number(const Box& domain, const Contact& contact) {
  return 6 * domain.index(contact.cell) + 2 * std::int64_t{contact.axis} + (contact.side > 0 ? 1 : 0);
}

Vec3 middle_of(const Contact& contact, int dims) {
  Vec3 middle = centre_of(contact.cell, dims);
  middle[contact.axis] += 0.5 * contact.side;
  return middle;
}

std::vector<PlacedSite> place_sites(const Geometry& geometry, const std::vector<Contact>& contacts) {
  std::vector<PlacedSite> placed;
  for_each_owner(geometry.description, [&](const auto& owner, int surface) {
    const Nucleation& nucleation = owner.nucleation;
    if (nucleation.sites.empty() && !nucleation.scattered) {
      return;
    }
    const Placer placer(geometry, contacts, surface);
    for (std::size_t i = 0; i < nucleation.sites.size(); ++i) {
      const Site& first = nucleation.sites[i];
      const auto count = [&](int axis) {
        return axis < geometry.partition.dims() ? static_cast<int>(first.repeat.count[axis]) : 1;
      };
      for_each_in(Box{{}, {count(0), count(1), count(2)}}, [&](const Index3& copy) {
        Site site = first;
        for (int axis = 0; axis < 3; ++axis) {
          site.position[axis] += copy[axis] * first.repeat.spacing[axis];
        }
        placed.push_back(placer.place(site, element_key(surface_key(surface) + ".site", i)));
      });
    }
    if (nucleation.scattered) {
      placer.scatter(*nucleation.scattered, surface_key(surface) + ".sites", placed);
    }
  });
  return placed;
}

} // namespace ebullio::detail
