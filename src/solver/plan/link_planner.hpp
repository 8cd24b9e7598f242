#pragma once
// From LinkRules to addresses in scratch.

#include "solver/plan/link_rules.hpp"
#include "solver/plan/step_plan.hpp"

#include <unordered_map>

namespace ebullio::detail {

/// Goes over the links twice: to learn what depends on what, and, once rows have their scratch, for addresses.
class LinkPlanner {
public:
  /// The plan's scratch must have its segments and its row.
  LinkPlanner(StepPlan& plan, const Geometry& geometry, const StepRules& rules);

  /// The first pass. It fills the plan's face values, outlets and link pattern. Collective.
  std::vector<SegmentNeeds> find_needs();
  /// How many values come before the rows in scratch.
  [[nodiscard]] std::int64_t extras() const { return extras_; }

  /// Begins the tasks of another worker, which cannot count on a shared link that the last has applied.
  void start_worker() { written_by_worker_.clear(); }

  /// A rule, for the cell that reads its target.
  struct CellLink {
    Index3 reader;
    LinkRule rule;
    PackPosition target; ///< as the reader's pack sees it, which may be in a ghost pack
  };

  /// Threads may call this at once, as the geometry allows.
  [[nodiscard]] std::vector<CellLink> links_of(int segment) const;
  /// The second pass, for the links of each segment in the order of streaming.
  void add_links(const std::vector<CellLink>& found);

private:
  [[nodiscard]] bool is_first_to_write(const CellLink& link);
  void note_needs(int segment, const LinkRule& rule, SegmentNeeds& needs);
  [[nodiscard]] std::int64_t source_address(const CellField& item) const;
  [[nodiscard]] SingleLink resolve(const CellLink& link) const;

  StepPlan& plan_;
  const Geometry& geometry_;
  const StepRules& rules_;
  const Segments& segments_;
  Box block_;
  PackedRow row_;
  std::vector<CellField> requests_;
  std::map<std::pair<Index3, int>, std::int64_t> imports_, prescribed_;
  std::map<Index3, std::int64_t> resistances_;
  std::unordered_map<int, std::vector<bool>> written_by_worker_; ///< by row, and by the offset in it
  std::int64_t extras_;
};

} // namespace ebullio::detail
