#include "ebullio/solver/swept_lattice.hpp"

namespace ebullio::detail {

std::unique_ptr<FlowLattice> make_flow_lattice_3d(const Geometry& geometry) { return make_swept_lattice<3>(geometry); }

} // namespace ebullio::detail
