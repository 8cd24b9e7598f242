#pragma once
// How the pseudopotential beyond the block's fluid, and the resistance of open faces, are found before a sweep.

#include "ebullio/solver/state_layout.hpp"
#include "ebullio/solver/stencils.hpp"

namespace ebullio::detail {

struct Tap {
  std::int64_t offset;
  Array<double, 3> weight; ///< a mean has only the first
};

/// A stencil applied at one place. Sites with the same surroundings share their taps.
struct Site {
  std::int64_t base, target, echo;
  int means, slopes, end;      ///< ranges of taps
  double lean;                 ///< depth times the cotangent of the contact angle
  double goal;                 ///< an inlet's density, or 0; an open face's pressure
  std::int64_t resistance = 0; ///< where in scratch an open face's goes
};

/// Sites that fill whole packs, alike in every lane, are listed by their first lane alone.
struct PackedSites {
  PackedSites(std::vector<Site> sites, int lanes);

  std::vector<Site> packs, singles;
};

/// Sites that read the state, or the values imported for them when some of their taps are on other ranks.
struct SiteLists {
  std::vector<Site> walls, outlets;
};

class GhostPlan {
public:
  GhostPlan(const Geometry& geometry, const StateLayout& layout);

  /// Adds a place beyond an open face, whose resistance goes to that address in scratch.
  void add_outlet(const Index3& place, std::int64_t resistance);

  std::vector<Item> psi_requests, imports;
  std::vector<std::int64_t> psi_targets;
  std::vector<Index3> late_places; ///< where psi is known only once the halo is in
  SiteLists local, imported;
  std::vector<Tap> taps;

private:
  void add_wall(const Index3& place, const Resolved& beyond);
  void add_site(const Index3& place, const Stencil& stencil, Site site, std::vector<Site> SiteLists::*list);
  std::int64_t import(const Index3& cell);

  const Geometry& geometry_;
  StateLayout layout_;
  std::map<Index3, std::int64_t> import_places_;
  std::map<std::vector<double>, int> patterns_;
};

} // namespace ebullio::detail
