#pragma once
// What every model needs to fill its plain fields for step 0.

#include "solver/domain/contacts.hpp"
#include "solver/domain/plain_fields.hpp"

namespace ebullio::detail {

/// A cell's new value, from its old one, its value in another field, and the file's value if there is one.
using CellChange = std::function<double(const Index3& cell, double old, double other, const double* given)>;

/// Changes every value of a field, whose name and component in `initial.file` are given. Collective.
/// `threads` are those that may call `change` at once.
void edit(const PlainFields& fields, const PlainField& field, const PlainField& other, const Geometry& geometry,
          const InitialFields& from_file, const std::string& name, int component, const CellChange& change,
          Threads threads = Threads::all);

std::vector<PlacedShape> region_shapes(const Case& description);

/// What the case sets at a cell of the fluid, by its region or else by its phase, in the case's unit.
double initial_temperature(const Case& description, const std::vector<PlacedShape>& regions, const Index3& cell,
                           bool is_liquid);

/// Adds the velocity of step 0. False if there is none to add. Collective.
bool add_initial_velocity(const PlainFields& fields, const Geometry& geometry, const InitialFields& from_file);

} // namespace ebullio::detail
