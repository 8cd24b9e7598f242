#pragma once
// The model of Wang, Huang and He. Its step is in step.hpp, and its fields are in fields.hpp.

#include "solver/domain/outside.hpp"
#include "solver/models/model_rules.hpp"

namespace ebullio::detail {
namespace pseudopotential {

/// RunState::own.
struct OwnState {
  /// What RunState::mean_density, the density that has no weight, follows.
  enum class Resting : std::uint8_t { fixed, mean, liquid, vapor } resting = Resting::fixed;
  std::optional<double>
      outside_level{}; ///< empty if nothing needs it, with `resting_phase = "mean"`, and before format 5
  double bulk_pressure = 0, sigma = 0;
};

} // namespace pseudopotential

ModelDeclaration declare_pseudopotential(const Case& description, const Properties& properties);
std::unique_ptr<Model> make_pseudopotential(const ModelSetting& setting);
std::string explain_pseudopotential(const Fault& fault, const Case& description, const Properties& properties);
std::vector<std::string> audit_pseudopotential(const Standing& standing, const Balances& balances);

} // namespace ebullio::detail
