#include "case/properties.hpp"

#include "boundary/boundary_kind.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"

namespace ebullio::detail {

double ambient_pressure(const Case& description, double usual) {
  double sum = 0;
  int count = 0;
  for_each_surface(description, [&](const Surface& surface, const Noise& /*noise*/, const std::string& /*key*/) {
    if (surface.pressure || (surface.flow && kind_of(*surface.flow).holds_pressure())) {
      sum += surface.pressure.value_or(usual) - usual;
      ++count;
    }
  });
  return usual + sum / std::max(count, 1);
}

Properties derive_properties(const Case& description, const FileExtremes& from_file) {
  return rules_of(description).derive(description, from_file);
}

} // namespace ebullio::detail
