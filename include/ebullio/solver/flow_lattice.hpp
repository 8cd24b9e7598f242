#pragma once

#include "ebullio/solver/contacts.hpp"
#include "ebullio/solver/fields.hpp"
#include "ebullio/solver/state_field.hpp"

namespace ebullio::detail {

/// The flow, and with it the default heat scheme. This hides the dimension and the precision.
/// Calls that need ghosts are collective.
class FlowLattice {
public:
  virtual ~FlowLattice() = default;

  /// Takes up the physics and the boundaries of a case, and keeps the state. The geometry must stay alive.
  virtual void configure(const Geometry& geometry, std::int64_t step) = 0;

  /// Sets density, temperature and velocity, with all else in equilibrium.
  virtual void set_state(const Fields& fields, std::int64_t step, double mean_density) = 0;
  /// Sets the temperature. With `now`, the pseudopotential follows at once, not after the next sweep.
  virtual void set_temperature(const Fields& fields, bool now) = 0;

  virtual void advance(std::int64_t step, double mean_density) = 0;
  virtual void measure(const Fields& fields, std::int64_t step, double mean_density) = 0;

  /// Of this block's fluid.
  [[nodiscard]] virtual FixedSum mass() const = 0;
  virtual void scale_density(double factor) = 0;
  virtual std::vector<FixedSum> collect_mass_through_faces() = 0;
  [[nodiscard]] virtual std::vector<Crossing> crossings(const std::vector<Contact>& contacts,
                                                        std::int64_t step) const = 0;
  [[nodiscard]] virtual std::int64_t fault_code() const = 0;
  virtual std::vector<StateField> state_fields() = 0;
};

std::unique_ptr<FlowLattice> make_flow_lattice_2d(const Geometry& geometry);
std::unique_ptr<FlowLattice> make_flow_lattice_3d(const Geometry& geometry);

} // namespace ebullio::detail
