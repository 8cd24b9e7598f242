#pragma once

#include "solver/domain/fault.hpp"
#include "solver/models/model_rules.hpp"

namespace ebullio::detail {

inline constexpr const char* no_fluid =
    "the solids fill the whole domain, and leave no fluid: check their sizes, a file's `scale`, "
    "and for voxels their `labels` or `threshold`";

/// One rank's share of a run: a case, its geometry and its model. Everything that is not const is collective.
class Solver {
public:
  /// For a valid case with its shapes loaded. What it throws names a key, but no file.
  Solver(Case description, const Properties& properties, const Partition& partition);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Sets the initial state, at step -initial.relax_steps, and returns what a user should know of it.
  std::vector<Advice> start(
      const InitialFields& from_file = {}, const StartWatch& watch = [](const auto& /*progress*/) {});
  /// Takes up a run whose saved fields have been read from a checkpoint of that format version.
  void resume(RunState state, int format_version, const InitialFields& from_file = {});
  void step();

  [[nodiscard]] std::int64_t steps() const { return state_.step; }
  /// In the lattice's unit of time, as is the length of the next step.
  [[nodiscard]] double time() const { return state_.time(); }
  [[nodiscard]] double pace() const { return state_.pace; }
  /// In the user's unit.
  [[nodiscard]] double elapsed() const { return time_of(time(), properties_.units); }
  /// Whether the last step has reached a multiple of an interval of the case, which is in steps or in time.
  [[nodiscard]] bool is_due(std::int64_t interval, const std::optional<double>& seconds) const;
  [[nodiscard]] bool has_ended() const;
  /// With an adaptive step, as it would be at the present pace.
  [[nodiscard]] std::int64_t last_step() const;
  const RunState& run_state();
  /// Its sums are as of the last run_state().
  [[nodiscard]] Standing standing() const { return {description_, properties_, state_}; }
  SurfaceFields saved_surface_fields() { return model_->saved_surface_fields(); }
  std::vector<SavedField> saved_fields() { return model_->saved_fields(); }
  std::optional<Fault> first_fault();

  /// Measured when first asked for after a step.
  PlainFields& fields();
  /// For their layout and their addresses.
  [[nodiscard]] const PlainFields& unmeasured_fields() const { return *fields_; }
  /// One component of an output, of "solid" or of a surface map in a part of the block, in the user's units, with x
  /// varying first.
  std::vector<double> read(const std::string& output, int component, const Box& part);
  /// Replaces one component of an output on the whole block. The values are as read() gives them.
  void write(const std::string& output, int component, std::vector<double> values);
  EnergyAccount energy() { return model_->energy(); }
  [[nodiscard]] std::optional<Conserved> conserved() const { return model_->conserved(); }
  /// One for each contact; none for a lattice case without a heat scheme.
  std::vector<ContactHeat> contact_heats() { return model_->contact_heats(); }

  /// As the user wrote it. The geometry has it in lattice units.
  [[nodiscard]] const Case& description() const { return description_; }
  [[nodiscard]] const Properties& properties() const { return properties_; }
  [[nodiscard]] const Partition& partition() const { return partition_; }
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  [[nodiscard]] const std::vector<Contact>& contacts() const { return contacts_; }

  [[nodiscard]] StepForm step_form() const { return model_->step_form(); }
  [[nodiscard]] const std::vector<PlacedSite>& sites() const { return sites_; }
  std::vector<SiteState>& site_states() { return state_.sites; }
  void count_lost_seed() { ++state_.lost_seeds; }

private:
  Case description_, in_lattice_units_;
  Properties properties_;
  Partition partition_;
  Geometry geometry_;
  std::vector<Contact> contacts_;
  std::vector<PlacedSite> sites_;
  ModelDeclaration declaration_;
  RunState state_;
  std::unique_ptr<PlainFields> fields_;
  std::unique_ptr<Model> model_;
};

/// Throws if the case's `domain.ranks` or its cells do not fit that many ranks.
Decomposition decompose(const Case& description, int ranks);

} // namespace ebullio::detail
