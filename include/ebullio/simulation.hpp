#pragma once

#include "ebullio/case.hpp"

#include <functional>
#include <map>

namespace ebullio {

enum class Quantity : std::uint8_t {
  density,
  temperature,
  pressure,
  velocity_x,
  velocity_y,
  velocity_z,
  liquid_fraction
};

/// One quantity on this rank's block, which without MPI is the whole domain. x varies first.
struct FieldValues {
  std::array<int, 3> origin, size;
  std::vector<double> values;

  /// In the domain's coordinates.
  [[nodiscard]] double at(int x, int y, int z = 0) const {
    return values.at((static_cast<std::size_t>(z - origin[2]) * size[1] + (y - origin[1])) * size[0] + (x - origin[0]));
  }
};

/// What a heater is given, in the case's units. Set one of them.
struct Heating {
  std::optional<double> temperature{}, heat_flux{}, heat_source{}, power{};
};

/// A row of bubbles.csv.
struct BubbleRecord {
  bool is_departure; ///< or else a nucleation
  double diameter;
  Vec3 position;
};

/// The same, with when it was found.
struct BubbleRow {
  std::int64_t step;
  double time;
  BubbleRecord bubble;
};

/// Which of the case's outputs a step has.
struct Due {
  bool series, bubbles;
};

/// A case being stepped, with no files written. It needs a Runtime. Under MPI every call is collective.
class Simulation {
public:
  /// Checks the case, sets the initial state and relaxes it. Throws Error. While that lasts it often calls `poll`,
  /// which may throw to give up.
  explicit Simulation(
      const Case& description, const std::function<void()>& poll = [] {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// Adds to series() and bubbles() at the case's intervals. Throws Error if the run diverges.
  void step(std::int64_t count = 1);
  /// The same, but it stops early at a step where a row of the series or of the bubbles is due, or where the case ends.
  /// This is how to follow intervals of time when the step adapts.
  void step_until_due(std::int64_t count);
  [[nodiscard]] Due due() const;
  [[nodiscard]] std::int64_t steps() const;
  /// Whether it has reached `run.steps` or `run.time`.
  [[nodiscard]] bool has_ended() const;
  /// In seconds for a physical case, and otherwise in steps.
  [[nodiscard]] double time() const;
  /// The first cell of this rank's block, and its sizes.
  [[nodiscard]] std::array<std::array<int, 3>, 2> block() const;
  /// In the units of a snapshot. Only a physical case has the liquid fraction.
  [[nodiscard]] FieldValues field(Quantity quantity);
  /// Replaces a quantity on this rank's block: the temperature, a velocity, and the density of a lattice case or the
  /// liquid fraction of a physical one. `energy_in` counts the change. A physical case changes in nothing else, and
  /// in a lattice case the viscous stress starts anew.
  void set_field(Quantity quantity, const std::vector<double>& values);

  /// Changes a face or a solid, by its name, or a patch, as in "y_min.patch[0]". It costs some tens of steps. The time
  /// step and the automatic settings stay as they are, as on resuming a run.
  void set_heater(const std::string& name, const Heating& heating);

  /// The columns of series.csv, at this step.
  [[nodiscard]] std::map<std::string, double> diagnostics();
  /// The rows that series.csv would have so far, as columns by name.
  [[nodiscard]] const std::map<std::string, std::vector<double>>& series() const;
  /// Those of bubbles.csv. Calls of track_bubbles() between its rows find events sooner.
  [[nodiscard]] const std::vector<BubbleRow>& bubbles() const;
  /// Tracks the bubbles now too, and gives what has nucleated or departed since the last call. A bubble must overlap
  /// its last position to be recognised.
  std::vector<BubbleRecord> track_bubbles();
  /// What `ebullio check` prints, by the names of run.json.
  [[nodiscard]] std::map<std::string, double> properties() const;
  /// Of the case as it now is, and of the results so far.
  [[nodiscard]] std::vector<std::string> warnings();
  /// With its defaults filled in, and its times counted in steps too.
  [[nodiscard]] const Case& description() const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

} // namespace ebullio
