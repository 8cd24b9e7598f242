#pragma once
// How the haloed fields get their values beyond the block's fluid, before a step: by a copy from the cell that a place
// stands for, or at a ghost site, by a stencil over the fluid in front of it.

#include "solver/plan/state_layout.hpp"
#include "solver/plan/stencils.hpp"
#include "solver/plan/step_rules.hpp"

namespace ebullio::detail {

/// One cell of a stencil.
struct Tap {
  std::int64_t offset;
  Array<double, 3> weight; ///< a mean has only the first
};

/// Some taps, and the address that their offsets count from.
struct TapSum {
  std::int64_t base = 0;
  int begin = 0, end = 0;
};

/// A stencil applied at one place. Sites with the same surroundings share their taps.
struct GhostSite {
  std::int64_t base = 0;              ///< what the taps' offsets count from
  std::int64_t target = 0, echo = 0;  ///< the place, in the first haloed field
  int means = 0, slopes = 0, end = 0; ///< where the taps for the mean and for the slope begin, and where those end
  Array<TapSum, 3> along{};           ///< an open face's: see Stencil
  double lean = 0, prescribed = 0, spreading = 0; ///< see GhostSample
  std::int64_t resistance = 0;                    ///< where in scratch the first of an open face's OutletValues goes
  Array<int, 3> outward{};                        ///< from the cell inside an open face to the place
  double receding_lean = 0;
  std::int64_t memory = -1;    ///< with hysteresis, its place among those that remember
  std::int64_t following = -1; ///< its place among those whose angles follow the superheat, and replace the leans
  double depth = 0;            ///< the sample's distance from the place
};

/// Sites that fill whole packs, alike in every lane, are listed by their first lane alone.
struct PackedSites {
  PackedSites(const std::vector<GhostSite>& listed, int lanes);

  std::vector<GhostSite> packs, singles;
};

/// Sites that read the state, or the values imported for them when some of their taps are on other ranks.
struct GhostSiteLists {
  std::vector<GhostSite> walls, outlets;
};

class GhostPlan {
public:
  /// The geometry and the rules must outlive this.
  GhostPlan(const Geometry& geometry, const StepRules& rules, const StateLayout& layout);

  /// How many taps the solids of a block take. A rough surface shares few stencils, and so takes many.
  static double estimate_taps(const Geometry& geometry, std::size_t sample_size);

  /// Adds a place beyond an open face, whose resistance goes to that address in scratch.
  void add_outlet(const Index3& place, std::int64_t resistance);

  std::vector<CellField> halo_requests, imports;
  std::vector<std::int64_t> halo_targets;
  std::vector<Index3> late_places; ///< whose values are known only once the halo is in
  GhostSiteLists local, imported;
  std::vector<Tap> taps;
  std::vector<std::int64_t> remembering; ///< the places with hysteresis, by their index in the domain with its ghosts
  std::vector<Index3> following;
  std::int64_t to_next_outlet_value = 0; ///< in scratch

private:
  struct Wall {
    SurfaceCondition condition;
    Stencil stencil;
  };
  struct Ghost {
    Index3 place;
    std::optional<Wall> wall; ///< absent where the place is fluid
  };

  static Wall survey_wall(const Geometry& geometry, const Index3& place);
  void add_wall(const Index3& place, const Wall& wall);
  void add_copy(const Index3& place, bool has_outlets);
  void add_site(const Index3& place, const Stencil& stencil, GhostSite site,
                std::vector<GhostSite> GhostSiteLists::*list);
  /// Equal lists are kept once.
  template <class Address> TapSum add_taps(const Stencil::Sum& sum, const Address& address);
  std::int64_t import(const CellField& item);

  const Geometry& geometry_;
  const StepRules& rules_;
  StateLayout layout_;
  std::map<std::pair<Index3, int>, std::int64_t> import_places_;
  std::map<std::vector<double>, int> patterns_;
};

} // namespace ebullio::detail
