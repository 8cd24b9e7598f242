#pragma once
// What a user should know of a valid case before it runs.

#include "ebullio/case/problems.hpp"
#include "ebullio/case/properties.hpp"

namespace ebullio::detail {

struct Figure {
  std::string name; ///< its key in run.json
  std::string label;
  double value;
};

/// Derived properties and dimensionless groups. Those without meaning for the case are left out.
std::vector<Figure> figures(const Case& description, const Properties& properties);

/// Settings known to fail, each with its place and remedy.
std::vector<std::string> warnings(Case description, const Properties& properties, const Problems& places);

} // namespace ebullio::detail
