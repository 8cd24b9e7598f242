#pragma once
// What Kokkos Tools see of a run, and the times of its kernels.

#include <cstdint>
#include <functional>
#include <map>
#include <string>

namespace ebullio::detail {

/// Names a phase in the profiles of Kokkos Tools, for its lifetime.
class ProfileRegion {
public:
  explicit ProfileRegion(const char* name);
  ProfileRegion(const ProfileRegion&) = delete;
  ProfileRegion& operator=(const ProfileRegion&) = delete;
  ~ProfileRegion();

private:
  bool is_shown_;
};

struct KernelTime {
  std::int64_t launches = 0;
  double seconds = 0;
};

/// By label, the kernels that the work launches. The host waits for each, so a time includes that of its launch.
std::map<std::string, KernelTime> time_kernels(const std::function<void()>& work);

} // namespace ebullio::detail
