#include "io/origin.hpp"

#include "case/reading.hpp"
#include "io/files.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ebullio::detail {
namespace {

using Settings = std::map<std::string, std::string>;

/// Read anew, so that keys added since get their defaults. A file is known by its content if both have its digest.
Case read_without_files(const Origin& origin, const Origin& other) {
  Problems ignored("case"); // a 2D-only build would object to a 3D case: the sizes say so
  Case description = parse_case(origin.case_text, "case", {}, ignored);
  for_each_named_file(description, [&](std::string& file, const std::string& key) {
    file = origin.files.count(key) > 0 && other.files.count(key) > 0 ? "" : Path(file).filename().string();
  });
  return description;
}

Case without_heating(Case description) {
  for_each_owner(description, [](auto& owner, int /*surface*/) {
    const auto forget = [](Surface& surface) { surface.temperature = surface.heat_flux = std::nullopt; };
    forget(owner);
    std::for_each(owner.patches.begin(), owner.patches.end(), forget);
    owner.noise.temperature = owner.noise.heat_flux = 0;
  });
  for (Solid& solid : description.solids) {
    solid.heat_source = solid.power = std::nullopt;
  }
  return description;
}

/// For each key that differs, in words.
Settings differences(const Case& earlier, const Case& later) {
  Settings before = settings_of(earlier);
  Settings now = settings_of(later);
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
  Settings found;
  for (const auto& [key, value] : now) {
    if (const std::string& old = before.emplace(key, "unset").first->second; old != value) {
      found[key] = fmt::format("{} was {} and is now {}", key, printable(old), printable(value));
    }
  }
  return found;
}

} // namespace

Changes changes_between(const Origin& stored, const Origin& wanted) {
  const Case earlier = read_without_files(stored, wanted);
  const Case later = read_without_files(wanted, stored);
  const Settings beside_heating = differences(without_heating(earlier), without_heating(later));
  Changes changes;
  if (beside_heating.count("domain.cells") > 0) {
    changes.fixed = {beside_heating.at("domain.cells")};
    return changes;
  }
  for (const auto& change : differences(earlier, later)) {
    const auto is_under = [&](const char* prefix) { return change.first.rfind(prefix, 0) == 0; };
    if (is_under("domain.ranks") || is_under("run.wall_time") || is_under("output.directory") ||
        is_under("output.checkpoint_")) {
      continue;
    }
    if (is_under("run.")) {
      changes.length = true;
    } else if (is_under("output.")) {
      changes.tables.push_back(change.second);
    } else {
      (beside_heating.count(change.first) > 0 ? changes.fixed : changes.heating).push_back(change.second);
    }
  }
  for (const auto& [key, digest] : stored.files) {
    if (wanted.files.count(key) > 0 && wanted.files.at(key) != digest) {
      Problems ignored("case");
      changes.fixed.push_back(fmt::format("{}, {}, has changed since", key,
                                          settings_of(parse_case(wanted.case_text, "case", {}, ignored)).at(key)));
    }
  }
  changes.start = stored.start != wanted.start;
  return changes;
}

} // namespace ebullio::detail
