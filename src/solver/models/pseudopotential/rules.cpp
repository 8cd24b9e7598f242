// What the paper's model brings to the solver. It has no columns of its own.

#include "solver/models/pseudopotential/pseudopotential.hpp"

#include <nlohmann/json.hpp>

namespace ebullio::detail {

const ModelRules& pseudopotential_rules() {
  using pseudopotential::OwnState;
  static const ModelRules rules{
      declare_pseudopotential,
      make_pseudopotential,
      explain_pseudopotential,
      audit_pseudopotential,
      [](const Standing& /*now*/, const auto& /*surfaces*/, const auto& /*values*/) { return Columns{}; },
      [](const Standing& /*now*/) { return Columns{}; },
      [](const RunState& run, nlohmann::json& header) {
        const auto& own = std::any_cast<const OwnState&>(run.own);
        header["resting_density_follows"] = own.resting;
        if (own.outside_level) {
          header["outside_level"] = *own.outside_level;
        }
        header["bulk_pressure"] = own.bulk_pressure;
        header["present_sigma"] = own.sigma;
      },
      [](const nlohmann::json& header, int format_version, RunState& run) {
        using Resting = OwnState::Resting;
        run.own =
            format_version >= 5
                ? OwnState{header.at("resting_density_follows"),
                           header.contains("outside_level") ? std::optional(header.at("outside_level").get<double>())
                                                            : std::nullopt,
                           header.at("bulk_pressure"), header.at("present_sigma")}
                : OwnState{header.value("mean_density_is_fixed", false) ? Resting::fixed : Resting::mean};
        return header.value("capacity_scale", 0.0) > 0 && header.at("sigma").is_number();
      },
      [](const Standing& /*now*/) { return std::vector<Advice>{}; }};
  return rules;
}

} // namespace ebullio::detail
