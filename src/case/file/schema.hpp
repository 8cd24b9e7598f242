#pragma once
// The keys of the case file, listed once. The reader and the writer walk this list, and so does the test of
// the case reference. An archive's `when` says whether keys that depend on another key's value apply, and its
// `only_for` holds the keys of one kind of case. A Dimension says what a key measures in a physical case.

#include "case/file/names.hpp"
#include "case/file/quantities.hpp"
#include "case/rules.hpp"
#include "physics/pseudopotential/equation_of_state.hpp"

namespace ebullio::detail {

template <class Archive> void describe(Archive& keys, Shape::Repeat& repeat) {
  keys.table("repeat", [&] {
    keys.value("count", repeat.count);
    keys.value("spacing", repeat.spacing, dimensions::length);
  });
}

template <class Archive> void describe(Archive& keys, Shape& shape) {
  keys.required("shape", shape.kind);
  const auto is = [&](ShapeKind kind) { return keys.when(shape.kind == kind); };
  if (is(ShapeKind::sphere)) {
    keys.required("center", shape.center, dimensions::length);
  }
  if (is(ShapeKind::box)) {
    keys.required("min", shape.min, dimensions::length);
    keys.required("max", shape.max, dimensions::length);
  }
  if (is(ShapeKind::cylinder) || is(ShapeKind::cone)) {
    keys.required("start", shape.start, dimensions::length);
    keys.required("end", shape.end, dimensions::length);
  }
  if (is(ShapeKind::sphere) || is(ShapeKind::cylinder) || is(ShapeKind::cone)) {
    keys.required("radius", shape.radius, dimensions::length);
  }
  if (is(ShapeKind::cone)) {
    keys.value("end_radius", shape.end_radius, dimensions::length);
  }
  if (is(ShapeKind::half_space)) {
    keys.required("point", shape.point, dimensions::length);
    keys.required("normal", shape.normal);
  }
  if (is(ShapeKind::mesh) || is(ShapeKind::voxels)) {
    keys.required("file", shape.file);
    keys.value("scale", shape.scale, dimensions::length);
    keys.value("offset", shape.offset, dimensions::length);
  }
  if (is(ShapeKind::voxels)) {
    keys.value("dataset", shape.dataset);
    keys.value("labels", shape.labels);
    keys.value("threshold", shape.threshold);
    keys.value("size", shape.size);
    keys.value("type", shape.type);
  }
  describe(keys, shape.repeat);
}

template <class Archive> void describe(Archive& keys, Surface& surface, bool on_face) {
  keys.value("temperature", surface.temperature, dimensions::temperature);
  keys.angles("contact_angle", surface);
  if (on_face) {
    keys.value("flow", surface.flow);
    keys.value("heat_flux", surface.heat_flux, dimensions::heat_flux);
    keys.value("pressure", surface.pressure, dimensions::pressure);
    keys.value("velocity", surface.velocity, dimensions::speed);
    keys.value("phase", surface.phase);
  }
}

template <class Archive> void describe(Archive& keys, Nucleation& nucleation) {
  const auto describe_seed = [&](Seed& seed) {
    keys.value("radius", seed.radius, dimensions::length);
    keys.value("wait", seed.wait, dimensions::time);
  };
  keys.tables("site", nucleation.sites, [&](Site& site) {
    keys.required("position", site.position, dimensions::length);
    keys.required("superheat", site.superheat, dimensions::temperature_difference);
    describe_seed(site);
    describe(keys, site.repeat);
  });
  keys.optional_table("sites", nucleation.scattered, [&](ScatteredSites& sites) {
    if (!keys.curve("density", sites.density_curve, dimensions::site_density)) {
      keys.required("density", sites.density, dimensions::site_density);
      keys.required("superheat", sites.superheat, dimensions::temperature_difference);
    }
    keys.value("seed", sites.seed);
    describe_seed(sites);
  });
}

/// What faces and solids share.
template <class Archive, class Owner> void describe_surface(Archive& keys, Owner& owner, bool on_face) {
  describe(keys, static_cast<Surface&>(owner), on_face);
  keys.table("noise", [&] {
    keys.value("temperature", owner.noise.temperature, dimensions::temperature_difference);
    if (on_face) {
      keys.value("heat_flux", owner.noise.heat_flux, dimensions::heat_flux);
    }
    keys.value("contact_angle", owner.noise.contact_angle, dimensions::angle);
    keys.value("size", owner.noise.size, dimensions::length);
    keys.value("seed", owner.noise.seed);
  });
  keys.tables("patch", owner.patches, [&](Patch& patch) {
    describe(keys, patch.shape);
    describe(keys, static_cast<Surface&>(patch), on_face);
  });
  keys.only_for(CaseKind::physical, [&] { describe(keys, owner.nucleation); });
}

template <class Archive> void describe(Archive& keys, Case::Fluid& fluid) {
  keys.choice("eos", fluid.eos, EquationsOfState::names());
  keys.value("a", fluid.a);
  keys.value("b", fluid.b);
  keys.value("acentric_factor", fluid.acentric_factor);
  keys.value("saturation_temperature", fluid.saturation_temperature);
  keys.value("viscosity", fluid.viscosity);
  keys.value("specific_heat", fluid.specific_heat);
  keys.value("conductivity", fluid.conductivity);
  keys.value("diffusivity", fluid.diffusivity);
  keys.automatic("resting_phase", fluid.resting_phase);
}

template <class Archive> void describe(Archive& keys, Case::RealFluid& fluid) {
  keys.value("name", fluid.name);
  keys.value("pressure", fluid.pressure, dimensions::pressure);
  keys.value("density", fluid.density, dimensions::density);
  keys.value("dynamic_viscosity", fluid.dynamic_viscosity, dimensions::viscosity);
  keys.value("conductivity", fluid.conductivity, dimensions::conductivity);
  keys.value("specific_heat", fluid.specific_heat, dimensions::specific_heat);
  keys.value("latent_heat", fluid.latent_heat, dimensions::latent_heat);
  keys.value("surface_tension", fluid.surface_tension, dimensions::tension);
  keys.value("saturation_temperature", fluid.saturation_temperature, dimensions::temperature);
  keys.value("thermal_expansion", fluid.thermal_expansion, dimensions::expansion);
  keys.automatic("resting_phase", fluid.resting_phase);
}

template <class Archive> void describe_pseudopotential(Archive& keys, Case::Model& model) {
  keys.automatic("sigma", model.sigma);
  if (!keys.word("kappa", "consistent", model.consistent_kappa)) {
    keys.value("kappa", model.kappa);
  }
  keys.value("energy_source", model.energy_source);
  keys.value("temperature_gradient", model.temperature_gradient);
  keys.value("pressure_derivative", model.pressure_derivative);
  keys.automatic("capacity_scale", model.capacity_scale);
  keys.automatic("time_correction", model.time_correction);
  keys.automatic("flux_lag", model.flux_lag);
  keys.automatic("orthogonal_fourth", model.orthogonal_fourth);
  keys.value("frozen_flow", model.frozen_flow);

  keys.table("rates", [&] {
    keys.automatic("bulk", model.rates.bulk);
    keys.automatic("third", model.rates.third);
    keys.value("fourth", model.rates.fourth);
    keys.value("heat_bulk", model.rates.heat_bulk);
    keys.value("heat_shear", model.rates.heat_shear);
  });
}

template <class Archive> void describe(Archive& keys, Case::Model& model) {
  keys.choice("thermal", model.thermal, thermal_schemes());
  keys.value("precision", model.precision);
  keys.only_for(CaseKind::lattice, [&] { describe_pseudopotential(keys, model); });
  keys.only_for(CaseKind::physical, [&] {
    if (!keys.word("time_step", "adaptive", model.adaptive_step)) {
      keys.automatic("time_step", model.time_step, dimensions::time);
    }
    keys.value("time_step_factor", model.time_step_factor);
    keys.switched_table("microlayer", model.microlayer, model.microlayer_slope.has_value(),
                        [&] { keys.value("slope", model.microlayer_slope); });
    keys.automatic("vapor_inertia", model.vapor_inertia, dimensions::density);
    keys.automatic("contact_line_resistance", model.contact_line_resistance, dimensions::resistance);
  });
}

template <class Archive> void describe(Archive& keys, Case::Initial& initial) {
  keys.value("phase", initial.phase);
  keys.value("velocity", initial.velocity, dimensions::speed);
  keys.value("temperature", initial.temperature, dimensions::temperature);
  keys.only_for(CaseKind::lattice, [&] {
    keys.value("relax_steps", initial.relax_steps);
    keys.automatic("interface_width", initial.interface_width);
  });
  keys.only_for(CaseKind::physical, [&] {
    keys.value("thermal_layer", initial.thermal_layer, dimensions::length);
    keys.automatic("settle_steps", initial.settle_steps);
    if (!keys.word("preheat", "first-site", initial.preheat_to_first_site)) {
      keys.value("preheat", initial.preheat, dimensions::time);
    }
  });
  keys.value("file", initial.file);
  keys.tables("region", initial.regions, [&](Region& region) {
    describe(keys, region.shape);
    keys.required("phase", region.phase);
    keys.value("temperature", region.temperature, dimensions::temperature);
  });
}

template <class Archive> void describe(Archive& keys, Solid& solid, bool is_planar) {
  keys.value("name", solid.name);
  describe(keys, solid.shape);
  keys.value("cut", solid.cut);
  keys.only_for(CaseKind::physical, [&] {
    keys.value("material", solid.material);
    keys.value("power", solid.power, is_planar ? dimensions::power_in_2d : dimensions::power);
  });
  keys.value("conductivity", solid.conductivity, dimensions::conductivity);
  keys.value("heat_capacity", solid.heat_capacity, dimensions::heat_capacity);
  keys.value("heat_source", solid.heat_source, dimensions::heat_source);
  keys.value("initial_temperature", solid.initial_temperature, dimensions::temperature);
  describe_surface(keys, solid, false);
}

template <class Archive> void describe(Archive& keys, Case& description) {
  keys.table("domain", [&] {
    keys.only_for(CaseKind::physical, [&] {
      keys.value("cell_size", description.domain.cell_size, dimensions::length);
      keys.value("axisymmetric", description.domain.axisymmetric);
    });
    keys.either("cells", description.domain.cells, "size", description.domain.size, dimensions::length);
    keys.value("ranks", description.domain.ranks);
  });
  keys.set_dimensions(std::max(description.domain.cells.size(), description.domain.size.size()));
  keys.table("fluid", [&] {
    keys.only_for(CaseKind::lattice, [&] { describe(keys, description.fluid); });
    keys.only_for(CaseKind::physical, [&] { describe(keys, description.real_fluid); });
    keys.value("gravity", description.fluid.gravity, dimensions::acceleration);
  });
  keys.set_fluid(description.real_fluid);
  keys.table("model", [&] { describe(keys, description.model); });
  keys.table("initial", [&] { describe(keys, description.initial); });
  keys.table("boundary", [&] {
    for (int index = 0; index < 2 * description.dimensions(); ++index) {
      keys.table(face_name(index), [&] {
        keys.only_for(CaseKind::lattice, [&] { keys.value("wall_rule", description.boundary[index].wall_rule); });
        describe_surface(keys, description.boundary[index], true);
      });
    }
  });
  keys.tables("solid", description.solids, [&](Solid& solid) {
    describe(keys, solid, description.dimensions() == 2 && !description.domain.axisymmetric);
  });
  keys.table("run", [&] {
    keys.either("steps", description.run.steps, "time", description.run.time, dimensions::time);
    keys.clock_time("wall_time", description.run.wall_time);
  });
  keys.table("output", [&] {
    keys.value("directory", description.output.directory);
    keys.interval("series_every", description.output.series_every, description.output.series_time);
    keys.interval("bubbles_every", description.output.bubbles_every, description.output.bubbles_time);
    keys.interval("fields_every", description.output.fields_every, description.output.fields_time);
    keys.value("fields", description.output.fields);
    keys.automatic("fields_precision", description.output.fields_precision);
    keys.value("fields_stride", description.output.fields_stride);
    keys.interval("checkpoint_every", description.output.checkpoint_every, description.output.checkpoint_time);
    keys.clock_time("checkpoint_interval", description.output.checkpoint_interval);
    keys.value("final_checkpoint", description.output.final_checkpoint);
    keys.only_for(CaseKind::physical, [&] { keys.automatic("surface_maps", description.output.surface_maps); });
  });
}

} // namespace ebullio::detail
