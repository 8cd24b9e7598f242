#pragma once

#include "grid/exchange.hpp"
#include "grid/step_form.hpp"
#include "solver/domain/device_timelines.hpp"
#include "solver/domain/run_state.hpp"
#include "solver/plan/step_plan.hpp"
#include "solver/step/fused_kernel.hpp"
#include "solver/step/ghost_sites.hpp"
#include "solver/step/storage.hpp"

namespace ebullio::detail {

/// Carries out a StepPlan on the device, for any model's Step: it finds the ghosts, and runs the rows in an order
/// that hides the messages behind them. Every call that takes a step is collective.
template <class Real> class StepRunner {
public:
  /// The geometry and the storage must outlive this.
  StepRunner(const Geometry& geometry, const StepRules& rules, Storage<Real>& storage);

  /// Timelines are read at `time`.
  template <class Step> void advance(const typename Step::Parameters& parameters, std::int64_t step, double time) {
    const double began = trial_clock();
    const Links<Real> links{scratch_.data(),    scratch_.size(), copies_.data(), bounce_backs_.data(),
                            open_links_.data(), runs_.data(),    tallies_.data()};
    const RowKernel<Step> kernel{
        parameters, storage_.layout, storage_.values.data(), links, storage_.first_fault.data(), step};
    const auto run = [&](StepPart part) {
      form() == StepForm::fused ? run_fused(part, kernel) : run_split(part, kernel);
    };

    const bool ghosts_travel = start_ghosts<typename Step::Ghosts>(parameters, time);
    run(during_halo);
    if (ghosts_travel) {
      finish_ghosts<typename Step::Ghosts>(parameters);
    }
    run(before_links);
    link_halo_.start(scratch_, scratch_);
    run(during_links);
    link_halo_.finish(scratch_);
    run(after_links);
    end_step(began);
  }

  /// Of the next step.
  [[nodiscard]] StepForm form() const { return trial_.form(); }

  /// Brings the ghosts of the haloed fields up to date, for a kernel that reads them between steps.
  template <class Ghosts, class Parameters> void complete_ghosts(const Parameters& parameters, double time) {
    if (start_ghosts<Ghosts>(parameters, time)) {
      finish_ghosts<Ghosts>(parameters);
    }
    storage_.ghosts_are_current = true;
  }

  /// What the sites with hysteresis remember, on every rank, wherever that makes a difference.
  template <class Ghosts, class Parameters> SurfaceField memory(const Parameters& parameters, double time) {
    if (geometry_.partition.ranks.maximum(static_cast<double>(remembering_.size())) == 0) {
      return {};
    }
    const auto renewed = [&] {
      storage_.ghosts_are_current = false;
      complete_ghosts<Ghosts>(parameters, time);
      storage_.ghosts_are_current = false;
      return memory_.download();
    };
    const auto held = renewed();
    recall({});
    SurfaceField found = differences(held, renewed());
    recall(found);
    return found;
  }
  void recall(const SurfaceField& memory);

  /// The places in walls whose contact angles follow the superheat.
  [[nodiscard]] const std::vector<Index3>& following() const { return following_; }
  /// Where the model keeps the cotangents of their advancing and receding angles, in pairs, on the device.
  void take_angles_from(const DeviceView<double>& cotangents) { cotangents_ = cotangents; }

  /// For each face, the mass that has come in through this block since the last call.
  std::vector<FixedSum> collect_mass();

private:
  template <class Step> void run_split(StepPart part, const RowKernel<Step>& kernel) const {
    for (const TaskWave& wave : parts_[part]) {
      run_wave(wave, tasks_, kernel);
    }
  }

  template <class Step>
  void run_fused([[maybe_unused]] StepPart part, [[maybe_unused]] const RowKernel<Step>& split) const {
    if constexpr (gpu_loops && Step::can_fuse) {
      Messages::keep_moving();
      if (part == before_links) {
        run_batch<Stage::collide>(split, tasks_, early_rows_);
      }
      run_tiles(FusedKernel<Step>{split.parameters, split.layout, split.state, storage_.spare.data(), split.links,
                                  split.first_fault, split.step, tiles_, tiles_begin_[part], tiles_begin_[part + 1]});
    }
  }

  /// Takes up the fused step, if the device has room for a second copy of the state.
  void prepare_fused(const TilePlan& plan, int scratch_fields);
  /// The time once all kernels have ended, while the trial is on.
  [[nodiscard]] double trial_clock() const;
  void end_step(double began);

  /// Reads every cell that a ghost depends on, so that rows may then be overwritten. True if finish_ghosts must follow.
  template <class Ghosts, class Parameters> bool start_ghosts(const Parameters& parameters, double time) {
    if (storage_.ghosts_are_current) {
      return false;
    }
    const DeviceView<Real>& state = storage_.values;
    local_sites_.template update<Ghosts>(parameters, site_views(state, temperature_offset_),
                                         storage_.follow_timelines(time), state_halo_.start_loop(state, state),
                                         site_halo_.start_loop(state, imported_), face_values_.loop(scratch_, time));
    return true;
  }

  template <class Ghosts, class Parameters> void finish_ghosts(const Parameters& parameters) {
    finish_halos();
    imported_sites_.template update<Ghosts>(parameters, site_views(imported_, 1));
  }

  [[nodiscard]] SurfaceField differences(const std::vector<Real>& held, const std::vector<Real>& fresh) const;
  void finish_halos();

  [[nodiscard]] GhostSiteViews<Real> site_views(const DeviceView<Real>& samples,
                                                std::int64_t temperature_offset) const {
    return {taps_,    samples, temperature_offset, storage_.values,      storage_.layout.haloed_size,
            scratch_, memory_, cotangents_,        to_next_outlet_value_};
  }

  const Geometry& geometry_;
  Storage<Real>& storage_;
  std::int64_t temperature_offset_, to_next_outlet_value_ = 0;
  Exchange<Real> state_halo_, site_halo_, link_halo_;
  DeviceView<Real> imported_, scratch_, memory_;
  std::vector<std::int64_t> remembering_;
  std::vector<Index3> following_;
  DeviceView<double> cotangents_;
  DeviceView<Tap> taps_;
  GhostSites<Real> local_sites_, imported_sites_;
  DeviceTimelines face_values_;
  DeviceView<RowTask> tasks_;
  std::array<std::vector<TaskWave>, step_part_count> parts_;
  StepTrial trial_;
  TileViews<Real> tiles_{};
  std::array<int, step_part_count + 1> tiles_begin_{};
  TaskBatch early_rows_{};
  DeviceView<CopyLink> copies_;
  DeviceView<BounceBackLink> bounce_backs_;
  DeviceView<OpenLink> open_links_;
  DeviceView<LinkRun> runs_;
  DeviceView<std::int64_t> tallies_;
  DeviceView<std::uint8_t> tally_faces_;
};

extern template class StepRunner<float>;
extern template class StepRunner<double>;

} // namespace ebullio::detail
