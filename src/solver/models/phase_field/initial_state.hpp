#pragma once

#include "solver/domain/initial_fields.hpp"

namespace ebullio::detail::phase_field {

/// The liquid fraction, the temperature and the pressure, with the fluid at rest. Collective.
void fill_initial_fields(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file);

/// Fills a plain field with the temperature above saturation of the phase that fills less of each cell. Collective.
void fill_minority_temperature(const PlainField& minority, PlainFields& fields, const Geometry& geometry,
                               const InitialFields& from_file);

/// How many steps the pressure is given to balance the tension and the weight, before step 0.
std::int64_t pressure_settling_steps(const Case& description);

} // namespace ebullio::detail::phase_field
