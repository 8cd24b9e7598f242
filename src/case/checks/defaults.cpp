#include "case/file/names.hpp"
#include "case/file/quantities.hpp"
#include "case/reading.hpp"
#include "case/tables/materials.hpp"
#include "physics/pseudopotential/equation_of_state.hpp"
#include "physics/thresholds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

namespace {

/// A size that is no whole number of cells stays, for validate() to refuse.
void complete_physical(Case& description) {
  Case::Domain& domain = description.domain;
  const double dx = domain.cell_size.value();
  const auto is_whole = [&](double size) {
    return std::abs(size / dx) < 1e15 && std::abs(size / dx - std::round(size / dx)) <= 1e-6 * size / dx;
  };
  if (domain.cells.empty() && std::all_of(domain.size.begin(), domain.size.end(), is_whole)) {
    for (const double size : std::exchange(domain.size, {})) {
      domain.cells.push_back(std::llround(size / dx));
    }
  }
  for_each_owner(description, [&](auto& owner, int /*surface*/) {
    owner.noise.size = owner.noise.size == Noise{}.size ? dx : owner.noise.size; // its default is one cell
    for_each_seed(owner.nucleation,
                  [&](Seed& seed) { seed.radius = seed.radius.value_or(tidied(thresholds::seed_radius * dx)); });
  });
  if (domain.axisymmetric) {
    description.boundary[x_min].flow = description.boundary[x_min].flow.value_or(Flow::symmetry);
  }
  for (Solid& solid : description.solids) {
    if (const Material* material = find_material(solid.material.value_or(""))) {
      solid.conductivity = solid.conductivity.value_or(material->conductivity);
      solid.heat_capacity = solid.heat_capacity.value_or(material->density * material->specific_heat);
    }
  }
}

} // namespace

void complete(Case& description) {
  if (description.is_physical()) {
    complete_physical(description);
  }
  Case::Fluid& fluid = description.fluid;
  const Names equations = EquationsOfState::names();
  if (!fluid.a && std::find(equations.begin(), equations.end(), fluid.eos) != equations.end()) {
    // Every equation of state gets the critical temperature of the paper's fluid.
    fluid.a = 3.0 / 49 * (PengRobinson::critical_ratio / critical_ratio(fluid.eos));
  }
  if (!fluid.conductivity && !fluid.diffusivity) {
    fluid.conductivity = 1.0 / 3;
  }
  if (!description.initial.temperature && !description.is_physical()) {
    description.initial.temperature = fluid.saturation_temperature;
  }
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
    if (solid.conductivity && !description.is_physical()) {
      solid.initial_temperature = solid.initial_temperature.value_or(fluid.saturation_temperature);
    }
  }
}

} // namespace ebullio::detail
