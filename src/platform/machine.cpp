#include "platform/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>

namespace ebullio::detail {

std::string line_after(const std::string& path, const std::string& label) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.rfind(label, 0) == 0) {
      return line.substr(label.size());
    }
  }
  return "";
}

namespace {

/// Infinity where there is none, which suits limits.
double number_in(const std::string& text) {
  const double number = std::strtod(text.c_str(), nullptr);
  return number > 0 ? number : std::numeric_limits<double>::infinity();
}

/// The least of a limit over this process's control group and all above it. Slurm sets its limits two levels up.
template <class Limit> double least_in_groups(const std::string& root, std::string group, const Limit& limit_in) {
  double least = limit_in(root);
  for (; group.size() > 1; group.erase(std::min(group.rfind('/'), group.size() - 1))) {
    least = std::min(least, limit_in(root + group));
  }
  return least;
}

double own_bytes(const std::string& label) {
  const double kilobytes = number_in(line_after("/proc/self/status", label));
  return std::isfinite(kilobytes) ? 1024 * kilobytes : 0;
}

} // namespace

int cores_in_quota() {
  const double cores =
      least_in_groups("/sys/fs/cgroup", line_after("/proc/self/cgroup", "0::"), [](const std::string& folder) {
        const std::string quota = line_after(folder + "/cpu.max");
        const double share = number_in(quota);
        return std::isfinite(share) ? share / number_in(quota.substr(quota.find(' ') + 1)) : share;
      });
  return std::isfinite(cores) ? static_cast<int>(std::ceil(cores)) : std::numeric_limits<int>::max();
}

double memory_limit_bytes(const std::string& root, const std::string& membership) {
  double least = std::numeric_limits<double>::infinity();
  std::ifstream groups(membership);
  for (std::string line; std::getline(groups, line);) {
    const bool is_unified = line.rfind("0::", 0) == 0;
    if (is_unified || line.find(":memory:") != std::string::npos) {
      const auto limit = [&](const std::string& folder) {
        return number_in(line_after(folder + (is_unified ? "/memory.max" : "/memory.limit_in_bytes")));
      };
      least = std::min(least, least_in_groups(root + (is_unified ? "" : "/memory"),
                                              line.substr(line.find(':', line.find(':') + 1) + 1), limit));
    }
  }
  return least;
}

bool& kernels_on_host() {
  static bool is_on = false;
  return is_on;
}

double available_memory_bytes(int ranks_on_node, int threads) {
  double least =
      std::min(resident_bytes() + 1024 * number_in(line_after("/proc/meminfo", "MemAvailable:")) / ranks_on_node,
               memory_limit_bytes("/sys/fs/cgroup", "/proc/self/cgroup") / ranks_on_node);
  // These count what is only reserved too, such as the heap that glibc gives each further thread.
  constexpr double heap_of_a_thread = 64 << 20;
  for (const auto& [resource, label] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    getrlimit(resource, &limit);
    const double reserved = own_bytes(label) + (resource == RLIMIT_AS ? (threads - 1) * heap_of_a_thread : 0);
    least = std::min(least, resident_bytes() + std::max(0.0, static_cast<double>(limit.rlim_cur) - reserved));
  }
  return least;
}

double resident_bytes() { return own_bytes("VmRSS:"); }

double peak_resident_bytes() { return own_bytes("VmHWM:"); }

void return_large_blocks() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
#endif
}

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::string node_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string processor_name() {
  const std::string line = line_after("/proc/cpuinfo", "model name");
  return line.empty() ? "unknown" : line.substr(line.find(':') + 2);
}

} // namespace ebullio::detail
