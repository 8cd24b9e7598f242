#pragma once

#include "ebullio/solver/contacts.hpp"
#include "ebullio/solver/fault.hpp"
#include "ebullio/solver/state_field.hpp"

namespace ebullio::detail {

struct Fields;
class FlowLattice;
class HeatScheme;

/// Temperature is a fraction of Tc here, as users see it.
enum class Output : std::uint8_t { density, temperature, pressure, velocity_x, velocity_y, velocity_z, solid };

/// The values of a named field of `initial.file` in a part of the domain, or none if it lacks that field.
using InitialFields = std::function<std::vector<double>(Output, const Box&)>;

/// What a run carries from step to step besides its fields.
struct Carried {
  std::int64_t step = 0; ///< negative while it relaxes
  double mean_density = 0, initial_mass = 0;
  std::vector<FixedSum> mass_in = std::vector<FixedSum>(6); ///< through each face, since step 0
};

/// One rank's share of a run. Everything that is not const is collective.
class Solver {
public:
  /// For a valid case with its shapes loaded.
  Solver(Case description, const Properties& properties, const Partition& partition);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Sets the initial state, at step -initial.relax_steps.
  void start(const InitialFields& from_file = {});
  /// Takes up a run: `load` writes every one of the state's fields.
  void resume(const Carried& carried, const std::function<void()>& load, const InitialFields& from_file = {});
  void step();

  [[nodiscard]] std::int64_t steps() const { return carried_.step; }
  const Carried& carried();
  std::vector<StateField> state_fields();
  std::optional<Fault> first_fault();

  /// Measured when first asked for after a step.
  Fields& fields();
  /// A part of the block, with x varying first.
  std::vector<double> read(Output output, const Box& part);
  /// One for each contact; none without a heat scheme.
  std::vector<Crossing> crossings();

  [[nodiscard]] const Case& description() const { return description_; }
  [[nodiscard]] const Properties& properties() const { return properties_; }
  [[nodiscard]] const Partition& partition() const { return partition_; }
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  [[nodiscard]] const std::vector<Contact>& contacts() const { return contacts_; }

private:
  void configure();
  void end_relaxation();
  [[nodiscard]] double total_mass() const;
  void account_for_mass();

  Case description_, relaxing_;
  Properties properties_;
  Partition partition_;
  Geometry geometry_;
  std::optional<Geometry> relaxing_geometry_;
  std::vector<Contact> contacts_;
  std::unique_ptr<FlowLattice> flow_;
  std::unique_ptr<Fields> fields_;
  std::unique_ptr<HeatScheme> heat_;
  InitialFields from_file_;
  Carried carried_;
  std::int64_t fluid_cells_ = 0;
  bool mean_density_varies_, mass_leaks_, measured_ = false;
};

/// How many layers of ghosts the case's heat scheme needs.
int ghost_layers_for(const Case& description);

/// This rank's block. Throws if the case's `domain.ranks` or its cells do not fit the ranks.
Partition make_partition(const Case& description, const Communicator& ranks);

/// An estimate of the memory for a block, from the case alone.
double memory_needed(const Case& description, const Box& block, bool rows_are_cut);

} // namespace ebullio::detail
