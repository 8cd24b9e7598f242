#include "solver/plan/link_planner.hpp"

#include <algorithm>

namespace ebullio::detail {

LinkPlanner::LinkPlanner(StepPlan& plan, const Geometry& geometry, const StepRules& rules)
    : plan_(plan), geometry_(geometry), rules_(rules), segments_(plan.scratch.segments),
      block_(geometry.partition.block), row_(plan.scratch.row), extras_(2 * std::int64_t{row_.lanes}) {}

std::vector<SegmentNeeds> LinkPlanner::find_needs() {
  std::vector<SegmentNeeds> needs(segments_.count());
  make_then_use(
      geometry_.threads(), segments_.count(), block_.size(0), [&](int segment) { return links_of(segment); },
      [&](int segment, const std::vector<CellLink>& links) {
        for (const CellLink& link : links) {
          note_needs(segment, link.rule, needs[segment]);
          if (plan_.fused) {
            plan_.fused->note_needs(link.reader, link.rule, segments_, needs);
          }
        }
      });
  for (const CellField& offer : plan_.link_pattern.emplace(geometry_.partition, requests_).offers) {
    needs[segments_.of(offer.cell)].is_exported = true;
  }
  // Each OutletValue has a stretch of its own, so that the values of a pack of places lie side by side.
  plan_.ghosts.to_next_outlet_value = (extras_ / row_.lanes + 1) * row_.lanes;
  extras_ = resistances_.empty() ? extras_ : outlet_value_count * plan_.ghosts.to_next_outlet_value;
  return needs;
}

/// In the order of their targets in memory, field by field, so that runs can form.
std::vector<LinkPlanner::CellLink> LinkPlanner::links_of(int segment) const {
  std::vector<CellLink> links;
  Index3 reader{};
  const LinkVisitor keep = [&](const LinkRule& rule) {
    const bool is_copy = rule.scale == 1 && rule.weight == 0 && rule.face < 0 && rule.source.field == rule.target.field;
    if (!is_copy || !is_wrapped(block_, row_, rule.target.cell, rule.source.cell)) {
      const PackPosition own = row_.position(reader[0] - block_.low[0]);
      links.push_back({reader, rule, {own.pack + rule.target.cell[0] - reader[0], own.lane}});
    }
  };
  geometry_.for_each_beside_surface(segments_.whole_row(segment), [&](const Index3& cell) {
    reader = cell;
    if (segments_.parts() == 1 || segments_.of(cell) == segment) {
      rules_.for_each_link(cell, keep);
    }
  });
  // A link is large, so its place in the order is sorted instead.
  const Index3 row = segments_.whole_row(segment).low;
  std::vector<std::pair<std::int64_t, std::size_t>> order;
  order.reserve(links.size());
  for (const CellLink& link : links) {
    const CellField& item = link.rule.target;
    const std::int64_t line = (item.field * 3 + item.cell[2] - row[2] + 1) * 3 + item.cell[1] - row[1] + 1;
    order.emplace_back((line * (row_.packs + 2) + link.target.pack + 1) * row_.lanes + link.target.lane, order.size());
  }
  std::sort(order.begin(), order.end());
  std::vector<CellLink> sorted;
  sorted.reserve(links.size());
  for (const auto& entry : order) {
    sorted.push_back(links[entry.second]);
  }
  return sorted;
}

void LinkPlanner::note_needs(int segment, const LinkRule& rule, SegmentNeeds& needs) {
  const auto reads = [&](const CellField& item) {
    if (!block_.contains(item.cell)) {
      needs.awaits_links = true;
      if (imports_.emplace(std::pair{item.cell, item.field}, extras_).second) {
        requests_.push_back(item);
        plan_.link_targets.push_back(extras_++);
      }
    } else if (const int source = segments_.of(item.cell);
               source != segment && std::find(needs.far.begin(), needs.far.end(), source) == needs.far.end()) {
      needs.far.push_back(source);
    }
  };
  reads(rule.source);
  if (rule.addend == LinkRule::Addend::field) {
    reads(rule.other);
  } else if (rule.addend == LinkRule::Addend::prescribed) {
    prescribed_[{rule.target.cell, rule.target.field}] = extras_;
    plan_.face_values.emplace_back(extras_++, rule.prescribed);
  } else if (rule.addend == LinkRule::Addend::outlet && resistances_.emplace(rule.target.cell, extras_).second) {
    plan_.ghosts.add_outlet(rule.target.cell, extras_++);
  }
}

std::int64_t LinkPlanner::source_address(const CellField& item) const {
  return block_.contains(item.cell) ? plan_.scratch.address(item) : imports_.at({item.cell, item.field});
}

SingleLink LinkPlanner::resolve(const CellLink& link) const {
  const LinkRule& rule = link.rule;
  const std::int64_t one = link.target.lane;
  const std::int64_t zero = row_.lanes + link.target.lane;
  std::int64_t addend = one;
  if (rule.addend == LinkRule::Addend::field) {
    addend = source_address(rule.other);
  } else if (rule.addend == LinkRule::Addend::prescribed) {
    addend = prescribed_.at({rule.target.cell, rule.target.field});
  } else if (rule.addend == LinkRule::Addend::outlet) {
    addend = resistances_.at(rule.target.cell) + rule.other.field * plan_.ghosts.to_next_outlet_value;
  }
  const std::int64_t target =
      plan_.scratch.row_address(rule.target.cell) + plan_.scratch.offset(rule.target.field, link.target);
  return {{{target, source_address(rule.source), addend, rule.scale, rule.weight},
           rule.face >= 0 ? plan_.scratch.address({link.reader, opposite(rule.target.field)}) : zero,
           rule.is_outlet ? resistances_.at(rule.target.cell) : zero,
           0},
          rule.face};
}

// A target is known by its row and offset, not by its address: rows take turns in the same scratch.
bool LinkPlanner::is_first_to_write(const CellLink& link) {
  std::vector<bool>& written = written_by_worker_[segments_.row(link.rule.target.cell)];
  written.resize(plan_.scratch.row_size() + 1);
  const std::int64_t place = plan_.scratch.offset(link.rule.target.field, link.target) + 1; // a ghost may lie at -1
  const bool is_first = !written[place];
  written[place] = true;
  return is_first;
}

void LinkPlanner::add_links(const std::vector<CellLink>& found) {
  std::vector<SingleLink> links;
  for (const CellLink& link : found) {
    if (!link.rule.is_shared || is_first_to_write(link)) {
      links.push_back(resolve(link));
    }
    if (plan_.fused) {
      plan_.fused->add_link(link.reader, link.rule, resolve(link));
    }
  }
  plan_.links.add(links, row_.lanes);
}

} // namespace ebullio::detail
