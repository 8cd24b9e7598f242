#include "case/file/names.hpp"
#include "grid/box.hpp"
#include "testing.hpp"

#include <numeric>

namespace ebullio::detail {
namespace {

/// A bubble on a heated, wetting wall under an open top, with no symmetry of its own.
Case bubble_case(int dims) {
  Case c;
  c.domain.cells = {19, 22, 9};
  c.domain.cells.resize(dims);
  c.model.sigma = 1.25;
  c.fluid.gravity = {2e-5, -1e-4, 0};
  Region& bubble = c.initial.regions.emplace_back();
  bubble.shape.center = {7.3, 2, dims == 3 ? 3.1 : 0};
  bubble.shape.radius = 7;
  bubble.phase = Phase::vapor;
  c.boundary[y_min].flow = Flow::wall;
  c.boundary[y_min].temperature = 0.95;
  c.boundary[y_min].contact_angle = 60;
  c.boundary[y_max].flow = Flow::open;
  return c;
}

Case with_side_walls(Case c) {
  c.boundary[x_min].flow = c.boundary[x_max].flow = Flow::wall;
  c.boundary[x_min].contact_angle = 110;
  c.boundary[x_max].heat_flux = 2e-4;
  return c;
}

Solid block_of(const Vec3& min, const Vec3& max) {
  Solid solid;
  solid.shape.kind = ShapeKind::box;
  solid.shape.min = min;
  solid.shape.max = max;
  return solid;
}

FieldValues after(const Case& description, int steps, Quantity quantity = Quantity::temperature) {
  Simulation simulation(description);
  simulation.step(steps);
  return simulation.field(quantity);
}

/// `other` at the cells that `map` takes the cells of `field` to.
template <class Map> double mapped_difference(const FieldValues& field, const FieldValues& other, const Map& map) {
  std::vector<double> mapped;
  for_each_in({{}, field.size}, [&](const Index3& cell) {
    mapped.push_back(std::apply([&](auto... at) { return other.at(at...); }, map(cell)));
  });
  return largest_difference(field.values, mapped);
}

} // namespace

TEST_CASE("a case turned onto another axis gives the same answer", "[solver]") {
  const int dims = GENERATE(2, EBULLIO_DIMENSIONS);
  Case c = with_side_walls(bubble_case(dims));
  c.model.thermal = GENERATE("mrt", "weno");
  Solid& ball = c.solids.emplace_back();
  ball.shape.center = {13, 9, dims == 3 ? 4.2 : 0};
  ball.shape.radius = 3.3;
  ball.conductivity = 2;
  ball.heat_capacity = 8;
  ball.contact_angle = 70;
  const auto turn = [&](auto vector) {
    std::rotate(vector.begin(), vector.begin() + 1, vector.begin() + dims);
    return vector;
  };
  Case turned = c;
  turned.domain.cells = turn(c.domain.cells);
  turned.fluid.gravity = turn(c.fluid.gravity);
  turned.initial.regions[0].shape.center = turn(c.initial.regions[0].shape.center);
  turned.solids[0].shape.center = turn(ball.shape.center);
  std::rotate(turned.boundary.begin(), turned.boundary.begin() + 2, turned.boundary.begin() + 2L * dims);
  CHECK(mapped_difference(after(c, 40), after(turned, 40), turn) < 1e-11);
}

TEST_CASE("rows of every length give what columns of that length do", "[solver]") {
  const int length = GENERATE(range(3, 35), 48, 64);
  const Precision precision = GENERATE(Precision::double_precision, Precision::single_precision);
  const Flow ends = GENERATE(Flow::periodic, Flow::wall, Flow::open);
  CAPTURE(length, precision, ends);
  Case c = bubble_case(2);
  c.domain.cells[0] = length;
  c.model.precision = precision;
  c.initial.regions[0].shape.center[0] = 0.4 * length;
  c.boundary[x_min].flow = c.boundary[x_max].flow = ends;
  Solid& ledge = c.solids.emplace_back(block_of({0.5 * length, 14, 0}, {99, 17, 99}));
  ledge.temperature = 0.9;
  ledge.contact_angle = 70;
  Case turned = c;
  const auto turn = [](auto vector) {
    std::swap(vector[0], vector[1]);
    return vector;
  };
  turned.domain.cells = turn(c.domain.cells);
  turned.fluid.gravity = turn(c.fluid.gravity);
  turned.initial.regions[0].shape.center = turn(c.initial.regions[0].shape.center);
  turned.solids[0].shape.min = turn(ledge.shape.min);
  turned.solids[0].shape.max = turn(ledge.shape.max);
  std::rotate(turned.boundary.begin(), turned.boundary.begin() + 2, turned.boundary.begin() + 4);
  CHECK(mapped_difference(after(c, 12), after(turned, 12), turn) <
        (precision == Precision::double_precision ? 1e-11 : 1e-5));
}

#if EBULLIO_DIMENSIONS == 3
TEST_CASE("with all rates 1, a 3D case that is uniform in z is the 2D case", "[solver]") {
  Case flat = with_side_walls(bubble_case(2));
  flat.fluid.viscosity = 1.0 / 6;
  Case deep = flat;
  deep.domain.cells.push_back(3);
  Shape& shape = deep.initial.regions[0].shape;
  shape.kind = ShapeKind::cylinder;
  shape.start = {7.3, 2, -1000};
  shape.end = {7.3, 2, 1000};
  const auto project = [](const Index3& cell) { return Index3{cell[0], cell[1], 0}; };
  CHECK(mapped_difference(after(deep, 60), after(flat, 60), project) < 1e-9);
}
#endif

TEST_CASE("symmetry faces give half of the mirrored case", "[solver]") {
  Case whole = bubble_case(2);
  whole.domain.cells[0] = 24;
  whole.fluid.gravity[0] = 0;
  whole.initial.regions[0].shape.center[0] = 12;
  whole.model.thermal = GENERATE("mrt", "bgk", "rk4");
  Case half = whole;
  half.domain.cells[0] = 12;
  half.boundary[x_min].flow = half.boundary[x_max].flow = Flow::symmetry;
  CHECK(mapped_difference(after(half, 80), after(whole, 80), [](const Index3& cell) { return cell; }) < 1e-11);
}

TEST_CASE("a flat solid acts as a wall does", "[solver]") {
  const Case walled = bubble_case(GENERATE(2, EBULLIO_DIMENSIONS));
  Case raised = walled;
  raised.domain.cells[1] += 4;
  raised.initial.regions[0].shape.center[1] += 4;
  Solid& floor = raised.solids.emplace_back(block_of({}, {99, 4, 99}));
  floor.temperature = 0.95;
  floor.contact_angle = 60;
  CHECK(mapped_difference(after(walled, 60), after(raised, 60),
                          [](const Index3& cell) { return shifted(cell, 1, 4); }) < 1e-11);
}

TEST_CASE("the general paths agree with the fast ones at the paper's rates", "[solver]") {
  Case fast = with_side_walls(bubble_case(GENERATE(2, EBULLIO_DIMENSIONS)));
  fast.boundary[x_max].heat_flux.reset(); // their gradients beside a heat flux differ at first order
  fast.fluid.viscosity = {0.1, 0.2};
  fast.fluid.conductivity = PerPhase{0.7, 0.2};
  fast.model.temperature_gradient = GENERATE(Gradient::central, Gradient::local);
  fast.solids.push_back(block_of({12, 6, 0}, {15, 9, 4}));
  fast.solids[0].conductivity = 3;
  fast.solids[0].heat_capacity = 4;
  fast.solids[0].heat_source = 1e-4;
  fast.solids.push_back(block_of({2, 12, 0}, {3, 16, 4}));
  fast.solids[1].temperature = 0.9;
  Case general = fast;
  general.model.rates.third = general.model.rates.heat_bulk = 1 + 1e-12;
  CHECK(largest_difference(after(fast, 40).values, after(general, 40).values) < 1e-10);
}

TEST_CASE("closed boxes keep their mass under every scheme", "[solver]") {
  Case c = with_side_walls(bubble_case(GENERATE(2, EBULLIO_DIMENSIONS)));
  c.boundary[y_max].flow = Flow::symmetry;
  for (const std::string& scheme : thermal_schemes()) {
    c.model.thermal = scheme;
    const auto mass = [&](int steps) {
      const auto density = after(c, steps, Quantity::density).values;
      return std::accumulate(density.begin(), density.end(), 0.0L);
    };
    INFO(scheme);
    CHECK(std::abs(mass(25) / mass(0) - 1) < 1e-14);
  }
}

TEST_CASE("insulated layers keep their heat", "[solver]") {
  Case c = bubble_case(2);
  c.model.frozen_flow = true;
  c.model.thermal = GENERATE("mrt", "bgk", "rk4");
  c.boundary[y_min].temperature.reset();
  c.initial.temperature = PerPhase{0.86, 1.0};
  const auto heat = [&](int steps) {
    const auto density = after(c, 0, Quantity::density).values;
    return std::inner_product(density.begin(), density.end(), after(c, steps).values.begin(), 0.0);
  };
  // The lattice's correction term holds a little heat back until the temperature has settled.
  CHECK(std::abs(heat(3000) / heat(0) - 1) < 1e-7);
}

TEST_CASE("kappa scales a drop's Laplace pressure", "[solver]") {
  const int dims = GENERATE(2, EBULLIO_DIMENSIONS);
  const auto tension = [&](double kappa) {
    Case c;
    c.domain.cells.assign(dims, 20);
    c.model.sigma = 1.25;
    c.model.kappa = kappa;
    c.model.thermal = "none";
    c.initial.phase = Phase::vapor;
    c.initial.regions.emplace_back().shape.radius = 12;
    for (Face& face : c.boundary) {
      face.flow = Flow::symmetry;
    }
    const auto pressure = after(c, 1200, Quantity::pressure).values;
    return pressure.front() - pressure.back();
  };
  CHECK(std::abs(tension(0.5) / tension(0) - 0.5) < 0.03);
}

TEST_CASE("the library checks a case that was built in code, and reports a divergence", "[solver]") {
  Case c = bubble_case(2);
  c.fluid.viscosity = NAN;
  CHECK_THROWS_AS(Simulation(c), Error);
  c.fluid.viscosity = 0.1;
  c.fluid.saturation_temperature = 0.6;
  Simulation simulation(c);
  CHECK_THROWS_AS(simulation.step(200), Error);
}

} // namespace ebullio::detail
