#pragma once
// What the heat schemes outside the step share: properties, sources and ghosts on the plain fields.

#include "physics/pseudopotential/wang_huang_he.hpp"
#include "solver/domain/device_timelines.hpp"
#include "solver/models/pseudopotential/heat/scheme.hpp"

namespace ebullio::detail::pseudopotential {

/// The plain fields as a kernel reads them. Stencils are crosses, and see a solid neighbour as a wall.
struct HeatFields : PlainViews, HeatExchange {
  PlainField capacity, conductivity, heat_source;

  [[nodiscard]] EBULLIO_INLINE bool is_fixed(std::int64_t at) const {
    return kind(at) == isothermal_cell || kind(at) == wall_node;
  }

  [[nodiscard]] EBULLIO_INLINE double temperature_beside(const PlainField& t, std::int64_t at, std::int64_t to) const {
    return kind(to) == isothermal_cell ? 2 * t(to) - t(at) : t(to);
  }

  [[nodiscard]] EBULLIO_INLINE double property_beside(const PlainField& value, std::int64_t at, std::int64_t to) const {
    return kind(to) == isothermal_cell ? value(at) : value(to);
  }

  /// A solid cell at a surface holds an image of the fluid's velocity, which is not its own.
  [[nodiscard]] EBULLIO_INLINE double own_velocity(int axis, std::int64_t at) const {
    return kind(at) == fluid_cell ? velocity[axis](at) : 0;
  }

  /// The harmonic mean, which is exact for layers in series.
  [[nodiscard]] EBULLIO_INLINE double conductance(std::int64_t at, std::int64_t to) const {
    const double own = conductivity(at);
    const double other = property_beside(conductivity, at, to);
    return own == other ? own : 2 * own * other / (own + other);
  }
};

/// A Contact on the device. The value of the i-th is HeatWorkspace::contact_values(i).
struct ContactAddress {
  std::int64_t cell, outward;
  int axis, side;
  ContactKind kind;
  bool on_face, mirrors;
};

class HeatWorkspace {
public:
  explicit HeatWorkspace(const HeatSetting& of);

  /// Brings properties, sources and boundary values up to the measured fields.
  void update(std::int64_t step);
  /// The same, with the flow's sources for that step.
  void begin_step(std::int64_t step);
  /// Gives the lattice the new temperature.
  void end_step(std::int64_t step);
  /// This writes into solid cells too, so the fields are no longer fit for output.
  void fill_velocity_ghosts();
  void fill_temperature_ghosts(const PlainField& t);

  /// The solids' sources, and the fluid's heating by compression and by payment.
  void find_heating(const PlainField& result) const;
  /// The fewest parts of a step in which explicit conduction decays no mode faster than `stable_rate`. Collective.
  [[nodiscard]] int substeps(double stable_rate) const;
  /// From differences of the temperature, whose ghosts must be filled.
  [[nodiscard]] std::vector<ContactHeat> heat_by_differences() const;
  [[nodiscard]] SavedField saved_field(const std::string& name, const PlainField& field, std::int64_t offset) const;

  struct VelocityGhost {
    std::int64_t target;
    Array<double, 3> scale, offset;
  };

  /// Gives the ghosts beyond the faces that have contacts the value of the cell inside.
  void mirror_at_faces(const PlainField& values);

  HeatSetting setting;
  HeatFields fields;
  DeviceView<ContactAddress> contacts;
  DeviceView<double> contact_values;

private:
  DeviceTimelines contact_timelines_, source_timelines_;
  DeviceView<VelocityGhost> velocity_ghosts_;
  Exchange<double> deep_halo_, velocity_halo_;
};

} // namespace ebullio::detail::pseudopotential
