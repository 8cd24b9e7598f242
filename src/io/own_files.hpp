#pragma once
// How Ebullio knows its own files: by their names, and by how they begin.

#include "io/files.hpp"

namespace ebullio::detail {

/// An empty file counts too: a crash can leave one, and it has nothing to lose.
bool is_own_file(const Path& path);

/// Throws, naming the file, if replacing it would lose something of the user's.
void require_own_or_absent(const Path& path);

} // namespace ebullio::detail
