#pragma once
// LinkRules as addresses in scratch.

#include "ebullio/grid/fixed_sum.hpp"
#include "ebullio/grid/row_task.hpp"

namespace ebullio::detail {

struct CopyLink {
  std::int64_t target, source;
};

struct MixLink {
  std::int64_t target, source, addend;
  double scale, weight;
};

/// A link through an open face or an inlet, which also counts the mass that it lets in.
struct PassageLink {
  MixLink mix;
  std::int64_t leaving;
  std::int64_t resistance; ///< the share of the leaving population that is sent back
};

template <class Real> struct Links {
  Real* scratch;
  const CopyLink* copies;
  const MixLink* mixes;
  const PassageLink* passages;
  std::int64_t* tallies;

  EBULLIO_INLINE void copy(std::int64_t i) const { scratch[copies[i].target] = scratch[copies[i].source]; }

  EBULLIO_INLINE void mix(const MixLink& link) const {
    scratch[link.target] = Real(link.scale) * scratch[link.source] + Real(link.weight) * scratch[link.addend];
  }

  EBULLIO_INLINE void pass(std::int64_t i) const {
    const MixLink& link = passages[i].mix;
    const Real leaving = scratch[passages[i].leaving];
    const Real free = scratch[link.source] + Real(link.weight) * scratch[link.addend];
    const Real arriving = free + scratch[passages[i].resistance] * (leaving - free);
    scratch[link.target] = arriving;
    tallies[i] += to_fixed(double{arriving} - double{leaving});
  }

  void apply_all(const LinkRanges& ranges) const {
    for (std::int64_t i = ranges.begin[0]; i < ranges.end[0]; ++i) {
      copy(i);
    }
    for (std::int64_t i = ranges.begin[1]; i < ranges.end[1]; ++i) {
      mix(mixes[i]);
    }
    for (std::int64_t i = ranges.begin[2]; i < ranges.end[2]; ++i) {
      pass(i);
    }
  }

  EBULLIO_INLINE void apply_one(const LinkRanges& ranges, std::int64_t index) const {
    const std::int64_t among_copies = ranges.begin[0] + index;
    const std::int64_t among_mixes = among_copies - ranges.end[0] + ranges.begin[1];
    if (among_copies < ranges.end[0]) {
      copy(among_copies);
    } else if (among_mixes < ranges.end[1]) {
      mix(mixes[among_mixes]);
    } else {
      pass(among_mixes - ranges.end[1] + ranges.begin[2]);
    }
  }
};

} // namespace ebullio::detail
