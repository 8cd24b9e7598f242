#pragma once
// The runs of a sweep or of a study of convergence, each in a folder that may hold an earlier attempt.

#include "app/commands.hpp"
#include "io/files.hpp"
#include "io/origin.hpp"

namespace ebullio::detail {

/// Throws, naming what differs, if the folder holds a run of another case. One that differs only in what it writes is
/// another unless `any_tables`. Collective.
void require_same_case(const Path& folder, const Origin& wanted, bool any_tables, const Communicator& ranks);

/// Skips a run that has ended in the folder, and resumes one that has not. One that started from another state is set
/// aside, and run anew. It calls `load` only if there are steps to take. Returns "done" or "diverged". Collective.
std::string run_or_resume(RunOptions options, Origin wanted, const Path& folder, const Communicator& ranks,
                          const std::function<LoadedCase()>& load);

} // namespace ebullio::detail
