#include "solver/models/phase_field/seeding.hpp"

#include "case/by_superheat.hpp"
#include "case/vectors.hpp"
#include "physics/phase_field/wall.hpp"

#include <algorithm>
#include <set>

namespace ebullio::detail::phase_field {

namespace {

/// Null unless this block has it.
const Contact* contact_of(const ModelSetting& setting, const PlacedSite& site) {
  const Box& block = setting.geometry.partition.block;
  if (!block.contains(site.cell)) {
    return nullptr;
  }
  // The contacts are in the order of their cells.
  auto contact = std::partition_point(setting.contacts.begin(), setting.contacts.end(),
                                      [&](const Contact& c) { return block.index(c.cell) < block.index(site.cell); });
  while (contact->axis != site.axis || contact->side != site.side) {
    ++contact;
  }
  return &*contact;
}

} // namespace

std::vector<double>
site_superheats(const ModelSetting& setting,
                const std::function<std::vector<double>(const std::vector<Index3>&)>& temperatures) {
  const Geometry& geometry = setting.geometry;
  std::vector<FixedSum> sums(setting.sites.size());
  std::vector<Index3> probes;
  std::vector<std::size_t> probed;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const Contact* contact = contact_of(setting, setting.sites[i]);
    const double value = contact != nullptr ? contact->value.at(setting.run.time()) : 0;
    if (contact != nullptr && contact->kind == ContactKind::temperature) {
      sums[i].add(value - geometry.properties.saturation_temperature);
    } else if (contact != nullptr) {
      sums[i].add(value / (2 * physical_of(geometry.properties).lattice.conductivity.liquid));
      probes.push_back(shifted(contact->cell, contact->axis, contact->on_face ? 0 : contact->side));
      probed.push_back(i);
    }
  }
  const auto read = temperatures(probes);
  for (std::size_t k = 0; k < probed.size(); ++k) {
    sums[probed[k]].add(read[k]);
  }
  geometry.partition.ranks.sum(sums);
  std::vector<double> found(sums.size());
  std::transform(sums.begin(), sums.end(), found.begin(), [](const FixedSum& sum) { return sum.value(); });
  return found;
}

template <class Visit> void Seeding::for_each_near(const Vec3& point, double reach, const Visit& visit) const {
  const int dims = geometry_.partition.dims();
  const Index3 middle{static_cast<int>(point[0]), static_cast<int>(point[1]), static_cast<int>(point[2])};
  for_each_in(Box{middle, middle + Index3{1, 1, 1}}.grown(dims, static_cast<int>(reach) + 2), [&](const Index3& place) {
    if (const double distance = length(difference(centre_of(place, dims), point)); distance < reach) {
      const Resolved there = geometry_.resolve(place);
      if (there.face < 0 && geometry_.partition.block.contains(there.cell)) {
        visit(there.cell, place, distance);
      }
    }
  });
}

template <class Visit> void Seeding::for_each_in_front(std::size_t site, double reach, const Visit& visit) const {
  constexpr double behind = 2; // a curved surface falls away, and beyond a thin plate there is other fluid
  const Surroundings& around = around_[site];
  for_each_near(around.centre, reach, [&](const Index3& cell, const Index3& place, double distance) {
    const Vec3 offset = difference(centre_of(place, geometry_.partition.dims()), sites_[site].position);
    if (geometry_.solid_at(cell) < 0 && geometry_.resolve(place).mirrored == 0 &&
        dot(offset, around.normal) > -behind) {
      visit(cell, distance);
    }
  });
}

Seeding::Seeding(const ModelSetting& setting, Lattice& lattice, Conduction* solids)
    : setting_(setting), geometry_(setting.geometry), fluid_(physical_of(geometry_.properties).lattice),
      contacts_(setting.contacts), sites_(setting.sites), run_(setting.run), lattice_(lattice), solids_(solids),
      around_(sites_.size()) {
  find_normals();
  std::vector<FixedSum> sums(2 * sites_.size());
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const Contact* contact = around_[i].contact = contact_of(setting, sites_[i]);
    if (contact == nullptr) {
      continue;
    }
    const SurfaceCondition surface = surface_at(geometry_, *contact);
    const bool is_held = contact->kind == ContactKind::temperature;
    const double superheat =
        std::max(sites_[i].superheat, is_held ? contact->value.at(0) - geometry_.properties.saturation_temperature : 0);
    sums[2 * i].add(is_held ? 1 : 0);
    sums[2 * i + 1].add(surface.wetting != nullptr ? value_at(receding_angles(*surface.wetting), superheat)
                                                   : surface.contact_angle - surface.hysteresis);
  }
  geometry_.partition.ranks.sum(sums);
  std::vector<Vec3> centres;
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const double radius = sites_[i].radius;
    Surroundings& around = around_[i];
    around.is_held = sums[2 * i].value() > 0;
    // A flatter cap than a half would be too thin for the grid.
    around.centre = plus_scaled(sites_[i].position,
                                radius * std::max(0.0, std::cos(sums[2 * i + 1].value() * pi / 180)), around.normal);
    for_each_in_front(i, radius + 2 * thresholds::seed_shell, [&](const Index3& cell, double distance) {
      if (distance < radius + 1) {
        around.inner.push_back(cell);
      } else if (distance > radius + thresholds::seed_shell) {
        around.shell.push_back(cell);
      }
    });
    std::sort(around.shell.begin(), around.shell.end()); // in a narrow periodic domain a cell may come twice
    around.shell = std::vector(around.shell.begin(), std::unique(around.shell.begin(), around.shell.end()));
    centres.push_back(around.centre);
    largest_radius_ = std::max(largest_radius_, radius);
  }
  centres_ = {centres, geometry_.description};
}

// Toward the fluid nearby, which smooths the steps of a solid. In a slit that has no direction, and the side's own
// stands in.
void Seeding::find_normals() {
  constexpr double reach = 3;
  std::vector<FixedSum> sums(3 * sites_.size());
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    for_each_near(sites_[i].position, reach, [&](const Index3& cell, const Index3& place, double distance) {
      const Vec3 offset = difference(centre_of(place, geometry_.partition.dims()), sites_[i].position);
      for (int axis = 0; axis < 3 && geometry_.solid_at(cell) < 0; ++axis) {
        sums[3 * i + axis].add((reach - distance) * offset[axis]);
      }
    });
  }
  geometry_.partition.ranks.sum(sums);
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const PlacedSite& site = sites_[i];
    Vec3 sum{sums[3 * i].value(), sums[3 * i + 1].value(), sums[3 * i + 2].value()};
    if (site.surface < first_solid_surface || -site.side * sum[site.axis] < 1) {
      sum = {};
      sum[site.axis] = -site.side;
    }
    around_[i].normal = plus_scaled({}, 1 / length(sum), sum);
  }
}

const Solid* Seeding::conducting_solid(std::size_t site) const {
  const int solid = sites_[site].surface - first_solid_surface;
  return solid >= 0 && !around_[site].is_held ? &geometry_.description.solids[solid] : nullptr;
}

std::vector<std::int64_t> Seeding::count_vapor() const {
  std::vector<Index3> cells;
  for (const Surroundings& around : around_) {
    cells.insert(cells.end(), around.inner.begin(), around.inner.end());
  }
  const auto phases = lattice_.get(lattice_.state().fields.phase, cells);
  std::vector<std::int64_t> counts;
  auto phase = phases.begin();
  for (const Surroundings& around : around_) {
    const auto end = phase + static_cast<std::ptrdiff_t>(around.inner.size());
    counts.push_back(std::count_if(phase, end, [](double value) { return value <= 0.5; }));
    phase = end;
  }
  geometry_.partition.ranks.sum(counts);
  return counts;
}

/// Of the liquid, or of a conducting solid.
std::vector<double> Seeding::temperatures_at(const std::vector<Index3>& cells) const {
  std::array<std::vector<Index3>, 2> by_kind;
  for (const Index3& cell : cells) {
    by_kind.at(geometry_.solid_at(cell) < 0 ? 0 : 1).push_back(cell);
  }
  const auto of_liquid = lattice_.get(lattice_.state().fields.temperature + liquid, by_kind[0]);
  const auto of_solids = solids_ != nullptr ? solids_->temperatures_at(by_kind[1]) : std::vector<double>{};
  std::array next{of_liquid.begin(), of_solids.begin()};
  std::vector<double> found;
  found.reserve(cells.size());
  for (const Index3& cell : cells) {
    found.push_back(*next.at(geometry_.solid_at(cell) < 0 ? 0 : 1)++);
  }
  return found;
}

bool Seeding::is_beside_a_new_seed(std::size_t site) const {
  bool found = false;
  centres_.search(around_[site].centre, sites_[site].radius + largest_radius_ + 1, [&](std::size_t other) {
    found = found || (other < site && run_.sites[other].fired == run_.time() &&
                      distance_between(geometry_.description, around_[site].centre, around_[other].centre) <
                          sites_[site].radius + sites_[other].radius + 1);
  });
  return found;
}

void Seeding::before_step() {
  if (!sites_.empty() && run_.step % thresholds::look_interval == 0) {
    constexpr double rounding = 1e-6; // a wall held at just a site's superheat is hot enough
    const auto vapor_cells = count_vapor();
    const auto superheats =
        site_superheats(setting_, [&](const std::vector<Index3>& cells) { return temperatures_at(cells); });
    CellValues seeded;
    bool has_fired = false;
    for (std::size_t i = 0; i < sites_.size(); ++i) {
      SiteState& state = run_.sites[i];
      state.wet_since = state.is_covered ? run_.time() : state.wet_since;
      state.is_covered = vapor_cells[i] > 0;
      if (state.is_covered) {
        state.has_bubble = state.fired != SiteState::never;
      } else if (state.left == 0 && run_.time() - state.wet_since >= sites_[i].wait &&
                 superheats[i] + rounding >= sites_[i].superheat && !is_beside_a_new_seed(i)) {
        fire(i, seeded);
        has_fired = true;
      }
      if (state.debt > 0) {
        pay_debt(i);
      }
    }
    if (has_fired) {
      lattice_.renew(conditions_of(run_));
    }
    return_liquid();
  }
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    if (SiteState& state = run_.sites[i]; state.rate > 0) {
      state.left = state.left - state.rate < 1e-9 ? 0 : state.left - state.rate;
      // The latent heat falls due as the liquid returns, and a held surface pays at once.
      own_of(run_).heat_in.back().add(around_[i].is_held ? state.price * state.rate : 0);
      state.debt += around_[i].is_held ? 0 : state.price * state.rate;
    }
  }
}

// (21)
void Seeding::fire(std::size_t site, CellValues& seeded) {
  const double radius = sites_[site].radius;
  CellValues shares;
  for_each_in_front(site, radius - std::log(thresholds::pure_band), [&](const Index3& cell, double distance) {
    double& share = shares.emplace(cell, 1).first->second; // in a narrow periodic domain a cell may come twice
    share = std::min(share, share_at(distance - radius));
  });
  std::vector<Index3> cells;
  for (const auto& entry : shares) {
    cells.push_back(entry.first);
  }
  const Parameters<double> p(geometry_, as_left(conditions_of(run_)));
  const bool is_ring = geometry_.metric.is_axisymmetric() && sites_[site].position[0] > radius;
  const double jump = (is_ring ? 1 : geometry_.curvatures()) * fluid_.tension / radius;
  auto states = read_cells(lattice_, cells);
  std::vector<FixedSum> taken(2);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    FluidCell& cell = states[i];
    double& present = seeded.emplace(cells[i], cell.share).first->second;
    cell.share = present;
    const FluidCell old = cell;
    if (const double share = shares[cells[i]]; old.share > 0.5) { // the rest is in another bubble
      cell.pressure += jump * (1 - share) * (1 - share) * (1 + 2 * share);
      cell.set_share(old.share * share, 0, p);
      cell.heat[vapor] = old.heat[vapor];
      present = cell.share;
      taken[0].add((old.content - cell.content) * geometry_.metric.volume(cells[i][0]));
      taken[1].add((old.heat[liquid] - cell.heat[liquid]) * geometry_.metric.volume(cells[i][0]));
    }
  }
  write_cells(lattice_, cells, states);
  geometry_.partition.ranks.sum(taken);

  SiteState& state = run_.sites[site];
  state.fired = run_.time();
  state.has_bubble = state.is_covered = true;
  state.displaced = state.left = std::max(taken[0].value(), 0.0) * (1 - fluid_.vapor_density);
  state.price = fluid_.latent_heat * fluid_.vapor_density / (1 - fluid_.vapor_density);
  state.heat += taken[1].value();
}

// A conducting solid pays, or else the liquid round the seed. Each cell gives the same share of its heat above
// saturation, and at most half, so none is cooled below it.
void Seeding::pay_debt(std::size_t site) {
  const Solid* solid = conducting_solid(site);
  std::set<Index3> payers;
  if (solid == nullptr) {
    payers.insert(around_[site].shell.begin(), around_[site].shell.end());
  }
  for_each_near(sites_[site].position, solid != nullptr ? sites_[site].radius + thresholds::seed_shell : 0,
                [&](const Index3& cell, const Index3& /*place*/, double /*distance*/) {
                  if (first_solid_surface + geometry_.solid_at(cell) == sites_[site].surface) {
                    payers.insert(cell);
                  }
                });
  const std::vector<Index3> cells(payers.begin(), payers.end());
  const int heat_field = lattice_.state().fields.heat + liquid;
  const double capacity = solid != nullptr ? solid->heat_capacity.value() : 1;
  auto values = solid != nullptr ? solids_->temperatures_at(cells) : lattice_.get(heat_field, cells);
  std::vector<FixedSum> at_hand(1);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    at_hand[0].add(capacity * std::max(values[i], 0.0) * geometry_.metric.volume(cells[i][0]));
  }
  geometry_.partition.ranks.sum(at_hand);
  SiteState& state = run_.sites[site];
  const double paid = std::min(state.debt, at_hand[0].value() / 2);
  if (paid == 0) {
    return;
  }
  state.debt -= paid;
  CellValues cooled;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cooled[cells[i]] = values[i] -= paid / at_hand[0].value() * std::max(values[i], 0.0);
  }
  solid != nullptr ? solids_->set_temperatures(cooled) : lattice_.set(heat_field, cells, values);
}

// Chooses where, and how fast, until the next look.
void Seeding::return_liquid() {
  const auto is_busy = [](const SiteState& state) { return state.left > 0 || state.rate > 0; };
  if (std::none_of(run_.sites.begin(), run_.sites.end(), is_busy)) {
    return;
  }
  const StateFields in = lattice_.state().fields;
  std::vector<std::vector<Index3>> takers(sites_.size());
  std::vector<FixedSum> volumes(sites_.size());
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const auto phases = run_.sites[i].left > 0 ? lattice_.get(in.phase, around_[i].shell) : std::vector<double>{};
    for (std::size_t k = 0; k < phases.size(); ++k) {
      if (const Index3& cell = around_[i].shell[k]; phases[k] > 1 - thresholds::interface_share) {
        takers[i].push_back(cell);
        volumes[i].add(geometry_.metric.volume(cell[0]));
      }
    }
  }
  geometry_.partition.ranks.sum(volumes);
  injections_.clear();
  CellValues heating;
  constexpr double interval = thresholds::look_interval;
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    SiteState& state = run_.sites[i];
    const double volume = volumes[i].value();
    const double capillary_time = fluid_.tension > 0 ? std::sqrt(std::pow(sites_[i].radius, 3) / fluid_.tension) : 0;
    const double done =
        std::min(1.0, (run_.time() - state.fired + interval * run_.pace) / (thresholds::seed_time * capillary_time));
    const double due = state.left - state.displaced * (1 - done * done * (3 - 2 * done));
    state.rate = std::clamp(due / interval, 0.0, thresholds::greatest_injection * volume);
    const double heat = state.rate > 0 ? state.heat * interval * state.rate / state.left : 0;
    state.heat -= heat;
    for (const Index3& cell : takers[i]) {
      injections_[cell] += state.rate / volume;
      heating[cell] += heat / volume;
    }
  }
  lattice_.inject(injections_);
  std::vector<Index3> cells;
  for (const auto& entry : heating) {
    cells.push_back(entry.first);
  }
  auto heats = lattice_.get(in.heat + liquid, cells);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    heats[k] += heating[cells[k]];
  }
  lattice_.set(in.heat + liquid, cells, heats);
}

void Seeding::take_up() {
  run_.sites.resize(sites_.size());
  injections_.clear();
  for (const auto& [index, rate] : run_.surface_fields["injections"]) {
    if (const Index3 cell = geometry_.partition.domain().cell(index); geometry_.partition.block.contains(cell)) {
      injections_[cell] = rate;
    }
  }
  lattice_.inject(injections_);
}

void Seeding::prepare_checkpoint() {
  SurfaceField own;
  for (const auto& [cell, rate] : injections_) {
    own[geometry_.partition.domain().index(cell)] = rate;
  }
  run_.surface_fields["injections"] = geometry_.partition.ranks.gather_all(own);
}

HeldBack Seeding::held_back() const {
  HeldBack sum;
  for (const SiteState& state : run_.sites) {
    sum.liquid += state.left;
    sum.heat += state.heat - (state.price * state.left + state.debt);
  }
  return sum;
}

void Seeding::add_wall_heat(std::vector<ContactHeat>& heats) const {
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    if (const Contact* contact = around_[i].contact;
        contact != nullptr && (around_[i].is_held || conducting_solid(i) != nullptr)) {
      const double area = geometry_.metric.area(contact->cell[0], contact->axis, contact->side);
      const double heat = run_.sites[i].price * run_.sites[i].rate / (run_.pace * area);
      heats[contact - contacts_.data()].heat_gained += heat;
      heats[contact - contacts_.data()].parts[contact_line] += heat;
    }
  }
}

} // namespace ebullio::detail::phase_field
