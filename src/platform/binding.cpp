// The cores of a rank, which may mean undoing the binding that Open MPI 4 makes by default.

#include "platform/launcher.hpp"
#include "platform/machine.hpp"

#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#endif

#include <fstream>
#include <thread>

namespace ebullio::detail {
namespace {

#ifdef __linux__
/// Before version 5, Open MPI binds each of one or two ranks to a single core even if nobody asked. From then on it
/// does not tell whether somebody did.
bool bound_unasked() {
  const std::array asked{"OMPI_MCA_hwloc_base_binding_policy",
                         "OMPI_MCA_rmaps_base_mapping_policy",
                         "OMPI_MCA_hwloc_base_cpu_list",
                         "OMPI_MCA_hwloc_base_cpu_set",
                         "OMPI_MCA_orte_rankfile",
                         "OMP_PLACES",
                         "OMP_PROC_BIND"};
  return is_set("OMPI_MCA_orte_bound_at_launch") && number_from("OMPI_COMM_WORLD_SIZE") <= 2 &&
         std::none_of(asked.begin(), asked.end(), is_set);
}

/// The first ancestor that is not a script which wraps this rank.
pid_t launcher_process() {
  pid_t process = getppid();
  while (process > 1) {
    const std::string folder = "/proc/" + std::to_string(process);
    std::string environment;
    std::getline(std::ifstream(folder + "/environ"), environment, '\1');
    if (environment.find("OMPI_COMM_WORLD_RANK=") == std::string::npos) {
      break;
    }
    process = static_cast<pid_t>(std::strtol(line_after(folder + "/status", "PPid:").c_str(), nullptr, 10));
  }
  return process;
}

int cores_for(const Communicator& ranks, int openmp_cores) {
  cpu_set_t own;
  CPU_ZERO(&own);
  sched_getaffinity(0, sizeof own, &own);
  int first = 0;
  while (first < CPU_SETSIZE && !CPU_ISSET(first, &own)) {
    ++first;
  }
  const auto place = ranks.on_node(first);
  const int cores = std::max(CPU_COUNT(&own), openmp_cores) / place.sharing;
  cpu_set_t launcher;
  if (!bound_unasked() || sched_getaffinity(launcher_process(), sizeof launcher, &launcher) != 0 ||
      CPU_COUNT(&launcher) / place.size <= cores) {
    return cores;
  }
  const int fair_share = CPU_COUNT(&launcher) / place.size;
  CPU_ZERO(&own);
  for (int cpu = 0, seen = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &launcher) && seen++ / fair_share == place.rank) {
      CPU_SET(cpu, &own);
    }
  }
  return sched_setaffinity(0, sizeof own, &own) == 0 ? fair_share : cores;
}
#else
int cores_for(const Communicator& ranks, int /*openmp_cores*/) {
  return static_cast<int>(std::thread::hardware_concurrency()) / ranks.on_node().size;
}
#endif

} // namespace

int claim_cores(const Communicator& ranks, int openmp_cores) {
  const int on_node = ranks.on_node().size;
  return std::max(1, std::min(cores_for(ranks, openmp_cores), cores_in_quota() / on_node));
}

} // namespace ebullio::detail
