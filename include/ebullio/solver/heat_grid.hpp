#pragma once
// What the heat schemes outside the sweep share: properties, sources and ghosts on the plain fields.

#include "ebullio/solver/heat_scheme.hpp"
#include "ebullio/solver/heaters.hpp"

namespace ebullio::detail {

/// The plain fields as a kernel reads them. Stencils are crosses, and see a solid neighbour as a wall.
struct HeatView {
  int dims;
  Layout layout;
  const std::uint8_t* kind;
  const double *density, *capacity, *conductivity, *heating;
  Array<const double*, 3> velocity;

  [[nodiscard]] EBULLIO_INLINE bool is_fixed(std::int64_t at) const { return kind[at] == held_cell || kind[at] == wall_node; }

  [[nodiscard]] EBULLIO_INLINE double temperature_beside(const double* t, std::int64_t at, std::int64_t to) const {
    return kind[to] == held_cell ? 2 * t[to] - t[at] : t[to];
  }

  [[nodiscard]] EBULLIO_INLINE double property_beside(const double* value, std::int64_t at, std::int64_t to) const {
    return kind[to] == held_cell ? value[at] : value[to];
  }

  [[nodiscard]] EBULLIO_INLINE double velocity_beside(int axis, std::int64_t at, std::int64_t to) const {
    return kind[to] >= conducting_cell ? -velocity[axis][at] : velocity[axis][to];
  }

  /// The harmonic mean, which is exact for layers in series.
  [[nodiscard]] EBULLIO_INLINE double conductance(std::int64_t at, std::int64_t to) const {
    const double own = conductivity[at];
    const double other = property_beside(conductivity, at, to);
    return own == other ? own : 2 * own * other / (own + other);
  }

  [[nodiscard]] EBULLIO_INLINE double divergence(std::int64_t at) const {
    double sum = 0;
    for (int a = 0; a < dims; ++a) {
      sum += velocity_beside(a, at, at + layout.stride[a]) - velocity_beside(a, at, at - layout.stride[a]);
    }
    return kind[at] >= conducting_cell ? 0 : sum / 2;
  }
};

/// A Contact on the device. The value of the i-th is HeatGrid::contact_values(i).
struct ContactAddress {
  std::int64_t cell, outward;
  int axis, side;
  ContactKind kind;
  bool on_face;
};

class HeatGrid {
public:
  explicit HeatGrid(const HeatSetting& of);

  /// Brings properties, sources, boundary values and the velocity's ghosts up to the measured fields.
  void update(std::int64_t step);
  void fill_temperature_ghosts(const Field& temperature);
  [[nodiscard]] HeatView view() const;

  /// Sets HeatView::heating: the solids' sources, less the cooling by expansion, spread as the sweep spreads it.
  void update_heating();
  /// The fewest parts of a step in which explicit conduction decays no mode faster than `stable_rate`. Collective.
  [[nodiscard]] int substeps(double stable_rate) const;
  /// From differences of the temperature, whose ghosts must be filled.
  [[nodiscard]] std::vector<Crossing> difference_crossings() const;
  [[nodiscard]] StateField state_field(const std::string& name, const Field& field, std::int64_t offset = 0) const;

  struct VelocityGhost {
    std::int64_t target, source;
    int axis;
    Reflection reflection;
  };

  /// Gives the ghosts beyond the faces that have contacts the value of the cell inside.
  void mirror_at_faces(const Field& field);

  HeatSetting setting;
  View<ContactAddress> contacts;
  View<double> contact_values;

private:
  Field capacity_, conductivity_, heat_source_, expansion_, heating_;
  Heaters contact_heaters_, source_heaters_;
  View<VelocityGhost> velocity_ghosts_;
  Exchange<double> deep_halo_;
  Reduction<double> fastest_rate_;
};

} // namespace ebullio::detail
