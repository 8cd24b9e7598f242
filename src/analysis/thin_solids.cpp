#include "analysis/thin_solids.hpp"

#include "case/rules.hpp"
#include "solver/domain/thin_cells.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

struct ThinCells {
  std::vector<std::int64_t> count, first; ///< for each solid; the first is an index in the domain

  explicit ThinCells(const Case& description) : count(description.solids.size()), first(count.size(), INT64_MAX) {}
};

void add_thin_cells(const Geometry& geometry, ThinCells& thin) {
  const auto matters = [&](int solid, const Index3& cell) {
    return !rules_of(geometry.description).carries_density || geometry.solid_condition(solid, cell).contact_angle != 90;
  };
  geometry.for_each_beside_surface(geometry.has_solids() ? geometry.partition.block : Box{}, [&](const Index3& cell) {
    if (const int solid = geometry.solid_at(cell);
        solid >= 0 && matters(solid, cell) && parts_the_fluid(geometry, cell)) {
      ++thin.count[solid];
      thin.first[solid] = std::min(thin.first[solid], geometry.partition.domain().index(cell));
    }
  });
}

std::vector<Advice> describe_thin_cells(const ThinCells& thin, const Geometry& geometry) {
  const char* harm = rules_of(geometry.description).carries_density ? "those have a contact angle of 90 degrees"
                                                                    : "each side feels the phase on the other there";
  std::vector<Advice> found;
  for (std::size_t solid = 0; solid < thin.count.size(); ++solid) {
    if (thin.count[solid] > 0) {
      const Index3 cell = geometry.partition.domain().cell(thin.first[solid]);
      found.push_back({element_key("solid", solid),
                       fmt::format("it is too thin to part the fluid in {} cells, the first at ({}): {}. Make it 2 "
                                   "cells thick, or 3 where it slants",
                                   thin.count[solid],
                                   fmt::join(cell.begin(), cell.begin() + geometry.partition.dims(), ", "), harm)});
    }
  }
  return found;
}

} // namespace

std::vector<Advice> find_thin_solids(const Geometry& geometry) {
  const Partition& partition = geometry.partition;
  ThinCells thin(geometry.description);
  add_thin_cells(geometry, thin);
  partition.ranks.sum(thin.count);
  for (std::size_t solid = 0; solid < thin.count.size(); ++solid) {
    thin.first[solid] = thin.count[solid] > 0 ? partition.ranks.minimum(thin.first[solid]) : 0;
  }
  return describe_thin_cells(thin, geometry);
}

} // namespace ebullio::detail
