#pragma once
// The energy equation (14) by finite differences and classical Runge-Kutta, with the flow held over a step.

#include "solver/models/pseudopotential/heat/workspace.hpp"

namespace ebullio::detail::pseudopotential {

/// Adds the rate at the `trial` temperature to the `sum`, and from it finds the `next`. The first stage's trial is the
/// fields' own temperature, and so is the last stage's next.
template <int D, class Advection>
void runge_kutta_stage(const HeatWorkspace& grid, const PlainField& heating, const PlainField& sum,
                       const PlainField& trial, const PlainField& next, double sum_weight, double next_weight) {
  const HeatFields view = grid.fields;
  const bool first = trial.data() == view.temperature.data();
  const bool last = next.data() == view.temperature.data();
  parallel_for(
      "ebullio::heat::runge_kutta", grid.setting.fields.extent, KOKKOS_LAMBDA(int x, int y, int z) {
        const std::int64_t at = view.layout.at(x, y, z);
        double conduction = 0;
        double advection = 0;
        for (int a = 0; a < D; ++a) {
          const std::int64_t stride = view.layout.stride[a];
          const auto beside = [&](int k) {
            return k == 1 || k == -1 ? view.temperature_beside(trial, at, at + k * stride) : trial(at + k * stride);
          };
          conduction += view.conductance(at, at + stride) * (beside(1) - trial(at)) +
                        view.conductance(at, at - stride) * (beside(-1) - trial(at));
          advection += view.own_velocity(a, at) * Advection::derivative(beside, view.velocity[a](at));
        }
        view.conducted(at) += view.is_fixed(at) ? 0 : sum_weight * (conduction + view.heat_source(at));
        const double rate = view.is_fixed(at) ? 0 : (conduction + heating(at)) / view.capacity(at) - advection;
        sum(at) = (first ? 0 : sum(at)) + sum_weight * rate;
        next(at) = view.temperature(at) + (last ? sum(at) : next_weight * rate);
      });
}

template <class Advection> class FiniteDifferenceHeat final : public HeatScheme {
public:
  explicit FiniteDifferenceHeat(const HeatSetting& setting)
      : grid_(setting), heating_(setting.fields.make_field("heating")),
        sum_(setting.fields.make_field("rk4_sum")), trials_{setting.fields.make_field("rk4_trial"),
                                                            setting.fields.make_field("rk4_trial")} {}

  void advance(std::int64_t step) override {
    grid_.begin_step(step);
    grid_.find_heating(heating_);

    const int substeps = grid_.substeps(thresholds::runge_kutta_rate);
    for (int i = 0; i < substeps; ++i) {
      const double dt = 1.0 / substeps;
      const PlainField& temperature = grid_.setting.fields.temperature;
      stage(temperature, trials_[0], dt / 6, dt / 2);
      stage(trials_[0], trials_[1], dt / 3, dt / 2);
      stage(trials_[1], trials_[0], dt / 3, dt);
      stage(trials_[0], temperature, dt / 6, 0);
    }
    grid_.end_step(step);
  }

  std::vector<ContactHeat> contact_heats(std::int64_t step) override {
    grid_.update(step);
    grid_.fill_temperature_ghosts(grid_.setting.fields.temperature);
    return grid_.heat_by_differences();
  }

private:
  void stage(const PlainField& trial, const PlainField& next, double sum_weight, double next_weight) {
    grid_.fill_temperature_ghosts(trial);
    const auto run = grid_.fields.dims == 2 ? runge_kutta_stage<2, Advection> : runge_kutta_stage<3, Advection>;
    run(grid_, heating_, sum_, trial, next, sum_weight, next_weight);
  }

  HeatWorkspace grid_;
  PlainField heating_, sum_;
  std::array<PlainField, 2> trials_;
};

} // namespace ebullio::detail::pseudopotential
