#pragma once
// What lies at each place in and around a block. Answers depend on the place alone, never on the block,
// and every boundary rule is built from them: that is why results do not depend on the decomposition.

#include "boundary/boundary_kind.hpp"
#include "case/properties.hpp"
#include "case/shapes.hpp"
#include "grid/exchange_pattern.hpp"
#include "grid/host_loops.hpp"
#include "grid/metric.hpp"
#include "solver/domain/cell_kind.hpp"
#include "solver/domain/inflow.hpp"
#include "solver/domain/prescribed_sums.hpp"

namespace ebullio::detail {

/// A face or a solid at one place, with its patches and noise applied. Temperatures are absolute.
struct SurfaceCondition {
  Flow flow = Flow::wall;
  Prescribed temperature, heat_flux;
  double contact_angle = 90, pressure = 0;
  double hysteresis = 0; ///< how far the receding angle is under the contact angle
  Vec3 velocity{};
  Phase phase = Phase::liquid; ///< that this velocity moves
  Inflow inflow;
  const Surface* wetting = nullptr;                 ///< that gives the angles, if they follow the superheat
  bool names_pressure = false, names_phase = false; ///< whether the case gives them here
};

/// Where a place, perhaps outside the domain, leads.
struct Resolved {
  Index3 cell;           ///< inside the domain: wrapped, mirrored, or the nearest
  unsigned mirrored = 0; ///< a bit for each axis
  int face = -1;         ///< the face that it lies beyond, if that ends the domain; at an edge, by precedence
  Flow flow = Flow::periodic;
  Index3 crossed{-1, -1, -1}; ///< at an edge, every such face, by its axis

  [[nodiscard]] Index3 inward() const { return shifted({}, face / 2, face % 2 == 0 ? 1 : -1); }
  [[nodiscard]] const BoundaryKind& kind() const { return kind_of(flow); }
  [[nodiscard]] bool blocked() const { return kind().blocks(); }
  /// What mirroring does to the component of a vector along that axis.
  [[nodiscard]] int sign(int axis) const { return (mirrored >> static_cast<unsigned>(axis) & 1U) != 0 ? -1 : 1; }
};

class Geometry {
public:
  /// How far from the block questions may be asked.
  static constexpr int margin = 6;

  /// The case must outlive this, and every Prescribed that it gives.
  Geometry(const Case& of, const Properties& derived, const Partition& part);

  [[nodiscard]] Resolved resolve(const Index3& place) const;
  /// The index of the solid there, or -1. There is none beyond a wall or an inlet.
  [[nodiscard]] int solid_at(const Index3& place) const;
  [[nodiscard]] bool is_fluid(const Index3& place) const;
  [[nodiscard]] CellKind kind_at(const Index3& place) const;
  /// The on-node wall that a cell of the domain belongs to, or -1.
  [[nodiscard]] int wall_node_face(const Index3& cell) const;

  [[nodiscard]] SurfaceCondition face_condition(int face, const Index3& cell) const;
  /// What the flow meets there. Where two faces of one kind meet, it is their mean, with the denser of two inflows, so
  /// that no axis is preferred.
  [[nodiscard]] SurfaceCondition condition_beyond(const Resolved& beyond) const;
  [[nodiscard]] SurfaceCondition solid_condition(int solid, const Index3& cell) const;
  /// Of a place in a wall, an inlet or a solid.
  [[nodiscard]] SurfaceCondition wall_condition(const Index3& place) const;
  /// How many on-node walls it belongs to.
  [[nodiscard]] int wall_node_count(const Index3& cell) const;
  /// The temperature of an isothermal cell or a wall node. Where walls meet it is their mean.
  [[nodiscard]] Prescribed fixed_temperature(const Index3& cell) const;

  [[nodiscard]] Prescribed sum(const Prescribed& first, const Prescribed& second) const {
    return sums_.find(first, second);
  }

  [[nodiscard]] bool has_solids() const { return !solids_.empty(); }
  [[nodiscard]] bool has_wall_nodes() const { return has_wall_nodes_; }
  [[nodiscard]] bool all_fluid() const { return !has_solids() && !has_wall_nodes_; }
  /// Whether an inlet, or a patch that opens or closes a face, shears the fluid along the walls.
  [[nodiscard]] bool has_jets() const { return has_jets_; }
  /// Whether is_beside_rough_surface() holds for a cell on any rank.
  [[nodiscard]] bool has_rough_cells() const { return has_jets_ || has_rough_solids_; }
  /// Whether any cell needs more than the plain step.
  [[nodiscard]] bool has_special_cells() const { return !all_fluid() || has_jets(); }
  /// Of the whole domain. Collective.
  [[nodiscard]] std::int64_t count_fluid_cells() const;
  /// By the metric: of each solid of the case, and then of the fluid. Collective.
  [[nodiscard]] std::vector<double> volumes() const;
  /// For each solid of the case. Collective.
  [[nodiscard]] std::vector<std::int64_t> count_solid_cells() const;
  /// How many principal curvatures a bubble has.
  [[nodiscard]] int curvatures() const { return metric.is_axisymmetric() ? 2 : partition.dims() - 1; }

  /// Whether a cell of the block has a neighbour that is not of its own solid, or not fluid as it is.
  [[nodiscard]] bool is_beside_solid_surface(const Index3& cell) const {
    return has_solids() && beside_surface_[partition.block.index(cell)];
  }
  /// Whether a cell of the block lies beside a surface, a wall node or another block.
  [[nodiscard]] bool is_beside_surface(const Index3& cell) const {
    return !interior_.contains(cell) || is_beside_solid_surface(cell);
  }
  /// Those cells of a part of the block, in order.
  template <class Visit> void for_each_beside_surface(const Box& part, const Visit& visit) const {
    for_each_around(part, has_solids() ? Box{} : interior_, [&](const Index3& cell) {
      if (is_beside_surface(cell)) {
        visit(cell);
      }
    });
  }

  /// Who may ask this geometry at once. A mesh or a voxel file answers one thread at a time, and patches are asked
  /// anew.
  [[nodiscard]] Threads threads() const { return has_imported_patches_ ? Threads::one : Threads::all; }
  /// The same for the shapes of the case's solids and regions too.
  [[nodiscard]] Threads threads_for_shapes() const;

  const Case& description;
  const Properties& properties;
  const Partition& partition;
  const Metric metric;

private:
  [[nodiscard]] Vec3 point_on_face(int face, const Index3& cell) const;
  [[nodiscard]] Flow flow_at(int face, const Index3& cell) const;
  [[nodiscard]] SurfaceCondition cover(const Surface& base, const Noise& noise, const std::vector<Patch>& patches,
                                       const PlacedShapes& shapes, const Vec3& point) const;
  [[nodiscard]] bool is_on_wall(int face, const Index3& cell) const;
  void rasterise_solids();
  void mark_surfaces();

  std::array<PlacedShapes, 6> face_patches_;
  std::vector<PlacedShapes> solid_patches_;
  std::array<bool, 6> patches_change_flow_{};
  bool has_wall_nodes_ = false, has_jets_ = false, has_rough_solids_ = false, has_imported_patches_ = false;
  Box mapped_, interior_;
  std::vector<std::int16_t> solids_;
  std::vector<bool> beside_surface_;
  std::array<Timeline, 2> initial_temperatures_; ///< by Phase
  mutable Inflows inflows_;
  mutable PrescribedSums sums_;
};

} // namespace ebullio::detail
