#include "ebullio/solver/ghost_plan.hpp"

#include "ebullio/solver/link_rules.hpp"

#include <algorithm>
#include <set>

namespace ebullio::detail {

PackedSites::PackedSites(std::vector<Site> sites, int lanes) {
  std::sort(sites.begin(), sites.end(), [](const Site& a, const Site& b) { return a.target < b.target; });
  const auto differ = [](const Site& a, const Site& b) {
    return b.base != a.base + 1 || b.target != a.target + 1 || b.echo != a.echo + 1 || b.means != a.means ||
           b.slopes != a.slopes || b.lean != a.lean || b.goal != a.goal ||
           b.resistance != (a.resistance == 0 ? 0 : a.resistance + 1);
  };
  for (auto site = sites.begin(); site != sites.end();) {
    const bool whole =
        lanes > 1 && sites.end() - site >= lanes && std::adjacent_find(site, site + lanes, differ) == site + lanes;
    (whole ? packs : singles).push_back(*site);
    site += whole ? lanes : 1;
  }
}

GhostPlan::GhostPlan(const Geometry& geometry, const StateLayout& layout) : geometry_(geometry), layout_(layout) {
  const int dims = geometry.partition.dims();
  const Box& block = geometry.partition.block;
  const auto is_read = [&](const Index3& place) {
    for (int direction = 1; direction < direction_count(dims); ++direction) {
      if (const Index3 cell = place + lattice_step(dims, direction);
          block.contains(cell) && geometry.solid_at(cell) < 0) {
        return true;
      }
    }
    return false;
  };
  for_each_around(block.grown(dims, 1), geometry.has_solids() ? Box{} : block, [&](const Index3& place) {
    const bool fluid = geometry.is_fluid(place);
    if ((fluid && block.contains(place)) || !is_read(place)) {
      return;
    }
    const Resolved beyond = geometry.resolve(place);
    if (!fluid) {
      add_wall(place, beyond);
      return;
    }
    if (beyond.flow == Flow::open) {
      return; // it is added with its links
    }
    if (is_wrapped(block, layout.row, place, beyond.cell)) {
      return;
    }
    const int psi = layout.slots.psi;
    for (const std::int64_t target : std::set{layout.address(place, psi), layout.echo(place, psi)}) {
      psi_requests.push_back({beyond.cell, psi});
      psi_targets.push_back(target);
    }
    if (!block.contains(beyond.cell)) {
      late_places.push_back(place);
    }
  });
}

void GhostPlan::add_wall(const Index3& place, const Resolved& beyond) {
  const Covering covering = beyond.blocked() ? geometry_.covering_beyond(beyond)
                                             : geometry_.solid_covering(geometry_.solid_at(place), beyond.cell);
  // The edge between two walls has no direction along them both.
  const bool on_edge = beyond.blocked() && !geometry_.is_fluid(place + beyond.inward());
  const Stencil stencil =
      wetting_stencil(geometry_, place, covering.contact_angle != 90 && covering.flow == Flow::wall && !on_edge);
  const double lean = stencil.depth * std::tan((90 - covering.contact_angle) * pi / 180);
  add_site(place, stencil, {0, 0, 0, 0, 0, 0, lean, covering.inlet_density}, &SiteLists::walls);
}

void GhostPlan::add_outlet(const Index3& place, std::int64_t resistance) {
  const double pressure = geometry_.covering_beyond(geometry_.resolve(place)).pressure;
  add_site(place, outlet_stencil(geometry_, place), {0, 0, 0, 0, 0, 0, 0, pressure, resistance}, &SiteLists::outlets);
}

std::int64_t GhostPlan::import(const Index3& cell) {
  const auto [place, is_new] = import_places_.emplace(cell, static_cast<std::int64_t>(imports.size()));
  if (is_new) {
    imports.insert(imports.end(), {{cell, layout_.slots.density}, {cell, layout_.slots.temperature}});
  }
  return place->second;
}

void GhostPlan::add_site(const Index3& place, const Stencil& stencil, Site site, std::vector<Site> SiteLists::*list) {
  std::vector<std::pair<Index3, Array<double, 3>>> weighted;
  for (const auto& [offset, weights] : stencil.taps) {
    if (weights.mean != 0) {
      weighted.push_back({geometry_.resolve(place + offset).cell, {{weights.mean, 0, 0}}});
    }
  }
  const auto means = static_cast<int>(weighted.size());
  for (const auto& [offset, weights] : stencil.taps) {
    const Vec3& slope = weights.slope;
    if (std::abs(slope[0]) + std::abs(slope[1]) + std::abs(slope[2]) > 1e-12) {
      weighted.push_back({geometry_.resolve(place + offset).cell, {{slope[0], slope[1], slope[2]}}});
    }
  }
  // A late site imports its local cells too: by then the sweep may have overwritten them.
  const bool late = std::any_of(weighted.begin(), weighted.end(),
                                [&](const auto& tap) { return !geometry_.partition.block.contains(tap.first); });
  const auto address = [&](const Index3& cell) {
    return late ? import(cell) : layout_.address(cell, layout_.slots.density);
  };
  site.target = layout_.address(place, layout_.slots.psi);
  site.echo = layout_.echo(place, layout_.slots.psi);
  site.base = address(weighted[0].first);
  std::vector<Tap> own;
  std::vector<double> signature;
  for (const auto& [cell, weight] : weighted) {
    own.push_back({address(cell) - site.base, weight});
    signature.insert(signature.end(), {static_cast<double>(own.back().offset), weight[0], weight[1], weight[2]});
  }
  const auto [pattern, is_new] = patterns_.emplace(std::move(signature), static_cast<int>(taps.size()));
  if (is_new) {
    taps.insert(taps.end(), own.begin(), own.end());
  }
  site.means = pattern->second;
  site.slopes = site.means + means;
  site.end = site.means + static_cast<int>(own.size());
  ((late ? imported : local).*list).push_back(site);
  if (late) {
    late_places.push_back(place);
  }
}

} // namespace ebullio::detail
