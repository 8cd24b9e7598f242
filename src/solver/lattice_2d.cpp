#include "ebullio/solver/swept_lattice.hpp"

namespace ebullio::detail {

std::unique_ptr<FlowLattice> make_flow_lattice_2d(const Geometry& geometry) { return make_swept_lattice<2>(geometry); }

} // namespace ebullio::detail
