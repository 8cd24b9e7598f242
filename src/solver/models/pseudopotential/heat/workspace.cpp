#include "solver/models/pseudopotential/heat/workspace.hpp"
#include "case/lattice/lattice_properties.hpp"
#include "physics/thresholds.hpp"

namespace ebullio::detail::pseudopotential {

HeatWorkspace::HeatWorkspace(const HeatSetting& of)
    : setting(of), fields{of.fields.views(),
                          {of.fields.make_field("divergence"), of.fields.make_field("payment"),
                           of.fields.make_field("conducted")},
                          of.fields.make_field("capacity"),
                          of.fields.make_field("conductivity"),
                          of.fields.make_field("heat_source")},
      contact_values("contact_values", static_cast<std::int64_t>(of.contacts.size())),
      deep_halo_(of.fields.make_halo(of.geometry, of.fields.ghosts)) {
  const Geometry& geometry = setting.geometry;
  const Layout& layout = setting.fields.layout;
  const Box& block = geometry.partition.block;

  std::vector<ContactAddress> addresses;
  PrescribedList values;
  for (const Contact& c : setting.contacts) {
    if (c.value) {
      values.emplace_back(addresses.size(), c.value);
    }
    addresses.push_back(
        {layout.address(c.cell), c.side * layout.stride[c.axis], c.axis, c.side, c.kind, c.on_face,
         c.kind == ContactKind::heat_flux && geometry.resolve(shifted(c.cell, c.axis, c.side)).mirrored != 0});
  }
  contacts = DeviceView("contacts", addresses);
  contact_timelines_ = DeviceTimelines(values);

  std::vector<VelocityGhost> ghosts;
  std::vector<CellField> images;
  std::vector<std::int64_t> targets;
  for_each_around(
      block.grown(geometry.partition.dims(), 1), geometry.has_solids() ? Box{} : block, [&](const Index3& place) {
        const bool is_own = block.contains(place) && geometry.solid_at(place) < 0;
        if (const auto image = is_own ? std::nullopt : velocity_image(geometry, place)) {
          images.push_back({image->source, 0});
          targets.push_back(layout.address(place));
          const auto& [source, scale, offset] = *image;
          ghosts.push_back({targets.back(), {{scale[0], scale[1], scale[2]}}, {{offset[0], offset[1], offset[2]}}});
        }
      });
  velocity_halo_ = {ExchangePattern(geometry.partition, images),
                    [&](const CellField& item) { return layout.address(item.cell); }, targets};
  velocity_ghosts_ = DeviceView("velocity_ghosts", ghosts);

  std::vector<double> capacities(block.count(), 1);
  std::vector<double> conductivities(block.count(), 1);
  PrescribedList sources;
  for_each_in(geometry.has_solids() ? block : Box{}, [&](const Index3& cell) {
    if (geometry.kind_at(cell) == conducting_cell) {
      const Solid& solid = geometry.description.solids[geometry.solid_at(cell)];
      capacities[block.index(cell)] = solid.heat_capacity.value();
      conductivities[block.index(cell)] = solid.conductivity.value();
      if (solid.heat_source) {
        sources.emplace_back(layout.address(cell), Prescribed{&*solid.heat_source, 1, 0});
      }
    }
  });
  write_part(fields.capacity, layout, block, capacities);
  write_part(fields.conductivity, layout, block, conductivities);
  source_timelines_ = DeviceTimelines(sources);
}

void HeatWorkspace::update(std::int64_t step) {
  const HeatFields grid = fields;
  const auto heat = lattice_of(setting.geometry.properties).heat<double>(setting.geometry.description.fluid);
  contact_timelines_.apply(contact_values, step);
  source_timelines_.apply(fields.heat_source, step);
  parallel_for(
      "ebullio::heat::properties", setting.fields.extent, KOKKOS_LAMBDA(int x, int y, int z) {
        if (const std::int64_t at = grid.layout.at(x, y, z); grid.kind(at) < conducting_cell) {
          grid.capacity(at) = heat.capacity(grid.density(at));
          grid.conductivity(at) = heat.conductivity(grid.density(at));
        }
      });
  mirror_at_faces(fields.capacity);
  mirror_at_faces(fields.conductivity);
}

void HeatWorkspace::begin_step(std::int64_t step) {
  update(step);
  setting.lattice.hand_over_source(setting.fields, fields);
  fields.conducted.clear();
}

void HeatWorkspace::end_step(std::int64_t step) { setting.lattice.take_heat(setting.fields, fields, step); }

void HeatWorkspace::fill_velocity_ghosts() {
  const auto ghosts = velocity_ghosts_;
  for (int axis = 0; axis < setting.fields.dims; ++axis) {
    const PlainField u = fields.velocity[axis];
    velocity_halo_.run(u);
    parallel_for(
        "ebullio::heat::velocity_ghosts", velocity_ghosts_.size(), KOKKOS_LAMBDA(std::int64_t i) {
          u(ghosts(i).target) = ghosts(i).scale[axis] * u(ghosts(i).target) + ghosts(i).offset[axis];
        });
  }
}

void HeatWorkspace::fill_temperature_ghosts(const PlainField& t) {
  deep_halo_.run(t);
  const auto list = contacts;
  const auto values = contact_values;
  const auto conductivity = fields.conductivity;
  const int layers = setting.fields.ghosts;
  // Each layer continues the line through the cell and the face, so a face needs no cell but its own. A mirror keeps
  // the halo's images, with the slope of its flux.
  parallel_for(
      "ebullio::heat::face_temperature", contacts.size(), KOKKOS_LAMBDA(std::int64_t i) {
        const ContactAddress& contact = list(i);
        const double own = t(contact.cell);
        double rise = values(i) / conductivity(contact.cell);
        if (contact.kind == ContactKind::temperature) {
          rise = 2 * (values(i) - own);
        } else if (contact.kind == ContactKind::behind_wall_node) {
          rise = own - t(contact.cell - contact.outward);
        }
        for (int layer = 1; contact.on_face && layer <= layers; ++layer) {
          double& ghost = t(contact.cell + layer * contact.outward);
          ghost = contact.mirrors ? ghost + (2 * layer - 1) * rise : own + layer * rise;
        }
      });
}

void HeatWorkspace::mirror_at_faces(const PlainField& values) {
  setting.fields.halo.run(values);
  const auto list = contacts;
  parallel_for(
      "ebullio::heat::mirror", contacts.size(), KOKKOS_LAMBDA(std::int64_t i) {
        if (list(i).on_face) {
          values(list(i).cell + list(i).outward) = values(list(i).cell);
        }
      });
}

void HeatWorkspace::find_heating(const PlainField& result) const {
  const HeatFields grid = fields;
  const Eos eos = lattice_of(setting.geometry.properties).eos;
  parallel_for(
      "ebullio::heat::heating", setting.fields.extent, KOKKOS_LAMBDA(int x, int y, int z) {
        const std::int64_t at = grid.layout.at(x, y, z);
        result(at) = grid.heat_source(at) + grid.payment(at) -
                     eos.thermal_pressure(grid.density(at), grid.temperature(at)) * grid.divergence(at);
      });
}

int HeatWorkspace::substeps(double stable_rate) const {
  const HeatFields grid = fields;
  using Maximum = Reduced<0, 1>;
  const auto found = parallel_reduce<Maximum>(
      "ebullio::heat::stiffness", setting.fields.extent, KOKKOS_LAMBDA(int x, int y, int z, Maximum& rate) {
        const std::int64_t at = grid.layout.at(x, y, z);
        double sum = 0;
        for (int a = 0; a < grid.dims; ++a) {
          sum += grid.conductance(at, at + grid.layout.stride[a]) + grid.conductance(at, at - grid.layout.stride[a]);
        }
        rate.raise(0, grid.is_fixed(at) ? 0 : 2 * sum / grid.capacity(at)); // Gershgorin's bound
      });
  const double fastest = setting.geometry.partition.ranks.maximum(found.maxima[0]);
  return static_cast<int>(std::clamp(std::ceil(fastest / stable_rate), 1.0, thresholds::most_substeps));
}

std::vector<ContactHeat> HeatWorkspace::heat_by_differences() const {
  const HeatFields grid = fields;
  const PlainField t = fields.temperature;
  const auto list = contacts;
  const DeviceView<ContactHeat> found("crossings", contacts.size());
  parallel_for(
      "ebullio::heat::crossings", contacts.size(), KOKKOS_LAMBDA(std::int64_t i) {
        const std::int64_t at = list(i).cell;
        const std::int64_t to = at + list(i).outward;
        const double heat = grid.conductance(at, to) * (grid.temperature_beside(t, at, to) - t(at));
        const double share = list(i).kind == ContactKind::conjugate ? 0.5 : 1;
        found(i) = {share * heat, share * (t(at) + heat / (2 * grid.conductivity(at)))};
      });
  return found.download();
}

SavedField HeatWorkspace::saved_field(const std::string& name, const PlainField& field, std::int64_t offset) const {
  Layout layout = fields.layout;
  layout.origin += offset;
  layout.size += offset;
  return {name, false, [=](const Box& part) { return read_part(field, layout, part); },
          [=](const Box& part, const std::vector<double>& given) { write_part(field, layout, part, given); }};
}

} // namespace ebullio::detail::pseudopotential
