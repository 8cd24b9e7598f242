#pragma once

#include "app/commands.hpp"
#include "ebullio/case.hpp"
#include "io/files.hpp"

namespace ebullio::detail {

/// One run of a sweep or of a study of convergence, whose options give that case. It skips a run that has ended in the
/// folder, and resumes one that has not. Returns "done" or "diverged". Collective.
std::string run_or_resume(RunOptions options, const Case& description, const Path& folder, const Communicator& ranks);

} // namespace ebullio::detail
