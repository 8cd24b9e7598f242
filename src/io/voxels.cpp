#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "io/case_files.hpp"
#include "io/hdf5.hpp"
#include "io/voxel_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>

namespace ebullio::detail {
namespace {

class Hdf5Voxels final : public VoxelFile {
public:
  Hdf5Voxels(const std::string& path, std::string dataset)
      : file_(path, Hdf5File::Mode::read), dataset_(std::move(dataset)) {
    if (!file_.failure().empty()) {
      refuse_voxels(path, "this is not TIFF or .npy, and cannot be opened as HDF5: " + file_.failure() +
                              ". For raw bytes, give their `size`");
    }
    shape = file_.shape(dataset_);
    if (shape.empty()) {
      refuse_voxels(path,
                    fmt::format("it has no dataset \"{}\": name yours with the key `dataset`", printable(dataset_)));
    }
    if (const std::string filter = file_.missing_filter(dataset_); !filter.empty()) {
      refuse_voxels(
          path,
          fmt::format("the dataset is compressed with the filter {}, which this HDF5 lacks: save it with gzip, or "
                      "set HDF5_PLUGIN_PATH",
                      printable(filter)));
    }
    file_.read(dataset_, {std::vector<std::uint64_t>(shape.size()),
                          std::vector<std::uint64_t>(shape.size(), shape[0] > 0 ? 1 : 0)});
    if (!file_.failure().empty()) {
      refuse_voxels(path, "the dataset cannot be read as numbers: " + file_.failure());
    }
  }

  std::vector<double> read(const Box& rows) override {
    auto values = file_.read(dataset_, Hyperslab::of(rows, static_cast<int>(shape.size())));
    file_.check();
    return values;
  }

private:
  Hdf5File file_;
  std::string dataset_;
};

/// By its first bytes, whatever its name.
std::unique_ptr<VoxelFile> open_voxel_file(const Shape& shape) {
  std::error_code missing;
  if (!std::filesystem::exists(shape.file, missing)) {
    refuse_voxels(shape.file, "cannot open the voxels: there is no such file");
  }
  if (shape.size || shape.type) {
    return open_raw(shape);
  }
  std::string start(6, ' ');
  std::ifstream(shape.file, std::ios::binary).read(start.data(), 6);
  if (std::filesystem::is_directory(shape.file, missing) || start.rfind("II", 0) == 0 || start.rfind("MM", 0) == 0) {
    return open_tiff(shape.file);
  }
  return start == "\x93NUMPY" ? open_npy(shape.file) : std::make_unique<Hdf5Voxels>(shape.file, shape.dataset);
}

class Voxels final : public ImportedShape {
public:
  Voxels(const Shape& given, int dims)
      : file_(open_voxel_file(given)), labels_(given.labels), threshold_(given.threshold) {
    const auto& shape = file_->shape;
    const auto fits = [](std::uint64_t size) { return size >= 1 && size <= limits::cells_per_axis; };
    if (static_cast<int>(shape.size()) < dims || shape.size() > 3 || !std::all_of(shape.begin(), shape.end(), fits)) {
      refuse_voxels(given.file,
                    fmt::format("the array's shape is ({}): expected {}, with sizes from 1 to the limit of {}",
                                fmt::join(shape, ", "), dims == 2 ? "(y, x)" : "(z, y, x)", limits::cells_per_axis));
    }
    std::copy(shape.rbegin(), shape.rend(), box_.high.begin());
  }

  [[nodiscard]] Bounds bounds() const override {
    return {{}, {double(box_.high[0]), double(box_.high[1]), double(box_.high[2])}};
  }

  [[nodiscard]] bool contains(const Vec3& point) const override {
    Index3 voxel{};
    for (int axis = 0; axis < 3; ++axis) {
      if (point[axis] < 0 || point[axis] >= box_.high[axis]) {
        return false;
      }
      voxel[axis] = static_cast<int>(point[axis]);
    }
    if (!band_.contains(voxel)) {
      const int rows = std::max(1, (1 << 16) / box_.high[0]);
      const int first = voxel[1] / rows * rows;
      const Box band{{0, first, voxel[2]}, {box_.high[0], std::min(first + rows, box_.high[1]), voxel[2] + 1}};
      values_ = file_->read(band);
      band_ = band;
    }
    const double value = values_[band_.index(voxel)];
    if (labels_) {
      return std::find(labels_->begin(), labels_->end(), value) != labels_->end();
    }
    return threshold_ ? value >= *threshold_ : value < 0 || value > 0; // scans have NaN for "no data"
  }

  [[nodiscard]] std::string caution() const override { return labels_ ? "" : file_->caution; }

private:
  std::unique_ptr<VoxelFile> file_;
  std::optional<std::vector<double>> labels_;
  std::optional<double> threshold_;
  Box box_{{}, {1, 1, 1}};
  mutable Box band_;
  mutable std::vector<double> values_;
};

} // namespace

void refuse_voxels(const std::string& path, const std::string& cause) { throw bad_input(path + ": " + cause); }

std::shared_ptr<const ImportedShape> import_voxels(const Shape& shape, int dims) {
  return std::make_shared<Voxels>(shape, dims);
}

} // namespace ebullio::detail
