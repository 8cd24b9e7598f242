#pragma once
// What a model brings to the solver besides its step. Shared code asks these, and never which model it is.

#include "case/advice.hpp"
#include "solver/models/model.hpp"

#include <nlohmann/json_fwd.hpp>

namespace ebullio::detail {

/// A face of the domain or a solid, as the series reports it. Areas are by the metric.
struct ReportedSurface {
  std::string name;
  bool is_wall = false, passes_mass = false;
  double area = 0, wetted_area = 0; ///< all of it, and the part that touches fluid
};

/// What a ReportedSurface does now. The temperature is in the case's unit, and the rest in the lattice's.
struct SurfaceValues {
  double heat_flow = 0, temperature = 0, dry_fraction = 0, line_length = 0;
  std::array<double, 4> parts{}; ///< see ContactHeat
};

/// Names and values, in the user's units.
using Columns = std::vector<std::pair<std::string, double>>;

/// A run as it stands.
struct Standing {
  const Case& description;
  const Properties& properties;
  const RunState& run;
};

/// How its accounts stand.
struct Balances {
  double heat_made, heat_passed;
  double warming;   ///< what the heat made is worth of the mean temperature, in the case's unit
  bool heat_is_off; ///< by enough to matter
  double least_density, greatest_density;
  std::optional<Conserved> conserved;
};

struct ModelRules {
  ModelDeclaration (*declare)(const Case&, const Properties&);
  std::unique_ptr<Model> (*make)(const ModelSetting&);
  /// What went wrong, its likely cause, and what to change.
  std::string (*explain)(const Fault&, const Case&, const Properties&);
  std::vector<std::string> (*audit)(const Standing&, const Balances&);
  /// Its own, which end each row of the series. Both lists are by Contact::surface.
  Columns (*columns)(const Standing&, const std::vector<ReportedSurface>&, const std::vector<SurfaceValues>&);
  /// Its own numbers in run.json.
  Columns (*report)(const Standing&);
  /// Between RunState::own and the header of a checkpoint.
  void (*save)(const RunState&, nlohmann::json& header);
  /// False if no run could have written that header.
  bool (*load)(const nlohmann::json& header, int format_version, RunState&);
  /// What is wrong with the state that a run starts from. Throws if it is no state of the fluid.
  std::vector<Advice> (*judge_start)(const Standing&);
};

const ModelRules& pseudopotential_rules();
const ModelRules& phase_field_rules();
const ModelRules& model_rules(const Case& description);

} // namespace ebullio::detail
