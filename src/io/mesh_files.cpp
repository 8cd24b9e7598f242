// STL is read here, because Assimp refuses or silently cuts short much that exporters write. It reads the rest.

#include "case/limits.hpp"
#include "case/reading.hpp"
#include "ebullio/error.hpp"
#include "io/files.hpp"
#include "io/triangles.hpp"
#include "io/voxel_file.hpp"

#ifdef EBULLIO_MESHES
#include <assimp/Importer.hpp>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#endif
#include <fmt/format.h>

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

/// Refuses, with the true cause, what Assimp would misread or blame on the file, and mends what can be mended. Assimp
/// also allocates what the header promises, before it reads any of it.
std::string ply_for_assimp(const std::string& bytes, const std::string& path) {
  const std::size_t end = bytes.find("end_header");
  const std::size_t last_line_end = bytes.find('\n', end);
  if (last_line_end == std::string::npos) {
    refuse_mesh(path, "this is not a whole PLY mesh: its header does not end");
  }
  const std::string body = bytes.substr(last_line_end + 1);
  const bool is_text = bytes.rfind("format ascii", end) != std::string::npos;
  constexpr std::size_t least_record = 3;
  auto room =
      static_cast<double>(is_text ? std::count(body.begin(), body.end(), '\n') + 1 : body.size() / least_record);
  std::istringstream lines(bytes.substr(0, end));
  std::string header;
  int meshed = 0;
  for (std::string line; std::getline(lines, line);) {
    std::string word;
    std::string name;
    double count = 0;
    std::istringstream(line) >> word >> name >> count;
    if (word == "element" && (count < 0 || (room -= count) < 0)) {
      refuse_mesh(path,
                  fmt::format("this is not a whole PLY mesh: its header promises {:g} of \"{}\", which it cannot hold",
                              count, printable(name)));
    }
    meshed += word == "element" && (name == "vertex" || name == "face") ? 1 : 0;
    if ((word == "element" && count > 0 && meshed < 2 && name != "vertex") ||
        (word == "property" && line.find("int64") != std::string::npos)) {
      refuse_mesh(path,
                  fmt::format("a PLY mesh is read as vertices and then faces, with integers of up to 32 bits, and this "
                              "one has \"{}\": save it with plain faces, or as STL",
                              printable(line)));
    }
    header += word == "comment" || word == "obj_info" ? "" : line.substr(0, line.find('\r')) + "\n";
  }
  // Assimp takes a first byte of 0x0A for a part of the header's last line.
  return header + "end_header\n" + (!is_text && body.rfind('\n', 0) == 0 ? "\n" : "") + body;
}

std::vector<Triangle> read_by_assimp([[maybe_unused]] const std::string& bytes, const std::string& format,
                                     const std::string& path) {
  std::vector<Triangle> triangles;
#ifdef EBULLIO_MESHES
  Assimp::Importer importer;
  const aiScene* scene = importer.ReadFileFromMemory(
      bytes.data(), bytes.size(), aiProcess_ValidateDataStructure | aiProcess_Triangulate, format.c_str());
  if (scene == nullptr) {
    refuse_mesh(path, fmt::format("this is not a whole {} mesh: {}", format == "obj" ? "OBJ" : "PLY",
                                  printable(importer.GetErrorString())));
  }
  for (unsigned index = 0; index < scene->mNumMeshes; ++index) {
    const aiMesh& mesh = *scene->mMeshes[index];
    for (unsigned face = 0; face < mesh.mNumFaces; ++face) {
      const auto corner = [&](int k) {
        const aiVector3D& vertex = mesh.mVertices[mesh.mFaces[face].mIndices[k]];
        return Vec3{vertex.x, vertex.y, vertex.z};
      };
      if (mesh.mFaces[face].mNumIndices == 3) {
        triangles.push_back({corner(0), corner(1), corner(2)});
      }
    }
  }
#else
  refuse_mesh(path, "this build reads no ." + format + " meshes: install Assimp and build again, or use STL");
#endif
  return triangles;
}

/// Only its vertices and faces, so that no other file is opened for it.
std::string bare_obj(const std::string& bytes) {
  std::istringstream lines(normalise_text(bytes));
  std::string kept;
  bool continues = false;
  for (std::string line; std::getline(lines, line);) {
    std::string word;
    std::istringstream(line) >> word;
    if (continues || word == "v" || word == "vt" || word == "vn" || word == "f") {
      kept += line.substr(continues ? 0 : line.find(word)) + "\n";
      continues = !line.empty() && line.back() == '\\';
    }
  }
  // Assimp would end a number at Fortran's exponent.
  std::replace_if(
      kept.begin(), kept.end(), [](char letter) { return letter == 'D' || letter == 'd'; }, 'e');
  return kept;
}

} // namespace

void refuse_mesh(const std::string& path, const std::string& cause) {
  throw Error(Status::bad_input, path + ": " + cause);
}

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
    bytes = bytes.rfind("ply", 0) == 0 && bytes.find("format binary") < 100 ? bytes : normalise_text(bytes);
    triangles = read_by_assimp(ply_for_assimp(bytes, path), "ply", path);
  } else if (extension == ".obj") {
    triangles = read_by_assimp(bare_obj(bytes), "obj", path);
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
