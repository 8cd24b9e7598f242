#include "io/xdmf.hpp"

#include "ebullio/error.hpp"
#include "io/hdf5.hpp"
#include "io/output_folder.hpp"
#include "io/snapshot_form.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

const char* const opening = "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
                            "<Grid Name=\"fields\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
constexpr std::string_view ending = "</Grid>\n</Domain>\n</Xdmf>\n";

} // namespace

XdmfList::XdmfList(Path folder, const Solver& solver)
    : folder_(std::move(folder)), solver_(solver), fields_(possible_fields(solver.description(), solver.properties())) {
  std::string entries;
  for (const std::int64_t step : steps_of_files(folder_, snapshot_path)) {
    entries += entry(step);
    last_step_ = step;
  }
  if (!entries.empty() || std::filesystem::exists(folder_ / "fields.xdmf")) {
    append(entries);
  }
}

void XdmfList::add(std::int64_t step) {
  if (std::exchange(last_step_, step) != step) {
    append(entry(step));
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

// From the file itself: a run may have been resumed with other fields or another stride.
std::string XdmfList::entry(std::int64_t step) const {
  const Units& units = solver_.properties().units;
  const Hdf5File file(snapshot_path(folder_, step).string(), Hdf5File::Mode::read);
  const double time = std::max(file.number_attribute("time").value_or(time_of(static_cast<double>(step), units)), 0.0);
  std::string shape;
  std::string attributes;
  for (const OutputField& field : fields_) {
    if (const auto sizes = file.shape(dataset_of(field)); sizes.size() >= 3) {
      shape = fmt::format("{} {} {}", sizes[0], sizes[1], sizes[2]);
      attributes +=
          fmt::format(R"(    <Attribute Name="{0}" AttributeType="{1}" Center="Node">
      <DataItem Dimensions="{2}" NumberType="Float" Precision="{3}" Format="HDF">{4}:/{5}</DataItem>
    </Attribute>
)",
                      field.name, field.components == 1 ? "Scalar" : "Vector", fmt::join(sizes, " "),
                      file.value_bytes(dataset_of(field)), snapshot_path("", step).string(), dataset_of(field));
    }
  }
  return fmt::format(R"(  <Grid Name="step {0}" GridType="Uniform">
    <Time Value="{2}"/>
    <Topology TopologyType="3DCoRectMesh" Dimensions="{1}"/>
    <Geometry GeometryType="ORIGIN_DXDYDZ">
      <DataItem Dimensions="3" NumberType="Float" Format="XML">{3} {3} {3}</DataItem>
      <DataItem Dimensions="3" NumberType="Float" Format="XML">{4} {4} {4}</DataItem>
    </Geometry>
{5}  </Grid>
)",
                     step, shape, time, units.length / 2, units.length * file.number_attribute("stride").value_or(1),
                     attributes);
}

} // namespace ebullio::detail
