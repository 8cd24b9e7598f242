#pragma once
// From LinkRules to addresses in scratch.

#include "ebullio/solver/link_rules.hpp"
#include "ebullio/solver/sweep_plan.hpp"

#include <unordered_set>

namespace ebullio::detail {

/// Goes over the links twice: to learn what depends on what, and, once rows have their scratch, for addresses.
class LinkPlanner {
public:
  /// The plan's scratch must have its segments and its row.
  LinkPlanner(SweepPlan& plan, const Geometry& geometry);

  /// The first pass. It fills the plan's heaters, outlets and link pattern. Collective.
  std::vector<SegmentNeeds> find_needs();
  /// How many values come before the rows in scratch.
  [[nodiscard]] std::int64_t extras() const { return extras_; }

  /// What one lane has written, another cannot count on.
  void start_lane() { written_by_lane_.clear(); }
  /// The second pass, in the order of streaming.
  void add_links(int segment);

private:
  /// A rule, for the cell that reads its target.
  struct CellLink {
    Index3 reader;
    LinkRule rule;
    Spot target; ///< as the reader's pack sees it, which may be in a ghost pack
  };

  [[nodiscard]] std::vector<CellLink> links_of(int segment) const;
  void note_needs(int segment, const LinkRule& rule, SegmentNeeds& needs);
  [[nodiscard]] std::int64_t source_address(const Item& item) const;
  [[nodiscard]] SingleLink resolve(const CellLink& link) const;

  SweepPlan& plan_;
  const Geometry& geometry_;
  const Segments& segments_;
  Box block_;
  PackedRow row_;
  std::vector<Item> requests_;
  std::map<std::pair<Index3, int>, std::int64_t> imports_, heated_;
  std::map<Index3, std::int64_t> resistances_;
  std::unordered_set<std::int64_t> written_by_lane_;
  std::int64_t extras_;
};

} // namespace ebullio::detail
