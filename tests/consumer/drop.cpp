#include <ebullio/ebullio.hpp>

#include <iostream>

int main() {
  const ebullio::Runtime runtime;
  ebullio::Case drop;
  drop.domain.cells = {64, 64};
  drop.initial.phase = ebullio::Phase::vapor;
  ebullio::Region& region = drop.initial.regions.emplace_back();
  region.phase = ebullio::Phase::liquid;
  region.shape.center = {32, 32};
  region.shape.radius = 15;

  ebullio::Simulation simulation(drop);
  simulation.step(500);
  const ebullio::FieldValues density = simulation.field(ebullio::Quantity::density);
  std::cout << "density inside " << density.at(32, 32) << ", outside " << density.at(0, 0) << '\n';
  return density.at(32, 32) > 10 * density.at(0, 0) ? 0 : 1;
}
