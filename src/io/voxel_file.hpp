#pragma once
// The formats that voxels come in. Each rank reads only what it asks for.

#include "ebullio/case.hpp"
#include "grid/box.hpp"
#include "io/files.hpp"

namespace ebullio::detail {

class VoxelFile {
public:
  virtual ~VoxelFile() = default;
  /// Some whole rows of one layer, with x varying first.
  virtual std::vector<double> read(const Box& rows) = 0;

  std::vector<std::uint64_t> shape; ///< ([z,] y, x)
  std::string caution;              ///< why its values may not mean what the user sees, if they may not
};

/// How a number is stored. The kinds are NumPy's: b, u, i and f.
struct NumberType {
  char kind = 'u';
  int bytes = 1;
  bool is_big_endian = false;

  [[nodiscard]] bool is_known() const;
  [[nodiscard]] double decode(const unsigned char* at) const;
};

/// These throw an Error that names the file and what is wrong with it.
[[noreturn]] void refuse_voxels(const std::string& path, const std::string& cause);
std::unique_ptr<VoxelFile> open_npy(const std::string& path);
std::unique_ptr<VoxelFile> open_raw(const Shape& shape);
/// One file with a page for each layer, or a folder with a file for each.
std::unique_ptr<VoxelFile> open_tiff(const std::string& path);

/// The TIFF files of a folder, with slice_9 before slice_10.
std::vector<Path> images_in(const Path& folder);

} // namespace ebullio::detail
