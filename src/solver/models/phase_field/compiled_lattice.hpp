#pragma once
// The Lattice for one dimension and precision.

#include "solver/models/phase_field/between_steps.hpp"
#include "solver/models/phase_field/lattice.hpp"
#include "solver/models/phase_field/step.hpp"
#include "solver/step/step_runner.hpp"

namespace ebullio::detail::phase_field {

template <int D, class Real> class CompiledLattice final : public Lattice {
public:
  explicit CompiledLattice(const Geometry& geometry)
      : geometry_(geometry), storage_(geometry.partition, StateFields(D), geometry.has_solids()),
        accounts_("face_accounts", storage_.extent.rows() * 2 * D * account_count) {
    storage_.stamp([&](const Index3& place, const Prescribe& /*none*/) { return double(geometry.kind_at(place)); }, 0,
                   geometry.threads());
  }

  void plan(const Outside& outside, const SurfaceField& wall_memory) override {
    storage_.renew_ghost_packs();
    runner_.reset();
    runner_ = std::make_unique<StepRunner<Real>>(geometry_, Step<D, Real>::links(geometry_, outside), storage_);
    runner_->recall(wall_memory);
  }

  void set_state(const PlainFields& fields, const PlainField& minority, bool with_pressure,
                 const Conditions& conditions) override {
    set_state_from(access(conditions), plain_state(fields, {}), minority, with_pressure);
    renew(conditions);
  }

  void complete_ghosts(double time) override { runner_->template complete_ghosts<Ghosts>(Parameters<Real>{}, time); }
  void clear_wall_memory() override { runner_->recall({}); }

  void advance(std::int64_t step, double time, const Conditions& conditions) override {
    Parameters<Real> parameters(geometry_, conditions);
    parameters.accounts = accounts_.data();
    runner_->template advance<Step<D, Real>>(parameters, step, time);
  }

  void measure(const PlainFields& fields, const Conditions& conditions) const override {
    measure_into(access(conditions), plain_state(fields, conditions));
  }

  [[nodiscard]] StateHandle state() const override { return {storage_.values, storage_.layout, in, injections_}; }

  [[nodiscard]] std::vector<double> get(int field, const std::vector<Index3>& cells) const override {
    std::vector<std::int64_t> addresses;
    addresses.reserve(cells.size());
    for (const Index3& cell : cells) {
      addresses.push_back(storage_.address(cell, field));
    }
    return gather(storage_.values, addresses);
  }

  void set(int field, const std::vector<Index3>& cells, const std::vector<double>& values) override {
    std::vector<Assignment> list;
    list.reserve(cells.size());
    for (const Index3& cell : cells) {
      list.push_back({storage_.address(cell, field), values[list.size()]});
    }
    storage_.set(list);
  }

  void renew(const Conditions& conditions) override {
    auto state = access(as_left(conditions));
    state.parameters.with_heat = true; // without heat a case still has its temperatures
    renew_phase(state);
    storage_.renew_ghost_packs();
  }

  void inject(const CellValues& rates) override {
    std::vector<Injection> entries;
    entries.reserve(rates.size());
    for (const auto& [cell, rate] : rates) {
      entries.push_back({storage_.address(cell, in.pressure), storage_.address(cell, in.content), rate});
    }
    injections_ = {"injections", entries};
  }

  [[nodiscard]] const std::vector<Index3>& following() const override { return runner_->following(); }
  void take_angles_from(const DeviceView<double>& cotangents) override { runner_->take_angles_from(cotangents); }
  SurfaceField wall_memory(double time) override { return runner_->template memory<Ghosts>(Parameters<Real>{}, time); }

  [[nodiscard]] Extremes extremes() const override { return extremes_of(access({})); }
  [[nodiscard]] std::vector<FixedSum> sums() const override { return sums_of(access({})).all_sums(); }

  std::vector<FixedSum> collect_accounts() override {
    auto total = sum_over_rows<D>(accounts_);
    accounts_.clear();
    return total;
  }

  [[nodiscard]] std::int64_t fault_code() const override { return storage_.fault_code(); }
  std::vector<SavedField> saved_fields() override { return storage_.saved_fields(geometry_); }

private:
  static constexpr StateFields in{D};

  [[nodiscard]] StateAccess<D, Real> access(const Conditions& conditions) const {
    return {{geometry_, conditions}, storage_.layout, storage_.values, storage_.extent};
  }

  [[nodiscard]] PlainState plain_state(const PlainFields& fields, const Conditions& conditions) const {
    const LatticeFluid& fluid = physical_of(geometry_.properties).lattice;
    PlainState plain{fields.views(),
                     fields.named("liquid_fraction"),
                     geometry_.properties.saturation_temperature,
                     fluid.vapor_density,
                     {},
                     0};
    // The weight that the state leaves out is counted from the top of the domain.
    for (int axis = 0; axis < D; ++axis) {
      const double slope =
          fluid.gravity[axis] * (fluid.vapor_density + conditions.weightless_share * (1 - fluid.vapor_density));
      plain.weight_slope[axis] = slope;
      plain.origin_pressure += slope * (0.5 - (slope < 0 ? geometry_.partition.domain().size(axis) : 0));
    }
    return plain;
  }

  const Geometry& geometry_;
  Storage<Real> storage_;
  std::unique_ptr<StepRunner<Real>> runner_;
  DeviceView<std::int64_t> accounts_;
  DeviceView<Injection> injections_;
};

template <int D> std::unique_ptr<Lattice> make_compiled_lattice(const Geometry& geometry) {
  if (geometry.description.model.precision == Precision::single_precision) {
    return std::make_unique<CompiledLattice<D, float>>(geometry);
  }
  return std::make_unique<CompiledLattice<D, double>>(geometry);
}

} // namespace ebullio::detail::phase_field
