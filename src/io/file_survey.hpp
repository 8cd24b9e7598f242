#pragma once

#include "case/lattice/reach.hpp"
#include "platform/communicator.hpp"

namespace ebullio::detail {

/// Reads `initial.file`, a layer at a time, for what the automatic choices must allow for. Collective.
FileExtremes survey_initial_file(const Case& description, const Communicator& ranks);

} // namespace ebullio::detail
