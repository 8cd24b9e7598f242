#pragma once

#include "solver/domain/initial_fields.hpp"
#include "solver/domain/outside.hpp"

namespace ebullio::detail::pseudopotential {

/// The phases of the case's regions, or of its file, at rest and at saturation temperature.
void fill_initial_density(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file);

/// The temperatures of step 0, by the phase that each cell has then.
void fill_initial_temperature(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file);

/// Of the density as it is now.
Outside::Shares liquid_shares(const PlainFields& fields, const Geometry& geometry);

/// Gives each phase the density of its temperature and its pressure, or it would heat or cool itself on the way there.
/// In a closed domain the vapor keeps its density, and so sets the pressure. False if nothing changes. Collective.
bool bring_to_initial_pressure(const PlainFields& fields, const Geometry& geometry, const Outside& outside,
                               const InitialFields& from_file);

/// The case as it relaxes: no heat, no gravity, and walls for open faces and inlets.
Case relaxing_case(Case description);

} // namespace ebullio::detail::pseudopotential
