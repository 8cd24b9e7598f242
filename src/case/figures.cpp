#include "case/advice.hpp"
#include "case/checks/checks.hpp"

namespace ebullio::detail {

double fritz_diameter(const Case& description, double capillary_length) {
  double angle = description.solids.empty() ? 90 : description.solids[0].contact_angle.value_or(90);
  double heaviest = 0;
  for (int face = 0; face < 2 * description.dimensions(); ++face) {
    const double load = description.fluid.gravity[face / 2] * (face % 2 == 0 ? -1 : 1);
    if (description.solids.empty() && kind_of(description.boundary[face]).wets() && load > heaviest) {
      heaviest = load;
      angle = description.boundary[face].contact_angle.value_or(on_node_angle);
    }
  }
  return fritz_diameter(angle, capillary_length);
}

std::vector<Choice> choices(const Case& description, const Properties& p) {
  return rules_of(description).choices(description, p);
}

SchemeSwitches scheme_switches(const Case& description, const Properties& p) {
  SchemeSwitches switches;
  for (const Choice& choice : choices(description, p)) {
    if (choice.is_automatic && choice.is_switch) {
      switches[choice.key] = std::visit([](const auto& value) { return fmt::format("{}", value); }, choice.value);
    }
  }
  return switches;
}

std::vector<Figure> figures(const Case& description, const Properties& p) {
  return rules_of(description).figures(description, p);
}

} // namespace ebullio::detail
