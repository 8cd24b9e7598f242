#include "solver/domain/initial_fields.hpp"

namespace ebullio::detail {

void edit(const PlainFields& fields, const PlainField& field, const PlainField& other, const Geometry& geometry,
          const InitialFields& from_file, const std::string& name, int component, const CellChange& change,
          Threads threads) {
  constexpr int slices = 16; // keeps the host's copies small
  geometry.partition.ranks.together([&] {
    for (int slice = 0; slice < slices; ++slice) {
      const Box part = fields.block.piece(fields.dims - 1, slice, slices);
      if (part.count() == 0) {
        continue;
      }
      auto values = read_part(field, fields.layout, part);
      const auto others = read_part(other, fields.layout, part);
      const auto given = from_file ? from_file(name, component, part) : std::vector<double>{};
      share_cells(threads == Threads::all ? geometry.threads_for_shapes() : threads, part, [&](const Index3& cell) {
        const std::int64_t at = part.index(cell);
        values[at] = change(cell, values[at], others[at], given.empty() ? nullptr : &given[at]);
      });
      write_part(field, fields.layout, part, values);
    }
  });
}

std::vector<PlacedShape> region_shapes(const Case& description) {
  std::vector<PlacedShape> shapes;
  for (const Region& region : description.initial.regions) {
    shapes.emplace_back(region.shape, description);
  }
  return shapes;
}

double initial_temperature(const Case& description, const std::vector<PlacedShape>& regions, const Index3& cell,
                           bool is_liquid) {
  const PerPhase by_phase = description.initial.temperature.value();
  double temperature = is_liquid ? by_phase.liquid : by_phase.vapor;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const auto& own = description.initial.regions[i].temperature;
    temperature = own && regions[i].contains(centre_of(cell, description.dimensions())) ? *own : temperature;
  }
  return temperature;
}

bool add_initial_velocity(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file) {
  const Vec3& added = geometry.description.initial.velocity;
  if (!from_file && added == Vec3{}) {
    return false;
  }
  for (int axis = 0; axis < fields.dims; ++axis) {
    edit(fields, fields.velocity[axis], fields.density, geometry, from_file, "velocity", axis,
         [&](const Index3& /*cell*/, double old, double /*density*/, const double* given) {
           return (given != nullptr ? *given : old) + added[axis];
         });
  }
  return true;
}

} // namespace ebullio::detail
