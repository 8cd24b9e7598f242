#include "case/by_superheat.hpp"
#include "case/checks/checks.hpp"
#include "case/limits.hpp"
#include "case/tables/materials.hpp"
#include "physics/number.hpp"

#include <fmt/ranges.h>
#include <set>

namespace ebullio::detail {
namespace {

void validate_angles(const Checks& check, const Surface& surface, const std::string& key) {
  const BySuperheat advancing = advancing_angles(surface);
  const BySuperheat receding = receding_angles(surface);
  for (const auto& table : {surface.contact_angle_curve, surface.receding_angle_curve}) {
    if (table) {
      check.curve(*table, key);
    }
  }
  if (surface.receding_angle) {
    check.require(check.rules.has_wall_models, key,
                  "hysteresis is for a physical case, which has domain.cell_size: give one angle");
  }
  for (const BySuperheat* table : {&advancing, &receding}) {
    for (std::size_t i = 0; i < table->values.size() && check.sound(key); ++i) {
      const double angle = table->values[i];
      check.require(angle <= 0 || angle > pi + 1e-2, key,
                    fmt::format("{} looks like radians; give degrees: {:.0f}", angle, angle * 180 / pi));
      check.between(angle, 5, 175, key, " degrees");
      check.require(value_at(receding, table->superheats[i]) <= value_at(advancing, table->superheats[i]), key,
                    "the receding angle must not exceed the advancing one");
    }
  }
}

void validate_values(const Checks& check, const Surface& surface, const std::string& key) {
  if (surface.temperature) {
    check.timeline(*surface.temperature, key + ".temperature");
    for (const double value : surface.temperature->values) {
      check.temperature(value, key + ".temperature");
    }
  }
  if (surface.heat_flux) {
    check.timeline(*surface.heat_flux, key + ".heat_flux");
    for (const double value : surface.heat_flux->values) {
      check.within(value, check.rules.heat_flux, key + ".heat_flux");
    }
  }
  check.require(!(surface.temperature && surface.heat_flux), key + ".heat_flux",
                "give temperature or heat_flux, not both");
  validate_angles(check, surface, key + ".contact_angle");
  check.require(surface.pressure.value_or(1) > 0, key + ".pressure",
                "this is the absolute pressure, and must be positive: leave it out for the fluid's own");
  check.within(surface.pressure.value_or(1), check.rules.pressure, key + ".pressure");
  check.velocity(surface.velocity.value_or(Vec3{}), key + ".velocity");
}

void validate_noise(const Checks& check, const Noise& noise, const std::string& key) {
  check.within(noise.temperature, check.rules.temperature_noise, key + ".noise.temperature");
  check.between(noise.heat_flux, 0, check.rules.heat_flux.high, key + ".noise.heat_flux");
  check.between(noise.contact_angle, 0, 85, key + ".noise.contact_angle", " degrees");
  check.between(noise.size, 1, limits::cells_per_axis, key + ".noise.size", " cells");
}

/// Refuses keys that the kind of flow would silently ignore.
void validate_flow_keys(const Checks& check, const Surface& surface, Flow flow, const Face& face,
                        const std::string& key) {
  const BoundaryKind& kind = kind_of(flow);
  const auto only_if_taken = [&](bool given, SurfaceKey which, const std::string& name) {
    Names takers;
    for (const BoundaryKind* other : boundary_kinds()) {
      takers.insert(takers.end(), other->takes(which) ? 1 : 0, other->name());
    }
    check.require(!given || kind.takes(which), key + "." + name,
                  fmt::format(R"(applies to flow = "{}", but the flow here is "{}")", fmt::join(takers, R"(" or ")"),
                              kind.name()));
  };
  // A default angle stays in case.toml, and must not stand in the way of --set flow.
  only_if_taken(surface.contact_angle.value_or(90) != 90 || surface.receding_angle || surface.contact_angle_curve,
                SurfaceKey::contact_angle, "contact_angle");
  only_if_taken(surface.pressure.has_value(), SurfaceKey::pressure, "pressure");
  only_if_taken(surface.velocity.has_value(), SurfaceKey::velocity, "velocity");
  only_if_taken(surface.phase && !(check.rules.names_outside && kind.holds_pressure()), SurfaceKey::phase, "phase");
  check.require(!kind.takes(SurfaceKey::velocity) || surface.velocity || face.velocity, key + ".velocity",
                fmt::format(R"(flow = "{}" needs a velocity)", kind.name()));
  if (face.wall_rule == WallRule::on_node) {
    check.require(kind.wets() && !kind.takes(SurfaceKey::velocity) && face.temperature && !surface.heat_flux,
                  key + ".wall_rule", "an on-node wall needs flow = \"wall\" and a temperature, all over its face");
    check.require(surface.contact_angle.value_or(90) == 90, key + ".contact_angle",
                  fmt::format("an on-node wall has its own angle, near {} degrees: remove this key", on_node_angle));
  }
}

void validate_face(const Checks& check, int index) {
  const Face& face = check.description.boundary[index];
  const std::string key = "boundary." + face_name(index);
  const std::string other = "boundary." + face_name(index ^ 1);
  const Flow flow = face.flow.value_or(Flow::periodic);
  const bool flow_known = check.sound(key + ".flow");
  validate_values(check, face, key);
  validate_noise(check, face.noise, key);
  if (flow_known) {
    validate_flow_keys(check, face, flow, face, key);
    check.require(
        kind_of(flow).wraps() || !kind_of(check.description.boundary[index ^ 1]).wraps() ||
            !check.sound(other + ".flow"),
        key + ".flow",
        fmt::format("\"{}\" lies opposite a periodic face, the default: set {}.flow too", name_of(flow), other));
  }
  check.require(face.wall_rule == WallRule::half_way || !check.sound("domain.cells") ||
                    check.description.domain.cells[index / 2] >= 4,
                key + ".wall_rule", "an on-node wall needs at least 4 cells across the domain");
  for (std::size_t i = 0; i < face.patches.size(); ++i) {
    const Patch& patch = face.patches[i];
    const std::string patch_key = element_key(key + ".patch", i);

    validate_shape(check, patch.shape, patch_key);
    validate_values(check, patch, patch_key);
    if (flow_known && check.sound(patch_key + ".flow")) {
      check.require(!patch.flow || patch.flow == flow ||
                        (kind_of(*patch.flow).ends_domain() && kind_of(flow).ends_domain()),
                    patch_key + ".flow", "a patch can only switch among wall, open and inlet");
      validate_flow_keys(check, patch, patch.flow.value_or(flow), face, patch_key);
    }
  }
}

void validate_material(const Checks& check, const Solid& solid, const std::string& key) {
  if (solid.material && find_material(*solid.material) == nullptr) {
    Names names;
    for (const Material& material : materials) {
      names.emplace_back(material.name);
    }
    check.require(false, key + ".material",
                  fmt::format(R"(there is no material "{}"{} There are {})", printable(*solid.material),
                              guess_at(*solid.material, names), fmt::join(names, ", ")));
    return;
  }
  if (solid.cut) {
    check.require(!solid.temperature && !solid.conductivity && !solid.contact_angle && solid.patches.empty(),
                  key + ".cut", "a cut is a hole, with no material or surface of its own: put a patch on the solid");
  } else if (has_heat(check.description) || solid.conductivity) {
    check.require(solid.temperature.has_value() != solid.conductivity.has_value(), key,
                  fmt::format("a solid needs either a temperature, or {}a conductivity and a heat_capacity",
                              check.rules.has_wall_models ? "a material, or " : ""));
  }
  const auto needs_conductivity = [&](bool given, const std::string& name) {
    check.require(!given || solid.conductivity, key + "." + name, "applies only to a solid with a conductivity");
  };
  needs_conductivity(solid.heat_capacity.has_value(), "heat_capacity");
  needs_conductivity(solid.heat_source.has_value(), "heat_source");
  needs_conductivity(solid.power.has_value(), "power");
  check.require(!solid.power || (check.rules.has_wall_models && !solid.heat_source), key + ".power",
                "give power or heat_source, not both");
  needs_conductivity(solid.initial_temperature.has_value(), "initial_temperature");
  check.require(!solid.conductivity || solid.heat_capacity, key + ".heat_capacity",
                "a conducting solid needs this key");
  check.positive(solid.conductivity.value_or(1), key + ".conductivity");
  check.positive(solid.heat_capacity.value_or(1), key + ".heat_capacity", check.rules.greatest_capacity);
  if (solid.initial_temperature) {
    check.temperature(*solid.initial_temperature, key + ".initial_temperature");
  }
  if (const auto& source = solid.power ? solid.power : solid.heat_source) {
    const std::string source_key = key + (solid.power ? ".power" : ".heat_source");
    check.timeline(*source, source_key);
    for (const double value : source->values) {
      check.within(value, check.rules.solid_source, source_key);
    }
  }
}

} // namespace

void validate_shape(const Checks& check, const Shape& shape, const std::string& key) {
  if (!check.sound(key + ".shape") || !check.sound("domain.cells")) {
    return;
  }
  const auto both_sound = [&](const char* first, const char* second) {
    return check.sound(key + first) && check.sound(key + second);
  };
  for (const auto& [name, vector] : {std::pair{".center", shape.center},
                                     {".min", shape.min},
                                     {".max", shape.max},
                                     {".start", shape.start},
                                     {".end", shape.end},
                                     {".point", shape.point},
                                     {".normal", shape.normal},
                                     {".offset", shape.offset}}) {
    check.require(length(vector) <= 1e10, key + name, "too far from the domain");
  }
  if (shape.kind == ShapeKind::sphere || shape.kind == ShapeKind::cylinder) {
    check.positive(shape.radius, key + ".radius", 1e10);
  }
  if (shape.kind == ShapeKind::cone) {
    check.between(shape.radius, 0, 1e10, key + ".radius");
    check.between(shape.end_radius, shape.radius > 0 ? 0 : 1e-9, 1e10, key + ".end_radius");
  }
  if ((shape.kind == ShapeKind::cylinder || shape.kind == ShapeKind::cone) && both_sound(".start", ".end")) {
    check.require(shape.start != shape.end, key + ".end", "must differ from start");
  }
  check.require(shape.kind != ShapeKind::half_space || length(shape.normal) > 1e-9, key + ".normal",
                "must not be zero");
  check.positive(shape.scale, key + ".scale", 1e10);
  check.require(!shape.labels || !shape.threshold, key + ".labels", "give labels or threshold, not both");
  check.require(!shape.labels || !shape.labels->empty(), key + ".labels", "must not be empty");
  for (int axis = 0; axis < check.description.dimensions(); ++axis) {
    if (shape.kind == ShapeKind::box && both_sound(".min", ".max")) {
      check.require(shape.min[axis] <= shape.max[axis], key + ".max", "must not be below min on any axis");
    }
  }
  validate_repeat(check, shape.repeat, key);
}

void validate_repeat(const Checks& check, const Shape::Repeat& repeat, const std::string& key) {
  for (int axis = 0; axis < check.description.dimensions(); ++axis) {
    const double count = repeat.count[axis];
    const double spacing = repeat.spacing[axis];
    check.require(count >= 1 && count <= limits::cells_per_axis && count == std::floor(count), key + ".repeat.count",
                  "expected a whole number of copies, from 1, for each axis");
    check.require(count <= 1 || (spacing >= 1 && spacing <= 1e10), key + ".repeat.spacing",
                  "copies must lie at least one cell apart");
  }
}

void validate_faces(const Checks& check) {
  for (int index = 0; index < 2 * check.description.dimensions(); ++index) {
    validate_face(check, index);
  }
}

void validate_solids(const Checks& check) {
  const Names faces = names_of(x_min);
  std::set<std::string> taken(faces.begin(), faces.end());
  const auto& solids = check.description.solids;
  check.require(solids.size() <= limits::shapes, "solid", fmt::format("the limit is {} solids", limits::shapes));
  for (std::size_t i = 0; i < solids.size(); ++i) {
    const Solid& solid = solids[i];
    const std::string key = element_key("solid", i);
    check.require(
        std::all_of(solid.name.begin(), solid.name.end(),
                    [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-' || c >= 0x80; }),
        key + ".name", "it names columns of series.csv: use letters, digits, _ and -");
    check.require(taken.insert(solid.name).second, key + ".name", "a face or another solid has this name");
    validate_shape(check, solid.shape, key);
    validate_material(check, solid, key);
    validate_values(check, solid, key);
    validate_noise(check, solid.noise, key);
    for (std::size_t j = 0; j < solid.patches.size(); ++j) {
      const std::string patch_key = element_key(key + ".patch", j);
      validate_shape(check, solid.patches[j].shape, patch_key);
      validate_values(check, solid.patches[j], patch_key);
      check.require(!solid.patches[j].temperature || solid.temperature, patch_key + ".temperature",
                    "applies only to a solid that is held at a temperature");
    }
  }
}

} // namespace ebullio::detail
