// Prints the MLUPS of Palabos's isothermal Shan-Chen model on a periodic box. The arguments are NX,NY,NZ, and double
// or single.

// Leaves out a header of Palabos 1.5 that GCC 12 rejects, and that nothing here uses.
#define COARSE_GRID_PROCESSORS_3D_HH

#include <palabos3D.h>
// Its templates' definitions must follow their declarations.
#include <palabos3D.hh>

#include <array>
#include <chrono>
#include <sstream>
#include <string>

namespace {

template <class Real> double mlups(const std::array<plb::plint, 3>& cells) {
  constexpr int steps = 12;
  using plb::descriptors::ShanChenD3Q19Descriptor;
  plb::MultiBlockLattice3D<Real, ShanChenD3Q19Descriptor> lattice(
      cells[0], cells[1], cells[2], new plb::ExternalMomentBGKdynamics<Real, ShanChenD3Q19Descriptor>(1.25));
  lattice.periodicity().toggleAll(true);
  lattice.toggleInternalStatistics(false);
  plb::initializeAtEquilibrium(lattice, lattice.getBoundingBox(), Real(1.9), plb::Array<Real, 3>(0, 0, 0));
  plb::integrateProcessingFunctional(new plb::ShanChenSingleComponentProcessor3D<Real, ShanChenD3Q19Descriptor>(
                                         -5, new plb::interparticlePotential::PsiShanChen93<Real>(1)),
                                     lattice.getBoundingBox(), lattice, 1);
  lattice.initialize();
  lattice.collideAndStream();

  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    lattice.collideAndStream();
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  return 1e-6 * static_cast<double>(cells[0] * cells[1] * cells[2]) * steps / seconds.count();
}

} // namespace

int main(int argc, char** argv) {
  plb::plbInit(&argc, &argv);
  std::array<plb::plint, 3> cells{};
  char comma = 0;
  if (argc != 3 || !(std::istringstream(argv[1]) >> cells[0] >> comma >> cells[1] >> comma >> cells[2])) {
    plb::pcerr << "usage: palabos NX,NY,NZ double|single\n";
    return 2;
  }
  plb::pcout << (std::string(argv[2]) == "single" ? mlups<float>(cells) : mlups<double>(cells)) << '\n';
}
