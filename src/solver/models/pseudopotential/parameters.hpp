#pragma once

#include "case/lattice/lattice_properties.hpp"
#include "physics/per_phase.hpp"
#include "physics/pseudopotential/collision.hpp"
#include "physics/pseudopotential/surfaces.hpp"
#include "physics/pseudopotential/wang_huang_he.hpp"
#include "solver/domain/geometry.hpp"

namespace ebullio::detail::pseudopotential {

inline bool has_rough_surfaces(const Geometry& geometry) {
  return has_heat(geometry.description) && !geometry.description.model.frozen_flow && geometry.has_rough_cells();
}

/// What changes in the course of a run.
struct Conditions {
  double resting_density; ///< gravity acts on the density less this
  double bulk_pressure, sigma;
};

/// The case's numbers as the kernels take them. Energies and heat properties are divided by the capacity scale.
template <class Real> struct Parameters {
  SaturatedFluid<Real> fluid{};
  Real sigma = 0, kappa = 0, resting_density = 0, inverse_capacity_scale = 1, time_correction = 0;
  Array<Real, 3> gravity{};
  Blend<Real> viscosity{};
  HeatProperties<Real> heat{};
  Real keep_shear = 0, keep_bulk = 0, keep_third = 0, keep_fourth = 0, keep_heat_flux = 0, keep_heat_bulk = 0,
       keep_heat_shear = 0;
  IsothermalEnergy<Real> isothermal_energy{};
  Real bulk_pressure = 0;
  Real settling_rate = 0, settling_rate_by_density = 0;
  bool with_energy = false, with_rough_surfaces = false, orthogonal_fourth = false;
  bool with_thin_solids = false; ///< near this block
  bool with_second_moments = false, single_heat_rate = false;
  bool with_heat = false, frozen = false, local_gradient = false, flux_lag = false, with_wall_nodes = false;

  Parameters() = default;
  explicit Parameters(const Geometry& geometry) {
    const Case& description = geometry.description;
    const LatticeProperties& properties = lattice_of(geometry.properties);
    const Case::Model& model = description.model;
    fluid = {properties.eos.as<Real>(), Real(properties.saturation_temperature), Real(properties.phases.vapor_density),
             Real(properties.phases.liquid_density)};
    kappa = Real(properties.kappa);
    inverse_capacity_scale = Real(1 / properties.capacity_scale);
    time_correction = Real(properties.time_correction);
    for (int axis = 0; axis < 3; ++axis) {
      gravity[axis] = Real(description.fluid.gravity[axis]);
    }
    viscosity = properties.blend<Real>(description.fluid.viscosity);
    heat = properties.heat<Real>(description.fluid, 1 / properties.capacity_scale);
    keep_shear = Real(shear_retention(description.fluid.viscosity.liquid));
    keep_bulk = Real(1 - properties.bulk_rate);
    keep_third = Real(1 - properties.third_rate);
    keep_fourth = Real(1 - model.rates.fourth);
    keep_heat_flux = flux_retention(heat.transport.vapor);
    keep_heat_bulk = Real(1 - model.rates.heat_bulk);
    keep_heat_shear = Real(1 - model.rates.heat_shear);
    with_second_moments = keeps_second_moments(description, properties);
    single_heat_rate = properties.heat_scheme.id == HeatSchemeId::bgk;
    isothermal_energy = properties.isothermal_energy.template times<Real>(1 / properties.capacity_scale);
    if (conserves_energy(description) && !model.frozen_flow) {
      settling_rate = Real(1 / thresholds::settling_time);
      settling_rate_by_density = settling_rate / Real(thresholds::settling_density * properties.phases.liquid_density);
    }
    with_energy = has_heat(description);
    with_rough_surfaces = has_rough_surfaces(geometry);
    orthogonal_fourth = properties.orthogonal_fourth;
    with_heat = has_fused_heat(description, properties);
    frozen = model.frozen_flow;
    local_gradient = model.temperature_gradient == Gradient::local;
    flux_lag = properties.flux_lag;
    with_wall_nodes = geometry.has_wall_nodes();
  }

  template <class V> [[nodiscard]] EBULLIO_INLINE Retention<V> retention(V density) const {
    return {viscosity.uniform() ? splat<V>(keep_shear) : shear_retention(viscosity(density)), keep_bulk, keep_third,
            keep_fourth, orthogonal_fourth};
  }

  template <class V> [[nodiscard]] EBULLIO_INLINE V heat_flux_retention(V density) const {
    return heat.uniform_conductivity() ? splat<V>(keep_heat_flux) : flux_retention(heat.conductivity(density));
  }

  template <int D, class V>
  [[nodiscard]] EBULLIO_INLINE Array<V, D> kept_second_moments(const Array<V, D>& distance, V keep_flux) const {
    return collide_second_moments(distance, single_heat_rate ? keep_flux : splat<V>(keep_heat_bulk),
                                  single_heat_rate ? keep_flux : splat<V>(keep_heat_shear));
  }
};

/// The model's rules for ghost sites.
struct Ghosts {
  static constexpr bool has_outlets = true;

  template <class Real, class V>
  EBULLIO_INLINE static Array<V, 1> at_wall(const Parameters<Real>& p, const GhostSample<V>& sample) {
    return {{wall_psi(p.fluid, sample)}};
  }

  template <class Real, class V>
  EBULLIO_INLINE static Array<V, 4> at_outlet(const Parameters<Real>& p, const GhostSample<V>& sample) {
    const OutletGhost<V> ghost = outlet_ghost(p.fluid, p.sigma, p.viscosity(sample.phase), sample);
    return {{ghost.psi, ghost.resistance, ghost.velocity_gain, ghost.density_gain}};
  }
};

} // namespace ebullio::detail::pseudopotential
