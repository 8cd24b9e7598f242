#pragma once

#include "solver/domain/outside.hpp"
#include "solver/domain/plain_fields.hpp"
#include "solver/domain/saved_field.hpp"
#include "solver/models/phase_field/fields.hpp"
#include "solver/models/phase_field/own_state.hpp"
#include "solver/models/phase_field/parameters.hpp"
#include "solver/plan/state_layout.hpp"

#include <variant>

namespace ebullio::detail::phase_field {

/// Over the fluid of a block, by the metric. The last three are the momentum, by the inertia.
enum Sum : std::uint8_t {
  liquid_sum,
  heat_sum,
  owed_sum,
  capacity_sum,
  motion_sum,
  momentum_sum,
  sum_count = momentum_sum + 3
};

/// Heat is summed in this many kelvin, so that any temperature fits fixed point.
inline constexpr double heat_unit = 128;

/// The greatest values of a block, in the lattice's unit of time.
struct Extremes {
  double speed_squared = 0, interface_speed_squared = 0;
  double compression = 0;
};

/// Liquid that a cell is given in each step, and the addresses of the two fields that take it.
struct Injection {
  std::int64_t pressure, content;
  double liquid;
};

/// Where the state lies, for kernels that work on single cells.
struct StateHandle {
  std::variant<DeviceView<float>, DeviceView<double>> values;
  StateLayout layout;
  StateFields fields;
  DeviceView<Injection> injections;

  [[nodiscard]] std::int64_t address(const Index3& cell, int field) const {
    return layout.address(cell, fields.place(field, layout.row.lanes));
  }
};

using CellValues = std::map<Index3, double>;

/// The fluid's state and its step. This hides the dimension and the precision.
class Lattice {
public:
  virtual ~Lattice() = default;

  /// Plans the step, and must come before one. `outside` must outlive this. Collective.
  virtual void plan(const Outside& outside, const SurfaceField& wall_memory) = 0;
  /// From the liquid fraction, the temperature and the velocity, and with `with_pressure` from that too. `minority`
  /// is the temperature above saturation of the phase that fills less of a cell, as a plain field.
  virtual void set_state(const PlainFields& fields, const PlainField& minority, bool with_pressure,
                         const Conditions& conditions) = 0;
  /// Brings the distance in walls and on other ranks up to date. Collective.
  virtual void complete_ghosts(double time) = 0;
  /// Collective.
  virtual void advance(std::int64_t step, double time, const Conditions& conditions) = 0;
  virtual void measure(const PlainFields& fields, const Conditions& conditions) const = 0;

  [[nodiscard]] virtual StateHandle state() const = 0;
  [[nodiscard]] virtual std::vector<double> get(int field, const std::vector<Index3>& cells) const = 0;
  virtual void set(int field, const std::vector<Index3>& cells, const std::vector<double>& values) = 0;
  /// Brings the phase and the temperatures in line with what has been set. Cells that were left alone keep their bits.
  virtual void renew(const Conditions& conditions) = 0;
  /// Has the walls' step add that much liquid to each cell, until the next call.
  virtual void inject(const CellValues& rates) = 0;

  /// See StepRunner.
  [[nodiscard]] virtual const std::vector<Index3>& following() const = 0;
  virtual void take_angles_from(const DeviceView<double>& cotangents) = 0;
  /// Where pinned contact lines are held. Collective.
  virtual SurfaceField wall_memory(double time) = 0;
  virtual void clear_wall_memory() = 0;

  [[nodiscard]] virtual Extremes extremes() const = 0;
  /// By Sum.
  [[nodiscard]] virtual std::vector<FixedSum> sums() const = 0;
  /// What has come in since the last call, for each face and Account.
  virtual std::vector<FixedSum> collect_accounts() = 0;
  [[nodiscard]] virtual std::int64_t fault_code() const = 0;
  virtual std::vector<SavedField> saved_fields() = 0;
};

std::unique_ptr<Lattice> make_lattice_2d(const Geometry& geometry);
std::unique_ptr<Lattice> make_lattice_3d(const Geometry& geometry);

/// Those that a run is in.
inline Conditions conditions_of(const RunState& run) {
  return {run.mean_density == 1 ? 1.0 : 0.0,
          run.pace,
          run.last_pace,
          own_of(run).mobility,
          release_rate(static_cast<double>(run.earlier_steps + run.step), own_of(run).breathing_steps),
          0};
}

/// Those under which the state's phase and temperatures were found.
inline Conditions as_left(Conditions conditions) {
  conditions.pace = conditions.last_pace;
  return conditions;
}

} // namespace ebullio::detail::phase_field
