#pragma once
// The fields of the paper's model.

#include "solver/plan/field_list.hpp"

namespace ebullio::detail::pseudopotential {

/// The state: the pseudopotential, and the moments of both lattices before the collision.
struct StateFields : FieldList {
  int dims;
  bool general; ///< with other rates than the paper's, the higher moments matter too

  int psi = add_haloed("psi");
  int density = add_scalar("density", Group::begins);
  /// Less the saturation temperature, which keeps its digits in single precision.
  int temperature = add_scalar("temperature_excess", Group::continues);

  int momentum = add_vector("momentum", dims, Group::begins);
  int shear = add_vector("shear", plane_count(dims), Group::continues);
  /// Each normal stress less the last.
  int normal_difference = add_vector("normal_difference", dims - 1, Group::continues);

  int heat_flux = add_vector("heat_flux", dims, Group::begins);
  /// The changes of the temperature in the last step and in the one before.
  int last_change = add_vector("temperature_change", 2, Group::continues);
  int earlier_change = last_change + 1;
  int streamed_source = since_format(4, add_scalar("heat_source", Group::continues));

  /// What the cell should hold, by all that has crossed its sides: see physics/pseudopotential/energy.hpp.
  int energy = since_format(2, add_scalar("energy", Group::begins));

  int last_normal = general ? add_scalar("last_normal", Group::begins) : -1;
  int third = general ? add_vector("third", 2 * plane_count(dims), Group::continues) : -1;
  int fourth = general ? add_vector("fourth", plane_count(dims), Group::continues) : -1;
  /// The distances from equilibrium of the heat's second moments.
  int heat_second = general ? since_format(5, add_vector("heat_second", dims, Group::begins)) : -1;

  // A solid cell has no flow, so it keeps its material in the flow's fields.
  int solid_inverse_capacity = momentum, solid_flux_retention = momentum + 1, solid_source = shear;

  // The other heat schemes have a state of their own. They are handed their sources in the default scheme's fields.
  int handed_divergence = last_change, handed_payment = earlier_change;

  constexpr StateFields(int dimensions, bool general_rates) : dims(dimensions), general(general_rates) {}
};

/// What a cell leaves in scratch after its collision, for itself and its neighbours to stream.
struct ScratchFields : FieldList {
  int dims;
  bool general;

  int population = add_populations(dims);
  int temperature = add_scalar("temperature", Group::begins, AlongX::all);
  int sourced = add_scalar("sourced_temperature", Group::continues, AlongX::all);
  int heat_flux = add_vector("heat_flux", dims, Group::continues, AlongX::first);
  int velocity = add_vector("velocity", dims, Group::begins, AlongX::all);

  int energy = add_scalar("energy", Group::continues, AlongX::all);
  int owed = add_scalar("owed", Group::continues, AlongX::all);
  /// Written only in a case with rough surfaces.
  int density = add_scalar("density", Group::begins, AlongX::all);
  /// Written only if the heat's second moments keep something after their collision.
  int heat_second = general ? add_vector("heat_second", dims, Group::begins, AlongX::first) : -1;

  constexpr ScratchFields(int dimensions, bool general_rates) : dims(dimensions), general(general_rates) {}
};

/// The same, as constants for the kernels.
template <int D, bool General> struct DeclaredFields {
  static constexpr int dims = D;
  static constexpr StateFields state{D, General};
  static constexpr ScratchFields scratch{D, General};
};

} // namespace ebullio::detail::pseudopotential
