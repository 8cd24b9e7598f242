// PLY is read here, because the libraries for it misread strips, unknown elements and wide integers.

#include "case/reading.hpp"
#include "io/triangles.hpp"
#include "io/voxel_file.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <map>
#include <sstream>

namespace ebullio::detail {
namespace {

struct PlyProperty {
  std::string name;
  NumberType type;
  std::optional<NumberType> length; ///< of a list
};

struct PlyElement {
  std::string name;
  double count = 0;
  std::vector<PlyProperty> properties;
};

class PlyReader {
public:
  PlyReader(const std::string& bytes, const std::string& path) : bytes_(bytes), path_(path) {}

  std::vector<Triangle> read() {
    for (const PlyElement& element : read_header()) {
      // Every record takes a byte at the least.
      if (element.count < 0 || element.count > static_cast<double>(bytes_.size() - at_)) {
        refuse(fmt::format("its header promises {:g} of \"{}\", which it cannot hold", element.count,
                           printable(element.name)));
      }
      for (auto left = static_cast<std::size_t>(element.properties.empty() ? 0 : element.count); left > 0; --left) {
        read_record(element);
      }
    }
    std::vector<Triangle> triangles;
    triangles.reserve(corners_.size());
    for (const auto& [a, b, c] : corners_) {
      triangles.push_back({vertex(a), vertex(b), vertex(c)});
    }
    return triangles;
  }

private:
  [[noreturn]] void refuse(const std::string& cause) const {
    refuse_mesh(path_, "this is not a whole PLY mesh: " + cause);
  }

  [[nodiscard]] NumberType type_named(const std::string& name) const {
    static const std::map<std::string, NumberType> known{
        {"char", {'i', 1}},    {"int8", {'i', 1}},   {"uchar", {'u', 1}},  {"uint8", {'u', 1}},  {"short", {'i', 2}},
        {"int16", {'i', 2}},   {"ushort", {'u', 2}}, {"uint16", {'u', 2}}, {"int", {'i', 4}},    {"int32", {'i', 4}},
        {"uint", {'u', 4}},    {"uint32", {'u', 4}}, {"int64", {'i', 8}},  {"uint64", {'u', 8}}, {"float", {'f', 4}},
        {"float32", {'f', 4}}, {"double", {'f', 8}}, {"float64", {'f', 8}}};
    const auto found = known.find(name);
    if (found == known.end()) {
      refuse(fmt::format("its header has a type \"{}\"", printable(name)));
    }
    return found->second;
  }

  std::vector<PlyElement> read_header() {
    const std::size_t end = bytes_.find("\nend_header");
    at_ = end == std::string::npos ? end : bytes_.find('\n', end + 1);
    if (at_++ == std::string::npos) {
      refuse("its header does not end");
    }
    std::vector<PlyElement> elements;
    std::istringstream lines(bytes_.substr(0, end));
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words(line);
      const auto next = [&] {
        std::string word;
        words >> word;
        return word;
      };
      if (const std::string keyword = next(); keyword == "format") {
        format_ = next();
      } else if (keyword == "element") {
        words >> elements.emplace_back().name;
        words >> elements.back().count;
      } else if (keyword == "property" && !elements.empty()) {
        const std::string first = next();
        const auto length = first == "list" ? std::optional(type_named(next())) : std::nullopt;
        const NumberType type = type_named(length ? next() : first);
        elements.back().properties.push_back({next(), type, length});
      }
    }
    if (format_ != "ascii" && format_ != "binary_little_endian" && format_ != "binary_big_endian") {
      refuse("its header names no format");
    }
    return elements;
  }

  double number(NumberType type) {
    if (format_ == "ascii") {
      const std::size_t first = std::min(bytes_.find_first_not_of(" \t\r\n+", at_), bytes_.size());
      double value = 0;
      const auto [end, failure] = std::from_chars(bytes_.data() + first, bytes_.data() + bytes_.size(), value);
      if (failure != std::errc{}) {
        refuse(first == bytes_.size() ? "it is cut short" : "it has text where a number should be");
      }
      at_ = end - bytes_.data();
      return value;
    }
    if (bytes_.size() - at_ < static_cast<std::size_t>(type.bytes)) {
      refuse("it is cut short");
    }
    type.is_big_endian = format_ == "binary_big_endian";
    at_ += type.bytes;
    return type.decode(reinterpret_cast<const unsigned char*>(&bytes_[at_ - type.bytes]));
  }

  void read_record(const PlyElement& element) {
    Vec3 point{NAN, NAN, NAN};
    for (const PlyProperty& property : element.properties) {
      std::vector<double> values;
      const double length = property.length ? number(*property.length) : 1;
      while (static_cast<double>(values.size()) < length) {
        values.push_back(number(property.type));
      }
      if (property.name == "vertex_indices" || property.name == "vertex_index") {
        element.name == "tristrips" ? add_strips(values) : add_polygon(values);
      } else if (!property.length && (property.name == "x" || property.name == "y" || property.name == "z")) {
        point.at(property.name[0] - 'x') = values[0];
      }
    }
    if (element.name == "vertex") {
      vertices_.push_back(point);
    }
  }

  void add_polygon(const std::vector<double>& indices) {
    for (std::size_t i = 2; i < indices.size(); ++i) {
      corners_.push_back({indices[0], indices[i - 1], indices[i]});
    }
  }

  /// A strip ends at -1. Every other triangle of it is listed the wrong way round.
  void add_strips(const std::vector<double>& indices) {
    for (std::size_t i = 0, length = 0; i < indices.size(); ++i) {
      length = indices[i] < 0 ? 0 : length + 1;
      if (length >= 3) {
        corners_.push_back({indices[i - 1 - length % 2], indices[i - 2 + length % 2], indices[i]});
      }
    }
  }

  [[nodiscard]] const Vec3& vertex(double index) const {
    if (!(index >= 0 && index < static_cast<double>(vertices_.size()))) {
      refuse(fmt::format("a face has vertex {:g}, of {}", index, vertices_.size()));
    }
    return vertices_[static_cast<std::size_t>(index)];
  }

  const std::string &bytes_, &path_;
  std::string format_;
  std::size_t at_ = 0;
  std::vector<Vec3> vertices_;
  std::vector<std::array<double, 3>> corners_;
};

} // namespace

std::vector<Triangle> read_ply(const std::string& bytes, const std::string& path) {
  return PlyReader(bytes, path).read();
}

} // namespace ebullio::detail
