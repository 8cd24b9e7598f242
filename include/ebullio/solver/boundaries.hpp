#pragma once
// A SweepPlan on the device.

#include "ebullio/grid/exchange.hpp"
#include "ebullio/grid/row_sweep.hpp"
#include "ebullio/solver/heaters.hpp"
#include "ebullio/solver/links.hpp"
#include "ebullio/solver/sites.hpp"
#include "ebullio/solver/sweep_plan.hpp"

#include <numeric>

namespace ebullio::detail {

template <class Real> class Boundaries {
public:
  Boundaries(const Geometry& geometry, const StateLayout& layout) : temperature_offset_(layout.to_temperature()) {
    const SweepPlan plan(geometry, layout, sizeof(Real));
    const GhostPlan& ghosts = plan.ghosts;
    const auto in_state = [&](const Item& item) { return layout.address(item.cell, item.field); };
    std::vector<std::int64_t> in_order(ghosts.imports.size());
    std::iota(in_order.begin(), in_order.end(), 0);
    psi_halo_ = {ExchangePattern(geometry.partition, ghosts.psi_requests), in_state, ghosts.psi_targets};
    site_halo_ = {ExchangePattern(geometry.partition, ghosts.imports), in_state, in_order};
    const auto in_scratch = [&](const Item& item) { return plan.scratch.address(item); };
    link_halo_ = {plan.link_pattern.value(), in_scratch, plan.link_targets};
    imported_ = View<Real>("imported", static_cast<std::int64_t>(in_order.size()));
    sites_ = Sites<Real>(ghosts, geometry.properties);

    scratch_ = View<Real>("scratch", plan.scratch.size);
    const std::vector<Real> ones(layout.row.lanes, 1);
    scratch_.copy_from_host(ones.data(), ones.size() * sizeof(Real));
    heaters_ = Heaters(plan.face_heaters);
    tasks_ = View("tasks", plan.tasks);
    parts_ = plan.parts;
    copies_ = View("copy_links", plan.links.copies);
    mixes_ = View("mix_links", plan.links.mixes);
    passages_ = View("passage_links", plan.links.passages);
    runs_ = View("link_runs", plan.links.runs);
    tallies_ = View<std::int64_t>("mass_tallies", static_cast<std::int64_t>(plan.links.tally_faces.size()));
    tally_faces_ = plan.links.tally_faces;
  }

  /// Reads the state of every cell that a ghost depends on, so that the sweep may then overwrite it.
  void start_ghosts(Real* state, std::int64_t step) {
    psi_halo_.start(state, state);
    site_halo_.start(state, imported_.data());
    heaters_.apply(scratch_.data(), step);
    sites_.update_local({state, temperature_offset_}, state, scratch_.data());
  }

  void finish_ghosts(Real* state) {
    psi_halo_.finish(state);
    site_halo_.finish(imported_.data());
    sites_.update_imported({imported_.data(), 1}, state, scratch_.data());
  }

  void start_links() { link_halo_.start(scratch_.data(), scratch_.data()); }
  void finish_links() { link_halo_.finish(scratch_.data()); }

  template <class Body> void sweep(SweepPart part, const Body& body) const {
    for (const TaskPhase& phase : parts_[part]) {
      run_phase<Real>(phase, tasks_.data(), body);
    }
  }

  [[nodiscard]] Links<Real> links() const {
    return {scratch_.data(), copies_.data(), mixes_.data(), passages_.data(), runs_.data(), tallies_.data()};
  }

  /// For each face, the mass that has come in through this block since the last call.
  std::vector<FixedSum> collect_mass() {
    std::vector<FixedSum> sums(6);
    const auto tallies = tallies_.download();
    for (std::size_t i = 0; i < tallies.size(); ++i) {
      sums[tally_faces_[i]].add_fixed(tallies[i]);
    }
    tallies_.clear();
    return sums;
  }

private:
  std::int64_t temperature_offset_;
  Exchange<Real> psi_halo_, site_halo_, link_halo_;
  View<Real> imported_, scratch_;
  Sites<Real> sites_;
  Heaters heaters_;
  View<RowTask> tasks_;
  std::array<std::vector<TaskPhase>, sweep_part_count> parts_;
  View<CopyLink> copies_;
  View<MixLink> mixes_;
  View<PassageLink> passages_;
  View<LinkRun> runs_;
  View<std::int64_t> tallies_;
  std::vector<std::uint8_t> tally_faces_;
};

} // namespace ebullio::detail
