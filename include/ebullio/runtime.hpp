#pragma once

namespace ebullio {

/// Starts MPI and Kokkos, unless the program already has, and ends what it started.
/// Make one, before any Simulation, and let it outlive them all. A second one throws Error.
class Runtime {
public:
  Runtime();

  /// What MPI_Comm_c2f gives. It keeps mpi.h out of this header.
  struct FortranCommunicator {
    int handle;
  };
  /// Simulations then run on a duplicate of that communicator. The program must have started MPI.
  explicit Runtime(FortranCommunicator communicator);
#ifdef MPI_VERSION
  explicit Runtime(MPI_Comm communicator) : Runtime(FortranCommunicator{MPI_Comm_c2f(communicator)}) {}
#endif

  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  /// For a failure that a program cannot handle. It returns if every rank has failed too. Otherwise the others would
  /// wait for ever, so it prints the message and ends the job.
  static void share_failure(const char* message);
};

const char* version();

} // namespace ebullio
