#include "solver/plan/ghost_plan.hpp"

#include "case/vectors.hpp"
#include "platform/hash.hpp"
#include "solver/plan/link_rules.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace ebullio::detail {
namespace {

/// Whether the block's fluid reads a place that is not one of its own cells.
bool is_ghost(const Geometry& geometry, const Index3& place) {
  const int dims = geometry.partition.dims();
  const Box& block = geometry.partition.block;
  if (block.contains(place) && (!geometry.is_beside_solid_surface(place) || geometry.is_fluid(place))) {
    return false;
  }
  for (int direction = 1; direction < direction_count(dims); ++direction) {
    if (const Index3 cell = place + lattice_step(dims, direction);
        block.contains(cell) && geometry.solid_at(cell) < 0) {
      return true;
    }
  }
  return false;
}

} // namespace

PackedSites::PackedSites(const std::vector<GhostSite>& listed, int lanes) {
  std::vector<std::reference_wrapper<const GhostSite>> sites(listed.begin(), listed.end());
  std::sort(sites.begin(), sites.end(), [](const GhostSite& a, const GhostSite& b) { return a.target < b.target; });
  const auto differ = [](const GhostSite& a, const GhostSite& b) {
    const auto follows = [](const TapSum& x, const TapSum& y) {
      return y.begin == x.begin && y.end == x.end && (x.begin == x.end || y.base == x.base + 1);
    };
    return !std::equal(std::begin(a.along.items), std::end(a.along.items), std::begin(b.along.items), follows) ||
           b.base != a.base + 1 || b.target != a.target + 1 || b.echo != a.echo + 1 || b.means != a.means ||
           b.slopes != a.slopes || b.lean != a.lean || a.memory >= 0 || b.memory >= 0 || a.following >= 0 ||
           b.following >= 0 || b.prescribed != a.prescribed || b.spreading != a.spreading ||
           !std::equal(std::begin(a.outward.items), std::end(a.outward.items), std::begin(b.outward.items)) ||
           b.resistance != (a.resistance == 0 ? 0 : a.resistance + 1);
  };
  for (auto site = sites.begin(); site != sites.end();) {
    const bool whole =
        lanes > 1 && sites.end() - site >= lanes && std::adjacent_find(site, site + lanes, differ) == site + lanes;
    (whole ? packs : singles).push_back(*site);
    site += whole ? lanes : 1;
  }
}

GhostPlan::GhostPlan(const Geometry& geometry, const StepRules& rules, const StateLayout& layout)
    : geometry_(geometry), rules_(rules), layout_(layout) {
  const Box& block = geometry.partition.block;
  const Box places = block.grown(geometry.partition.dims(), 1);
  const auto ghosts_of = [&](std::int64_t row) {
    std::vector<Ghost> ghosts;
    for_each_around(row_of(places, row), geometry.has_solids() ? Box{} : block, [&](const Index3& place) {
      if (is_ghost(geometry, place)) {
        ghosts.push_back(
            {place, geometry.is_fluid(place) ? std::nullopt : std::optional(survey_wall(geometry, place))});
      }
    });
    return ghosts;
  };
  make_then_use(geometry.threads(), rows_in(places), places.size(0), ghosts_of,
                [&](std::int64_t /*row*/, const std::vector<Ghost>& ghosts) {
                  for (const Ghost& ghost : ghosts) {
                    ghost.wall ? add_wall(ghost.place, *ghost.wall) : add_copy(ghost.place, rules.has_outlets);
                  }
                });
}

void GhostPlan::add_copy(const Index3& place, bool has_outlets) {
  const Box& block = geometry_.partition.block;
  const Resolved beyond = geometry_.resolve(place);
  if (beyond.kind().holds_pressure() && has_outlets) {
    return; // it is added with its links
  }
  if (is_wrapped(block, layout_.row, place, beyond.cell)) {
    return;
  }
  for (int field = 0; field < rules_.state.haloed; ++field) {
    const FieldPlace haloed = FieldPlace::haloed(field);
    for (const std::int64_t target : std::set{layout_.address(place, haloed), layout_.echo(place, haloed)}) {
      halo_requests.push_back({beyond.cell, field});
      halo_targets.push_back(target);
    }
  }
  if (!block.contains(beyond.cell)) {
    late_places.push_back(place);
  }
}

GhostPlan::Wall GhostPlan::survey_wall(const Geometry& geometry, const Index3& place) {
  const Resolved beyond = geometry.resolve(place);
  const SurfaceCondition condition = geometry.wall_condition(place);
  // The edge between two walls has no direction along them both.
  const bool on_edge = beyond.blocked() && !geometry.is_fluid(place + beyond.inward());
  return {condition,
          wetting_stencil(geometry, place,
                          (condition.contact_angle != 90 || condition.hysteresis > 0 || condition.wetting != nullptr) &&
                              kind_of(condition.flow).wets() && !on_edge)};
}

// Stencils that a sample has only once stand for all that it lacks, as in Good and Turing's estimate.
double GhostPlan::estimate_taps(const Geometry& geometry, std::size_t sample_size) {
  std::vector<Index3> places;
  for_each_in(geometry.partition.block,
              [&](const Index3& place) { places.insert(places.end(), is_ghost(geometry, place) ? 1 : 0, place); });
  std::map<std::vector<double>, int> counts;
  const std::size_t taken = std::min(places.size(), sample_size);
  for (std::size_t i = 0; i < taken; ++i) {
    std::swap(places[i], places[i + scramble(i + 1) % (places.size() - i)]);
    std::vector<double> signature;
    for (const auto& [offset, weights] : survey_wall(geometry, places[i]).stencil.taps) {
      const double code = offset[0] + 16 * offset[1] + 256 * offset[2];
      signature.insert(signature.end(), weights.mean != 0 ? 1 : 0, code + weights.mean);
      signature.insert(signature.end(), weights.slope != Vec3{} ? 1 : 0, code + length(weights.slope));
    }
    ++counts[signature];
  }
  double taps = 0;
  for (const auto& [signature, count] : counts) {
    taps += static_cast<double>(signature.size() * (count == 1 ? places.size() : taken)) / static_cast<double>(taken);
  }
  return taps;
}

void GhostPlan::add_wall(const Index3& place, const Wall& wall) {
  const auto& [condition, stencil] = wall;
  GhostSite site;
  site.lean = stencil.depth * std::tan((90 - condition.contact_angle) * pi / 180);
  site.receding_lean = stencil.depth * std::tan((90 - (condition.contact_angle - condition.hysteresis)) * pi / 180);
  if (condition.wetting != nullptr && kind_of(condition.flow).wets()) {
    site.following = static_cast<std::int64_t>(following.size());
    site.depth = stencil.depth;
    following.push_back(place);
  }
  if (condition.hysteresis > 0 || (condition.wetting != nullptr && condition.wetting->receding_angle)) {
    site.memory = static_cast<std::int64_t>(remembering.size());
    remembering.push_back(geometry_.partition.domain().grown(geometry_.partition.dims(), 1).index(place));
  }
  if (kind_of(condition.flow).feeds()) {
    // Of the densities that it will let in, the nearest to the other phase's.
    const Prescribed& density = condition.inflow.density;
    site.prescribed = condition.phase == Phase::liquid ? density.least() : density.greatest();
  }
  add_site(place, stencil, site, &GhostSiteLists::walls);
}

void GhostPlan::add_outlet(const Index3& place, std::int64_t resistance) {
  GhostSite site;
  const Stencil stencil = outlet_stencil(geometry_, place);
  const Outlet outlet = rules_.outlet_at(place);
  site.prescribed = outlet.pressure;
  site.lean = outlet.phase;
  site.spreading = stencil.spreading;
  site.resistance = resistance;
  const Index3 crossed = geometry_.resolve(place).crossed;
  for (int axis = 0; axis < 3; ++axis) {
    site.outward[axis] = crossed[axis] < 0 ? 0 : 2 * (crossed[axis] % 2) - 1;
  }
  add_site(place, stencil, site, &GhostSiteLists::outlets);
}

std::int64_t GhostPlan::import(const CellField& item) {
  const auto [place, is_new] =
      import_places_.emplace(std::pair{item.cell, item.field}, static_cast<std::int64_t>(imports.size()));
  if (is_new) {
    imports.push_back(item);
  }
  if (is_new && item.field == rules_.phase_field) {
    imports.push_back({item.cell, rules_.temperature_field});
  }
  return place->second;
}

template <class Address> TapSum GhostPlan::add_taps(const Stencil::Sum& sum, const Address& address) {
  if (sum.empty()) {
    return {};
  }
  const std::int64_t base = address(sum[0].first);
  std::vector<Tap> own;
  std::vector<double> signature;
  for (const auto& [item, weight] : sum) {
    own.push_back({address(item) - base, {{weight[0], weight[1], weight[2]}}});
    signature.insert(signature.end(), {static_cast<double>(own.back().offset), weight[0], weight[1], weight[2]});
  }
  const auto [pattern, is_new] = patterns_.emplace(std::move(signature), static_cast<int>(taps.size()));
  if (is_new) {
    taps.insert(taps.end(), own.begin(), own.end());
  }
  return {base, pattern->second, pattern->second + static_cast<int>(own.size())};
}

void GhostPlan::add_site(const Index3& place, const Stencil& stencil, GhostSite site,
                         std::vector<GhostSite> GhostSiteLists::*list) {
  Stencil::Sum samples;
  for (const auto& [offset, weights] : stencil.taps) {
    if (weights.mean != 0) {
      samples.push_back({{geometry_.resolve(place + offset).cell, 0}, {weights.mean, 0, 0}});
    }
  }
  const auto means = static_cast<int>(samples.size());
  for (const auto& [offset, weights] : stencil.taps) {
    const Vec3& slope = weights.slope;
    if (std::abs(slope[0]) + std::abs(slope[1]) + std::abs(slope[2]) > 1e-12) {
      samples.push_back({{geometry_.resolve(place + offset).cell, 0}, slope});
    }
  }
  // A late site imports its local cells too: by then the step may have overwritten them.
  bool late = false;
  for (const Stencil::Sum* sum : {&std::as_const(samples), &stencil.momentum, &stencil.psi, &stencil.wide_psi}) {
    late = late || std::any_of(sum->begin(), sum->end(),
                               [&](const auto& tap) { return !geometry_.partition.block.contains(tap.first.cell); });
  }
  const auto of_field = [&](int first) {
    return [&, first](const CellField& item) {
      return late ? import({item.cell, first + item.field})
                  : layout_.address(item.cell, rules_.state.place(first + item.field, layout_.row.lanes));
    };
  };
  site.target = layout_.address(place, FieldPlace::haloed(0));
  site.echo = layout_.echo(place, FieldPlace::haloed(0));
  const TapSum own = add_taps(samples, of_field(rules_.phase_field));
  site.base = own.base;
  site.means = own.begin;
  site.slopes = own.begin + means;
  site.end = own.end;
  site.along = {{add_taps(stencil.momentum, of_field(rules_.momentum_field)), add_taps(stencil.psi, of_field(0)),
                 add_taps(stencil.wide_psi, of_field(0))}};
  ((late ? imported : local).*list).push_back(site);
  if (late) {
    late_places.push_back(place);
  }
}

} // namespace ebullio::detail
