#include "case/limits.hpp"
#include "io/voxel_file.hpp"

#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>

namespace ebullio::detail {

std::vector<Path> images_in(const Path& folder) {
  std::vector<Path> images;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    std::string extension = entry.path().extension().string();
    std::transform(extension.begin(), extension.end(), extension.begin(),
                   [](unsigned char c) { return std::tolower(c); });
    if ((extension == ".tif" || extension == ".tiff") && entry.path().filename().string()[0] != '.') {
      images.push_back(entry.path());
    }
  }
  std::sort(images.begin(), images.end(), [](const Path& a, const Path& b) {
    return std::pair(a.string().size(), a.string()) < std::pair(b.string().size(), b.string());
  });
  return images;
}

namespace {

/// An open file. Meanwhile libtiff prints nothing, and afterwards a program that embeds Ebullio has its handlers back.
class Tiff {
public:
  explicit Tiff(const Path& path) : path_(path), file_(TIFFOpen(path.c_str(), "rm")) {}
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;
  ~Tiff() {
    if (file_ != nullptr) {
      TIFFClose(file_);
    }
    TIFFSetErrorHandler(on_error_);
    TIFFSetWarningHandler(on_warning_);
  }

  operator TIFF*() const {
    require(file_ != nullptr, "this is not a whole TIFF file");
    return file_;
  }
  void require(bool holds, const std::string& cause) const {
    if (!holds) {
      refuse_voxels(path_.string(), cause);
    }
  }
  template <class T> [[nodiscard]] T field(std::uint32_t tag) const {
    T value{};
    TIFFGetFieldDefaulted(*this, tag, &value);
    return value;
  }

private:
  Path path_;
  TIFFErrorHandler on_error_ = TIFFSetErrorHandler(nullptr), on_warning_ = TIFFSetWarningHandler(nullptr);
  TIFF* file_;
};

/// Any other image in the folder, such as a preview, would become a layer.
void require_one_series(const std::vector<Path>& files) {
  const auto stem_and_number = [](const Path& file) {
    const std::string name = file.stem().string();
    const std::size_t end = name.find_last_of("0123456789") + 1;
    const std::size_t begin = end == 0 ? 0 : name.find_last_not_of("0123456789", end - 1) + 1;
    return std::pair(name.substr(0, begin) + "#" + name.substr(end),
                     std::strtod(name.substr(begin, end - begin).c_str(), nullptr));
  };
  for (std::size_t i = 1; i < files.size(); ++i) {
    const auto [stem, number] = stem_and_number(files[i - 1]);
    if (stem_and_number(files[i]) != std::pair(stem, number + 1)) {
      refuse_voxels(files[i].string(),
                    fmt::format("this does not follow {}: the folder must hold one series of images, "
                                "with one name and consecutive numbers",
                                printable(files[i - 1].filename().string())));
    }
  }
}

/// 0 for any other file. ImageJ says in the description what its pages are.
std::int64_t images_in_imagej_stack(const Tiff& tiff) {
  const char* found = tiff.field<const char*>(TIFFTAG_IMAGEDESCRIPTION);
  const std::string text = found != nullptr ? found : "";
  const auto count = [&](const std::string& name) {
    const std::size_t at = text.rfind("ImageJ=", 0) == 0 ? text.find("\n" + name + "=") : std::string::npos;
    return at == std::string::npos ? 0 : std::strtoll(text.c_str() + at + name.size() + 2, nullptr, 10);
  };
  tiff.require(count("channels") <= 1 && count("frames") <= 1,
               "this ImageJ hyperstack has several channels or frames, which are not layers: save one of them as a "
               "stack of slices");
  return count("images");
}

class TiffVoxels final : public VoxelFile {
public:
  explicit TiffVoxels(const std::string& path) {
    const auto files = std::filesystem::is_directory(path) ? images_in(path) : std::vector<Path>{path};
    require_one_series(files);
    for (const Path& file : files) {
      const Tiff tiff(file);
      const std::size_t before = pages_.size();
      const std::int64_t images = images_in_imagej_stack(tiff);
      add_page(tiff, file);
      while (TIFFLastDirectory(tiff) == 0) {
        tiff.require(TIFFReadDirectory(tiff) != 0, "the stack is cut short or damaged");
        add_page(tiff, file);
      }
      tiff.require(
          files.size() > 1 || images <= static_cast<std::int64_t>(pages_.size() - before),
          fmt::format("this ImageJ stack has {} images and fewer pages, as one past 4 GB does: save it as an image "
                      "sequence, or as BigTIFF",
                      images));
    }
    if (pages_.empty()) {
      refuse_voxels(path, "this folder holds no .tif files");
    }
    shape = {pages_.size(), height_, width_};
    decode(0);
  }

  std::vector<double> read(const Box& rows) override {
    if (rows.low[2] != decoded_) {
      decode(rows.low[2]);
    }
    const auto first = pixels_.begin() + std::int64_t{rows.low[1]} * width_;
    return {first, first + rows.count()};
  }

private:
  void add_page(const Tiff& tiff, const Path& file) {
    if ((tiff.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0) {
      return; // a thumbnail
    }
    const auto width = tiff.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = tiff.field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    tiff.require(std::uint64_t{width} * height <= limits::image_pixels,
                 fmt::format("a page is too large: the limit is {} pixels", limits::image_pixels));
    tiff.require(pages_.size() < limits::image_pages,
                 fmt::format("there are too many pages: the limit is {}", limits::image_pages));
    tiff.require(
        pages_.empty() || (width == width_ && height == height_),
        fmt::format("page {} is {} x {}, and the first is {} x {}", pages_.size() + 1, width, height, width_, height_));
    tiff.require(tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) == 1,
                 "the image has colours or several channels: save it in grey");
    tiff.require(tiff.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH) <= 1,
                 "a page holds a whole volume: save a page for each layer");
    tiff.require(tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION) <= ORIENTATION_BOTLEFT,
                 "its orientation tag swaps rows and columns: save it upright");
    const auto shades = tiff.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC);
    if (shades == PHOTOMETRIC_MINISWHITE || shades == PHOTOMETRIC_PALETTE) {
      caution = fmt::format(
          "the image is {}, so what it shows as white may be stored as 0. The stored values count: say which "
          "are inside, with `labels`",
          shades == PHOTOMETRIC_PALETTE ? "in the colours of a palette" : "min-is-white");
    }
    width_ = width;
    height_ = height;
    pages_.emplace_back(file, TIFFCurrentDirOffset(tiff));
  }

  /// A strip is read as a tile that is as wide as the page.
  void decode(int page) {
    const Tiff tiff(pages_[page].first);
    const std::string damaged =
        fmt::format("page {} is damaged, or has a compression that this libtiff lacks", page + 1);
    tiff.require(TIFFSetSubDirectory(tiff, pages_[page].second) != 0, damaged);
    const int bits = tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const int format = tiff.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const NumberType type{format == SAMPLEFORMAT_IEEEFP ? 'f' : (format == SAMPLEFORMAT_INT ? 'i' : 'u'), bits / 8,
                          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};
    tiff.require(bits == 1 || (bits % 8 == 0 && type.is_known()),
                 fmt::format("its pixels have {} bits: expected 1, 8, 16, 32 or 64", bits));
    const bool is_tiled = TIFFIsTiled(tiff) != 0;
    const std::int64_t across = is_tiled ? tiff.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : width_;
    const std::int64_t down = is_tiled ? tiff.field<std::uint32_t>(TIFFTAG_TILELENGTH)
                                       : std::min(tiff.field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), height_);
    tiff.require(across > 0 && down > 0 && across <= limits::image_pixels / down, damaged);
    const std::int64_t pitch = (across * bits + 7) / 8;
    std::vector<unsigned char> bytes(pitch * down);
    pixels_.resize(std::size_t{width_} * height_);
    decoded_ = -1;
    const int orientation = tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION);
    const auto place = [&](std::int64_t x, std::int64_t y) {
      const bool from_right = orientation == ORIENTATION_TOPRIGHT || orientation == ORIENTATION_BOTRIGHT;
      return (orientation >= ORIENTATION_BOTRIGHT ? height_ - 1 - y : y) * width_ + (from_right ? width_ - 1 - x : x);
    };
    std::uint32_t piece = 0;
    for (std::int64_t top = 0; top < height_; top += down) {
      for (std::int64_t left = 0; left < width_; left += across) {
        const std::int64_t rows = std::min(down, height_ - top);
        const tmsize_t got =
            (is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, piece++, bytes.data(), pitch * down);
        tiff.require(got >= pitch * rows, damaged);
        for_each_in({{}, {static_cast<int>(std::min(across, width_ - left)), static_cast<int>(rows), 1}},
                    [&](const Index3& at) {
                      const unsigned char* pixel = &bytes[at[1] * pitch + std::int64_t{at[0]} * bits / 8];
                      pixels_[place(left + at[0], top + at[1])] =
                          bits == 1 ? *pixel >> (7 - at[0] % 8) & 1 : type.decode(pixel);
                    });
      }
    }
    decoded_ = page;
  }

  std::vector<std::pair<Path, std::uint64_t>> pages_;
  std::uint32_t width_ = 0, height_ = 0;
  std::vector<double> pixels_;
  int decoded_ = -1;
};

} // namespace

std::unique_ptr<VoxelFile> open_tiff(const std::string& path) { return std::make_unique<TiffVoxels>(path); }

} // namespace ebullio::detail
