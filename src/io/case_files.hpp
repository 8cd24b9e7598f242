#pragma once
// A case together with the files that it names.

#include "case/problems.hpp"
#include "case/shapes.hpp"
#include "solver/solver.hpp"

#include <filesystem>

namespace ebullio::detail {

/// A digest of the content of each file that a case names, by its key.
using FileDigests = std::map<std::string, std::string>;

struct LoadedCase {
  Case description;
  Problems places; ///< holds no problems, but knows the line of each key
};

/// Throws one Error with all that is wrong. The first is collective.
LoadedCase load_case(const std::string& path, const std::vector<std::string>& overrides, const Communicator& ranks);
LoadedCase load_text(const std::string& bytes, const std::string& path, const std::vector<std::string>& overrides);

/// What follows from the case and its initial fields. Collective.
Properties derive_properties(const Case& description, const Communicator& ranks);

/// Of a file, or of a folder's images.
std::string digest_of(const std::filesystem::path& path);
/// Collective.
FileDigests digest_named_files(Case description, const Communicator& ranks);

/// Opens the meshes, voxel arrays and initial fields that a case names.
void open_named_files(Case& description, Problems& problems);

/// Throws, naming the key, if the case cannot be cut for that many ranks.
Decomposition decompose(const LoadedCase& loaded, int ranks);
/// Throws, naming `domain`, unless the blocks fit the ranks and the memory at hand. Collective.
Partition fit_to_machine(const LoadedCase& loaded, const Properties& properties, const Communicator& ranks);

/// Runs collective work whose Errors may begin with a key of the case, and puts the file and the line before that.
void with_places(const Problems& places, const std::function<void()>& work);

/// These throw an Error that names the file and what is wrong with it.
std::shared_ptr<const ImportedShape> import_mesh(const std::string& path, int dims);
std::shared_ptr<const ImportedShape> import_voxels(const Shape& shape, int dims);
/// Empty if the case has no `initial.file`.
InitialFields open_initial_fields(const Case& description);

} // namespace ebullio::detail
