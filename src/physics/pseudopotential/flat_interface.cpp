#include "physics/pseudopotential/flat_interface.hpp"

#include "physics/pseudopotential/collision.hpp"
#include "physics/thresholds.hpp"

#include <algorithm>
#include <vector>

namespace ebullio::detail {
namespace {

/// A row of D2Q9 cells between two mirrors, liquid on the left.
class InterfaceRow {
public:
  InterfaceRow(const FlatInterfaceModel& model, const Coexistence& start) : model_(model) {
    const double decay_length = 1 / std::sqrt(sound_speed_squared(model.eos, start.vapor_density, model.temperature));
    size_ = std::clamp(static_cast<int>(10 * decay_length), 40, 400);
    for (int x = 0; x < size_; ++x) {
      const double liquid = (1 - std::tanh((x + 0.5 - size_ / 2.0) * 16 / size_)) / 2;
      const double density = start.vapor_density + liquid * (start.liquid_density - start.vapor_density);
      cells_.push_back(equilibrium<2>(density, {}, {}));
    }
    psi_.resize(size_);
    leaving_.resize(size_);
  }

  std::optional<FlatInterface> relax(double sigma) {
    constexpr int batch = 100;
    int calm = 0;
    for (int done = 0; calm < 2 && done < thresholds::settling_steps; done += batch) {
      const double before = cells_.back().density;
      for (int i = 0; i < batch; ++i) {
        step(sigma);
      }
      if (!(cells_.back().density > 0)) {
        return std::nullopt;
      }
      calm = std::abs(cells_.back().density / before - 1) < thresholds::settled_change ? calm + 1 : 0;
    }
    return measure(sigma, calm >= 2);
  }

private:
  [[nodiscard]] int mirrored(int x) const { return std::clamp(x, 0, size_ - 1); }

  void step(double sigma) {
    for (int x = 0; x < size_; ++x) {
      psi_[x] = std::sqrt(model_.eos.psi_squared(cells_[x].density, model_.temperature));
    }
    for (int x = 0; x < size_; ++x) {
      Directions<2, double> around{};
      for (int i = 0; i < 9; ++i) {
        around[i] = psi_[mirrored(x + velocity(2, i, 0))];
      }
      auto forcing = interaction<2>(around, sigma);
      add_tension_stress(forcing, around, model_.kappa);
      // Friction damps the sound waves, and vanishes at rest.
      forcing.force[0] -= (cells_[x].momentum[0] + forcing.force[0] / 2) * thresholds::settling_friction / size_;
      const Retention<double> keep{shear_retention(model_.viscosity(cells_[x].density)), model_.keep_bulk,
                                   model_.keep_third, model_.keep_fourth, false};
      to_populations<false>(collide<true>(cells_[x], forcing, keep).moments,
                            [&](int i, double f) { leaving_[x][i] = f; });
    }
    for (int x = 0; x < size_; ++x) {
      cells_[x] = to_moments<2>([&](int i) {
        const int from = x - velocity(2, i, 0);
        return from == mirrored(from) ? leaving_[from][i] : leaving_[x][opposite(i)];
      });
    }
  }

  [[nodiscard]] std::optional<FlatInterface> measure(double sigma, bool settled) const {
    const double liquid = cells_.front().density;
    const double vapor = cells_.back().density;
    double steepest = 0;
    double tension = 0;
    for (int x = 1; x < size_; ++x) {
      steepest = std::max(steepest, cells_[x - 1].density - cells_[x].density);
      tension += (psi_[x] - psi_[x - 1]) * (psi_[x] - psi_[x - 1]) / 6;
    }
    if (!(liquid > vapor * 1.01)) {
      return std::nullopt;
    }
    FlatInterface found{sigma,
                        {liquid, vapor, model_.eos.pressure(vapor, model_.temperature)},
                        (1 - model_.kappa) * tension,
                        (liquid - vapor) / steepest,
                        settled};
    for (const auto& cell : cells_) {
      found.profile.push_back(cell.density);
    }
    double low = 0;
    double high = size_;
    for (int halvings = 0; halvings < 50; ++halvings) {
      const double between = (low + high) / 2;
      (found.liquid_share(between) > 0.5 ? low : high) = between;
    }
    found.middle = low;
    return found;
  }

  FlatInterfaceModel model_;
  int size_;
  std::vector<Moments<2, double>> cells_;
  std::vector<double> psi_;
  std::vector<Directions<2, double>> leaving_;
};

} // namespace

// The logarithm is the smoother in the vapor's tail, and a cubic through four cells follows it.
double FlatInterface::liquid_share(double distance) const {
  const auto last = static_cast<double>(profile.size() - 1);
  const double place = middle + distance;
  if (place <= 0 || place >= last) {
    return place <= 0 ? 1 : 0;
  }
  const double below = std::floor(place);
  const double t = place - below;
  const auto at = [&](int offset) {
    return std::log(profile[static_cast<std::size_t>(std::clamp(below + offset, 0.0, last))]);
  };
  const double density = std::exp((t + 1) * (t - 2) * (at(0) * (t - 1) - at(1) * t) / 2 +
                                  t * (t - 1) * (at(2) * (t + 1) - at(-1) * (t - 2)) / 6);
  return (density - phases.vapor_density) / (phases.liquid_density - phases.vapor_density);
}

SigmaByPressure::SigmaByPressure(const FlatInterfaceModel& model, const FlatInterface& fitted)
    : model_(model), fits_{{0, fitted}} {}

double SigmaByPressure::operator()(double pressure) {
  const int way = pressure < fit(0)->phases.pressure ? -1 : 1;
  int knot = 0;
  while (fit(knot + way) && way * (pressure - fit(knot + way)->phases.pressure) > 0) {
    knot += way;
  }
  const FlatInterface& near = fit(knot).value();
  const auto& far = fit(knot + way);
  return far ? near.sigma + (far->sigma - near.sigma) * (pressure - near.phases.pressure) /
                                (far->phases.pressure - near.phases.pressure)
             : near.sigma;
}

const std::optional<FlatInterface>& SigmaByPressure::fit(int knot) {
  const auto [entry, is_new] = fits_.try_emplace(knot);
  const double inverse_critical = model_.eos.constants.inverse_critical_temperature;
  const double reduced = model_.temperature * inverse_critical + knot * thresholds::sigma_spacing;
  if (is_new && reduced >= thresholds::coldest_sigma_fit && reduced <= thresholds::hottest_sigma_fit) {
    FlatInterfaceModel there = model_;
    there.temperature = reduced / inverse_critical;
    entry->second = solve_flat_interface(there, std::nullopt);
  }
  return entry->second;
}

std::optional<FlatInterface> solve_flat_interface(const FlatInterfaceModel& model, std::optional<double> sigma) {
  const Coexistence target = maxwell(model.eos, model.temperature);
  InterfaceRow row(model, target);
  if (sigma) {
    return row.relax(*sigma);
  }
  // The secant method.
  auto previous = row.relax(thresholds::first_sigma);
  auto current = previous ? row.relax(thresholds::second_sigma) : previous;
  for (int i = 0; i < thresholds::sigma_tries && previous && current; ++i) {
    const double miss = current->phases.vapor_density - target.vapor_density;
    const double change = current->phases.vapor_density - previous->phases.vapor_density;
    if (std::abs(miss) < thresholds::sigma_tolerance * target.vapor_density || change == 0) {
      break;
    }
    const double shift = std::clamp(miss * (current->sigma - previous->sigma) / change, -thresholds::largest_sigma_step,
                                    thresholds::largest_sigma_step);
    const double next = std::clamp(current->sigma - shift, thresholds::least_sigma, thresholds::greatest_sigma);
    if (next == current->sigma) {
      break;
    }
    previous = current;
    current = row.relax(next);
  }
  return current;
}

} // namespace ebullio::detail
