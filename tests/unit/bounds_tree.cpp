#include "case/shapes.hpp"
#include "solver/domain/sites.hpp"
#include "testing.hpp"

namespace ebullio::detail {

TEST_CASE("a tree of bounds finds what a search of everything finds", "[case]") {
  const Case description =
      case_from("domain.cells = [40, 30, 20]\nrun.steps = 0\nboundary = {z_min.flow = 'wall', z_max.flow = 'wall'}");
  Random random(7);
  const auto point = [&] { return Vec3{random(0, 40), random(0, 30), random(0, 20)}; };
  std::vector<Patch> patches(200);
  std::vector<Vec3> centres;
  for (Patch& patch : patches) {
    patch.shape.kind = centres.size() % 50 == 0 ? ShapeKind::half_space : ShapeKind::sphere;
    patch.shape.center = patch.shape.point = centres.emplace_back(point());
    patch.shape.normal = {0, 0.1, 1};
    patch.shape.radius = random(1, 9);
  }
  const PlacedShapes shapes(patches, description);
  const BoundsTree tree(centres, description);
  for (int trial = 0; trial < 300; ++trial) {
    const Vec3 at = point();
    std::vector<int> holding;
    double nearest = HUGE_VAL;
    for (std::size_t i = 0; i < patches.size(); ++i) {
      holding.insert(holding.end(), PlacedShape(patches[i].shape, description).contains(at) ? 1 : 0,
                     static_cast<int>(i));
      nearest = std::min(nearest, distance_between(description, at, centres[i]));
    }
    REQUIRE(shapes.all_holding(at) == holding);
    REQUIRE(shapes.last_holding(at) == (holding.empty() ? -1 : holding.back()));
    double found = HUGE_VAL;
    tree.search(at, found, [&](int i) { found = std::min(found, distance_between(description, at, centres[i])); });
    REQUIRE(found == nearest);
  }
}

} // namespace ebullio::detail
