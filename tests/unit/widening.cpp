#include "case/widening.hpp"
#include "case/rules.hpp"
#include "solver/solver.hpp"
#include "testing.hpp"

#include <fmt/format.h>

namespace ebullio::detail {
namespace {

constexpr const char* lattice_pool = R"(domain.cells = [14, 12, 16]
fluid.gravity = [0, 0, -3e-5]
run.steps = 0
initial.region = [{ shape = "sphere", center = [2, 7, 3], radius = 5, phase = "vapor" }]
solid = [{ shape = "box", min = [8, 0, 0], max = [10, 12, 3], conductivity = 1, heat_capacity = 30 },
         { shape = "sphere", center = [3, 1, 11], radius = 1.6, temperature = 0.9, repeat = { count = [2, 1, 1], spacing = [5, 0, 0] } }]
boundary.z_max.flow = "open"
boundary.z_min = { flow = "wall", temperature = 0.86, patch = [{ shape = "sphere", center = [3, 11, 0], radius = 3, temperature = 1 }] }
)";

constexpr const char* pool_in_si = R"(domain = { cells = [30, 28, 20], cell_size = 1e-5 }
fluid = { name = "FC-72", gravity = [0, 0, -9.81] }
run.steps = 0
initial.settle_steps = 0
boundary.z_min.flow = "wall"
boundary.z_max.flow = "open"
[[solid]]
shape = "box"
min = [0, 0, 0]
max = [3e-4, 2.8e-4, 3e-5]
material = "glass"
power = 0.01
initial_temperature = 340
site = [{ position = [SITE, 3e-5], superheat = 2, radius = 3e-5 }]
)";

std::vector<double> stepped(const Case& description, const Properties& properties, const std::string& field) {
  const Decomposition whole = decompose(description, 1);
  Solver solver(description, properties, {{}, whole, whole.domain});
  solver.start();
  for (int step = 0; step < 12; ++step) {
    solver.step();
  }
  return solver.read(field, 0, whole.domain);
}

} // namespace

TEST_CASE("each copy of a widened case does what the case does", "[solver]") {
  if (EBULLIO_DIMENSIONS < 3) {
    return;
  }
  const bool in_si = GENERATE(false, true);
  const bool mirrors = GENERATE(false, true);
  std::string text = in_si ? pool_in_si : lattice_pool;
  if (in_si) { // on a mirror, two copies share it
    text.replace(text.find("SITE"), 4, mirrors ? "0, 2.8e-4" : "9e-5, 8e-5");
  }
  std::vector<std::string> faces;
  for (const char* face : {"x_min", "x_max", "y_min", "y_max"}) {
    faces.push_back(fmt::format("boundary.{}.flow={}", face, mirrors ? "symmetry" : "periodic"));
  }
  const Case one = case_from(text, faces);
  const Case six = widen(one, 6);
  REQUIRE(six.domain.cells == std::vector{2 * one.domain.cells[0], 3 * one.domain.cells[1], one.domain.cells[2]});
  const Properties properties = derive_properties(one);
  const Box small = decompose(one, 1).domain;
  const Box large = decompose(six, 1).domain;
  for (const char* field : {"density", "temperature"}) {
    const auto alone = stepped(one, properties, field);
    const auto together = stepped(six, properties, field);
    const auto [least, most] = std::minmax_element(alone.begin(), alone.end());
    double worst = 0;
    for_each_in(large, [&](const Index3& cell) {
      Index3 own = cell;
      for (int axis = 0; axis < 2; ++axis) {
        const int size = small.size(axis);
        own[axis] = mirrors && cell[axis] / size % 2 == 1 ? size - 1 - cell[axis] % size : cell[axis] % size;
      }
      worst = std::max(worst, std::abs(together[large.index(cell)] - alone[small.index(own)]));
    });
    CAPTURE(in_si, mirrors, field);
    CHECK(worst < 1e-9 * (*most - *least));
  }
}

} // namespace ebullio::detail
