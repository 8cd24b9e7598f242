#include "physics/advection.hpp"
#include "solver/models/pseudopotential/heat/finite_difference.hpp"
#include "solver/models/pseudopotential/heat/unfused_lattice.hpp"

namespace ebullio::detail::pseudopotential {
namespace {

/// The paper's scheme, which the flow's step advances; or no scheme at all.
class FusedHeat final : public HeatScheme {
public:
  explicit FusedHeat(const HeatSetting& setting) : setting_(setting) {}
  [[nodiscard]] bool works_on_fields() const override { return false; }
  void advance(std::int64_t /*step*/) override {}
  std::vector<ContactHeat> contact_heats(std::int64_t step) override {
    return has_heat(setting_.geometry.description) ? setting_.lattice.contact_heats(setting_.contacts, step)
                                                   : std::vector<ContactHeat>{};
  }

private:
  HeatSetting setting_;
};

static_assert(heat_schemes[static_cast<int>(HeatSchemeId::weno)].reach == Weno5::reach);

} // namespace

int work_fields_of_heat_scheme(const Case& description, const LatticeProperties& p) {
  if (has_fused_heat(description, p) || !has_heat(description)) {
    return 0;
  }
  // Three properties and three for the exchange. Then the stages, or the next temperature, moments and populations.
  return 6 + (p.heat_scheme.method == HeatMethod::differences ? 4 : 1 + 4 * description.dimensions());
}

std::unique_ptr<HeatScheme> make_heat_scheme(const HeatSetting& setting) {
  switch (lattice_of(setting.geometry.properties).heat_scheme.id) {
  case HeatSchemeId::none:
  case HeatSchemeId::mrt:
  case HeatSchemeId::bgk:
    break;
  case HeatSchemeId::weno:
    return std::make_unique<FiniteDifferenceHeat<Weno5>>(setting);
  case HeatSchemeId::rk4:
    return std::make_unique<FiniteDifferenceHeat<CentralDifference>>(setting);
  case HeatSchemeId::gong_cheng:
    return std::make_unique<UnfusedLatticeHeat<GongCheng>>(setting);
  case HeatSchemeId::li_2017:
    return std::make_unique<UnfusedLatticeHeat<Li2017>>(setting);
  case HeatSchemeId::zhang_2021:
    return std::make_unique<UnfusedLatticeHeat<Zhang2021>>(setting);
  case HeatSchemeId::li_2022:
    return std::make_unique<UnfusedLatticeHeat<Li2022>>(setting);
  }
  return std::make_unique<FusedHeat>(setting);
}

} // namespace ebullio::detail::pseudopotential
