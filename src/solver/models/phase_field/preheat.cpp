#include "solver/models/phase_field/preheat.hpp"

#include "case/physical/physical.hpp"
#include "ebullio/error.hpp"
#include "solver/models/phase_field/conduction.hpp"
#include "solver/models/phase_field/seeding.hpp"

#include <algorithm>
#include <sstream>

namespace ebullio::detail::phase_field {
namespace {

/// Each step is this share of the time so far, which leaves the temperatures some tenths of a percent off.
constexpr double step_share = 0.03;
/// The heating has come to rest once a step changes no cell by this share of the greatest rise.
constexpr double steady_change = 1e-4;

Conductors still_conductors(const Geometry& geometry, PlainFields& fields) {
  const LatticeFluid& fluid = physical_of(geometry.properties).lattice;
  const PlainField& fraction = fields.named("liquid_fraction");
  fields.halo.run(fraction);
  return [&, shares = fraction.download()](const Index3& place) -> std::optional<Conductor> {
    if (!geometry.is_fluid(place)) {
      return solid_conductors(geometry)(place);
    }
    return shares[fields.layout.address(place)] > 0.5 ? Conductor{fluid.conductivity.liquid, 1}
                                                      : Conductor{fluid.conductivity.vapor, fluid.vapor_capacity};
  };
}

class Preheater {
public:
  explicit Preheater(const ModelSetting& setting)
      : setting_(setting), ranks_(setting.geometry.partition.ranks), fields_(setting.fields),
        conduction_(setting.geometry, still_conductors(setting.geometry, setting.fields)) {
    conduction_.read(fields_.temperature, fields_.layout);
    first_ = fields_.temperature.download();
  }

  double for_a_time(double duration) {
    while (time_ < duration) {
      advance(std::min(next_step(), duration - time_));
    }
    return finish();
  }

  double to_first_site() {
    auto old = first_;
    for (auto before = shortfalls(); *std::min_element(before.begin(), before.end()) > 0;) {
      const double step = next_step();
      advance(step);
      const auto after = shortfalls();
      // The step is taken back to where the first site was just hot enough.
      double kept = 1;
      for (std::size_t i = 0; i < after.size(); ++i) {
        kept = after[i] <= 0 ? std::min(kept, before[i] / (before[i] - after[i])) : kept;
      }
      finish();
      auto now = fields_.temperature.download();
      if (kept < 1) {
        std::transform(old.begin(), old.end(), now.begin(), now.begin(),
                       [&](double a, double b) { return a + kept * (b - a); });
        fields_.temperature.upload(now);
        return time_ - (1 - kept) * step;
      }
      before = after;
      if (greatest_gap(old, now) <= steady_change * greatest_gap(first_, now)) {
        std::ostringstream message;
        message.precision(3);
        message << "initial.preheat: no site would ever fire: conduction comes to rest with the nearest "
                << *std::min_element(after.begin(), after.end())
                << " K short of its superheat. Heat more, or lower the sites' superheat";
        throw Error(Status::bad_input, message.str());
      }
      old = std::move(now);
    }
    return time_;
  }

private:
  [[nodiscard]] double next_step() const { return std::max(conduction_.response_time() / 2, step_share * time_); }

  void advance(double step) {
    conduction_.leap(step);
    time_ += step;
  }

  double finish() {
    conduction_.write(fields_.temperature, fields_.layout);
    return time_;
  }

  /// How far each site is from its superheat.
  [[nodiscard]] std::vector<double> shortfalls() const {
    auto found =
        site_superheats(setting_, [&](const std::vector<Index3>& cells) { return conduction_.temperatures_at(cells); });
    for (std::size_t i = 0; i < found.size(); ++i) {
      found[i] = setting_.sites[i].superheat - found[i];
    }
    return found;
  }

  [[nodiscard]] double greatest_gap(const std::vector<double>& a, const std::vector<double>& b) const {
    double gap = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      gap = std::max(gap, std::abs(a[i] - b[i]));
    }
    return ranks_.maximum(gap);
  }

  const ModelSetting& setting_;
  const Communicator& ranks_;
  PlainFields& fields_;
  Conduction conduction_;
  std::vector<double> first_;
  double time_ = 0;
};

} // namespace

double preheat(const ModelSetting& setting) {
  const Case::Initial& initial = setting.geometry.description.initial;
  if (initial.preheat_to_first_site) {
    if (setting.sites.empty()) {
      throw Error(Status::bad_input,
                  "initial.preheat: no site would ever fire: the surfaces are too small to hold one");
    }
    return Preheater(setting).to_first_site();
  }
  return initial.preheat > 0 ? Preheater(setting).for_a_time(initial.preheat) : 0;
}

} // namespace ebullio::detail::phase_field
