#include "solver/plan/tile_plan.hpp"

#include <algorithm>
#include <set>

namespace ebullio::detail {
namespace {

int pieces(int length, int piece) { return (length + piece - 1) / piece; }

} // namespace

TilePlan::TilePlan(const Geometry& geometry, const Ring& shape)
    : ring(shape), block{}, box_(geometry.partition.block), blocks_(geometry.partition.decomposition.blocks),
      across_(pieces(box_.size(0), ring.width)), columns_(across_ * pieces(box_.size(1), ring.height)),
      links_(static_cast<std::size_t>(columns_) * box_.size(2)), awaits_links_(links_.size()) {
  const Box& domain = geometry.partition.domain();
  for (int axis = 0; axis < 3; ++axis) {
    block.size[axis] = box_.size(axis);
    block.wraps[axis] = blocks_[axis] == 1 && kind_of(geometry.description.boundary.at(2 * std::size_t(axis))).wraps();
  }
  block.first_cell = domain.index(box_.low);
  block.domain_row = domain.size(0);
  block.domain_plane = block.domain_row * domain.size(1);
}

int TilePlan::column_of(const Index3& local) const { return local[1] / ring.height * across_ + local[0] / ring.width; }

std::size_t TilePlan::plane_of(const Index3& reader) const {
  const Index3 local = reader - box_.low;
  return static_cast<std::size_t>(column_of(local)) * block.size[2] + local[2];
}

bool TilePlan::is_wrapped_copy(const LinkRule& rule) const {
  bool is_image = rule.scale == 1 && rule.weight == 0 && rule.face < 0 && rule.source.field == rule.target.field;
  for (int axis = 0; axis < 3; ++axis) {
    const int cell = block.cell_for(axis, rule.target.cell[axis] - box_.low[axis]);
    is_image = is_image && cell >= 0 && cell == rule.source.cell[axis] - box_.low[axis];
  }
  return is_image;
}

// Addresses in the ring are negative, which tells them from those in scratch: see Links.
std::int64_t TilePlan::address_of(const Index3& reader, const CellField& place) const {
  const Index3 own = reader - box_.low;
  const auto [x, y, z] = place.cell - box_.low;
  return ~ring.offset(place.field,
                      ring.place(x - own[0] / ring.width * ring.width, y - own[1] / ring.height * ring.height), z);
}

std::optional<std::int64_t> TilePlan::find_in_ring(const Index3& reader, const CellField& source) const {
  if (!box_.contains(source.cell)) {
    return std::nullopt;
  }
  const Index3 own = reader - box_.low;
  const Index3 low{own[0] / ring.width * ring.width - 1, own[1] / ring.height * ring.height - 1,
                   own[2] + 2 - Ring::depth(source.field)};
  const Index3 high{low[0] + ring.width + 1, low[1] + ring.height + 1, own[2] + 1};
  CellField place = source;
  for (int axis = 0; axis < 3; ++axis) {
    const int cell = source.cell[axis] - box_.low[axis];
    const std::array images{cell, -1, block.size[axis]};
    const auto* found = std::find_if(images.begin(), images.end(), [&](int at) {
      return at >= low[axis] && at <= high[axis] && block.cell_for(axis, at) == cell;
    });
    if (found == images.end()) {
      return std::nullopt;
    }
    place.cell[axis] = *found + box_.low[axis];
  }
  return address_of(reader, place);
}

void TilePlan::note_needs(const Index3& reader, const LinkRule& rule, const Segments& segments,
                          std::vector<SegmentNeeds>& needs) {
  if (is_wrapped_copy(rule)) {
    return;
  }
  for (const CellField& item : {rule.source, rule.addend == LinkRule::Addend::field ? rule.other : rule.source}) {
    if (!find_in_ring(reader, item)) {
      awaits_links_[plane_of(reader)] = true;
      if (box_.contains(item.cell)) {
        needs[segments.of(item.cell)].is_exported = true;
      }
    }
  }
}

void TilePlan::add_link(const Index3& reader, const LinkRule& rule, SingleLink single) {
  if (is_wrapped_copy(rule)) {
    return;
  }
  BounceBackLink& link = single.link.bounce_back;
  link.target = address_of(reader, rule.target);
  link.source = find_in_ring(reader, rule.source).value_or(link.source);
  if (rule.addend == LinkRule::Addend::field) {
    link.addend = find_in_ring(reader, rule.other).value_or(link.addend);
  }
  if (rule.face >= 0) {
    single.link.leaving = address_of(reader, {reader, opposite(rule.target.field)});
  }
  links_[plane_of(reader)].push_back(single);
}

/// Every tile collides two planes more than it streams, so tiles should be tall. But all teams should end together.
std::vector<int> TilePlan::cuts_along_z() const {
  // Thin tiles at the faces of a cut leave the rest free to go while the messages travel.
  const int edge = blocks_[2] > 1 && block.size[2] > 4 ? 2 : 0;
  const int length = block.size[2] - 2 * edge;
  const auto cost = [&](int count) {
    return std::int64_t{pieces(columns_ * count, ring.teams)} * (pieces(length, count) + 2);
  };
  int count = ring.planes > 0 ? pieces(length, ring.planes) : 1;
  for (int tried = 2; ring.planes == 0 && tried <= length; ++tried) {
    count = cost(tried) < cost(count) ? tried : count;
  }
  std::set cuts{0, block.size[2]};
  for (int i = 0; i <= count; ++i) {
    cuts.insert(edge + static_cast<int>(std::int64_t{length} * i / count));
  }
  return {cuts.begin(), cuts.end()};
}

bool TilePlan::awaits_halo(const Tile& tile, const Segments& segments, const std::vector<SegmentNeeds>& needs) const {
  bool awaits = false;
  const int end = std::min(tile.x + ring.width, block.size[0]);
  for_each_in({{0, tile.y - 1, tile.z_begin - 1}, {1, tile.y + ring.height + 1, tile.z_end + 1}}, [&](const Index3&
                                                                                                          row) {
    // Only the segments at the ends of a row can differ from the rest.
    for (const int x : {tile.x - 1, tile.x, end - 1, end}) {
      const Index3 cell = box_.low + Index3{block.cell_for(0, x), block.cell_for(1, row[1]), block.cell_for(2, row[2])};
      awaits = awaits || (box_.contains(cell) && needs[segments.of(cell)].awaits_halo);
    }
  });
  return awaits;
}

void TilePlan::order_tiles(const Segments& segments, const std::vector<SegmentNeeds>& needs) {
  const bool has_messages = blocks_ != Index3{1, 1, 1};
  const std::vector<int> cuts = cuts_along_z();
  const std::size_t count = (cuts.size() - 1) * columns_;
  std::array<std::vector<Tile>, step_part_count> parts;
  for (std::size_t i = 0; i < count; ++i) {
    const auto column = static_cast<int>(i % columns_);
    const Tile tile{column % across_ * ring.width, column / across_ * ring.height, cuts[i / columns_],
                    cuts[i / columns_ + 1], column};
    const auto planes = awaits_links_.begin() + std::int64_t{column} * block.size[2];
    if (!has_messages || std::count(planes + tile.z_begin, planes + tile.z_end, true) > 0) {
      parts[after_links].push_back(tile);
    } else { // as in the split step, a third of the work hides the halo, and the rest the links
      const bool is_early = 3 * parts[during_halo].size() < count && !awaits_halo(tile, segments, needs);
      parts[is_early ? during_halo : during_links].push_back(tile);
    }
  }
  for (int part = 0; part < step_part_count; ++part) {
    tiles.insert(tiles.end(), parts[part].begin(), parts[part].end());
    part_begin[part + 1] = static_cast<int>(tiles.size());
  }
}

void TilePlan::finish(const Segments& segments, const std::vector<SegmentNeeds>& needs, std::vector<RowTask>& tasks,
                      LinkTables& tables) {
  order_tiles(segments, needs);
  for (std::vector<SingleLink>& links : links_) {
    // Several cells of a plane may read one target.
    const auto target = [](const SingleLink& single) { return single.link.bounce_back.target; };
    std::sort(links.begin(), links.end(), [&](const auto& a, const auto& b) { return target(a) > target(b); });
    links.erase(
        std::unique(links.begin(), links.end(), [&](const auto& a, const auto& b) { return target(a) == target(b); }),
        links.end());
    plane_links.push_back(tables.counts());
    tables.add(std::exchange(links, {}), 1);
  }
  plane_links.push_back(tables.counts());

  near_solid.resize(static_cast<std::size_t>(block.size[1]) * block.size[2]);
  early_rows = {Stage::collide, static_cast<int>(tasks.size()), 0, 0, {}};
  for (int i = 0; i < early_rows.first; ++i) {
    const RowTask task = tasks[i];
    near_solid[task.state.number] |= task.near_solid ? 1U : 0U;
    const Index3 first =
        box_.low + Index3{task.begin, task.state.number % block.size[1], task.state.number / block.size[1]};
    if (task.stage == Stage::collide && needs[segments.of(first)].is_exported) {
      tasks.push_back(task);
      ++early_rows.count;
      early_rows.width = std::max(early_rows.width, task.end - task.begin);
    }
  }
}

} // namespace ebullio::detail
