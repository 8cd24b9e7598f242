#pragma once
// What a run will ask of a cluster: blocks, memory, disk and hours.

#include "app/commands.hpp"
#include "app/report.hpp"

namespace ebullio::detail {

/// As `check --json` has it. The case's steps must have been counted.
Json size_job(const LoadedCase& loaded, const Properties& properties, const CheckOptions& options, int threads);

/// The same in words, each with its label.
std::vector<std::pair<std::string, std::string>> job_in_words(const Json& job);

} // namespace ebullio::detail
