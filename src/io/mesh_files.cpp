// STL is read here, because the libraries for it refuse or silently cut short much that exporters write.

#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"
#include "io/files.hpp"
#include "io/triangles.hpp"
#include "io/voxel_file.hpp"

#include <tiny_obj_loader.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

namespace ebullio::detail {
namespace {

constexpr std::size_t stl_header = 84;
constexpr std::size_t stl_record = 50;

std::string lower_case(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

/// 0 unless it is binary. Text in the place of the count would stand for more triangles than a file may hold.
std::size_t binary_count(const std::string& bytes) {
  if (bytes.size() < stl_header) {
    return 0;
  }
  const auto count =
      static_cast<std::size_t>(NumberType{'u', 4}.decode(reinterpret_cast<const unsigned char*>(&bytes[80])));
  const std::size_t room = (bytes.size() - stl_header) / stl_record;
  if (count == 0 && (bytes.size() - stl_header) % stl_record == 0) {
    return room; // some exporters never go back to write it
  }
  return count <= room ? count : 0;
}

std::vector<Triangle> read_binary_stl(const std::string& bytes) {
  std::vector<Triangle> triangles(binary_count(bytes));
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    const auto* record = reinterpret_cast<const unsigned char*>(&bytes[stl_header + i * stl_record]);
    for (std::size_t k = 0; k < 9; ++k) {
      triangles[i][k / 3][k % 3] = NumberType{'f', 4}.decode(record + 4 * (3 + k));
    }
  }
  return triangles;
}

/// In single precision, as the binary form has it. NaN if it is no number.
double stl_number(std::string word) {
  std::replace(word.begin(), word.end(), ',', '.');
  std::replace(word.begin(), word.end(), 'd', 'e');
  double value = NAN;
  const char* end = word.data() + word.size();
  const bool is_whole = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value).ptr == end;
  return is_whole && std::abs(value) < 1e38 ? static_cast<float>(value) : NAN;
}

/// Only the loops count, so several solids may follow each other with anything between them. Empty if it ends in one.
std::vector<Triangle> read_text_stl(const std::string& bytes) {
  std::istringstream words(lower_case(normalise_text(bytes)));
  std::vector<Triangle> triangles;
  std::vector<Vec3> loop;
  bool is_in_loop = false;
  for (std::string word; words >> word;) {
    if (word == "loop" || word == "outerloop") {
      is_in_loop = true;
    } else if (word == "vertex" && is_in_loop) {
      for (double& coordinate : loop.emplace_back()) {
        coordinate = words >> word ? stl_number(word) : NAN;
      }
    } else {
      for (std::size_t i = 2; i < loop.size(); ++i) {
        triangles.push_back({loop[0], loop[i - 1], loop[i]});
      }
      loop.clear();
      is_in_loop = false;
    }
  }
  return is_in_loop ? std::vector<Triangle>{} : triangles;
}

/// Only its vertices and faces, each on one line. tinyobjloader would read a number that it does not know as 0.
std::string bare_obj(const std::string& bytes, const std::string& path) {
  std::istringstream lines(lower_case(normalise_text(bytes)));
  std::string kept;
  for (std::string line, more; std::getline(lines, line);) {
    while (line.find('#') == std::string::npos && !line.empty() && line.back() == '\\' && std::getline(lines, more)) {
      line.replace(line.size() - 1, 1, " " + more);
    }
    std::istringstream words(line.substr(0, line.find('#')));
    std::string word;
    words >> word;
    if (word == "v") {
      Vec3 vertex{};
      for (double& coordinate : vertex) {
        if (coordinate = words >> word ? stl_number(word) : NAN; std::isnan(coordinate)) {
          refuse_mesh(path, "a vertex of the mesh is not a finite number: " + printable(line));
        }
      }
      kept += fmt::format("v {} {} {}\n", vertex[0], vertex[1], vertex[2]);
    } else if (word == "f") {
      kept += words.str() + "\n";
    }
  }
  return kept;
}

std::vector<Triangle> read_obj(const std::string& text, const std::string& path) {
  struct Mesh {
    std::vector<Vec3> vertices;
    std::vector<std::size_t> corners;
  } mesh;
  tinyobj::callback_t take;
  take.vertex_cb = [](void* own, float x, float y, float z, float /*w*/) {
    static_cast<Mesh*>(own)->vertices.push_back({x, y, z});
  };
  // A fan serves a concave face too. Indices count from 1, or back from the last vertex so far.
  take.index_cb = [](void* own, tinyobj::index_t* face, int count) {
    auto& [vertices, corners] = *static_cast<Mesh*>(own);
    for (int last = 2; last < count; ++last) {
      for (const int index : {face[0].vertex_index, face[last - 1].vertex_index, face[last].vertex_index}) {
        corners.push_back(index < 0 ? vertices.size() + index : index - 1);
      }
    }
  };
  std::istringstream lines(text);
  tinyobj::LoadObjWithCallback(lines, take, &mesh);
  std::vector<Triangle> triangles(mesh.corners.size() / 3);
  for (std::size_t i = 0; i < mesh.corners.size(); ++i) {
    if (mesh.corners[i] >= mesh.vertices.size()) {
      refuse_mesh(path, "this is not a whole OBJ mesh: a face names a vertex that it does not have");
    }
    triangles[i / 3][i % 3] = mesh.vertices[mesh.corners[i]];
  }
  return triangles;
}

} // namespace

void refuse_mesh(const std::string& path, const std::string& cause) { throw bad_input(path + ": " + cause); }

std::vector<Triangle> read_triangles(const std::string& path) {
  std::error_code failure;
  const auto size = std::filesystem::file_size(path, failure);
  if (failure) {
    refuse_mesh(path, "cannot open the mesh: " + failure.message());
  }
  if (size > limits::mesh_bytes) {
    refuse_mesh(path, fmt::format("the mesh is too large: the limit is {} MiB", limits::mesh_bytes >> 20));
  }
  std::string bytes = read_whole(path);
  const std::string extension = lower_case(Path(path).extension().string());
  std::vector<Triangle> triangles;
  if (extension == ".ply") {
    bytes = bytes.find("\nformat binary") < bytes.find("end_header") ? bytes : normalise_text(bytes);
    triangles = read_ply(bytes, path);
  } else if (extension == ".obj") {
    triangles = read_obj(bare_obj(bytes, path), path);
  } else {
    triangles = binary_count(bytes) > 0 ? read_binary_stl(bytes) : read_text_stl(bytes);
  }
  if (triangles.empty()) {
    refuse_mesh(path,
                extension == ".ply" || extension == ".obj"
                    ? "the mesh has no faces"
                    : "this is not a whole STL mesh, in text or binary form. OBJ and PLY are known by their endings");
  }
  for (const Triangle& triangle : triangles) {
    for (const Vec3& vertex : triangle) {
      if (!std::isfinite(vertex[0] + vertex[1] + vertex[2])) {
        refuse_mesh(path, "a vertex of the mesh is not a finite number");
      }
    }
  }
  return triangles;
}

} // namespace ebullio::detail
