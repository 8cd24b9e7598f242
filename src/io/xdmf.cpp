#include "io/xdmf.hpp"

#include "ebullio/error.hpp"
#include "io/hdf5.hpp"
#include "io/output_folder.hpp"
#include "io/snapshot.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

const char* const opening = "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
                            "<Grid Name=\"fields\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
constexpr std::string_view ending = "</Grid>\n</Domain>\n</Xdmf>\n";

} // namespace

XdmfList::XdmfList(Path folder, const Solver& solver) : folder_(std::move(folder)), solver_(solver) {
  std::string entries;
  for (const std::int64_t step : steps_of_files(folder_, snapshot_path)) {
    double time = time_of(static_cast<double>(step), solver.properties().units);
    if (solver.description().model.adaptive_step) {
      time =
          Hdf5File(snapshot_path(folder_, step).string(), Hdf5File::Mode::read).number_attribute("time").value_or(time);
    }
    entries += entry(step, time);
    last_step_ = step;
  }
  if (!entries.empty() || std::filesystem::exists(folder_ / "fields.xdmf")) {
    append(entries);
  }
}

void XdmfList::add(std::int64_t step) {
  if (std::exchange(last_step_, step) != step) {
    append(entry(step, std::max(solver_.elapsed(), 0.0)));
  }
}

void XdmfList::append(const std::string& entries) {
  if (!file_) {
    file_.emplace(folder_ / "fields.xdmf");
    file_->write(opening + entries + std::string(ending));
    file_->publish();
    return;
  }
  try {
    file_->write(entries + std::string(ending), ending.size());
  } catch (const Error&) {
    file_->write(ending, ending.size()); // this takes no new room
    throw;
  }
}

void XdmfList::close() {
  if (file_) {
    file_->close();
  }
}

std::string XdmfList::entry(std::int64_t step, double time) const {
  const Case& description = solver_.description();
  const Units& units = solver_.properties().units;
  const std::string shape = fmt::format("{}", fmt::join(image_shape(description), " "));
  std::string text = fmt::format(R"(  <Grid Name="step {0}" GridType="Uniform">
    <Time Value="{2}"/>
    <Topology TopologyType="3DCoRectMesh" Dimensions="{1}"/>
    <Geometry GeometryType="ORIGIN_DXDYDZ">
      <DataItem Dimensions="3" NumberType="Float" Format="XML">{3} {3} {3}</DataItem>
      <DataItem Dimensions="3" NumberType="Float" Format="XML">{4} {4} {4}</DataItem>
    </Geometry>
)",
                                 step, shape, time, units.length / 2, units.length);
  for (const OutputField& field : solver_.outputs()) {
    const bool scalar = field.components == 1;
    text += fmt::format(R"(    <Attribute Name="{0}" AttributeType="{1}" Center="Node">
      <DataItem Dimensions="{2}" NumberType="Float" Precision="{3}" Format="HDF">{4}:/VTKHDF/PointData/{0}</DataItem>
    </Attribute>
)",
                        field.name, scalar ? "Scalar" : "Vector", scalar ? shape : shape + " 3",
                        description.model.precision == Precision::single_precision ? 4 : 8,
                        snapshot_path("", step).string());
  }
  return text + "  </Grid>\n";
}

} // namespace ebullio::detail
