#pragma once

#include "grid/exchange.hpp"
#include "grid/layout.hpp"
#include "solver/domain/geometry.hpp"
#include "solver/domain/output_field.hpp"
#include <map>

namespace ebullio::detail {

using PlainField = DeviceView<double>;

/// The plain fields that every model has: the part of PlainFields that a kernel can capture.
struct PlainViews {
  int dims;
  Layout layout;
  PlainField density{}, temperature{}, pressure{};
  Array<PlainField, 3> velocity{};
  DeviceView<std::uint8_t> kind{}; ///< CellKinds, with one layer of ghosts
};

/// A block's fields as plain arrays of doubles, for analysis, output and the heat schemes outside the step.
/// Temperature is absolute. A solid cell has no density, velocity or pressure.
struct PlainFields : PlainViews {
  /// Collective.
  PlainFields(const Geometry& geometry, const std::vector<OutputField>& outputs, int ghost_layers);

  /// Empty for the last component of a vector in 2D.
  [[nodiscard]] const PlainField& named(const std::string& output, int component = 0) const {
    return by_name_.at(output).at(component);
  }
  [[nodiscard]] const PlainViews& views() const { return *this; }

  [[nodiscard]] PlainField make_field(const std::string& name) const { return DeviceView<double>(name, layout.size); }

  /// An exchange that fills the ghosts beyond each face of the block, `layers` deep, from the cells that
  /// they resolve to: so beyond a wall a field is continued. Collective.
  [[nodiscard]] Exchange<double> make_halo(const Geometry& geometry, int layers) const;

  int ghosts;
  Box block;
  Extent extent;
  Exchange<double> halo; ///< one layer deep

private:
  std::map<std::string, std::array<PlainField, 3>> by_name_;
};

/// Copies one field of a part of a block between any layout and the host.
template <class T, class AnyLayout>
std::vector<double> read_part(DeviceView<T> values, const AnyLayout& layout, const Box& part) {
  const DeviceView<double> packed("part", part.count());
  const Extent extent(part);
  const Index3 low = layout.from_corner(part.low);
  const Array<int, 3> first{{low[0], low[1], low[2]}};
  parallel_for(
      "ebullio::fields::read", extent, KOKKOS_LAMBDA(int x, int y, int z) {
        packed((std::int64_t{z} * extent.ny + y) * extent.nx + x) =
            values(layout.at(first[0] + x, first[1] + y, first[2] + z));
      });
  return packed.download();
}

template <class T, class AnyLayout>
void write_part(DeviceView<T> values, const AnyLayout& layout, const Box& part, const std::vector<double>& source) {
  const DeviceView<double> packed("part", source);
  const Extent extent(part);
  const Index3 low = layout.from_corner(part.low);
  const Array<int, 3> first{{low[0], low[1], low[2]}};
  parallel_for(
      "ebullio::fields::write", extent, KOKKOS_LAMBDA(int x, int y, int z) {
        values(layout.at(first[0] + x, first[1] + y, first[2] + z)) =
            static_cast<T>(packed((std::int64_t{z} * extent.ny + y) * extent.nx + x));
      });
  Kokkos::fence();
}

} // namespace ebullio::detail
