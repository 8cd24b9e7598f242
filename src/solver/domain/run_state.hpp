#pragma once

#include "platform/fixed_sum.hpp"

#include <any>
#include <map>
#include <string>
#include <vector>

namespace ebullio::detail {

/// Values on a surface of the whole domain, by the number of a side or a place. Those that it lacks are the default.
using SurfaceField = std::map<std::int64_t, double>;
using SurfaceFields = std::map<std::string, SurfaceField>;

/// Where a nucleation site is in its cycle. Times are those of RunState::time().
struct SiteState {
  static constexpr double never = -0x1p62;

  double fired = never, departed = never, wet_since = never;
  /// The liquid that its last seed displaced, how much of that has yet to come back, and how much now does in a step.
  double displaced = 0, left = 0, rate = 0;
  double heat = 0;  ///< what that liquid brings with it
  double price = 0; ///< the latent heat that falls due for each unit of it
  bool has_bubble = false;
  double debt = 0;         ///< latent heat that is due, and that the surface has not yet been warm enough to give
  bool is_covered = false; ///< by vapor, at the last look
};

/// What a run carries from step to step besides its fields. It is the same on every rank.
struct RunState {
  std::int64_t step = 0;   ///< negative while it relaxes
  double mean_density = 0; ///< gravity acts on the density less this
  double initial_mass = 0;
  std::vector<FixedSum> mass_in = std::vector<FixedSum>(6); ///< through each face, since step 0
  double initial_energy = 0;

  /// The lengths of the next step and of the last, in units of time. Only an adaptive step changes them.
  double pace = 1, last_pace = 1;
  double lead = 0;        ///< how far the time has run ahead of the steps
  double time_before = 0; ///< the last step, if that adapts
  /// By name, as a run is taken up. See Model::saved_surface_fields().
  SurfaceFields surface_fields{};

  std::vector<SiteState> sites{};
  int lost_seeds = 0;             ///< that came off their wall before they had grown
  std::int64_t earlier_steps = 0; ///< before the clock was last restarted
  std::any own{};                 ///< the rest, which only the model's folder knows

  /// In the lattice's unit of time, which is the step unless that adapts.
  [[nodiscard]] double time() const { return static_cast<double>(step) + lead; }

  /// Makes the present step 0.
  void restart_clock() {
    for (SiteState& site : sites) {
      for (double* moment : {&site.fired, &site.departed, &site.wet_since}) {
        *moment -= *moment == SiteState::never ? 0 : time();
      }
    }
    earlier_steps += step;
    step = lost_seeds = 0;
    lead = time_before = 0;
  }
};

} // namespace ebullio::detail
