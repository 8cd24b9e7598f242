#pragma once

#include "case/physical/physical.hpp"
#include "physics/phase_field/flow.hpp"
#include "physics/phase_field/heat.hpp"
#include "solver/domain/geometry.hpp"

namespace ebullio::detail::phase_field {

/// What is counted as it comes in through each face.
enum Account : std::uint8_t { volume_account, liquid_account, heat_account, account_count };

/// What changes in the course of a run.
struct Conditions {
  double weightless_share = 1;
  double pace = 1, last_pace = 1; ///< see RunState
  double mobility = 0, release_rate = 0;
  double friction = 0; ///< while the pressure settles before step 0; nothing else moves then
};

/// The case's numbers as the kernels take them. Rates are for one step, but for those of the links.
template <class Real> struct Parameters {
  LinkFluid<Real> fluid{};
  Array<Depth<Real>, 2> depth{};
  Viscosities<Real> viscosity{};
  Real keep_fourth = 0;
  Array<Real, 2> capacity{}; ///< of heat, by volume
  Real latent_heat = 1;      ///< of a unit volume of liquid
  Real expansion = 0;        ///< the volume that evaporating it adds
  Array<Real, 3> lift{};     ///< the acceleration of liquid that is one degree warmer
  Real neutral_excess = 0;
  Real pace = 1, last_pace = 1, mobility = 0, release_rate = 0, friction = 0;
  Metric metric;
  int curvatures = 1;
  bool with_heat = false;
  bool pushes_bulk = false;         ///< gravity does, unless it is the phase that rests
  std::uint8_t open_faces = 0;      ///< a bit for each face that is open, or has an open patch
  std::int64_t* accounts = nullptr; ///< in fixed point, for each row, face and Account

  Parameters() = default;
  Parameters(const Geometry& geometry, const Conditions& now)
      : pace(Real(now.pace)), last_pace(Real(now.last_pace)), mobility(Real(now.mobility)),
        release_rate(Real(now.release_rate)), friction(Real(now.friction)), metric(geometry.metric),
        curvatures(geometry.curvatures()), with_heat(has_heat(geometry.description)) {
    const LatticeFluid& given = physical_of(geometry.properties).lattice;
    const int dims = geometry.partition.dims();
    fluid = {Real(given.vapor_inertia), Real(given.tension), Real(now.weightless_share), {}, pace};
    for (int axis = 0; axis < 3; ++axis) {
      fluid.buoyancy[axis] = Real(given.gravity[axis] * (1 - given.vapor_density));
      lift[axis] = Real(-given.gravity[axis] * given.thermal_expansion * now.pace * now.pace);
    }
    neutral_excess = Real(given.neutral_excess);
    viscosity = {Real(given.viscosity.liquid * now.pace), Real(given.viscosity.vapor * now.pace)};
    // At a rate of 1 these moments would be a viscosity of the finest scale that grows as the step shrinks, and drags
    // on a contact line. The mobility is one that does not.
    keep_fourth = Real(retention(
        now.mobility + now.pace * greater(given.viscosity.liquid, given.viscosity.vapor / given.vapor_inertia)));
    pushes_bulk = given.gravity != Vec3{};
    for (int face = 0; face < 2 * dims; ++face) {
      if (anywhere(geometry.description.boundary[face], &BoundaryKind::holds_pressure)) {
        open_faces |= 1U << static_cast<unsigned>(face);
      }
    }
    capacity = {{1, Real(given.vapor_capacity)}};
    depth = {{{given.conductivity.liquid * now.pace, dims},
              {given.conductivity.vapor / given.vapor_capacity * now.pace, dims}}};
    latent_heat = Real(given.latent_heat);
    expansion = Real(1 / given.vapor_density - 1);
  }

  /// A pressure of the state, in the units of this step. That is the one that compresses the fluid.
  template <class V> [[nodiscard]] EBULLIO_INLINE V felt(V pressure) const { return pressure * (pace * pace); }

  /// (10)
  template <class V> [[nodiscard]] EBULLIO_INLINE Array<V, 2> contents(V content, V pressure, V share) const {
    return phase_contents(content, felt(pressure), share, fluid.inertia(share));
  }
};

/// The model's rules for ghost sites. Open faces have none: they copy the cell inside.
struct Ghosts {
  /// Nothing reads the two temperatures there.
  template <class Real, class V>
  EBULLIO_INLINE static Array<V, 4> at_wall(const Parameters<Real>& /*p*/, const GhostSample<V>& sample) {
    const V distance = wall_distance(sample);
    return {{distance, share_at(distance), V{}, V{}}};
  }
  static constexpr bool has_outlets = false;
};

} // namespace ebullio::detail::phase_field
