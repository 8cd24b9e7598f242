#pragma once
// The model of Wang, Huang and He. Its step is in step.hpp, and its fields are in fields.hpp.

#include "solver/models/model.hpp"

namespace ebullio::detail {

ModelDeclaration declare_pseudopotential(const Case& description, const Properties& properties);
std::unique_ptr<Model> make_pseudopotential(const ModelSetting& setting);
std::string explain_pseudopotential(const Fault& fault, const Case& description, const Properties& properties);

} // namespace ebullio::detail
