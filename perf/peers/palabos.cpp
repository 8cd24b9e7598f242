// Prints the MLUPS of Palabos's isothermal Shan-Chen model on a periodic 128^3 box.

// Leaves out a header of Palabos 1.5 that GCC 12 rejects, and that nothing here uses.
#define COARSE_GRID_PROCESSORS_3D_HH

#include <palabos3D.h>
// Its templates' definitions must follow their declarations.
#include <palabos3D.hh>

#include <chrono>

int main(int argc, char** argv) {
  plb::plbInit(&argc, &argv);
  constexpr int size = 128;
  constexpr int steps = 12;
  using plb::descriptors::ShanChenD3Q19Descriptor;
  plb::MultiBlockLattice3D<double, ShanChenD3Q19Descriptor> lattice(
      size, size, size, new plb::ExternalMomentBGKdynamics<double, ShanChenD3Q19Descriptor>(1.25));
  lattice.periodicity().toggleAll(true);
  lattice.toggleInternalStatistics(false);
  plb::initializeAtEquilibrium(lattice, lattice.getBoundingBox(), 1.9, plb::Array<double, 3>(0, 0, 0));
  plb::integrateProcessingFunctional(new plb::ShanChenSingleComponentProcessor3D<double, ShanChenD3Q19Descriptor>(
                                         -5, new plb::interparticlePotential::PsiShanChen93<double>(1)),
                                     lattice.getBoundingBox(), lattice, 1);
  lattice.initialize();
  lattice.collideAndStream();

  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    lattice.collideAndStream();
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  plb::pcout << 1e-6 * size * size * size * steps / seconds.count() << '\n';
}
