#pragma once

#include "ebullio/grid/exchange.hpp"
#include "ebullio/grid/layout.hpp"
#include "ebullio/solver/geometry.hpp"

namespace ebullio::detail {

using Field = View<double>;

/// A block's fields as plain arrays of doubles, for analysis, output and the heat schemes outside the sweep.
/// Temperature is absolute. A solid cell has no density, velocity or pressure.
struct Fields {
  /// Collective.
  Fields(const Geometry& geometry, int ghost_layers);

  [[nodiscard]] Field make_field(const std::string& name) const { return View<double>(name, layout.size); }

  /// An exchange that fills the ghosts beyond each face of the block, `layers` deep, from the cells that
  /// they resolve to: so beyond a wall a field is continued. Collective.
  [[nodiscard]] Exchange<double> make_halo(const Geometry& geometry, int layers) const;

  int dims, ghosts;
  Box block;
  Extent extent;
  Layout layout;
  Field density, temperature, pressure;
  std::array<Field, 3> velocity;
  View<std::uint8_t> kind; ///< CellKinds, with one layer of ghosts
  Exchange<double> halo;   ///< one layer deep
};

/// Copies one field of a part of a block between any layout and the host.
template <class T, class AnyLayout>
std::vector<double> read_part(const T* values, const AnyLayout& layout, const Box& part) {
  const View<double> buffer("part", part.count());
  double* packed = buffer.data();
  const Extent extent(part);
  const Index3 low = layout.from_corner(part.low);
  const Array<int, 3> first{{low[0], low[1], low[2]}};
  for_cells(
      "ebullio::fields::read", extent, KOKKOS_LAMBDA(int x, int y, int z) {
        packed[(std::int64_t{z} * extent.ny + y) * extent.nx + x] =
            values[layout.at(first[0] + x, first[1] + y, first[2] + z)];
      });
  return buffer.download();
}

template <class T, class AnyLayout>
void write_part(T* values, const AnyLayout& layout, const Box& part, const std::vector<double>& source) {
  const View<double> buffer("part", source);
  const double* packed = buffer.data();
  const Extent extent(part);
  const Index3 low = layout.from_corner(part.low);
  const Array<int, 3> first{{low[0], low[1], low[2]}};
  for_cells(
      "ebullio::fields::write", extent, KOKKOS_LAMBDA(int x, int y, int z) {
        values[layout.at(first[0] + x, first[1] + y, first[2] + z)] =
            static_cast<T>(packed[(std::int64_t{z} * extent.ny + y) * extent.nx + x]);
      });
  Kokkos::fence();
}

} // namespace ebullio::detail
