#pragma once
// The fields of the phase-field model. Speeds and pressures are in the lattice's unit of time, whatever the length of
// the step. A pair of fields has the liquid's first.

#include "solver/plan/field_list.hpp"

namespace ebullio::detail::phase_field {

struct StateFields : FieldList {
  int dims;

  // These follow from the contents and the heats.
  int distance = add_haloed("distance");
  int phase = add_haloed("phase");
  int temperature = since_format(3, add_haloed_pair("liquid_temperature", "vapor_temperature"));

  /// The populations' first and second moments. Between the two stages of a step, the velocity is the collision's.
  int velocity = add_vector("velocity", dims, Group::begins);
  int shear = add_vector("shear", plane_count(dims), Group::continues);
  /// Each normal stress less the last.
  int normal_difference = add_vector("normal_difference", dims - 1, Group::continues);
  int fourth = since_format(4, add_vector("fourth_excess", plane_count(dims), Group::continues));
  int pressure = add_scalar("pressure", Group::continues);
  /// The divergence of the last step, less what evaporation made.
  int swelling = since_format(3, add_scalar("swelling", Group::continues));
  /// The radial flow of the last step over the radius, if the case is axisymmetric.
  int hoop_strain = dims == 2 ? since_format(3, add_scalar("hoop_strain", Group::continues)) : -1;

  /// The conserved volume of liquid, from which the phase follows.
  int content = add_scalar("liquid_content", Group::begins);
  /// Liquid that has evaporated, and whose vapor has yet to take up its volume.
  int owed = add_scalar("owed", Group::continues);
  /// Each phase's content times its temperature.
  int heat = since_format(3, add_vector("heat", 2, Group::continues));

  constexpr explicit StateFields(int dimensions) : dims(dimensions) {}

private:
  constexpr int add_haloed_pair(const char* first, const char* second) {
    add_haloed(first);
    return add_haloed(second) - 1;
  }
};

/// Read it through the views of shown.hpp.
struct ScratchFields : FieldList {
  int dims;
  bool is_on_gpu;

  int population = add_populations(dims);

  // These are read along every link.
  int pressure = add_scalar("pressure", Group::begins, AlongX::all);
  int head = add_scalar("head", Group::continues, AlongX::all);
  int phase = add_scalar("phase", Group::continues, AlongX::all);
  int curvature = add_scalar("curvature", Group::continues, AlongX::all);

  // These are read through the sides of a cell.
  int mobile = add_scalar("mobile_content", Group::begins, AlongX::all);
  int owed = add_scalar("owed", Group::continues, AlongX::all);
  int temperature = add_vector("temperature", 2, Group::continues, AlongX::all);
  int expansion = add_scalar("expansion", Group::continues, AlongX::none);
  int liquid_span = add_vector("liquid_temperature_span", dims, Group::begins, AlongX::first);
  int vapor_span = add_vector("vapor_temperature_span", dims, Group::begins, AlongX::first);

  // Only cells beside the interface write these. Between pure cells they count for nothing.
  int normal = add_vector("normal", dims, Group::begins, AlongX::first);
  int stretch = add_vector("stretch", 2, Group::continues, AlongX::all);
  int blur = add_vector("blur", 2, Group::continues, AlongX::all);

  /// What leaves through each side, by its direction less 1.
  int side_volume = add_vector("side_volume", 2 * dims, Group::begins);

  int upward_flows = add_vector("upward_flows", is_on_gpu ? 0 : 4 * dims, Group::begins);

  constexpr explicit ScratchFields(int dimensions, bool on_a_gpu = false) : dims(dimensions), is_on_gpu(on_a_gpu) {}
};

/// The same, as constants for the kernels.
template <int D> struct DeclaredFields {
  static constexpr int dims = D;
  static constexpr StateFields state{D};
  static constexpr ScratchFields scratch{D};
};

} // namespace ebullio::detail::phase_field
