#include "solver/step/step_runner.hpp"

#include <numeric>

namespace ebullio::detail {
namespace {

/// Nothing, if the step is to be split. The self-test's side on the host has no teams.
std::optional<Ring> ring_for(const StepRules& rules, int state_fields, int element_bytes) {
  if (!gpu_loops || !rules.can_fuse || kernels_on_host() || wanted_step_form() == StepForm::split) {
    return std::nullopt;
  }
  constexpr int teams_on_a_cpu = 2; // which runs this only in tests
  return choose_ring(rules.scratch.count, element_bytes, Ring::most_threads(std::size_t(state_fields) * element_bytes),
                     Kokkos::TeamPolicy<>::scratch_size_max(0), std::max(own_gpu().multiprocessors, teams_on_a_cpu));
}

} // namespace

template <class Real>
StepRunner<Real>::StepRunner(const Geometry& geometry, const StepRules& rules, Storage<Real>& storage)
    : geometry_(geometry), storage_(storage),
      temperature_offset_(storage.address(geometry.partition.block.low, rules.temperature_field) -
                          storage.address(geometry.partition.block.low, rules.phase_field)) {
  storage.spare = {};
  const StepPlan plan(geometry, rules, storage.layout, sizeof(Real),
                      ring_for(rules, storage.fields.count, sizeof(Real)));
  return_free_memory();
  remembering_ = plan.ghosts.remembering;
  following_ = plan.ghosts.following;
  to_next_outlet_value_ = plan.ghosts.to_next_outlet_value;
  const GhostPlan& ghosts = plan.ghosts;
  const auto in_state = [&](const CellField& item) { return storage.address(item.cell, item.field); };
  const auto in_scratch = [&](const CellField& item) { return plan.scratch.address(item); };
  std::vector<std::int64_t> in_order(ghosts.imports.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  state_halo_ = {ExchangePattern(geometry.partition, ghosts.halo_requests), in_state, ghosts.halo_targets};
  site_halo_ = {ExchangePattern(geometry.partition, ghosts.imports), in_state, in_order};
  link_halo_ = {plan.link_pattern.value(), in_scratch, plan.link_targets};
  imported_ = DeviceView<Real>("imported", static_cast<std::int64_t>(in_order.size()));
  taps_ = DeviceView("taps", ghosts.taps);
  local_sites_ = GhostSites<Real>(ghosts.local);
  imported_sites_ = GhostSites<Real>(ghosts.imported);

  scratch_ = DeviceView<Real>("scratch", plan.scratch.size);
  scratch_.upload(std::vector<Real>(storage.layout.row.lanes, 1)); // the addend of links whose term is constant
  face_values_ = DeviceTimelines(plan.face_values);
  tasks_ = DeviceView("tasks", plan.tasks);
  parts_ = plan.parts;
  copies_ = DeviceView("copy_links", plan.links.copies);
  bounce_backs_ = DeviceView("bounce_back_links", plan.links.bounce_backs);
  open_links_ = DeviceView("open_links", plan.links.open_links);
  runs_ = DeviceView("link_runs", plan.links.runs);
  tallies_ = DeviceView<std::int64_t>("mass_tallies", static_cast<std::int64_t>(plan.links.tally_faces.size()));
  tally_faces_ = DeviceView("tally_faces", plan.links.tally_faces);
  storage.ghosts_are_current = false;
  recall({});
  if (plan.fused) {
    prepare_fused(*plan.fused, rules.scratch.count);
  }
}

template <class Real> void StepRunner<Real>::prepare_fused(const TilePlan& plan, int scratch_fields) {
  const Communicator& ranks = geometry_.partition.ranks;
  constexpr double with_buffers = 1.25; // for output and analysis, which come later
  const double needed = with_buffers * static_cast<double>(storage_.layout.size * sizeof(Real));
  if (ranks.maximum(needed - device_memory_bytes(ranks.on_node().size)) > 0) {
    return;
  }
  storage_.spare = {"next_state", storage_.layout.size};
  storage_.copy_kinds_to_spare();
  const Ring& ring = plan.ring;
  tiles_ = {ring,
            plan.block,
            {"tiles", plan.tiles},
            {"plane_links", plan.plane_links},
            {"near_solid", plan.near_solid},
            {"rings", ring.is_in_scratch ? 0 : std::int64_t{ring.teams} * ring.size(scratch_fields)}};
  tiles_begin_ = plan.part_begin;
  early_rows_ = plan.early_rows;
  trial_ = StepTrial(true);
}

template <class Real> double StepRunner<Real>::trial_clock() const {
  if (!trial_.is_on()) {
    return 0;
  }
  synchronise();
  return clock_seconds();
}

template <class Real> void StepRunner<Real>::end_step(double began) {
  storage_.ghosts_are_current = false;
  if (form() == StepForm::fused) {
    std::swap(storage_.values, storage_.spare);
  }
  if (trial_.is_on()) {
    trial_.record(geometry_.partition.ranks.maximum(trial_clock() - began));
    if (!trial_.is_on() && form() == StepForm::split) {
      storage_.spare = {};
      tiles_ = {};
    }
  }
}

template <class Real> void StepRunner<Real>::recall(const SurfaceField& memory) {
  std::vector<Real> values;
  values.reserve(remembering_.size());
  for (const std::int64_t place : remembering_) {
    const auto found = memory.find(place);
    values.push_back(found == memory.end() ? Real(no_memory) : Real(found->second));
  }
  memory_ = DeviceView("wall_memory", values);
}

template <class Real>
SurfaceField StepRunner<Real>::differences(const std::vector<Real>& held, const std::vector<Real>& fresh) const {
  SurfaceField found;
  for (std::size_t i = 0; i < held.size(); ++i) {
    if (held[i] != fresh[i]) {
      found[remembering_[i]] = held[i];
    }
  }
  return geometry_.partition.ranks.gather_all(found);
}

template <class Real> void StepRunner<Real>::finish_halos() {
  state_halo_.finish(storage_.values);
  site_halo_.finish(imported_);
}

template <class Real> std::vector<FixedSum> StepRunner<Real>::collect_mass() {
  const auto tallies = tallies_;
  const auto faces = tally_faces_;
  const auto recent = parallel_reduce<Reduced<6>>(
      "ebullio::boundary::mass_through_faces", tallies.size(),
      KOKKOS_LAMBDA(std::int64_t i, Reduced<6> & by_face) { by_face.sums[faces(i)].add_fixed(tallies(i)); });
  tallies.clear();
  return recent.all_sums();
}

template class StepRunner<float>;
template class StepRunner<double>;

} // namespace ebullio::detail
