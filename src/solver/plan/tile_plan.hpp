#pragma once
// The plan of the fused step: its tiles, and its links with their addresses in a Ring.
//
// Where an axis is periodic and not cut among ranks, a tile's rim collides the cells at the block's far side, and needs
// no link. A link's source is in the ring if it can be. Otherwise it is where the split step has it: among the values
// from other ranks, or in a row of scratch that is collided beforehand, like those that other ranks read.

#include "grid/ring.hpp"
#include "solver/plan/link_rules.hpp"
#include "solver/plan/row_task.hpp"

namespace ebullio::detail {

/// What a team takes at a time. Its coordinates count from the block's corner.
struct Tile {
  int x, y, z_begin, z_end;
  int column; ///< tiles above each other have the same
};

/// A block, as the fused step's kernel sees it.
struct TiledBlock {
  Array<int, 3> size;
  Array<bool, 3> wraps;
  std::int64_t first_cell, domain_row, domain_plane; ///< for fault reports

  /// The cell that a coordinate from -1 to the size stands for, or -1 if only links give its values.
  [[nodiscard]] EBULLIO_INLINE int cell_for(int axis, int at) const {
    if (at >= 0 && at < size[axis]) {
      return at;
    }
    return wraps[axis] && at <= size[axis] ? (at < 0 ? size[axis] - 1 : 0) : -1;
  }
};

class TilePlan {
public:
  TilePlan(const Geometry& geometry, const Ring& shape);

  /// The planner's first pass over the links. It asks for the rows that must be collided beforehand.
  void note_needs(const Index3& reader, const LinkRule& rule, const Segments& segments,
                  std::vector<SegmentNeeds>& needs);
  /// Its second pass, with the link as the split step has it.
  void add_link(const Index3& reader, const LinkRule& rule, SingleLink single);
  /// Adds the links to the tables, and puts the tiles in order. `tasks` are the split step's, and gain `early_rows`.
  void finish(const Segments& segments, const std::vector<SegmentNeeds>& needs, std::vector<RowTask>& tasks,
              LinkTables& tables);

  Ring ring;
  TiledBlock block;
  std::vector<Tile> tiles;
  std::array<int, step_part_count + 1> part_begin{}; ///< among the tiles
  TaskBatch early_rows{};
  std::vector<LinkCounts> plane_links;  ///< where those of each plane of each column begin, and then where all end
  std::vector<std::uint8_t> near_solid; ///< for each row

private:
  [[nodiscard]] int column_of(const Index3& local) const;
  [[nodiscard]] std::size_t plane_of(const Index3& reader) const;
  [[nodiscard]] bool is_wrapped_copy(const LinkRule& rule) const;
  [[nodiscard]] std::int64_t address_of(const Index3& reader, const CellField& place) const;
  [[nodiscard]] std::optional<std::int64_t> find_in_ring(const Index3& reader, const CellField& source) const;
  [[nodiscard]] std::vector<int> cuts_along_z() const;
  [[nodiscard]] bool awaits_halo(const Tile& tile, const Segments& segments,
                                 const std::vector<SegmentNeeds>& needs) const;
  void order_tiles(const Segments& segments, const std::vector<SegmentNeeds>& needs);

  Box box_;
  Index3 blocks_;
  int across_, columns_;
  std::vector<std::vector<SingleLink>> links_; ///< by plane_of()
  std::vector<bool> awaits_links_;             ///< the same
};

} // namespace ebullio::detail
