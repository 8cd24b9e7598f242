#pragma once
// What the step needs to know of the fluid as a whole: the density that has no weight, the pressure at which the flow
// does work, and the sigma that suits that pressure.

#include "solver/models/pseudopotential/lattice.hpp"
#include "solver/models/pseudopotential/pseudopotential.hpp"

namespace ebullio::detail::pseudopotential {

/// Keeps them in the RunState, and gives them to the lattice. Its arguments must outlive it, and its calls are
/// collective.
class Bulk {
public:
  Bulk(const Geometry& geometry, Lattice& lattice, RunState& run);

  /// Finds what lies outside, from the phases of the start.
  void find_outside(const std::vector<Contact>& contacts, const PlainFields& fields);
  /// For a state that has just been set.
  void start(bool is_from_file);
  /// Every so many steps.
  void follow();
  /// Such a run goes on with the weight that it had.
  void migrate_format_4();
  void hand_over() const;

  [[nodiscard]] Outside outside() const;

private:
  [[nodiscard]] OwnState& own() const { return std::any_cast<OwnState&>(run_.own); }

  const Geometry& geometry_;
  const LatticeProperties& properties_;
  Lattice& lattice_;
  RunState& run_;
  double fluid_cells_;
  bool is_open_, has_weight_, does_work_;
  std::optional<SigmaByPressure> sigma_; ///< if it is automatic
};

} // namespace ebullio::detail::pseudopotential
