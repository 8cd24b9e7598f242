#pragma once

#include "ebullio/solver/flow_lattice.hpp"

namespace ebullio::detail {

/// A scheme for the energy equation.
class HeatScheme {
public:
  virtual ~HeatScheme() = default;

  /// Whether advance() is needed. The default scheme rides in the flow's sweep instead.
  [[nodiscard]] virtual bool works_on_fields() const { return true; }
  /// Takes the temperature of freshly measured fields one step on. Collective.
  virtual void advance(std::int64_t step) = 0;
  /// One for each contact, from freshly measured fields. Collective.
  virtual std::vector<Crossing> crossings(std::int64_t step) = 0;
  /// What it carries from step to step besides the temperature.
  virtual std::vector<StateField> state_fields() { return {}; }
};

/// What a scheme is built on. All of it outlives the scheme.
struct HeatSetting {
  const Geometry& geometry;
  const std::vector<Contact>& contacts;
  Fields& fields;
  FlowLattice& flow;
};

/// The scheme that the case names.
std::unique_ptr<HeatScheme> make_heat_scheme(const HeatSetting& setting);

} // namespace ebullio::detail
