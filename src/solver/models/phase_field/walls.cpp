#include "solver/models/phase_field/walls.hpp"

#include "case/physical/physical.hpp"
#include "case/vectors.hpp"

#include <algorithm>

namespace ebullio::detail::phase_field {
namespace {

/// With a report to fill, the exchange is not carried out.
template <class Real> struct ExchangeHeat {
  WallHeat<Real> walls;
  DeviceView<WallCell> cells;
  DeviceView<SideExchange> report;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t cell) const {
    const bool is_report = report.extent(0) > 0;
    for (std::int64_t i = cells(cell).first_side; i < cells(cell + 1).first_side; ++i) {
      const SideExchange found = walls.exchange(cells(cell), i, is_report);
      if (is_report) {
        report(i) = found;
      } else {
        walls.carry_out(cells(cell), i, found);
      }
    }
  }
};

template <class Real>
Loop<ExchangeHeat<Real>> exchange_heat(const WallHeat<Real>& walls, const DeviceView<WallCell>& cells,
                                       std::int64_t count, const DeviceView<SideExchange>& report = {}) {
  return {"ebullio::walls::heat", count, {walls, cells, report}, 100};
}

/// The liquid that seeds give back raises the pressure, and the flow then makes room for it.
template <class Real> struct Inject {
  DeviceView<Real> state;
  DeviceView<Injection> list;
  double pace;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const {
    state(list(i).pressure) += Real(list(i).liquid / (3 * pace * pace));
    state(list(i).content) += Real(list(i).liquid);
  }
};

template <class Real>
Loop<Inject<Real>> inject(const DeviceView<Real>& state, const DeviceView<Injection>& list, double pace) {
  return {"ebullio::phase_field::inject", list.size(), {state, list, pace}};
}

/// The side of the fluid that touches a place in a wall. A place that only a diagonal reaches has none.
std::optional<CellField> side_touching(const Geometry& geometry, const Index3& place) {
  for (int face = 0; face < 2 * geometry.partition.dims(); ++face) {
    const Index3 beside = shifted(place, face / 2, face % 2 == 0 ? -1 : 1);
    if (const Resolved there = geometry.resolve(beside); geometry.is_fluid(beside)) {
      return CellField{there.cell, there.sign(face / 2) < 0 ? face : face ^ 1};
    }
  }
  return std::nullopt;
}

} // namespace

Walls::Walls(const ModelSetting& setting, Lattice& lattice, Conduction* solids)
    : setting_(setting), geometry_(setting.geometry), fluid_(physical_of(geometry_.properties).lattice),
      lattice_(lattice), solids_(solids) {
  list_sides();
  // The last value of each field stays 0, and stands for a side that is not there.
  std::array<std::vector<double>, side_field_count> values;
  values.fill(std::vector<double>(contacts_.size() + 1));
  std::vector<WallSide> sides;
  PrescribedList varying;
  for (const Contact* contact : contacts_) {
    const Prescribed given = contact->value.plus(
        contact->kind == ContactKind::temperature ? -geometry_.properties.saturation_temperature : 0);
    values[given_value][sides.size()] = given.at(setting_.run.time());
    if (given.varies()) {
      varying.emplace_back(sides.size(), given);
    }
    sides.push_back(describe(*contact));
  }
  for (int field = 0; field < side_field_count; ++field) {
    for (const auto& [number, value] :
         field < saved_side_fields ? setting_.run.surface_fields[side_field_names.at(field)] : SurfaceField{}) {
      if (const auto own = indices_.find(number); own != indices_.end()) {
        values[field][own->second] = value;
      }
    }
    fields_[field] = {"side_field", values[field]};
  }
  sides_ = {"wall_sides", sides};
  accounts_ = {"wall_accounts", sides_.size()};
  timelines_ = DeviceTimelines(varying);
  connect_followers();
  if (solids_ != nullptr) {
    solids_->connect([&](const CellField& side) { return index_of(side); });
  }
  renew_site_distances();
  renew_angles();
}

void Walls::list_sides() {
  std::map<Index3, std::vector<const Contact*>> by_cell;
  for (const Contact& contact : setting_.contacts) {
    if (is_wetted(geometry_, contact) || (contact.value && geometry_.solid_at(contact.cell) < 0)) {
      by_cell[{contact.cell[2], contact.cell[1], contact.cell[0]}].push_back(&contact);
    }
  }
  const auto works = [&](const Contact* contact) {
    return has_heat(geometry_.description) && (contact->value || contact->kind == ContactKind::conjugate ||
                                               surface_at(geometry_, *contact).wetting != nullptr);
  };
  const StateHandle state = lattice_.state();
  std::vector<WallCell> cells;
  for (const bool working : {true, false}) {
    for (const auto& [order, own] : by_cell) {
      if (std::any_of(own.begin(), own.end(), works) != working) {
        continue;
      }
      cells.push_back({state.address(own[0]->cell, state.fields.distance),
                       state.address(own[0]->cell, state.fields.content), static_cast<std::int64_t>(contacts_.size())});
      for (const Contact* contact : own) {
        indices_[side_number(geometry_.partition.domain(), *contact)] = static_cast<std::int64_t>(contacts_.size());
        contacts_.push_back(contact);
      }
      working_cells_ += working ? 1 : 0;
    }
  }
  cells.push_back({0, 0, static_cast<std::int64_t>(contacts_.size())});
  cells_ = {"wall_cells", cells};
}

WallSide Walls::describe(const Contact& contact) {
  const SurfaceCondition surface = surface_at(geometry_, contact);
  const Follower angles = angles_of(surface);
  const double area = geometry_.metric.area(contact.cell[0], contact.axis, contact.side);
  const bool is_insulated = contact.kind != ContactKind::conjugate && !contact.value;
  WallSide side{contact.axis,
                contact.side,
                std::min(contact.surface, first_solid_surface),
                contact.kind == ContactKind::heat_flux || is_insulated,
                is_wetted(geometry_, contact),
                surface.wetting != nullptr,
                area,
                area / geometry_.metric.volume(contact.cell[0]),
                -1,
                0,
                0,
                angles.advancing,
                angles.receding};
  if (contact.kind == ContactKind::conjugate) {
    const Index3 place = shifted(contact.cell, contact.axis, contact.side);
    const Conductor solid = solid_conductors(geometry_)(place).value();
    side.solid = solids_->slot_of(place);
    side.resistance = 0.5 / solid.conductivity;
    side.least_resistance = 2 * geometry_.partition.dims() / solid.capacity;
  }
  return side;
}

Follower Walls::angles_of(const SurfaceCondition& surface) {
  if (surface.wetting == nullptr) {
    return {{0, 0, surface.contact_angle}, {0, 0, surface.contact_angle - surface.hysteresis}};
  }
  const Surface& given = *surface.wetting;
  const double noise = surface.contact_angle - given.contact_angle.value();
  const auto table = [&](const std::optional<BySuperheat>& curve, double fixed) -> AngleTable {
    if (!curve) {
      return {0, 0, fixed + noise};
    }
    const auto [start, is_new] = table_starts_.emplace(&*curve, static_cast<int>(tables_.values.size()));
    if (is_new) {
      tables_.superheats.insert(tables_.superheats.end(), curve->superheats.begin(), curve->superheats.end());
      tables_.values.insert(tables_.values.end(), curve->values.begin(), curve->values.end());
    }
    return {start->second, static_cast<int>(curve->values.size()), noise};
  };
  const AngleTable advancing = table(given.contact_angle_curve, *given.contact_angle);
  return {advancing, given.receding_angle ? table(given.receding_angle_curve, *given.receding_angle) : advancing};
}

void Walls::connect_followers() {
  std::vector<Follower> followers;
  std::vector<CellField> requests;
  std::vector<std::int64_t> targets;
  for (const Index3& place : lattice_.following()) {
    if (const auto side = side_touching(geometry_, place)) {
      requests.push_back(*side);
      targets.push_back(static_cast<std::int64_t>(followers.size()));
    }
    followers.push_back(angles_of(geometry_.wall_condition(place)));
  }
  followers_ = {"followers", followers};
  followed_ = {"followed_superheats", followers_.size()};
  cotangents_ = {"cotangents", 2 * followers_.size()};
  angles_ = {{"table_superheats", tables_.superheats}, {"table_angles", tables_.values}};
  to_followers_ = {ExchangePattern(geometry_.partition, requests),
                   [&](const CellField& side) { return index_of(side); }, targets};
  lattice_.take_angles_from(cotangents_);
}

std::int64_t Walls::index_of(const CellField& side) const {
  const auto found = indices_.find(
      side_number(geometry_.partition.domain(), {side.cell, side.field / 2, side.field % 2 == 0 ? -1 : 1}));
  return found == indices_.end() ? sides_.size() : found->second;
}

Loop<FindAngles> Walls::find_angles() const {
  return {"ebullio::walls::angles", followers_.size(), {angles_, followers_, followed_, cotangents_}, 100};
}

void Walls::renew_angles() {
  to_followers_.run(fields_[side_superheat], followed_);
  find_angles().run();
}

// A bubble's film counts from the nearest site that vapor covers. With none, it counts from any site or initial bubble.
void Walls::renew_site_distances() {
  std::vector<bool> covered;
  for (const SiteState& site : fluid_.microlayer_slope > 0 ? setting_.run.sites : std::vector<SiteState>{}) {
    covered.push_back(site.is_covered);
  }
  if (fluid_.microlayer_slope == 0 || covered_ == covered) {
    return;
  }
  covered_ = covered;
  const bool is_any = std::count(covered.begin(), covered.end(), true) > 0;
  std::vector<Vec3> origins;
  for (std::size_t i = 0; i < covered.size(); ++i) {
    origins.insert(origins.end(), covered[i] || !is_any ? 1 : 0, setting_.sites[i].position);
  }
  for (const Region& region : geometry_.description.initial.regions) {
    const bool is_bubble = region.phase == Phase::vapor && region.shape.kind == ShapeKind::sphere;
    origins.insert(origins.end(), is_bubble && !is_any ? 1 : 0, region.shape.center);
  }
  const BoundsTree tree(origins, geometry_.description);
  std::vector<double> distances(contacts_.size());
  share_out(Threads::all, origins.empty() ? 0 : static_cast<std::int64_t>(contacts_.size()), [&](std::int64_t i) {
    const Contact& contact = *contacts_[i];
    const Vec3 middle = middle_of(contact, geometry_.partition.dims());
    std::pair nearest{HUGE_VAL, 0};
    tree.search(middle, nearest.first, [&](int index) {
      nearest = std::min(nearest, {distance_between(geometry_.description, middle, origins[index]), index});
    });
    Vec3 origin = origins[nearest.second];
    origin[contact.axis] = contact.on_face ? middle[contact.axis] : origin[contact.axis];
    distances[i] = distance_between(geometry_.description, middle, origin);
  });
  fields_[site_distance].upload(distances);
}

template <class Real> WallHeat<Real> Walls::law(const DeviceView<Real>& values, const StateHandle& state) const {
  const StateFields& in = state.fields;
  const auto from = [&](int first, int field) {
    return state.address(geometry_.partition.block.low, field) - state.address(geometry_.partition.block.low, first);
  };
  const WallStrides strides{{{state.layout.row.lanes, state.layout.row.ghosted_pitch, state.layout.haloed_plane}},
                            from(in.distance, in.phase),
                            from(in.content, in.owed),
                            {{from(in.distance, in.temperature + liquid), from(in.distance, in.temperature + vapor)}},
                            {{from(in.content, in.heat + liquid), from(in.content, in.heat + vapor)}}};
  const Parameters<double> p(geometry_, conditions_of(setting_.run));
  const DeviceView<double> in_solids = solids_ != nullptr ? solids_->temperatures() : DeviceView<double>{};
  return {values,
          strides,
          geometry_.partition.dims(),
          sides_,
          fields_,
          in_solids,
          angles_,
          p.depth,
          p.capacity,
          p.latent_heat,
          fluid_.interface_depth,
          fluid_.microlayer_slope,
          p.pace,
          accounts_};
}

std::vector<SideExchange> Walls::survey() const {
  const DeviceView<SideExchange> report("side_exchanges", sides_.size());
  timelines_.apply(fields_[given_value], setting_.run.time());
  const StateHandle state = lattice_.state();
  std::visit([&](const auto& values) { exchange_heat(law(values, state), cells_, cells_.size() - 1, report).run(); },
             state.values);
  return report.download();
}

void Walls::start() {
  const auto found = survey();
  const auto sides = sides_.download();
  std::vector<double> dry;
  std::vector<double> superheats;
  for (std::size_t i = 0; i < found.size(); ++i) {
    dry.push_back(fluid_.microlayer_slope > 0 && sides[i].wets ? found[i].dry_share : 0);
    superheats.push_back(sides[i].follows ? found[i].superheat : 0);
  }
  fields_[last_dry_share].upload(dry);
  fields_[side_superheat].upload(superheats);
  renew_angles();
}

void Walls::advance() {
  renew_site_distances();
  const RunState& run = setting_.run;
  const auto conduction = solids_ != nullptr && has_heat(geometry_.description)
                              ? solids_->loops(run.pace, run.time(), fields_[heat_taken])
                              : Conduction::Loops{};
  const StateHandle state = lattice_.state();
  std::visit(
      [&](const auto& values) {
        conduction.run(sequence_, "ebullio::walls::step", timelines_.loop(fields_[given_value], run.time()),
                       exchange_heat(law(values, state), cells_, working_cells_),
                       inject(values, state.injections, run.pace),
                       to_followers_.loop(fields_[side_superheat], followed_), find_angles());
      },
      state.values);
}

/// Where a conducting solid meets a face or a held solid.
ContactHeat Walls::heat_in_solid(const Contact& contact, double temperature) const {
  const double resistance = 0.5 / solid_conductors(geometry_)(contact.cell).value().conductivity;
  const double value = contact.value.at(setting_.run.time());
  return contact.kind == ContactKind::heat_flux ? ContactHeat{value, temperature + value * resistance}
                                                : ContactHeat{(value - temperature) / resistance, value};
}

std::vector<ContactHeat> Walls::measure() const {
  const double saturation = geometry_.properties.saturation_temperature;
  const bool with_heat = has_heat(geometry_.description);
  std::vector<ContactHeat> heats(setting_.contacts.size(), {0, 0});
  const auto found = survey();
  for (std::size_t i = 0; i < found.size(); ++i) {
    ContactHeat& heat = heats[contacts_[i] - setting_.contacts.data()];
    heat = {0,
            with_heat ? found[i].superheat + saturation : 0,
            found[i].line_length,
            {},
            found[i].dry_share,
            found[i].film + found[i].heat[microlayer] / fluid_.latent_heat};
    const bool is_insulated = contacts_[i]->kind != ContactKind::conjugate && !contacts_[i]->value;
    for (int path = 0; with_heat && !is_insulated && path < wall_paths; ++path) {
      heat.parts.at(path) = found[i].heat[path] / setting_.run.pace;
      heat.heat_gained += heat.parts.at(path);
    }
  }
  std::vector<const Contact*> in_solids;
  std::vector<Index3> cells;
  for (const Contact& contact : setting_.contacts) {
    if (with_heat && !contact.gives && geometry_.solid_at(contact.cell) >= 0) {
      in_solids.push_back(&contact);
      cells.push_back(contact.cell);
    }
  }
  const auto temperatures = solids_ != nullptr ? solids_->temperatures_at(cells) : std::vector<double>{};
  for (std::size_t i = 0; i < in_solids.size(); ++i) {
    heats[in_solids[i] - setting_.contacts.data()] = heat_in_solid(*in_solids[i], temperatures[i] + saturation);
  }
  return heats;
}

FixedSum Walls::film() const {
  const auto sides = sides_;
  const auto volumes = fields_[film_volume];
  const auto total = parallel_reduce<Reduced<1>>(
      "ebullio::walls::film", fluid_.microlayer_slope > 0 ? sides.size() : 0,
      KOKKOS_LAMBDA(std::int64_t i, Reduced<1> & found) { found.sums[0].add(volumes(i) * sides(i).area); });
  return total.sums[0];
}

std::vector<FixedSum> Walls::collect_accounts() {
  using Sums = Reduced<first_solid_surface + 2>;
  const auto sides = sides_;
  const auto accounts = accounts_;
  const auto total = parallel_reduce<Sums>(
      "ebullio::walls::accounts", sides.size(), KOKKOS_LAMBDA(std::int64_t i, Sums & found) {
        found.sums[sides(i).account].add_fixed(accounts(i)[0]);
        found.sums[first_solid_surface + 1].add_fixed(accounts(i)[1]);
      });
  accounts.clear();
  return total.all_sums();
}

void Walls::save() const {
  for (int field = 0; field < saved_side_fields; ++field) {
    const auto values = fields_[field].download();
    SurfaceField own;
    for (const auto& [number, index] : indices_) {
      if (values[index] != 0) {
        own[number] = values[index];
      }
    }
    setting_.run.surface_fields[side_field_names.at(field)] = geometry_.partition.ranks.gather_all(own);
  }
}

} // namespace ebullio::detail::phase_field
