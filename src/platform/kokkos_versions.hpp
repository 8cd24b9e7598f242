#pragma once
// All that differs between the releases of Kokkos, and between its back ends.

#include "platform/machine.hpp"

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstdlib>
#include <iostream>

namespace ebullio::detail {

inline constexpr bool on_gpu = !std::is_same_v<Kokkos::DefaultExecutionSpace::memory_space, Kokkos::HostSpace>;

/// Memory of the host that kernels can reach too.
#if KOKKOS_VERSION >= 40000
using PinnedSpace = Kokkos::SharedHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using PinnedSpace = Kokkos::CudaHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_HIP)
using PinnedSpace = Kokkos::Experimental::HIPHostPinnedSpace;
#else
using PinnedSpace = Kokkos::HostSpace;
#endif

#ifdef KOKKOS_ENABLE_HIP
/// Without a bound on the block's size, HIP allows a kernel 64 registers, and the step spills.
using BlockBounds = Kokkos::LaunchBounds<256, 1>;
#else
using BlockBounds = Kokkos::LaunchBounds<>;
#endif

/// A value as a reduction's join() takes it.
template <class Value> using Joined = std::conditional_t<(KOKKOS_VERSION < 30700), volatile Value, Value>;

/// Memory from cudaMallocAsync, the default of Kokkos 4.2 to 4.4, breaks the shortcuts of MPI within a node.
#ifdef KOKKOS_ENABLE_IMPL_CUDA_MALLOC_ASYNC
inline constexpr bool device_memory_suits_mpi = false;
#else
inline constexpr bool device_memory_suits_mpi = true;
#endif

inline int device_count() {
  int devices = 1;
#if defined(KOKKOS_ENABLE_CUDA)
  devices = cudaGetDeviceCount(&devices) == cudaSuccess ? devices : 0;
#elif defined(KOKKOS_ENABLE_HIP)
  devices = hipGetDeviceCount(&devices) == hipSuccess ? devices : 0;
#endif
  return devices;
}

inline double free_device_bytes() {
  std::size_t free = SIZE_MAX;
  [[maybe_unused]] std::size_t total = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  static_cast<void>(cudaMemGetInfo(&free, &total));
#elif defined(KOKKOS_ENABLE_HIP)
  static_cast<void>(hipMemGetInfo(&free, &total));
#endif
  return static_cast<double>(free);
}

/// The GPU in use. Without one, its name is empty.
inline Gpu gpu_in_use() {
  Gpu gpu;
#if defined(KOKKOS_ENABLE_CUDA)
  cudaDeviceProp found{};
  static_cast<void>(cudaGetDevice(&gpu.index));
  static_cast<void>(cudaGetDeviceProperties(&found, gpu.index));
  gpu.architecture = "sm_" + std::to_string(10 * found.major + found.minor);
#elif defined(KOKKOS_ENABLE_HIP)
  hipDeviceProp_t found{};
  static_cast<void>(hipGetDevice(&gpu.index));
  static_cast<void>(hipGetDeviceProperties(&found, gpu.index));
  gpu.architecture = found.gcnArchName;
#endif
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
  gpu.name = found.name;
  gpu.bus = {found.pciDomainID, found.pciBusID, found.pciDeviceID};
  gpu.memory_bytes = static_cast<double>(found.totalGlobalMem);
  gpu.multiprocessors = found.multiProcessorCount;
#endif
  return gpu;
}

/// Takes the arguments in today's spelling, and returns those that this release does not know.
inline std::vector<std::string> initialise_kokkos(std::vector<std::string> arguments) {
#if KOKKOS_VERSION < 30700
  if (const char* libraries = std::getenv("KOKKOS_TOOLS_LIBS")) {
    arguments.insert(arguments.begin(), std::string("--kokkos-tools-libs=") + libraries);
  }
  for (std::string& argument : arguments) {
    for (const auto& [today, then] : {std::pair<std::string, std::string>{"--kokkos-num-threads=", "--kokkos-threads="},
                                      {"--kokkos-tools-libs=", "--kokkos-tools-library="}}) {
      if (argument.rfind(today, 0) == 0) {
        argument.replace(0, today.size(), then);
      }
    }
  }
#endif
  arguments.insert(arguments.begin(), "ebullio");
  std::vector<char*> words(arguments.size() + 1);
  std::transform(arguments.begin(), arguments.end(), words.begin(), [](std::string& word) { return word.data(); });
  auto count = static_cast<int>(arguments.size());
  Kokkos::initialize(count, words.data());
  std::vector<std::string> unknown(words.begin() + 1, words.begin() + count);
#if KOKKOS_VERSION < 30700
  if (const auto asked = std::remove(unknown.begin(), unknown.end(), "--kokkos-print-configuration");
      asked != unknown.end()) {
    Kokkos::print_configuration(std::cout);
    unknown.erase(asked, unknown.end());
  }
#endif
  return unknown;
}

} // namespace ebullio::detail
