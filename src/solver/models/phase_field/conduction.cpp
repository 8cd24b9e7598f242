#include "solver/models/phase_field/conduction.hpp"

#include "solver/models/phase_field/lattice.hpp"

namespace ebullio::detail::phase_field {

Conductors solid_conductors(const Geometry& geometry) {
  return [&geometry](const Index3& place) -> std::optional<Conductor> {
    if (geometry.kind_at(place) != conducting_cell) {
      return std::nullopt;
    }
    const Solid& solid = geometry.description.solids[geometry.solid_at(place)];
    return Conductor{solid.conductivity.value(), solid.heat_capacity.value()};
  };
}

/// Works out the nodes, their links, and the slots that those read.
class Conduction::Builder {
public:
  Builder(Conduction& built, const Conductors& conductors)
      : built_(built), geometry_(built.geometry_), block_(geometry_.partition.block), conductors_(conductors),
        solid_volumes_(geometry_.volumes()) {}

  void run() {
    for_each_in(block_, [&](const Index3& cell) {
      if (const auto own = conductors_(cell)) {
        built_.slots_[built_.reach_.index(cell)] = add_slot(Prescribed{});
        nodes_.push_back({0, 1 / own->capacity, geometry_.metric.volume(cell[0]), {{cell[0], cell[1], cell[2]}}});
      }
    });
    import_neighbours();
    links_.reserve(nodes_.size() * (2 * geometry_.partition.dims() + 1)); // growing would hold them twice
    double fastest = 0;
    for (Node& node : nodes_) {
      node.first_link = static_cast<std::int64_t>(links_.size());
      fastest = std::max(fastest, node.warming * add_links({node.cell[0], node.cell[1], node.cell[2]}));
    }
    built_.count_ = static_cast<std::int64_t>(nodes_.size());
    nodes_.push_back({static_cast<std::int64_t>(links_.size()), 0, 0, {}});
    built_.fastest_rate_ = geometry_.partition.ranks.maximum(fastest);
    built_.nodes_ = {"conducting_cells", std::exchange(nodes_, {})};
    built_.links_ = {"conducting_links", std::exchange(links_, {})};
    built_.values_ = {"conducting_values", values_};
    built_.changes_ = {"conducting_changes", built_.count_};
    built_.gained_ = {"conducting_accounts", built_.count_};
    built_.timelines_ = DeviceTimelines(varying_);
  }

private:
  std::int32_t add_slot(const Prescribed& value) {
    if (value.varies()) {
      varying_.emplace_back(values_.size(), value);
    }
    values_.push_back(value.at(0));
    return static_cast<std::int32_t>(values_.size() - 1);
  }

  void import_neighbours() {
    std::vector<CellField> requests;
    std::vector<std::int64_t> targets;
    for (int axis = 0; axis < geometry_.partition.dims(); ++axis) {
      for_each_around({shifted(block_.low, axis, -1), shifted(block_.high, axis, 1)}, block_, [&](const Index3& place) {
        if (const Resolved there = geometry_.resolve(place);
            there.face < 0 && there.mirrored == 0 && conductors_(place)) {
          requests.push_back({there.cell, 0});
          targets.push_back(built_.slots_[built_.reach_.index(place)] = add_slot(Prescribed{}));
        }
      });
    }
    built_.halo_ = {ExchangePattern(geometry_.partition, requests),
                    [&](const CellField& item) { return built_.slot_of(item.cell); }, targets};
  }

  /// Returns the sum of their conductances.
  double add_links(const Index3& cell) {
    const double resistance = 0.5 / conductors_(cell)->conductivity;
    double total = 0;
    for (int face = 0; face < 2 * geometry_.partition.dims(); ++face) {
      const int axis = face / 2;
      const int side = face % 2 == 0 ? -1 : 1;
      const Index3 place = shifted(cell, axis, side);
      const double area = geometry_.metric.area(cell[0], axis, side) / geometry_.metric.volume(cell[0]);
      const auto conduct = [&](std::int32_t slot, bool is_external, double whole_resistance) {
        links_.push_back({slot, is_external, area / whole_resistance, area / whole_resistance});
        total += area / whole_resistance;
      };
      const auto contact = contact_at(geometry_, cell, axis, side);
      if (contact && contact->kind == ContactKind::temperature) {
        conduct(add_slot(contact->value.plus(-geometry_.properties.saturation_temperature)), true, resistance);
      } else if (contact && contact->kind == ContactKind::heat_flux) {
        add_source(contact->value, area);
      } else if (const auto other = conductors_(place); !other) {
        built_.wetted_.push_back({geometry_.resolve(place).cell, face ^ 1});
        links_.push_back({add_slot(Prescribed{}), false, -area, 0});
        built_.wetted_slots_.push_back(links_.back().slot);
      } else if (geometry_.resolve(place).cell != cell) {
        conduct(static_cast<std::int32_t>(built_.slot_of(place)), false, resistance + 0.5 / other->conductivity);
      }
    }
    if (const int index = geometry_.solid_at(cell); index >= 0) {
      const Solid& solid = geometry_.description.solids[index];
      const auto& source = solid.power ? solid.power : solid.heat_source;
      add_source({source ? &*source : nullptr, 1, 0}, solid.power ? 1 / solid_volumes_[index] : 1);
    }
    return total;
  }

  void add_source(const Prescribed& value, double weight) {
    if (value) {
      links_.push_back({add_slot(value), true, weight, 0});
    }
  }

  Conduction& built_;
  const Geometry& geometry_;
  Box block_;
  const Conductors& conductors_;
  std::vector<double> solid_volumes_, values_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  PrescribedList varying_;
};

Conduction::Conduction(const Geometry& geometry, const Conductors& conductors)
    : geometry_(geometry), reach_(geometry.partition.block.grown(geometry.partition.dims(), 1)),
      slots_(reach_.count(), -1) {
  Builder(*this, conductors).run();
}

void Conduction::connect(const std::function<std::int64_t(const CellField&)>& locate) {
  from_fluid_ = {ExchangePattern(geometry_.partition, wetted_), locate, wetted_slots_};
}

// Plain steps at half of their limit keep every temperature between those that drive it.
Conduction::Loops Conduction::loops(double duration, double time, const DeviceView<double>& taken) {
  const double substeps = std::max(1.0, std::ceil(2 * duration * fastest_rate_));
  return {
      timelines_.loop(values_, time),
      from_fluid_.loop(taken, values_),
      {"ebullio::conduction::gains", count_, {nodes_, links_, values_, changes_, gained_, duration / substeps, 0}, 20},
      {"ebullio::conduction::warm", count_, {values_, changes_}, 1},
      halo_.loop(values_, values_),
      static_cast<std::int64_t>(substeps)};
}

// The stages are those of Meyer, Balsara and Aslam's RKL1 (2014).
void Conduction::leap(double duration, const std::function<void()>& at_stage) {
  Loops each = loops(duration, 0, {});
  const double stages = std::ceil(std::sqrt(2 * static_cast<double>(std::exchange(each.substeps, 1))));
  for (std::int64_t stage = 1; stage <= static_cast<std::int64_t>(stages); ++stage) {
    at_stage();
    Gain& gain = each.gain.body;
    gain.inertia = 1 - 1 / static_cast<double>(stage);
    gain.duration = (1 + gain.inertia) * 2 * duration / (stages * (stages + 1));
    each.run(sequence_, "ebullio::conduction::leap");
  }
}

std::vector<double> Conduction::temperatures_at(const std::vector<Index3>& places) const {
  std::vector<std::int64_t> slots;
  slots.reserve(places.size());
  for (const Index3& place : places) {
    slots.push_back(slot_of(place));
  }
  return gather(values_, slots);
}

void Conduction::set_temperatures(const std::map<Index3, double>& values) {
  std::vector<Assignment> list;
  list.reserve(values.size());
  for (const auto& [cell, value] : values) {
    list.push_back({slot_of(cell), value});
  }
  assign(values_, list);
  share_temperatures();
}

void Conduction::read(const PlainField& absolute, const Layout& layout) {
  const auto nodes = nodes_;
  const auto values = values_;
  const double saturation = geometry_.properties.saturation_temperature;
  parallel_for(
      "ebullio::conduction::read", count_,
      KOKKOS_LAMBDA(std::int64_t i) { values(i) = absolute(nodes(i).address(layout)) - saturation; });
  share_temperatures();
}

void Conduction::write(const PlainField& absolute, const Layout& layout) const {
  const auto nodes = nodes_;
  const auto values = values_;
  const double saturation = geometry_.properties.saturation_temperature;
  parallel_for(
      "ebullio::conduction::write", count_,
      KOKKOS_LAMBDA(std::int64_t i) { absolute(nodes(i).address(layout)) = values(i) + saturation; });
}

SavedField Conduction::saved_field() {
  const auto read_values = [this](const Box& part) {
    const auto all = values_.download();
    std::vector<double> values;
    for_each_in(part, [&](const Index3& cell) { values.push_back(slot_of(cell) >= 0 ? all[slot_of(cell)] : 0); });
    return values;
  };
  const auto write_values = [this](const Box& part, const std::vector<double>& values) {
    auto all = values_.download();
    for_each_in(part, [&](const Index3& cell) {
      if (slot_of(cell) >= 0) {
        all[slot_of(cell)] = values[part.index(cell)];
      }
    });
    values_.upload(all);
  };
  return {"solid_temperature", false, read_values, write_values, 3};
}

Reduced<2> Conduction::sums() const {
  const auto nodes = nodes_;
  const auto values = values_;
  return parallel_reduce<Reduced<2>>(
      "ebullio::conduction::sums", count_, KOKKOS_LAMBDA(std::int64_t i, Reduced<2> & found) {
        const double capacity = nodes(i).volume / nodes(i).warming;
        found.sums[0].add(capacity * values(i) / heat_unit);
        found.sums[1].add(capacity);
      });
}

FixedSum Conduction::collect_account() {
  const auto gained = gained_;
  const auto total = parallel_reduce<Reduced<1>>(
      "ebullio::conduction::account", count_,
      KOKKOS_LAMBDA(std::int64_t i, Reduced<1> & found) { found.sums[0].add_fixed(gained(i)); });
  gained.clear();
  return total.sums[0];
}

} // namespace ebullio::detail::phase_field
