#pragma once
// Links as a step takes them: whole packs at a time along a face, and one by one elsewhere.

#include "physics/number.hpp"

#include <cstdint>
#include <vector>

namespace ebullio::detail {

enum class LinkKind : std::uint8_t { copy, bounce_back, open };

/// From a periodic image, a mirror or another rank. Bounce-back at a wall that rests is a copy too.
struct CopyLink {
  std::int64_t target, source;
};

/// Bounce-back with a term of the wall's, or with a scale of -1 anti-bounce-back: scale * source + weight * addend.
struct BounceBackLink {
  std::int64_t target, source, addend;
  double scale, weight;
};

/// From one link's addresses to another's, in the order of an OpenLink.
using LinkSteps = Array<std::int64_t, 5>;

/// A link through an open face or an inlet, which also counts the mass that it lets in.
struct OpenLink {
  BounceBackLink bounce_back;
  std::int64_t leaving;
  std::int64_t resistance; ///< the share of the leaving population that is sent back
  std::int64_t tally;

  [[nodiscard]] OpenLink moved(const LinkSteps& by) const {
    return {{bounce_back.target + by[0], bounce_back.source + by[1], bounce_back.addend + by[2], bounce_back.scale,
             bounce_back.weight},
            leaving + by[3],
            resistance + by[4],
            tally + 1};
  }
};

/// The same link for every lane of evenly spaced packs.
struct LinkRun {
  OpenLink first;
  LinkSteps steps;
  int count;
  LinkKind kind;
};

/// A link for one cell. Addresses that its kind ignores must still advance with the lane.
struct SingleLink {
  OpenLink link;
  int face; ///< that mass passes through, or -1

  [[nodiscard]] LinkKind kind() const;
};

/// A place in each list of LinkTables.
struct LinkCounts {
  std::int64_t copies, bounce_backs, open_links, runs;
};

struct LinkTables {
  std::vector<CopyLink> copies;
  std::vector<BounceBackLink> bounce_backs;
  std::vector<OpenLink> open_links;
  std::vector<LinkRun> runs;
  std::vector<std::uint8_t> tally_faces;

  /// Adds the links of one task. Those that follow each other in memory, and differ in nothing else, become runs.
  void add(const std::vector<SingleLink>& links, int lanes);
  [[nodiscard]] LinkCounts counts() const;
};

} // namespace ebullio::detail
