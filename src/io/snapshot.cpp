#include "io/snapshot.hpp"

#include "ebullio/error.hpp"
#include "grid/tuning.hpp"
#include "io/hdf5.hpp"
#include "io/output_folder.hpp"
#include "io/snapshot_form.hpp"
#include "solver/domain/surface_maps.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

/// Measures once, with all ranks, so that each can then read only the parts that have points.
class FieldReader {
public:
  FieldReader(Solver& of, const std::vector<OutputField>& fields) : solver(of) {
    solver.fields();
    if (std::any_of(fields.begin(), fields.end(),
                    [](const OutputField& field) { return is_surface_map(field.name); })) {
      heats_ = solver.contact_heats();
    }
  }

  std::vector<double> read(const std::string& name, int component, const Box& part) {
    return is_surface_map(name) ? map_surfaces(name, solver.geometry(), solver.contacts(), heats_, part)
                                : solver.read(name, component, part);
  }

  Solver& solver;

private:
  std::vector<ContactHeat> heats_;
};

/// At the points in a part of the block, with the components side by side.
std::vector<double> interleaved(FieldReader& reader, const OutputField& field, const SnapshotForm& form,
                                const Box& part) {
  const Box points = form.points_in(part);
  std::vector<double> values(points.count() * field.components);
  for (int component = 0; component < field.components && !values.empty(); ++component) {
    const auto one = reader.read(field.name, component, part);
    std::size_t next = component;
    for_each_in(points, [&](const Index3& point) {
      values[next] = one[part.index({form.stride * point[0], form.stride * point[1], form.stride * point[2]})];
      next += field.components;
    });
  }
  return values;
}

/// Calls visit(the dataset, a part of it, the values there) for all of this block's share of a field.
template <class Visit>
void for_each_slice(FieldReader& reader, const OutputField& field, const SnapshotForm& form, const Visit& visit) {
  const Partition& partition = reader.solver.partition();
  const int slices = slice_count(partition.block, partition.ranks);
  for (int slice = 0; slice < slices; ++slice) {
    const Box part = partition.block.piece(partition.dims() - 1, slice, slices);
    const auto values = interleaved(reader, field, form, part);
    Hyperslab slab = Hyperslab::of(form.points_in(part));
    slab.start.resize(field.components == 1 ? 3 : 4, 0);
    slab.count.resize(slab.start.size(), field.components);
    const Box layers{{}, {1, form.points.size(1) == 1 ? 2 : 1, form.points.size(2) == 1 ? 2 : 1}};
    for_each_in(layers, [&](const Index3& layer) {
      Hyperslab moved = slab;
      moved.start[0] += layer[2];
      moved.start[1] += layer[1];
      visit(dataset_of(field), moved, values);
    });
  }
}

void write_image(const Path& path, FieldReader& reader, const SnapshotForm& form) {
  const Solver& solver = reader.solver;
  const Partition& partition = solver.partition();
  const auto last = [&](int axis) { return static_cast<double>(form.shape[2 - axis] - 1); };
  Hdf5File file(path.string(), Hdf5File::Mode::create, partition.ranks);
  file.check();
  file.set_attribute("/", "time", Stored::full, {solver.elapsed()});
  file.set_attribute("/", "stride", Stored::integer, {static_cast<double>(form.stride)});
  file.make_group("VTKHDF");
  file.make_group("VTKHDF/PointData");
  file.set_attribute("VTKHDF", "Version", Stored::integer, {1, 0});
  file.set_attribute("VTKHDF", "Type", "ImageData");
  file.set_attribute("VTKHDF", "WholeExtent", Stored::integer, {0, last(0), 0, last(1), 0, last(2)});
  const double dx = solver.properties().units.length;
  file.set_attribute("VTKHDF", "Origin", Stored::full, {dx / 2, dx / 2, dx / 2});
  file.set_attribute("VTKHDF", "Spacing", Stored::full, std::vector(3, dx * form.stride));
  file.set_attribute("VTKHDF", "Direction", Stored::full, {1, 0, 0, 0, 1, 0, 0, 0, 1});
  for (const OutputField& field : form.fields) {
    auto shape = form.shape;
    shape.resize(field.components == 1 ? 3 : 4, field.components);
    file.make_dataset(dataset_of(field), form.is_single ? Stored::single : Stored::full, shape);
    for_each_slice(reader, field, form, [&](const auto&... slice) { file.write(slice...); });
  }
  if (partition.ranks.size() > 1) {
    file.flush();
  }
  file.close();
}

/// MPI-IO can lose a write to a full disk without a word.
void read_back(const Path& path, FieldReader& reader, const SnapshotForm& form) {
  const Communicator& ranks = reader.solver.partition().ranks;
  Hdf5File file(path.string(), Hdf5File::Mode::read, ranks);
  file.check();
  bool is_whole = true;
  for (const OutputField& field : form.fields) {
    for_each_slice(
        reader, field, form, [&](const std::string& name, const Hyperslab& slab, const std::vector<double>& values) {
          const auto stored = file.read(name, slab);
          is_whole =
              is_whole && std::equal(values.begin(), values.end(), stored.begin(), [](double value, double found) {
                return std::isnan(value) || static_cast<float>(value) == static_cast<float>(found);
              });
        });
  }
  file.close();
  if (ranks.maximum(is_whole ? 0.0 : 1.0) > 0) {
    throw Error(Status::io_failure, path.string() + ": cannot write: it does not read back, as on a full disk");
  }
}

} // namespace

std::int64_t write_snapshot(const Path& folder, Solver& solver) {
  const Communicator& ranks = solver.partition().ranks;
  const std::int64_t step = std::max<std::int64_t>(solver.steps(), 0);
  const Path path = snapshot_path(folder, step);
  const SnapshotForm form(solver.description(), solver.properties());
  FieldReader reader(solver, form.fields);
  std::optional<Draft> draft;
  ranks.on_root([&] { draft.emplace(path, form.bytes()); });
  write_image(draft_of(path), reader, form);
  if (ranks.size() > 1) {
    read_back(draft_of(path), reader, form);
  }
  ranks.on_root([&] { draft->publish(); });
  return step;
}

} // namespace ebullio::detail
