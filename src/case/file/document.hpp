#pragma once
// The case file as a TOML tree.

#include "case/problems.hpp"

// toml++ 3.3 assumes things of its input that malformed files break; without these it reports them as errors.
#ifdef NDEBUG
#undef NDEBUG
#define EBULLIO_RESTORE_NDEBUG
#endif
#define TOML_ASSERT(condition) static_assert(true)
#include <toml++/toml.h>
#ifdef EBULLIO_RESTORE_NDEBUG
#define NDEBUG
#endif

namespace ebullio::detail {

/// Throws an Error that names the line, and the likely slip, if the text is not TOML.
toml::table parse_document(const std::string& text, const std::string& path);

/// Applies one KEY=VALUE. What it sets has no line number.
void apply_override(toml::table& document, const std::string& assignment);

} // namespace ebullio::detail
