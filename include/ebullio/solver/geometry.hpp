#pragma once
// What lies at each place in and around a block. Answers depend on the place alone, never on the block,
// and every boundary rule is built from them: that is why results do not depend on the decomposition.

#include "ebullio/case/properties.hpp"
#include "ebullio/case/shapes.hpp"
#include "ebullio/grid/exchange_pattern.hpp"
#include "ebullio/solver/cell_kind.hpp"
#include "ebullio/solver/heating.hpp"

#include <map>

namespace ebullio::detail {

/// A face or a solid at one place, with its patches and noise applied. Temperatures are absolute.
struct Covering {
  Flow flow = Flow::wall;
  Heating temperature, heat_flux;
  double contact_angle = 90, pressure = 0, inlet_density = 0;
  Vec3 velocity{};
};

/// Where a place, perhaps outside the domain, leads.
struct Resolved {
  Index3 cell;           ///< inside the domain: wrapped, mirrored, or the nearest
  unsigned mirrored = 0; ///< a bit for each axis
  int face = -1;         ///< the inlet, wall or open face that it lies beyond, in that order of rank
  Flow flow = Flow::periodic;
  Index3 crossed{-1, -1, -1}; ///< at an edge, every such face, by its axis

  [[nodiscard]] Index3 inward() const { return shifted({}, face / 2, face % 2 == 0 ? 1 : -1); }
  [[nodiscard]] bool blocked() const { return flow == Flow::wall || flow == Flow::inlet; }
};

class Geometry {
public:
  /// How far from the block questions may be asked.
  static constexpr int margin = 6;

  /// The case must outlive this, and every Heating that it gives.
  Geometry(const Case& of, const Properties& derived, const Partition& part);

  [[nodiscard]] Resolved resolve(const Index3& place) const;
  /// The index of the solid there, or -1. There is none beyond a wall or an inlet.
  [[nodiscard]] int solid_at(const Index3& place) const;
  [[nodiscard]] bool is_fluid(const Index3& place) const;
  [[nodiscard]] CellKind kind_at(const Index3& place) const;
  /// The on-node wall that a cell of the domain belongs to, or -1.
  [[nodiscard]] int wall_node_face(const Index3& cell) const;

  [[nodiscard]] Covering face_covering(int face, const Index3& cell) const;
  /// For the flow. Where two faces of one kind meet, it is their mean, so that no axis is preferred.
  [[nodiscard]] Covering covering_beyond(const Resolved& beyond) const;
  [[nodiscard]] Covering solid_covering(int solid, const Index3& cell) const;
  /// The temperature of a held cell or a wall node.
  [[nodiscard]] Heating fixed_temperature(const Index3& cell) const;

  [[nodiscard]] bool has_solids() const { return !solids_.empty(); }
  [[nodiscard]] bool has_wall_nodes() const { return has_wall_nodes_; }
  [[nodiscard]] bool all_fluid() const { return !has_solids() && !has_wall_nodes_; }
  /// The part of the block where no cell has a neighbour that is solid, a wall node or in another block.
  [[nodiscard]] Box plain_interior() const;

  const Case& description;
  const Properties& properties;
  const Partition& partition;

private:
  [[nodiscard]] Vec3 point_on_face(int face, const Index3& cell) const;
  [[nodiscard]] Flow flow_at(int face, const Index3& cell) const;
  [[nodiscard]] Covering cover(const Surface& base, const Noise& noise, const std::vector<Patch>& patches,
                               const std::vector<PlacedShape>& shapes, const Vec3& point) const;
  void rasterise_solids();

  std::array<std::vector<PlacedShape>, 6> face_patches_;
  std::vector<std::vector<PlacedShape>> solid_patches_;
  std::array<bool, 6> patches_change_flow_{};
  bool has_wall_nodes_ = false;
  Box mapped_;
  std::vector<std::int16_t> solids_;
  mutable std::map<std::pair<double, Phase>, double> inlet_densities_;
};

} // namespace ebullio::detail
