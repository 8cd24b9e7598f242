#pragma once
// What the faces of a lattice case do to the fluid as a whole, estimated from the case alone.

#include "case/lattice/lattice_properties.hpp"

namespace ebullio::detail {

/// The laminar drop in pressure from an inlet to the open face opposite it. Empty if the case is no plain channel.
struct ChannelFlow {
  double pressure_drop;
  double subcooling; ///< of what enters, under the pressure at the inlet, over Tc
};
std::optional<ChannelFlow> channel_flow(const Case& description, const LatticeProperties& p);

/// The step by which inlets would have filled a domain that has no open face with liquid, or emptied it.
std::optional<double> steps_to_fill(const Case& description, const LatticeProperties& p);

/// Whether a phase is there at the start, or is let in.
bool has_phase(const Case& description, Phase phase);

/// Whether a surface is hotter than saturation, or gives heat.
bool has_heater(const Case& description);

/// Whether the liquid is a pool, in which bubbles could rise, and not drops alone.
bool has_pool(const Case& description);

} // namespace ebullio::detail
