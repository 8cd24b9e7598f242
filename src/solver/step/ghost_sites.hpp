#pragma once
// Finds the haloed fields at walls, solids, inlets and open faces, by applying the stencils of a GhostPlan.
//
// A model's Ghosts has two functions of its parameters and a GhostSample. Each returns an Array with a value for every
// haloed field, in their order.
//   at_wall     for walls, solids and inlets
//   at_outlet   for open faces, if `has_outlets`; the OutletValues follow

#include "grid/loop_sequence.hpp"
#include "physics/ghost_sample.hpp"
#include "solver/plan/ghost_plan.hpp"

namespace ebullio::detail {

/// What a site with hysteresis remembers at first. It then takes the phase in front of it.
inline constexpr float no_memory = 1e30F;

template <class Real> struct GhostSiteViews {
  DeviceView<Tap> taps;
  DeviceView<Real> samples;        ///< the state, or what was imported from it
  std::int64_t temperature_offset; ///< from a sample of the phase to that of the temperature
  DeviceView<Real> state;
  std::int64_t to_next_field;
  DeviceView<Real> scratch, memory;
  DeviceView<double> cotangents;
  std::int64_t to_next_outlet_value;
};

/// Gathers a pack of sites, so that the roots and divisions that follow are vector instructions.
template <class Real, class Ghosts, class Parameters, bool Outlet> struct GhostSiteKernel {
  using V = Pack<Real>;
  static constexpr int lanes = lane_count<V>;
  struct Gathered {
    Array<Real, lanes> phase, temperature, slope_squared, lean, prescribed, receding_lean, remembered, outward_slope;
    AlongFace<Array<Real, lanes>> along;
  };

  Parameters parameters;
  GhostSiteViews<Real> views;
  DeviceView<GhostSite> packs, singles;
  std::int64_t pack_count, single_count;

  /// Whole packs come first, and then the single sites, a pack at a time.
  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t index) const {
    Gathered gathered{};
    if (lanes > 1 && index < pack_count) {
      gather<lanes>(packs(index), gathered, 0);
      scatter<lanes>(packs(index), evaluate(gathered), 0);
      return;
    }
    const std::int64_t first = (index - pack_count) * lanes;
    for (int k = 0; k < lanes; ++k) {
      gather<1>(singles(lesser(first + k, single_count - 1)), gathered, k);
    }
    const auto results = evaluate(gathered);
    for (int k = 0; k < lanes && first + k < single_count; ++k) {
      scatter<1>(singles(first + k), results, k);
    }
  }

  /// Applies a site's stencil at Width places in a row, for the lanes from `first` on.
  template <int Width> EBULLIO_INLINE void gather(const GhostSite& site, Gathered& into, int first) const {
    const Real* at = views.samples.data() + site.base;
    const auto& taps = views.taps;
    Array<double, Width> phase{};
    Array<double, Width> temperature{};
    Array<Array<double, Width>, 3> slope{};
    for (int i = site.means; i < site.slopes; ++i) {
      for (int k = 0; k < Width; ++k) {
        phase[k] += taps(i).weight[0] * at[taps(i).offset + k];
        temperature[k] += taps(i).weight[0] * at[taps(i).offset + views.temperature_offset + k];
      }
    }
    for (int i = site.slopes; i < site.end; ++i) {
      for (int axis = 0; axis < 3; ++axis) {
        for (int k = 0; k < Width; ++k) {
          slope[axis][k] += taps(i).weight[axis] * at[taps(i).offset + k];
        }
      }
    }
    if constexpr (Outlet) {
      gather_along<Width>(site, into, first);
    }
    for (int k = 0; k < Width; ++k) {
      into.outward_slope[first + k] =
          Outlet ? Real(site.outward[0] * slope[0][k] + site.outward[1] * slope[1][k] + site.outward[2] * slope[2][k])
                 : 0;
      into.phase[first + k] = Real(phase[k]);
      into.temperature[first + k] = Real(temperature[k]);
      into.slope_squared[first + k] =
          Real(slope[0][k] * slope[0][k] + slope[1][k] * slope[1][k] + slope[2][k] * slope[2][k]);
      const double* cotangents = site.following >= 0 ? &views.cotangents(2 * site.following) : nullptr;
      into.lean[first + k] = Real(cotangents != nullptr ? site.depth * cotangents[0] : site.lean);
      into.prescribed[first + k] = Real(site.prescribed);
      into.receding_lean[first + k] = Real(cotangents != nullptr ? site.depth * cotangents[1] : site.receding_lean);
      const bool remembers = site.memory >= 0 && views.memory(site.memory) != Real(no_memory);
      into.remembered[first + k] = remembers ? views.memory(site.memory) : Real(phase[k]);
    }
  }

  template <int Width> EBULLIO_INLINE void gather_along(const GhostSite& site, Gathered& into, int first) const {
    const auto sum = [&](int which, int weight) {
      const TapSum& list = site.along[which];
      Array<double, Width> found{};
      for (int i = list.begin; i < list.end; ++i) {
        const Real* at = views.samples.data() + list.base + views.taps(i).offset;
        for (int k = 0; k < Width; ++k) {
          found[k] += views.taps(i).weight[weight] * at[k];
        }
      }
      return found;
    };
    const Array<Array<double, Width>, 6> sums{{sum(0, 0), sum(1, 0), sum(1, 1), sum(1, 2), sum(2, 0), sum(0, 1)}};
    for (int k = 0; k < Width; ++k) {
      into.along.momentum_divergence[first + k] = Real(sums[0][k]);
      into.along.inward_momentum[first + k] = Real(sums[5][k]);
      into.along.inlet_divergence[first + k] = Real(site.spreading);
      into.along.psi_curvature[first + k] = Real(sums[1][k]);
      into.along.psi_slope_squared[first + k] = Real(sums[2][k] * sums[2][k] + sums[3][k] * sums[3][k]);
      into.along.wide_psi_curvature[first + k] = Real(sums[4][k]);
    }
  }

  [[nodiscard]] EBULLIO_INLINE auto evaluate(const Gathered& gathered) const {
    const auto of = [](const Array<Real, lanes>& values) { return load<V>(values.items); };
    const auto& along = gathered.along;
    const GhostSample<V> sample{of(gathered.phase),
                                of(gathered.temperature),
                                of(gathered.slope_squared),
                                of(gathered.lean),
                                of(gathered.prescribed),
                                of(gathered.receding_lean),
                                of(gathered.remembered),
                                of(gathered.outward_slope),
                                {of(along.inward_momentum), of(along.momentum_divergence), of(along.inlet_divergence),
                                 of(along.psi_curvature), of(along.psi_slope_squared), of(along.wide_psi_curvature)}};
    if constexpr (Outlet) {
      return Ghosts::at_outlet(parameters, sample);
    } else {
      return Ghosts::at_wall(parameters, sample);
    }
  }

  template <int Width, int Count>
  EBULLIO_INLINE void scatter(const GhostSite& site, const Array<V, Count>& results, int first) const {
    const auto put = [&](Real* to, const V& values) {
      for (int k = 0; k < Width; ++k) {
        to[k] = lane(values, first + k);
      }
    };
    constexpr int haloed = Outlet ? Count - outlet_value_count : Count;
    for (int field = 0; field < haloed; ++field) {
      put(&views.state(site.target + field * views.to_next_field), results[field]);
      put(&views.state(site.echo + field * views.to_next_field), results[field]);
    }
    if constexpr (Outlet) {
      for (int value = 0; value < outlet_value_count; ++value) {
        put(&views.scratch(site.resistance + value * views.to_next_outlet_value), results[haloed + value]);
      }
    } else if (site.memory >= 0) {
      put(&views.memory(site.memory), results[0]);
    }
  }
};

/// GhostSiteLists on the device.
template <class Real> class GhostSites {
public:
  GhostSites() = default;
  explicit GhostSites(const GhostSiteLists& lists) : walls_(lists.walls), outlets_(lists.outlets) {}

  /// Runs some loops first, in the same sequence.
  template <class Ghosts, class Parameters, class... Earlier>
  void update(const Parameters& parameters, const GhostSiteViews<Real>& views, const Earlier&... earlier) const {
    const auto walls =
        loop<GhostSiteKernel<Real, Ghosts, Parameters, false>>("ebullio::boundary::wetting", walls_, parameters, views);
    if constexpr (Ghosts::has_outlets) {
      sequence_.run("ebullio::boundary::ghosts", {}, earlier..., walls,
                    loop<GhostSiteKernel<Real, Ghosts, Parameters, true>>("ebullio::boundary::open_faces", outlets_,
                                                                          parameters, views));
    } else {
      sequence_.run("ebullio::boundary::ghosts", {}, earlier..., walls);
    }
  }

private:
  static constexpr int width = lane_count<Pack<Real>>;

  struct List {
    List() = default;
    explicit List(const std::vector<GhostSite>& sites) {
      const PackedSites packed(sites, width);
      packs = DeviceView("ghost_sites", packed.packs);
      singles = DeviceView("ghost_sites", packed.singles);
    }
    DeviceView<GhostSite> packs, singles;
  };

  template <class Kernel, class Parameters>
  static Loop<Kernel> loop(const char* label, const List& sites, const Parameters& parameters,
                           const GhostSiteViews<Real>& views) {
    const Kernel kernel{parameters, views, sites.packs, sites.singles, sites.packs.size(), sites.singles.size()};
    return {label, sites.packs.size() + (sites.singles.size() + width - 1) / width, kernel, 30 * width};
  }

  List walls_, outlets_;
  LoopSequence sequence_;
};

} // namespace ebullio::detail
