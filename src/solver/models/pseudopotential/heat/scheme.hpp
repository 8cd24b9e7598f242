#pragma once

#include "case/lattice/lattice_properties.hpp"
#include "solver/models/pseudopotential/lattice.hpp"

namespace ebullio::detail::pseudopotential {

/// A scheme for the energy equation.
class HeatScheme {
public:
  virtual ~HeatScheme() = default;

  /// Whether advance() is needed. The default scheme is part of the flow's step instead.
  [[nodiscard]] virtual bool works_on_fields() const { return true; }
  /// Takes the temperature one step on. The fields were measured before the lattice took that step. Collective.
  virtual void advance(std::int64_t step) = 0;
  /// One for each contact, from freshly measured fields. Collective.
  virtual std::vector<ContactHeat> contact_heats(std::int64_t step) = 0;
  /// What it carries from step to step besides the temperature.
  virtual std::vector<SavedField> saved_fields() { return {}; }
};

/// What a scheme is built on. All of it outlives the scheme.
struct HeatSetting {
  const Geometry& geometry;
  const std::vector<Contact>& contacts;
  PlainFields& fields;
  Lattice& lattice;
};

/// How many plain fields the scheme allocates.
int work_fields_of_heat_scheme(const Case& description, const LatticeProperties& p);

/// The scheme that the case names.
std::unique_ptr<HeatScheme> make_heat_scheme(const HeatSetting& setting);

} // namespace ebullio::detail::pseudopotential
