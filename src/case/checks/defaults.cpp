#include "case/file/names.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"

namespace ebullio::detail {

std::string element_key(const std::string& prefix, std::size_t index) {
  return prefix + "[" + std::to_string(index) + "]";
}

std::string surface_key(int surface) {
  return surface < first_solid_surface ? "boundary." + face_name(surface)
                                       : element_key("solid", surface - first_solid_surface);
}

bool has_sites(const Case& description) {
  bool found = false;
  for_each_owner(description, [&](const auto& owner, int /*surface*/) {
    found = found || !owner.nucleation.sites.empty() || owner.nucleation.scattered;
  });
  return found;
}

void for_each_shape(Case& description, const std::function<void(Shape&, const std::string&)>& visit) {
  const auto each = [&](auto& items, const std::string& key) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      visit(items[i].shape, element_key(key, i));
    }
  };
  each(description.initial.regions, "initial.region");
  for (int face = 0; face < 2 * description.dimensions(); ++face) {
    each(description.boundary[face].patches, "boundary." + face_name(face) + ".patch");
  }
  each(description.solids, "solid");
  for (std::size_t i = 0; i < description.solids.size(); ++i) {
    each(description.solids[i].patches, element_key("solid", i) + ".patch");
  }
}

void for_each_surface(const Case& description, const SurfaceVisitor& visit) {
  const auto with_patches = [&](const auto& owner, const std::string& key) {
    visit(owner, owner.noise, key);
    for (std::size_t i = 0; i < owner.patches.size(); ++i) {
      visit(owner.patches[i], owner.noise, element_key(key + ".patch", i));
    }
  };
  for (int face = 0; face < 2 * description.dimensions(); ++face) {
    with_patches(description.boundary[face], "boundary." + face_name(face));
  }
  for (std::size_t i = 0; i < description.solids.size(); ++i) {
    with_patches(description.solids[i], element_key("solid", i));
  }
}

void complete(Case& description) {
  rules_of(description).complete(description);
  for (Face& face : description.boundary) {
    face.flow = face.flow.value_or(Flow::periodic);
    if (kind_of(face).takes(SurfaceKey::contact_angle) && face.wall_rule == WallRule::half_way) {
      face.contact_angle = face.contact_angle.value_or(90);
    }
    if (kind_of(face).takes(SurfaceKey::phase)) {
      face.phase = face.phase.value_or(description.initial.phase);
    }
  }
  for (std::size_t i = 0; i < description.solids.size(); ++i) {
    Solid& solid = description.solids[i];
    solid.name = solid.name.empty() ? "solid_" + std::to_string(i) : solid.name;
    if (!solid.cut) {
      solid.contact_angle = solid.contact_angle.value_or(90);
    }
  }
}

} // namespace ebullio::detail
