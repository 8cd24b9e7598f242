#pragma once
// What this process runs on.

#include "platform/communicator.hpp"

#include <array>

namespace ebullio::detail {

/// Starts Kokkos with a fair share of the node's cores, or one of its GPUs, unless it is already running.
/// `arguments` are Kokkos's own, and overrule that choice.
void start_backend(const Communicator& ranks, const std::vector<std::string>& arguments = {});
void finish_backend();
bool backend_is_running();
/// Waits for all kernels.
void synchronise();

struct Gpu {
  std::string name, architecture;
  int index = 0;            ///< among those that this process sees
  std::array<int, 3> bus{}; ///< its PCI domain, bus and device, which tell a node's GPUs apart
  double memory_bytes = 0;
  int multiprocessors = 0;
};
/// This rank's. Without one, the name is empty.
Gpu own_gpu();
/// Whether MPI is handed a GPU's own memory, and not pinned buffers of the host.
bool halos_leave_from_device();

/// Of the sources that this was built from, with "-modified" if they differed from it.
const char* source_commit();
std::string backend_name();
std::string kokkos_version();
bool backend_is_gpu();
int thread_count();
/// Calls it once on each of the host's threads, side by side.
void on_each_thread(const char* label, const std::function<void()>& work);
/// The width of the packs that the kernels were compiled for.
int vector_bytes();
/// While this is set, new Views are in the host's memory, and kernels run on one of its threads. It is for the
/// self-test.
bool& kernels_on_host();

/// The rest of the first line of a file that begins with `label`, as in /proc.
std::string line_after(const std::string& path, const std::string& label = "");

/// Those that the control group's share of the processors amounts to.
int cores_in_quota();
/// How many threads this rank should use. It may widen a binding that the launcher made unasked.
/// `openmp_cores` are those that OpenMP found, before OMP_PROC_BIND had it bind this thread to one of them.
/// Collective.
int claim_cores(const Communicator& ranks, int openmp_cores = 0);

/// Those that the environment asks for, or else one for each core.
int threads_to_start(int cores);

/// How large this process may become: by its share of the node's free memory and of its control group's, and by its
/// own limits.
double available_memory_bytes(int ranks_on_node, int threads);
/// That of the control groups under `root` which the file `membership` lists, or infinity.
double memory_limit_bytes(const std::string& root, const std::string& membership);
/// This rank's share of its GPU's free memory.
double device_memory_bytes(int ranks_on_node);
/// This rank's share of what has been taken of its GPU's memory since the start.
double used_device_bytes(int ranks_on_node);
double resident_bytes();
double peak_resident_bytes();
/// Has large blocks go back to the system when they are freed. Otherwise each plan of a step adds to the peak.
/// It holds for the whole process, so the library leaves it to the program.
void return_large_blocks();
/// Gives the system what the heap keeps of many small blocks that have been freed.
void return_free_memory();

std::string processor_name();
std::string node_name();

} // namespace ebullio::detail
