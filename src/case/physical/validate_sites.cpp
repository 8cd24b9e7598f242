#include "case/checks/checks.hpp"
#include "case/limits.hpp"

namespace ebullio::detail {
namespace {

void validate_seed(const Checks& check, const Seed& seed, const std::string& key) {
  check.between(seed.radius.value_or(1), 1, limits::seed_radius, key + ".radius", " cells");
  check.require(seed.wait >= 0, key + ".wait", "must not be negative");
}

void validate_superheat(const Checks& check, double superheat, const std::string& key) {
  check.between(superheat, 0, 250, key + ".superheat", " K; it counts from saturation");
}

/// Whether it is on a solid is known only once the solid's cells are.
void validate_position(const Checks& check, const Vec3& position, int surface, const std::string& key) {
  const Case::Domain& domain = check.description.domain;
  for (int axis = 0; check.sound("domain.cells") && axis < static_cast<int>(domain.cells.size()); ++axis) {
    const auto size = static_cast<double>(domain.cells[axis]);
    const double at = position[axis];
    const double dx = domain.cell_size.value_or(1);
    if (surface / 2 == axis) {
      const double face = surface % 2 == 0 ? 0 : size;
      check.require(std::abs(at - face) <= 1, key,
                    fmt::format("this is not on its face, where {} is {:g} m", "xyz"[axis], face * dx));
    } else {
      check.require(at >= 0 && at <= size, key,
                    fmt::format("this is outside the domain, where {} runs from 0 to {:g} m", "xyz"[axis], size * dx));
    }
  }
}

void validate_nucleation(const Checks& check, const Nucleation& nucleation, int surface) {
  const Case& description = check.description;
  const std::string owner = surface_key(surface);
  const std::string any_key = owner + (nucleation.sites.empty() ? ".sites" : ".site");
  check.require(check.rules.has_wall_models, any_key, "only a physical case has nucleation sites");
  check.require(has_heat(description), any_key, R"(a site needs heat, and model.thermal is "none")");
  check.require(surface < first_solid_surface ? anywhere(description.boundary[surface], &BoundaryKind::wets)
                                              : !description.solids[surface - first_solid_surface].cut,
                any_key, "sites belong on a wall, or on a solid that is not a cut");
  for (std::size_t i = 0; i < nucleation.sites.size(); ++i) {
    const std::string key = element_key(owner + ".site", i);
    const Site& site = nucleation.sites[i];
    validate_seed(check, site, key);
    validate_superheat(check, site.superheat, key);
    validate_position(check, site.position, surface, key + ".position");
    validate_repeat(check, site.repeat, key);
    double copies = 1;
    Vec3 last = site.position;
    for (int axis = 0; axis < description.dimensions(); ++axis) {
      last[axis] += (site.repeat.count[axis] - 1) * site.repeat.spacing[axis];
      copies *= site.repeat.count[axis];
    }
    if (last != site.position) {
      validate_position(check, last, surface, key + ".repeat");
    }
    check.require(copies <= limits::sites, key + ".repeat.count", fmt::format("the limit is {} sites", limits::sites));
  }
  if (const auto& sites = nucleation.scattered) {
    const std::string key = owner + ".sites";
    validate_seed(check, *sites, key);
    validate_superheat(check, sites->superheat.least, key);
    validate_superheat(check, sites->superheat.most, key);
    check.require(sites->superheat.least <= sites->superheat.most, key + ".superheat", "expected [least, most]");
    check.require(sites->density >= 0 && sites->density <= 1, key + ".density",
                  "must be from 0 to one site for each cell");
    if (const auto& table = sites->density_curve) {
      check.curve(*table, key + ".density");
      const auto& values = table->values;
      check.require(std::is_sorted(values.begin(), values.end()), key + ".density",
                    "a hotter surface cannot have fewer active sites");
      check.require(values.empty() || (values.front() >= 0 && values.back() <= 1), key + ".density",
                    "must be from 0 to one site for each cell");
    }
  }
}

} // namespace

void validate_sites(const Checks& check) {
  for_each_owner(check.description, [&](const auto& owner, int surface) {
    if (!owner.nucleation.sites.empty() || owner.nucleation.scattered) {
      validate_nucleation(check, owner.nucleation, surface);
    }
  });
}

} // namespace ebullio::detail
