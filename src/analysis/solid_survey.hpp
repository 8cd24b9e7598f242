#pragma once
// What the solids of a case come to on its grid.

#include "case/advice.hpp"
#include "grid/box.hpp"
#include "solver/domain/sites.hpp"

namespace ebullio::detail {

struct SurveyedSolid {
  std::int64_t cells = 0;
  Box bounds{{INT32_MAX, INT32_MAX, INT32_MAX}, {}};
  double volume = 0; ///< by the metric
};

struct SolidSurvey {
  std::vector<SurveyedSolid> solids; ///< empty if the domain is too large to go through in seconds
  std::size_t sites = 0;
  std::vector<PlacedSite> placed_sites;
  std::string outside; ///< in words, if the case is physical and that matters
  std::vector<Advice> advice;
};

/// On one rank. Throws, naming a key, if no fluid is left or a site is not on its surface.
SolidSurvey survey_solids(const Case& description, const Properties& properties);

} // namespace ebullio::detail
