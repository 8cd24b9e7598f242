#include "case/reading.hpp"
#include "io/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ebullio::detail {
namespace {

/// The keys that fix what a state means, with their values.
std::map<std::string, std::string> fixed_settings(Case description) {
  const auto forget_heating = [](auto& owner) {
    const auto forget = [](Surface& surface) { surface.temperature = surface.heat_flux = std::nullopt; };
    forget(owner);
    std::for_each(owner.patches.begin(), owner.patches.end(), forget);
    owner.noise.temperature = owner.noise.heat_flux = 0;
  };
  std::for_each(description.boundary.begin(), description.boundary.end(), forget_heating);
  for (Solid& solid : description.solids) {
    forget_heating(solid);
    solid.heat_source = solid.power = std::nullopt;
  }
  // A run may be moved to another machine, with the files that it names.
  for_each_shape(description,
                 [](Shape& shape, const std::string& /*key*/) { shape.file = Path(shape.file).filename(); });
  if (description.initial.file) {
    description.initial.file = Path(*description.initial.file).filename();
  }
  description.domain.ranks.clear();
  description.run = {};
  description.output = {};

  return settings_of(description);
}

} // namespace

std::vector<std::string> forbidden_changes(const std::string& earlier_case, const Case& description) {
  // Read anew, so that keys added since get their defaults. A 2D-only build would object to a 3D case: the sizes say
  // so.
  Problems ignored("checkpoint");
  auto before = fixed_settings(parse_case(earlier_case, "checkpoint", {}, ignored));
  auto now = fixed_settings(description);
  if (before["domain.cells"] != now["domain.cells"]) {
    return {fmt::format("domain.cells was {} and is now {}", before["domain.cells"], now["domain.cells"])};
  }
  for (const auto& setting : before) {
    now.emplace(setting.first, "unset");
  }
  // These keys once had other defaults. A run that had one goes on with it.
  for (const auto& [key, once] :
       {std::pair{"model.thermal", R"("mrt")"}, {"model.rates.third", "1"}, {"initial.interface_width", "5"}}) {
    if (const auto found = now.find(key); found != now.end() && found->second == R"("auto")" && before[key] == once) {
      found->second = once;
    }
  }
  std::vector<std::string> changes;
  for (const auto& [key, value] : now) {
    if (const std::string& old = before.emplace(key, "unset").first->second; old != value) {
      changes.push_back(fmt::format("{} was {} and is now {}", key, printable(old), printable(value)));
    }
  }
  return changes;
}

} // namespace ebullio::detail
