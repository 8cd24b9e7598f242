// The solver's side of each kind of case.

#include "case/rules.hpp"
#include "solver/models/phase_field/phase_field.hpp"
#include "solver/models/pseudopotential/pseudopotential.hpp"

namespace ebullio::detail {
namespace {

struct ModelEntry {
  decltype(&declare_model) declare;
  decltype(&make_model) make;
  decltype(&explain_divergence) explain;
};

const ModelEntry& entry_of(const Case& description) {
  static constexpr std::array<ModelEntry, 2> by_kind{
      {{declare_pseudopotential, make_pseudopotential, explain_pseudopotential},
       {declare_phase_field, make_phase_field, explain_phase_field}}};
  return by_kind.at(static_cast<std::size_t>(rules_of(description).kind));
}

} // namespace

ModelDeclaration declare_model(const Case& description, const Properties& properties) {
  return entry_of(description).declare(description, properties);
}

std::unique_ptr<Model> make_model(const ModelSetting& setting) {
  return entry_of(setting.geometry.description).make(setting);
}

std::string explain_divergence(const Fault& fault, const Case& description, const Properties& properties) {
  return entry_of(description).explain(fault, description, properties);
}

int ghost_layers_for(const Case& description) { return heat_scheme_of(description).reach; }

} // namespace ebullio::detail
