#include "solver/step/step_runner.hpp"

#include <numeric>

namespace ebullio::detail {

template <class Real>
StepRunner<Real>::StepRunner(const Geometry& geometry, const StepRules& rules, Storage<Real>& storage)
    : geometry_(geometry), storage_(storage),
      temperature_offset_(storage.address(geometry.partition.block.low, rules.temperature_field) -
                          storage.address(geometry.partition.block.low, rules.phase_field)) {
  const StepPlan plan(geometry, rules, storage.layout, sizeof(Real));
  remembering_ = plan.ghosts.remembering;
  following_ = plan.ghosts.following;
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

template <class Real> void StepRunner<Real>::start_halos(double time) {
  storage_.follow_timelines(time);
  state_halo_.start(storage_.values, storage_.values);
  site_halo_.start(storage_.values, imported_);
  face_values_.apply(scratch_, time);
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
