// The fields of `initial.file`. Each rank reads only what it asks for.

#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "io/case_files.hpp"
#include "io/hdf5.hpp"

#include <algorithm>
#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

[[noreturn]] void refuse_array(const std::string& path, const std::string& cause) {
  throw bad_input(path + ": " + cause);
}

std::shared_ptr<Hdf5File> open_input(const std::string& path) {
  auto file = std::make_shared<Hdf5File>(path, Hdf5File::Mode::read);
  if (!file->failure().empty()) {
    refuse_array(path, "cannot open it as HDF5: " + file->failure());
  }
  return file;
}

/// Where a field lies in a snapshot, or in a file with the datasets at its root.
struct InitialDataset {
  std::string name;
  int axes = 0; ///< leaving out the components; 0 if the file lacks it
};

InitialDataset find_initial(const Hdf5File& file, const Case& description, const std::string& field) {
  const std::string name = file.shape(field).empty() ? "VTKHDF/PointData/" + field : field;
  const auto shape = file.shape(name);
  if (shape.empty()) {
    return {};
  }
  std::vector<std::uint64_t> expected(description.domain.cells.rbegin(), description.domain.cells.rend());
  const std::size_t components = field == "velocity" ? 1 : 0;
  expected.insert(expected.end(), components, 3);
  const bool is_layered = description.dimensions() == 2 && shape.size() == expected.size() + 1 && shape[0] == 2;
  // A snapshot has a lone layer twice.
  const auto fits = [&](std::uint64_t size, std::uint64_t wanted) {
    return size == wanted || (name != field && size == 2 && wanted == 1);
  };
  if (!std::equal(shape.begin() + (is_layered ? 1 : 0), shape.end(), expected.begin(), expected.end(), fits)) {
    refuse_array(description.initial.file.value(),
                 fmt::format("{} has the shape ({}), and the domain needs ({})", field, fmt::join(shape, ", "),
                             fmt::join(expected, ", ")));
  }
  return {name, static_cast<int>(shape.size() - components)};
}

} // namespace

InitialFields open_initial_fields(const Case& description) {
  if (!description.initial.file) {
    return {};
  }
  const std::string path = *description.initial.file;
  const auto file = open_input(path);
  std::map<std::string, InitialDataset> datasets;
  const char* const phase_name = rules_of(description).phase_field;
  for (const char* name : {phase_name, "temperature", "velocity"}) {
    datasets[name] = find_initial(*file, description, name);
  }
  if (std::all_of(datasets.begin(), datasets.end(), [](const auto& entry) { return entry.second.axes == 0; })) {
    refuse_array(path, fmt::format("it has none of the datasets {}, temperature and velocity", phase_name));
  }
  if (datasets[phase_name].axes == 0 &&
      !(file->shape("VTKHDF/PointData/temperature").empty() && file->shape("VTKHDF/PointData/velocity").empty())) {
    refuse_array(path, fmt::format("this snapshot lacks {}, which tells the phases apart: output.fields left it out",
                                   phase_name));
  }
  return [=](const std::string& name, int component, const Box& part) {
    const bool is_vector = name == "velocity";
    const InitialDataset dataset = datasets.count(name) > 0 ? datasets.at(name) : InitialDataset{};
    if (dataset.axes == 0) {
      return std::vector<double>{};
    }
    Hyperslab slab = Hyperslab::of(part, dataset.axes);
    if (is_vector) {
      slab.start.push_back(component);
      slab.count.push_back(1);
    }
    auto values = file->read(dataset.name, slab);
    file->check();
    if (name == "liquid_fraction") {
      // Another solver's may pass its ends by a little.
      if (!std::all_of(values.begin(), values.end(), [](double v) { return v > -0.01 && v < 1.01; })) {
        refuse_array(path, dataset.name + " holds a value that is not from 0 to 1");
      }
      std::transform(values.begin(), values.end(), values.begin(), [](double v) { return std::clamp(v, 0.0, 1.0); });
    }
    if (!std::all_of(values.begin(), values.end(),
                     [&](double v) { return std::isfinite(v) && (v >= 0 || is_vector); })) {
      refuse_array(path, dataset.name + " holds a value that is negative or not finite");
    }
    return values;
  };
}

} // namespace ebullio::detail
