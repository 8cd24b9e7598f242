#pragma once

#include "grid/step_form.hpp"
#include "solver/domain/outside.hpp"
#include "solver/domain/plain_fields.hpp"
#include "solver/domain/saved_field.hpp"
#include "solver/models/pseudopotential/parameters.hpp"

namespace ebullio::detail::pseudopotential {

/// What passes between the lattice and a heat scheme on the plain fields, in a step.
struct HeatExchange {
  PlainField divergence, payment; ///< to the scheme
  PlainField conducted;           ///< from it: the heat of conduction and of the solids' sources
};

/// Over a block. Solids that conduct count, and isothermal cells do not.
struct EnergySums {
  /// The sums count in this much, so that a large heat capacity fits fixed point.
  static constexpr double unit = 256;
  FixedSum of_state, carried, capacity;
};

/// Over the cells of a block that are in no interface. Each pair is a sum of weights, and of a value times them.
enum BulkSum : std::uint8_t {
  pressure_weight,
  bulk_pressure,
  liquid_weight,
  liquid_density,
  vapor_weight,
  vapor_density,
  bulk_sum_count
};

/// The flow's lattice, and with it the default heat scheme's. This hides the dimension and the precision.
/// Calls that take a step are collective.
class Lattice {
public:
  virtual ~Lattice() = default;

  /// Takes up the physics and the boundaries of a case, and keeps the state. The geometry must stay alive.
  virtual void configure(const Geometry& geometry, const Outside& outside, std::int64_t step) = 0;
  /// They hold until the next call.
  virtual void set_conditions(const Conditions& conditions) = 0;

  /// Sets density, temperature and velocity, with all else in equilibrium.
  virtual void set_state(const PlainFields& fields, std::int64_t step) = 0;
  virtual void set_temperature(const PlainFields& fields) = 0;
  /// See flux_from_format_3().
  virtual void migrate_format_3() = 0;
  /// Makes the energy that each cell should hold that which it holds.
  virtual void open_energy_account() = 0;

  virtual void advance(std::int64_t step) = 0;
  /// For a heat scheme on the plain fields: the first follows advance(), and the second ends that step.
  virtual void hand_over_source(const PlainFields& fields, const HeatExchange& exchange) const = 0;
  virtual void take_heat(const PlainFields& fields, const HeatExchange& exchange, std::int64_t step) = 0;
  virtual void measure(const PlainFields& fields, std::int64_t step) = 0;

  /// By BulkSum.
  virtual std::vector<FixedSum> bulk_sums(std::int64_t step) = 0;

  /// Of this block's fluid.
  [[nodiscard]] virtual FixedSum mass() const = 0;
  [[nodiscard]] virtual EnergySums energy() const = 0;
  virtual void scale_density(double factor) = 0;
  virtual std::vector<FixedSum> collect_mass_through_faces() = 0;
  [[nodiscard]] virtual std::vector<ContactHeat> contact_heats(const std::vector<Contact>& contacts,
                                                               std::int64_t step) const = 0;
  [[nodiscard]] virtual std::int64_t fault_code() const = 0;
  [[nodiscard]] virtual StepForm step_form() const = 0;

  virtual std::vector<SavedField> saved_fields() = 0;
};

std::unique_ptr<Lattice> make_lattice_2d(const Geometry& geometry);
std::unique_ptr<Lattice> make_lattice_3d(const Geometry& geometry);

} // namespace ebullio::detail::pseudopotential
