#pragma once

namespace ebullio {

/// Starts MPI and Kokkos, unless the program already has, and ends what it started.
/// Make one, before any Simulation, and let it outlive them all.
class Runtime {
public:
  Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();
};

const char* version();

} // namespace ebullio
