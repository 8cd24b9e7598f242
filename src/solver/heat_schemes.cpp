#include "ebullio/physics/advection.hpp"
#include "ebullio/solver/finite_difference_heat.hpp"
#include "ebullio/solver/lattice_heat.hpp"
#include "ebullio/solver/solver.hpp"

namespace ebullio::detail {
namespace {

/// The paper's MRT scheme with the paper's rates, which the flow's sweep advances; or no scheme at all.
class SweptHeat final : public HeatScheme {
public:
  explicit SweptHeat(const HeatSetting& setting) : setting_(setting) {}
  [[nodiscard]] bool works_on_fields() const override { return false; }
  void advance(std::int64_t /*step*/) override {}
  std::vector<Crossing> crossings(std::int64_t step) override {
    return has_fused_heat(setting_.geometry.description) ? setting_.flow.crossings(setting_.contacts, step)
                                                         : std::vector<Crossing>{};
  }

private:
  HeatSetting setting_;
};

template <class Scheme, auto... Options> std::unique_ptr<HeatScheme> build(const HeatSetting& setting) {
  return std::make_unique<Scheme>(setting, Options...);
}

constexpr bool single_rate = true;

} // namespace

std::unique_ptr<HeatScheme> make_heat_scheme(const HeatSetting& setting) {
  const Case& description = setting.geometry.description;
  const std::map<std::string, std::unique_ptr<HeatScheme> (*)(const HeatSetting&)> schemes{
      {"none", build<SweptHeat>},
      {"mrt", has_fused_heat(description) ? build<SweptHeat> : build<LatticeHeat<WangHuangHe>, !single_rate>},
      {"bgk", build<LatticeHeat<WangHuangHe>, single_rate>},
      {"weno", build<FiniteDifferenceHeat<Weno5>>},
      {"rk4", build<FiniteDifferenceHeat<CentralDifference>>},
      {"gong-cheng", build<LatticeHeat<GongCheng>, !single_rate>},
      {"li-2017", build<LatticeHeat<Li2017>, !single_rate>},
      {"zhang-2021", build<LatticeHeat<Zhang2021>, !single_rate>},
      {"li-2022", build<LatticeHeat<Li2022>, !single_rate>},
  };
  return schemes.at(description.model.thermal)(setting);
}

int ghost_layers_for(const Case& description) { return description.model.thermal == "weno" ? Weno5::reach : 1; }

} // namespace ebullio::detail
