#include "ebullio/error.hpp"
#include "platform/kokkos_versions.hpp"
#include "platform/launcher.hpp"
#include "platform/machine.hpp"

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

#include <charconv>
#include <cstdlib>

namespace ebullio::detail {
namespace {

bool kokkos_started_here = false;
double device_bytes_at_start = 0;

int ranks_sharing_gpu(int ranks_on_node) {
  // Where the scheduler shows each rank a GPU of its own, they do not share it.
  const bool is_own =
      device_count() == 1 &&
      number_from("SLURM_GPUS_ON_NODE") + number_from("SLURM_GPUS_PER_TASK") * ranks_on_node >= ranks_on_node;
  return is_own ? 1 : (ranks_on_node - 1) / std::max(device_count(), 1) + 1;
}

/// Kokkos aborts on a value that it cannot take, so the two that users give most are checked here.
void check_value(const std::string& argument, const std::string& name, int least, int most) {
  if (argument.substr(0, argument.find('=')) != name) {
    return;
  }
  int value = least - 1;
  const char* end = argument.data() + argument.size();
  if (std::from_chars(std::min(argument.data() + name.size() + 1, end), end, value).ptr != end || value < least ||
      value > most) {
    throw Error(Status::bad_input, argument + ": expected a whole number from " + std::to_string(least) + " to " +
                                       std::to_string(most) + ", after =");
  }
}

} // namespace

int threads_to_start(int cores) {
  const long asked = number_from(is_set("KOKKOS_NUM_THREADS") ? "KOKKOS_NUM_THREADS" : "OMP_NUM_THREADS");
  return asked > 0 ? static_cast<int>(std::min(asked, 4096L)) : cores;
}

void start_backend(const Communicator& ranks, const std::vector<std::string>& arguments) {
  if (Kokkos::is_initialized()) {
    return;
  }
  const auto place = ranks.on_node();
#ifdef KOKKOS_ENABLE_OPENMP
  const int cores = claim_cores(ranks, omp_get_num_procs());
#else
  const int cores = claim_cores(ranks);
#endif
  if (on_gpu && device_count() == 0) {
    throw Error(Status::bad_input, "this build is for " + backend_name() + ", and finds no GPU on " + node_name() +
                                       ": run it where one is, with a driver as new as the toolkit that built it");
  }
  for (const std::string& argument : arguments) {
    check_value(argument, "--kokkos-num-threads", 1, 4096);
    check_value(argument, "--kokkos-device-id", 0, device_count() - 1);
  }
  const auto is_given = [&](const std::string& prefix) {
    return std::any_of(arguments.begin(), arguments.end(),
                       [&](const std::string& argument) { return argument.rfind(prefix, 0) == 0; });
  };
  std::vector<std::string> all{"--kokkos-disable-warnings"};
  if (!is_set("KOKKOS_NUM_THREADS")) {
    all.push_back("--kokkos-num-threads=" + std::to_string(threads_to_start(cores)));
  }
  // Ranks on one node take its GPUs in turn, unless the user has told Kokkos how to choose.
  if (on_gpu && !is_set("KOKKOS_DEVICE_ID") && !is_set("KOKKOS_MAP_DEVICE_ID_BY") &&
      !is_set("KOKKOS_VISIBLE_DEVICES") && !is_given("--kokkos-map-device-id-by") &&
      !is_given("--kokkos-num-devices")) {
    all.push_back("--kokkos-device-id=" + std::to_string(place.rank % device_count()));
  }
  all.insert(all.end(), arguments.begin(), arguments.end()); // the last of a kind counts
  const auto unknown = initialise_kokkos(all);
  kokkos_started_here = true;
  device_bytes_at_start = free_device_bytes();
  if (!unknown.empty()) {
    throw Error(Status::bad_input, unknown[0] + ": Kokkos " + kokkos_version() +
                                       " has no such argument; --kokkos-help lists those it has");
  }
}

void finish_backend() {
  if (kokkos_started_here) {
    Kokkos::finalize();
  }
}

bool backend_is_running() { return Kokkos::is_initialized(); }

void synchronise() { Kokkos::fence(); }

std::string backend_name() { return Kokkos::DefaultExecutionSpace::name(); }

std::string kokkos_version() {
  return std::to_string(KOKKOS_VERSION / 10000) + "." + std::to_string(KOKKOS_VERSION / 100 % 100);
}

bool backend_is_gpu() { return on_gpu; }

Gpu own_gpu() { return gpu_in_use(); }

bool halos_leave_from_device() { return on_gpu && Messages::accepts_device_memory(device_memory_suits_mpi); }

double device_memory_bytes(int ranks_on_node) { return free_device_bytes() / ranks_sharing_gpu(ranks_on_node); }

double used_device_bytes(int ranks_on_node) {
  return std::max(0.0, device_bytes_at_start - free_device_bytes()) / ranks_sharing_gpu(ranks_on_node);
}

int thread_count() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

void on_each_thread(const char* label, const std::function<void()>& work) {
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, thread_count()),
                       [&](int /*thread*/) { work(); });
  Kokkos::fence();
}

} // namespace ebullio::detail
