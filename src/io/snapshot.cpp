#include "io/snapshot.hpp"

#include "ebullio/error.hpp"
#include "grid/tuning.hpp"
#include "io/hdf5.hpp"
#include "io/output_folder.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

bool is_single(const Case& description) { return description.model.precision == Precision::single_precision; }

std::string dataset_of(const OutputField& field) { return "VTKHDF/PointData/" + field.name; }

std::vector<double> interleaved(Solver& solver, const OutputField& field, const Box& part) {
  std::vector<double> values(part.count() * field.components);
  for (int component = 0; component < field.components; ++component) {
    const auto one = solver.read(field.name, component, part);
    for (std::size_t i = 0; i < one.size(); ++i) {
      values[i * field.components + component] = one[i];
    }
  }
  return values;
}

/// Calls visit(the dataset, a part of it, the values there) for all of this block's share of a field.
template <class Visit> void for_each_slice(Solver& solver, const OutputField& field, const Visit& visit) {
  const Partition& partition = solver.partition();
  const int slices = slice_count(partition.block, partition.ranks);
  for (int slice = 0; slice < slices; ++slice) {
    const Box part = partition.block.piece(partition.dims() - 1, slice, slices);
    const auto values = interleaved(solver, field, part);
    Hyperslab slab = Hyperslab::of(part);
    slab.start.resize(field.components == 1 ? 3 : 4, 0);
    slab.count.resize(slab.start.size(), field.components);
    visit(dataset_of(field), slab, values);
    if (partition.domain().size(2) == 1) {
      slab.start[0] = 1;
      visit(dataset_of(field), slab, values);
    }
  }
}

void write_image(const Path& path, Solver& solver) {
  const Partition& partition = solver.partition();
  const Case& description = solver.description();
  const auto image = image_shape(description);
  const auto last = [&](int axis) { return static_cast<double>(image[2 - axis] - 1); };
  Hdf5File file(path.string(), Hdf5File::Mode::create, partition.ranks);
  file.check();
  file.set_attribute("/", "time", Stored::full, {solver.elapsed()});
  file.make_group("VTKHDF");
  file.make_group("VTKHDF/PointData");
  file.set_attribute("VTKHDF", "Version", Stored::integer, {1, 0});
  file.set_attribute("VTKHDF", "Type", "ImageData");
  file.set_attribute("VTKHDF", "WholeExtent", Stored::integer, {0, last(0), 0, last(1), 0, last(2)});
  const double dx = solver.properties().units.length;
  file.set_attribute("VTKHDF", "Origin", Stored::full, {dx / 2, dx / 2, dx / 2});
  file.set_attribute("VTKHDF", "Spacing", Stored::full, {dx, dx, dx});
  file.set_attribute("VTKHDF", "Direction", Stored::full, {1, 0, 0, 0, 1, 0, 0, 0, 1});
  for (const OutputField& field : solver.outputs()) {
    auto shape = image;
    shape.resize(field.components == 1 ? 3 : 4, field.components);
    file.make_dataset(dataset_of(field), is_single(description) ? Stored::single : Stored::full, shape);
    for_each_slice(solver, field, [&](const auto&... slice) { file.write(slice...); });
  }
  if (partition.ranks.size() > 1) {
    file.flush();
  }
  file.close();
}

/// MPI-IO can lose a write to a full disk without a word.
void read_back(const Path& path, Solver& solver) {
  const Communicator& ranks = solver.partition().ranks;
  Hdf5File file(path.string(), Hdf5File::Mode::read, ranks);
  file.check();
  bool is_whole = true;
  for (const OutputField& field : solver.outputs()) {
    for_each_slice(
        solver, field, [&](const std::string& name, const Hyperslab& slab, const std::vector<double>& values) {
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

std::vector<std::uint64_t> image_shape(const Case& description) {
  const auto& cells = description.domain.cells;
  return {static_cast<std::uint64_t>(std::max<std::int64_t>(cells.size() == 2 ? 1 : cells[2], 2)),
          static_cast<std::uint64_t>(cells[1]), static_cast<std::uint64_t>(cells[0])};
}

std::int64_t write_snapshot(const Path& folder, Solver& solver) {
  const Communicator& ranks = solver.partition().ranks;
  const std::int64_t step = std::max<std::int64_t>(solver.steps(), 0);
  const Path path = snapshot_path(folder, step);
  const auto points = static_cast<double>(Hyperslab{{}, image_shape(solver.description())}.size());
  std::optional<Draft> draft;
  ranks.on_root([&] {
    draft.emplace(path, points * static_cast<double>(solver.outputs().size() + 2) *
                            (is_single(solver.description()) ? 4 : 8));
  });
  write_image(draft_of(path), solver);
  if (ranks.size() > 1) {
    read_back(draft_of(path), solver);
  }
  ranks.on_root([&] { draft->publish(); });
  return step;
}

} // namespace ebullio::detail
