#include "case/advice.hpp"
#include "case/checks/checks.hpp"
#include "case/shapes.hpp"

namespace ebullio::detail {
namespace {

void check_placement(Case& description, const Warn& warn) {
  for_each_shape(description, [&](const Shape& shape, const std::string& key) {
    const Bounds bounds = PlacedShape(shape, description).bounds();
    for (int axis = 0; axis < description.dimensions(); ++axis) {
      const auto size = static_cast<double>(description.domain.cells[axis]);
      const bool on_low_face = key.find("boundary." + face_name(2 * axis)) == 0;
      const bool on_high_face = key.find("boundary." + face_name(2 * axis + 1)) == 0;
      if (bounds.max[axis] < (on_high_face ? size : (on_low_face ? 0 : 0.5)) ||
          bounds.min[axis] > (on_low_face ? 0 : (on_high_face ? size : size - 0.5))) {
        warn(key,
             fmt::format("this shape lies outside {} and does nothing: move it. Coordinates are in {}, and {} "
                         "runs from 0 to {:g}",
                         on_low_face || on_high_face ? "its face of the domain" : "the domain",
                         rules_of(description).lengths, "xyz"[axis], size * description.domain.cell_size.value_or(1)));
        return;
      }
    }
  });
}

/// Files seldom say what their unit is.
void check_scales(Case& description, const Warn& warn) {
  constexpr double too_small = 3;
  constexpr double too_large = 8;
  const auto& cells = description.domain.cells;
  const auto domain = static_cast<double>(*std::max_element(cells.begin(), cells.end()));
  for_each_shape(description, [&](const Shape& shape, const std::string& key) {
    double size = 0;
    double farthest = 0;
    if (shape.imported && !shape.imported->caution().empty()) {
      warn(key + ".file", shape.imported->caution());
    }
    for (int axis = 0; shape.imported && axis < description.dimensions(); ++axis) {
      farthest = std::max(
          {farthest, std::abs(shape.imported->bounds().min[axis]), std::abs(shape.imported->bounds().max[axis])});
      size = std::max(size, shape.scale * (shape.imported->bounds().max[axis] - shape.imported->bounds().min[axis]));
    }
    // A mesh is read in single precision.
    if (const double step = shape.scale * farthest * std::numeric_limits<float>::epsilon();
        shape.kind == ShapeKind::mesh && step > 0.1) {
      warn(key + ".file",
           fmt::format("the mesh lies so far from its origin that its corners are known only to {:.2g} cells: "
                       "move it to the origin before you save it",
                       step));
    }
    if (shape.imported && (size < std::min(too_small, domain / 4) || size > too_large * domain)) {
      warn(key + ".scale",
           fmt::format(
               "the file's shape is {:.3g} cells across, in a domain of {:g}, so its scale is likely wrong. It is "
               "what one unit of the file measures, in {}: {:.3g} would make it span the domain",
               size, domain, rules_of(description).lengths,
               shape.scale * domain / size * description.domain.cell_size.value_or(1)));
    }
  });
}

} // namespace

std::vector<std::string> warnings(Case description, const Properties& properties, const Problems& places) {
  std::vector<std::string> found;
  const Warn warn = [&](const std::string& key, const std::string& text) {
    found.push_back(places.describe(key, text));
  };
  for (const Advice& advice : rules_of(description).advise(description, properties)) {
    warn(advice.key, advice.text);
  }
  description = in_cells(std::move(description));
  check_placement(description, warn);
  check_scales(description, warn);
  return found;
}

} // namespace ebullio::detail
