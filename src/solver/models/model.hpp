#pragma once
// What the solver asks of an interface model.

#include "grid/step_form.hpp"
#include "solver/domain/contacts.hpp"
#include "solver/domain/fault.hpp"
#include "solver/domain/output_field.hpp"
#include "solver/domain/run_state.hpp"
#include "solver/domain/saved_field.hpp"
#include "solver/domain/sites.hpp"
#include "solver/plan/field_list.hpp"

namespace ebullio::detail {

struct PlainFields;

/// What a model keeps for a case. It is known before anything is allocated.
struct ModelDeclaration {
  FieldList state, scratch;
  std::vector<OutputField> outputs; ///< what it measures into the plain fields, and what snapshots hold
  int ghost_layers = 1;             ///< of the plain fields
  int work_fields = 0;              ///< further plain fields that it allocates

  // For the estimate of memory.
  double links_in_a_direction = 1;   ///< for each lattice direction that leaves the block from a cell, on average
  double bytes_for_a_solid_side = 0; ///< besides the plan's
  bool copies_ghosts_at_open_faces = false;
  bool conducts_by_links = false; ///< in solids
  bool can_fuse = false;
  int saved_plain_fields = 0; ///< that a checkpoint holds besides the state
};

/// What a model is built on. All of it outlives the model.
struct ModelSetting {
  const Geometry& geometry;
  const std::vector<Contact>& contacts;
  const std::vector<PlacedSite>& sites;
  PlainFields& fields;
  RunState& run;
};

/// Over the whole domain.
struct EnergyAccount {
  double held = 0;     ///< from the fields alone
  double entered = 0;  ///< through surfaces, sources and flows, since step 0
  double capacity = 0; ///< the heat that would warm it all by one unit of temperature
};

/// Over the whole domain, by the metric.
struct Conserved {
  double liquid, mass; ///< the first is the volume of all the liquid at its usual density
  Vec3 momentum;
  double motion; ///< the sum of the momentum's size, to judge it by
};

/// What a user has set: one component of an output, in the cells of the block where it differs, in lattice units.
struct FieldChange {
  std::string name;
  int component;
  std::vector<std::pair<Index3, double>> values;
};

/// How far a long part of the start has come.
struct StartProgress {
  const char* doing;
  double done, whole; ///< the second is 0 if it is not known
  const char* unit;
};

/// Called often while a model starts, and equally often on all ranks. It may throw, to give the start up.
using StartWatch = std::function<void(const StartProgress&)>;

/// One rank's share of a model. Everything that is not const is collective.
class Model {
public:
  virtual ~Model() = default;

  /// Sets the initial state, and the RunState with it.
  virtual void start(const InitialFields& from_file, const StartWatch& watch) = 0;
  /// Takes up the saved fields and the RunState, which a checkpoint has just written, and fills what one of that format
  /// version lacks.
  virtual void resume(const InitialFields& from_file, int format_version) = 0;

  /// The plain fields have the change too. The accounts of mass and energy count it as come in.
  virtual void take_field(const FieldChange& change) = 0;
  /// What a checkpoint needs besides the saved fields and the rest of the RunState.
  virtual SurfaceFields saved_surface_fields() = 0;

  /// Takes one step, and counts it.
  virtual void step() = 0;

  /// Brings the plain fields up to the present step, unless they are there.
  virtual void measure() = 0;
  /// Brings the RunState's sums over all ranks up to the present step.
  virtual void update_accounts() = 0;
  /// All zero if the case has no heat.
  virtual EnergyAccount energy() = 0;
  /// If the model keeps such sums itself. Collective.
  [[nodiscard]] virtual std::optional<Conserved> conserved() const { return std::nullopt; }
  /// One for each contact, or none if it has nothing to tell.
  virtual std::vector<ContactHeat> contact_heats() = 0;
  virtual std::vector<SavedField> saved_fields() = 0;
  /// The least FaultCode on this rank.
  [[nodiscard]] virtual std::int64_t fault_code() const = 0;
  /// Of the next step.
  [[nodiscard]] virtual StepForm step_form() const { return StepForm::split; }
};

/// How many layers of ghosts the plain fields need. No block may be thinner.
int ghost_layers_for(const Case& description);

} // namespace ebullio::detail
