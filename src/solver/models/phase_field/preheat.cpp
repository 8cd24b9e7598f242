#include "solver/models/phase_field/preheat.hpp"

#include "case/limits.hpp"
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
  Preheater(const ModelSetting& setting, const StartWatch& watch)
      : setting_(setting), watch_(watch), second_(1 / setting.geometry.properties.units.time),
        ranks_(setting.geometry.partition.ranks), fields_(setting.fields),
        conduction_(setting.geometry, still_conductors(setting.geometry, setting.fields)) {
    conduction_.read(fields_.temperature, fields_.layout);
  }

  double for_a_time(double duration) {
    while (time_ < duration) {
      advance(std::min(next_step(), duration - time_), duration);
    }
    return finish();
  }

  double to_first_site() {
    auto old = fields_.temperature.download();
    for (auto before = shortfalls(); *std::min_element(before.begin(), before.end()) > 0;) {
      const double step = next_step();
      advance(step, 0);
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
      // Under steady heating the rate of warming obeys the heat equation too, so its greatest value can only fall.
      const double shortfall = *std::min_element(after.begin(), after.end());
      if (greatest_rise(old, now) / step * (limits::preheat_seconds * second_ - time_) < shortfall) {
        std::ostringstream message;
        message.precision(3);
        message << "initial.preheat: no site would ever fire: the nearest is " << shortfall
                << " K short of its superheat after " << time_ / second_ << " s, and cannot reach it within "
                << limits::preheat_seconds << " s. Heat more, or lower the sites' superheat";
        throw Error(Status::bad_input, message.str());
      }
      old = std::move(now);
    }
    return time_;
  }

private:
  [[nodiscard]] double next_step() const { return std::max(conduction_.response_time() / 2, step_share * time_); }

  void advance(double step, double duration) {
    conduction_.leap(step, [&] { watch_({"preheating", time_ / second_, duration / second_, "s"}); });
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

  [[nodiscard]] double greatest_rise(const std::vector<double>& old, const std::vector<double>& now) const {
    double rise = 0;
    for (std::size_t i = 0; i < old.size(); ++i) {
      rise = std::max(rise, now[i] - old[i]);
    }
    return ranks_.maximum(rise);
  }

  const ModelSetting& setting_;
  const StartWatch& watch_;
  double second_; ///< in the lattice's unit
  const Communicator& ranks_;
  PlainFields& fields_;
  Conduction conduction_;
  double time_ = 0;
};

double greatest_superheat(const ModelSetting& setting) {
  const Geometry& geometry = setting.geometry;
  const auto shares = setting.fields.named("liquid_fraction").download();
  const auto temperatures = setting.fields.temperature.download();
  double hottest = 0;
  for_each_in(geometry.partition.block, [&](const Index3& cell) {
    const std::int64_t at = setting.fields.layout.address(cell);
    hottest = geometry.solid_at(cell) < 0 && shares[at] > 0.5 ? std::max(hottest, temperatures[at]) : hottest;
  });
  return geometry.partition.ranks.maximum(hottest) - geometry.properties.saturation_temperature;
}

} // namespace

Preheated preheat(const ModelSetting& setting, const StartWatch& watch) {
  const Case::Initial& initial = setting.geometry.description.initial;
  if (initial.preheat_to_first_site) {
    if (setting.sites.empty()) {
      throw Error(Status::bad_input,
                  "initial.preheat: no site would ever fire: the surfaces are too small to hold one");
    }
    const double time = Preheater(setting, watch).to_first_site();
    return {time, greatest_superheat(setting)};
  }
  if (initial.preheat > 0) {
    const double time = Preheater(setting, watch).for_a_time(initial.preheat);
    return {time, greatest_superheat(setting)};
  }
  return {};
}

} // namespace ebullio::detail::phase_field
