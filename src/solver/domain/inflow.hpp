#pragma once

#include "case/properties.hpp"
#include "solver/domain/prescribed.hpp"

#include <map>
#include <tuple>

namespace ebullio::detail {

/// The fluid that an inlet lets in, as its temperature changes.
struct Inflow {
  Prescribed density;
  Prescribed energy; ///< by volume; empty if the inlet holds no temperature
};

/// Finds each Inflow once, and keeps its timelines alive.
class Inflows {
public:
  /// For a phase at the pressure of the open faces.
  Inflow find(const Case& description, const Properties& properties, const Prescribed& temperature, Phase phase);

private:
  struct Timelines {
    Timeline density, energy;
  };
  std::map<std::tuple<const Timeline*, double, Phase>, Timelines> known_;
};

} // namespace ebullio::detail
