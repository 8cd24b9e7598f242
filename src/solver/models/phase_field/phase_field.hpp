#pragma once
// The phase-field model, which physical cases take. Its step is in step.hpp, and its fields are in fields.hpp.

#include "solver/models/model_rules.hpp"

namespace ebullio::detail {

ModelDeclaration declare_phase_field(const Case& description, const Properties& properties);
std::unique_ptr<Model> make_phase_field(const ModelSetting& setting);
std::vector<Advice> judge_preheat(const Standing& standing);
std::string explain_phase_field(const Fault& fault, const Case& description, const Properties& properties);
std::vector<std::string> audit_phase_field(const Standing& standing, const Balances& balances);

} // namespace ebullio::detail
