#pragma once
// An open face copies the cell inside it. What flows in there must still have the temperature of the fluid outside.

#include "solver/models/pseudopotential/fields.hpp"
#include "solver/models/pseudopotential/parameters.hpp"
#include "solver/step/storage.hpp"

namespace ebullio::detail::pseudopotential {

/// For the open faces that set neither a temperature nor a heat flux.
template <class Real> class Backflow {
public:
  Backflow() = default;
  /// Collective.
  Backflow(const Geometry& geometry, const StateFields& in, const Storage<Real>& storage);

  /// Gives each cell there the heat of what has come in during a step: c_p times its mass times the difference from
  /// the phase's initial temperature. Collective.
  void apply(const Storage<Real>& storage, const Parameters<Real>& p);

  /// A cell beside such faces, by its addresses in the state.
  struct Cell {
    std::int64_t density, temperature, energy, psi, psi_echo;
    Array<std::int64_t, 3> momentum;
    Array<int, 6> behind; ///< by face: where the next cell's density is gathered, or -1 if that face is not one of them
  };

private:
  DeviceView<Cell> cells_;
  DeviceView<Real> behind_;
  Exchange<Real> gather_;
  LoopSequence sequence_;
  Blend<Real> outside_{};    ///< its temperature, less saturation's
  Blend<Real> heat_ratio_{}; ///< c_p / c_v
};

extern template class Backflow<float>;
extern template class Backflow<double>;

} // namespace ebullio::detail::pseudopotential
