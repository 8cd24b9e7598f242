#include "analysis/solid_survey.hpp"

#include "analysis/thin_solids.hpp"
#include "case/bad_input.hpp"
#include "case/rules.hpp"
#include "solver/domain/initial_shares.hpp"
#include "solver/domain/outside.hpp"
#include "solver/solver.hpp"

#include <fmt/ranges.h>

#include <queue>

namespace ebullio::detail {
namespace {

struct Pocket {
  std::int64_t cells = 0;
  Index3 first;
  bool is_open = false;
};

/// The fluid that is joined to a cell by sides.
Pocket flood(const Geometry& geometry, const Index3& first, std::vector<bool>& reached) {
  const Box& domain = geometry.partition.domain();
  const int dims = geometry.partition.dims();
  Pocket pocket{0, first};
  reached[domain.index(first)] = true;
  for (std::queue<Index3> pending({first}); !pending.empty(); pending.pop(), ++pocket.cells) {
    for (int side = 1; side <= 2 * dims; ++side) {
      const Resolved next = geometry.resolve(pending.front() + lattice_step(dims, side));
      pocket.is_open = pocket.is_open || (next.face >= 0 && next.kind().passes_mass());
      if (!reached[domain.index(next.cell)] && geometry.solid_at(next.cell) < 0) {
        reached[domain.index(next.cell)] = true;
        pending.push(next.cell);
      }
    }
  }
  return pocket;
}

void find_pockets(const Geometry& geometry, std::vector<Advice>& advice) {
  const Box& domain = geometry.partition.domain();
  std::vector<bool> reached(domain.count());
  std::vector<Pocket> sealed;
  bool is_any_open = false;
  for_each_in(domain, [&](const Index3& cell) {
    if (!reached[domain.index(cell)] && geometry.solid_at(cell) < 0) {
      const Pocket pocket = flood(geometry, cell, reached);
      is_any_open = is_any_open || pocket.is_open;
      sealed.insert(sealed.end(), pocket.is_open ? 0 : 1, pocket);
    }
  });
  std::stable_sort(sealed.begin(), sealed.end(), [](const Pocket& a, const Pocket& b) { return a.cells > b.cells; });
  // In a closed box the largest part is the fluid that is meant.
  if (const std::size_t largest = is_any_open ? 0 : 1; sealed.size() > largest) {
    const Index3& at = sealed[largest].first;
    advice.push_back(
        {"solid",
         fmt::format(
             "the fluid has {} sealed pocket{}, the largest of {} cells at the cell ({}). Nothing can flow in or "
             "out there: open or fill it, unless it is meant",
             sealed.size() - largest, sealed.size() - largest > 1 ? "s" : "", sealed[largest].cells,
             fmt::join(at.begin(), at.begin() + geometry.partition.dims(), ", "))});
  }
}

std::string describe_outside(const Geometry& geometry, const std::vector<Contact>& contacts) {
  const Case& description = geometry.description;
  const bool is_given = description.real_fluid.resting_phase || description.fluid.resting_phase;
  if (description.fluid.resting_phase == RestingPhase::mean) {
    return "fluid of the mean density";
  }
  if (description.initial.file && !is_given) {
    return "what initial.file has there; fluid.resting_phase can set it";
  }
  const InitialShares shares(description);
  const double level = Outside::level_of(geometry, contacts, shares);
  const std::string what =
      std::abs(level) == Outside::all_liquid
          ? (level > 0 ? "liquid" : "vapor")
          : fmt::format("liquid up to a height of {:.4g}{} over the origin, and vapor over it",
                        level * geometry.properties.units.length, rules_of(description).length_unit);
  return what + (is_given ? "" : ", as the case starts; fluid.resting_phase can set it");
}

} // namespace

SolidSurvey survey_solids(const Case& description, const Properties& properties) {
  constexpr std::int64_t most_cells = 1 << 26;
  const int dims = description.dimensions();
  const Box domain = box_of(description.domain.cells);
  SolidSurvey survey;
  const bool has_outside = anywhere(description, &BoundaryKind::holds_pressure) || description.fluid.gravity != Vec3{};
  if (domain.count() > most_cells || (description.solids.empty() && !has_sites(description) && !has_outside)) {
    return survey;
  }
  const Case measured = in_lattice_units(description, properties.units);
  const Partition partition{{}, {dims, domain}, domain};
  const Geometry geometry(measured, properties, partition);
  if (geometry.count_fluid_cells() == 0) {
    throw bad_input(std::string("solid: ") + no_fluid);
  }
  const auto contacts = has_sites(description) || has_outside ? find_contacts(geometry) : std::vector<Contact>{};
  survey.placed_sites = place_sites(geometry, contacts);
  survey.sites = survey.placed_sites.size();
  survey.outside = has_outside ? describe_outside(geometry, contacts) : "";
  if (!geometry.has_solids()) {
    return survey;
  }
  survey.solids.resize(description.solids.size());
  for_each_in(domain, [&](const Index3& cell) {
    if (const int index = geometry.solid_at(cell); index >= 0) {
      SurveyedSolid& solid = survey.solids[index];
      ++solid.cells;
      solid.volume += geometry.metric.volume(cell[0]);
      for (int axis = 0; axis < 3; ++axis) {
        solid.bounds.low[axis] = std::min(solid.bounds.low[axis], cell[axis]);
        solid.bounds.high[axis] = std::max(solid.bounds.high[axis], cell[axis] + 1);
      }
    }
  });
  survey.advice = find_thin_solids(geometry);
  for (std::size_t i = 0; i < survey.solids.size(); ++i) {
    if (survey.solids[i].cells == 0 && !description.solids[i].cut) {
      survey.advice.push_back(
          {element_key("solid", i), "it holds the centre of no cell, and does nothing: check its size and place"});
    }
  }
  find_pockets(geometry, survey.advice);
  return survey;
}

} // namespace ebullio::detail
