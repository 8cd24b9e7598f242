#include "io/snapshot.hpp"

#include "ebullio/error.hpp"
#include "io/hdf5.hpp"
#include "io/output_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

/// (z, y, x). VTK crashes on an image one layer thick, so such a field is written twice.
std::vector<std::uint64_t> image_shape(const Case& description) {
  const auto& cells = description.domain.cells;
  return {static_cast<std::uint64_t>(std::max<std::int64_t>(cells.size() == 2 ? 1 : cells[2], 2)),
          static_cast<std::uint64_t>(cells[1]), static_cast<std::uint64_t>(cells[0])};
}

bool is_single(const Case& description) { return description.model.precision == Precision::single_precision; }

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
  const int slices = slice_count(partition.block, partition.ranks);
  for (const OutputField& field : solver.outputs()) {
    const std::string name = "VTKHDF/PointData/" + field.name;
    auto shape = image;
    shape.resize(field.components == 1 ? 3 : 4, field.components);
    file.make_dataset(name, is_single(description) ? Stored::single : Stored::full, shape);
    for (int slice = 0; slice < slices; ++slice) {
      const Box part = partition.block.piece(partition.dims() - 1, slice, slices);
      const auto values = interleaved(solver, field, part);
      Hyperslab slab = Hyperslab::of(part);
      slab.start.resize(shape.size(), 0);
      slab.count.resize(shape.size(), field.components);
      file.write(name, slab, values);
      if (partition.domain().size(2) == 1) {
        slab.start[0] = 1;
        file.write(name, slab, values);
      }
    }
  }
  file.close();
}

double time_of_snapshot(const Path& folder, std::int64_t step, const Solver& solver) {
  const double by_steps = time_of(static_cast<double>(step), solver.properties().units);
  return solver.description().model.adaptive_step ? Hdf5File(snapshot_path(folder, step).string(), Hdf5File::Mode::read)
                                                        .number_attribute("time")
                                                        .value_or(by_steps)
                                                  : by_steps;
}

} // namespace

void write_snapshot(const Path& folder, Solver& solver) {
  const Communicator& ranks = solver.partition().ranks;
  const Case& description = solver.description();
  const Path path = snapshot_path(folder, std::max<std::int64_t>(solver.steps(), 0));
  const double points = static_cast<double>(Hyperslab{{}, image_shape(description)}.size());
  ranks.on_root([&] {
    require_space(path, points * static_cast<double>(solver.outputs().size() + 2) * (is_single(description) ? 4 : 8));
  });
  try {
    write_image(draft_of(path), solver);
  } catch (const Error&) {
    std::remove(draft_of(path).c_str());
    throw;
  }
  ranks.on_root([&] {
    publish(path, false);
    write_xdmf(folder, solver);
  });
}

void write_xdmf(const Path& folder, const Solver& solver) {
  const Case& description = solver.description();
  const Units& units = solver.properties().units;
  const std::string shape = fmt::format("{}", fmt::join(image_shape(description), " "));
  std::string text = "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
                     "<Grid Name=\"fields\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  for (const std::int64_t step : snapshot_steps(folder)) {
    text += fmt::format(R"(  <Grid Name="step {0}" GridType="Uniform">
    <Time Value="{2}"/>
    <Topology TopologyType="3DCoRectMesh" Dimensions="{1}"/>
    <Geometry GeometryType="ORIGIN_DXDYDZ">
      <DataItem Dimensions="3" NumberType="Float" Format="XML">{3} {3} {3}</DataItem>
      <DataItem Dimensions="3" NumberType="Float" Format="XML">{4} {4} {4}</DataItem>
    </Geometry>
)",
                        step, shape, time_of_snapshot(folder, step, solver), units.length / 2, units.length);
    for (const OutputField& field : solver.outputs()) {
      const bool scalar = field.components == 1;
      text += fmt::format(R"(    <Attribute Name="{0}" AttributeType="{1}" Center="Node">
      <DataItem Dimensions="{2}" NumberType="Float" Precision="{3}" Format="HDF">{4}:/VTKHDF/PointData/{0}</DataItem>
    </Attribute>
)",
                          field.name, scalar ? "Scalar" : "Vector", scalar ? shape : shape + " 3",
                          is_single(description) ? 4 : 8, snapshot_path("", step).string());
    }
    text += "  </Grid>\n";
  }
  write_whole(folder / "fields.xdmf", text + "</Grid>\n</Domain>\n</Xdmf>\n");
}

} // namespace ebullio::detail
