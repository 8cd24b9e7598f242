#include "io/snapshot_form.hpp"

#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "solver/domain/surface_maps.hpp"
#include "solver/models/model_rules.hpp"

#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

bool is_wanted(const OutputField& field, const Case& description) {
  if (const auto& named = description.output.fields;
      named && std::count(named->begin(), named->end(), field.name) > 0) {
    return true;
  }
  if (is_surface_map(field.name)) {
    return description.output.surface_maps.value_or(description.model.microlayer && !description.output.fields);
  }
  return !description.output.fields && (field.name != "solid" || !description.solids.empty());
}

} // namespace

std::vector<OutputField> possible_fields(const Case& description, const Properties& properties) {
  std::vector<OutputField> list = model_rules(description).declare(description, properties).outputs;
  list.push_back({"solid"});
  for (const char* name : surface_maps) {
    list.insert(list.end(), rules_of(description).has_wall_models ? 1 : 0, {name});
  }
  return list;
}

SnapshotForm::SnapshotForm(const Case& description, const Properties& properties)
    : stride(static_cast<int>(description.output.fields_stride)),
      is_single(description.output.fields_precision.value_or(description.model.precision) ==
                Precision::single_precision) {
  std::vector<std::string> names;
  for (const OutputField& field : possible_fields(description, properties)) {
    names.push_back(field.name);
    fields.insert(fields.end(), is_wanted(field, description) ? 1 : 0, field);
  }
  for (const std::string& name : description.output.fields.value_or(names)) {
    if (std::find(names.begin(), names.end(), name) == names.end()) {
      throw bad_input(R"(output.fields: expected some of "{}", not "{}"{})", fmt::join(names, R"(", ")"),
                      printable(name), guess_at(name, names));
    }
  }
  const auto has = [&](const char* name) {
    return std::any_of(fields.begin(), fields.end(), [&](const OutputField& field) { return field.name == name; });
  };
  if (!description.solids.empty() && has("liquid_fraction") && !has("density") && !has("solid")) {
    fields.push_back({"solid"}); // or a solid would be taken for vapor
  }
  const Box domain = box_of(description.domain.cells);
  points = points_in(domain);
  shape.assign(points.high.rbegin(), points.high.rend());
  shape = {std::max<std::uint64_t>(shape[0], 2), std::max<std::uint64_t>(shape[1], 2), shape[2]};
}

Box SnapshotForm::points_in(const Box& cells) const {
  Box found;
  for (int axis = 0; axis < 3; ++axis) {
    found.low[axis] = (cells.low[axis] + stride - 1) / stride;
    found.high[axis] = (cells.high[axis] + stride - 1) / stride;
  }
  return found;
}

bool SnapshotForm::has_surface_maps() const {
  return static_cast<std::size_t>(std::count_if(fields.begin(), fields.end(), [](const auto& field) {
           return is_surface_map(field.name);
         })) == surface_maps.size();
}

double SnapshotForm::bytes() const {
  double components = 0;
  for (const OutputField& field : fields) {
    components += field.components;
  }
  return components * static_cast<double>(shape[0] * shape[1] * shape[2]) * (is_single ? 4 : 8);
}

std::string dataset_of(const OutputField& field) { return "VTKHDF/PointData/" + field.name; }

} // namespace ebullio::detail
