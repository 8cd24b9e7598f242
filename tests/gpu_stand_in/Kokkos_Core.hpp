#pragma once
// Stands in for Kokkos on a GPU, so that tests take the branches that only a GPU does. The host cannot touch the
// device's memory, which starts as NaN. Kernels run only when the host waits for them, and their threads in a scrambled
// order. Their arithmetic is IEEE's, whatever mode the host is in. It cannot show a race that needs two threads at
// once, nor a kernel that reads the host's memory.

#include <cfenv>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#define KOKKOS_VERSION 40000
#define KOKKOS_LAMBDA [=]
#define KOKKOS_INLINE_FUNCTION inline

// A kernel on a GPU has no register that flushes subnormal numbers or changes the rounding.
#pragma GCC poison _mm_setcsr __builtin_ia32_ldmxcsr fesetenv fesetround

namespace stand_in {

std::shared_ptr<char> allocate(std::size_t bytes, bool is_device);
void launch(const char* label, std::int64_t threads, std::function<void(std::int64_t)> kernel);
/// It is given each kernel's label as that starts, and null as it ends.
void observe(std::function<void(const char*)> observer);
void copy(char* to, const char* from, std::size_t bytes);
void fence();
void set_running(bool is_on);
bool is_running();

} // namespace stand_in

// NOLINTBEGIN(readability-identifier-naming): the names are Kokkos's
namespace Kokkos {

struct HostSpace {};
struct DeviceSpace {};
struct AnonymousSpace {};
struct SharedHostPinnedSpace {};
struct MemoryUnmanaged {};
template <class Index> struct IndexType {};
template <int... Bounds> struct LaunchBounds {};
inline constexpr int WithoutInitializing = 0;
inline int view_alloc(int /*how*/, const std::string& /*label*/) { return 0; }

struct DefaultExecutionSpace {
  using memory_space = DeviceSpace;
  static const char* name() { return "GPU stand-in"; }
};

struct DefaultHostExecutionSpace {
  [[nodiscard]] int concurrency() const { return 1; } // NOLINT(readability-convert-member-functions-to-static)
};

inline void initialize(int& count, char** /*words*/) {
  count = 1;
  stand_in::set_running(true);
}
inline void finalize() { stand_in::set_running(false); }
inline bool is_initialized() { return stand_in::is_running(); }
inline void fence() { stand_in::fence(); }

/// Of one dimension, and always with its bounds checked.
template <class Data, class Space = DeviceSpace, class... Traits> class View {
public:
  using T = std::remove_pointer_t<Data>;

  View() = default;
  View(int /*allocation*/, std::size_t count)
      : owner(stand_in::allocate(count * sizeof(T), std::is_same_v<Space, DeviceSpace>)),
        data_(reinterpret_cast<T*>(owner.get())), count_(count) {}
  View(T* data, std::size_t count) : data_(data), count_(count) {}
  template <class Other>
  View(const View<Data, Other>& other) : owner(other.owner), data_(other.data()), count_(other.extent(0)) {} // NOLINT

  [[nodiscard]] T* data() const { return data_; }
  [[nodiscard]] std::size_t extent(int /*dimension*/) const { return count_; }
  T& operator()(std::size_t index) const {
    if (index >= count_) {
      throw std::out_of_range("a kernel has left the bounds of a View");
    }
    return data_[index];
  }

  std::shared_ptr<char> owner;

private:
  T* data_ = nullptr;
  std::size_t count_ = 0;
};

template <class To, class From> void deep_copy(const To& to, const From& from) {
  stand_in::copy(to.data(), from.data(), from.extent(0));
}

template <class... Properties> struct RangePolicy {
  RangePolicy(std::int64_t /*begin*/, std::int64_t last) : end(last) {}
  std::int64_t end;
};

namespace Tools::Experimental {
struct EventSet {
  void (*begin_parallel_for)(const char*, std::uint32_t, std::uint64_t*);
  void (*end_parallel_for)(std::uint64_t);
  decltype(begin_parallel_for) begin_parallel_reduce;
  decltype(end_parallel_for) end_parallel_reduce;
};
inline EventSet callbacks{};
inline EventSet get_callbacks() { return callbacks; }
inline void set_callbacks(const EventSet& given) { callbacks = given; }
} // namespace Tools::Experimental

template <class Policy, class Body> void parallel_for(const char* label, const Policy& policy, const Body& body) {
  const auto& tools = Tools::Experimental::callbacks;
  if (tools.begin_parallel_for != nullptr) {
    tools.begin_parallel_for(label, 0, nullptr);
  }
  stand_in::launch(label, policy.end, body);
  if (tools.end_parallel_for != nullptr) {
    tools.end_parallel_for(0);
  }
}

/// A team is one thread, which takes a range backwards. Its scratch starts as NaN.
struct TeamMember {
  int rank, teams;
  mutable std::vector<char> scratch;

  [[nodiscard]] int league_rank() const { return rank; }
  [[nodiscard]] int league_size() const { return teams; }
  [[nodiscard]] const TeamMember& team_scratch(int /*level*/) const { return *this; }
  [[nodiscard]] void* get_shmem(std::size_t bytes) const { return &scratch.at(bytes - 1) + 1 - bytes; }
  void team_barrier() const {}
};

struct ParallelForTag {};
inline std::size_t PerTeam(std::size_t bytes) { return bytes; }
inline const TeamMember& PerTeam(const TeamMember& team) { return team; }
template <class Body, class... Value> void single(const TeamMember& /*team*/, const Body& body, Value&... value) {
  body(value...);
}
inline int TeamThreadRange(const TeamMember& /*team*/, int count) { return count; }

template <class... Properties> struct TeamPolicy {
  using member_type = TeamMember;
  TeamPolicy(int league, int /*threads*/) : teams(league) {}
  static int scratch_size_max(int /*level*/) { return 48 << 10; }
  template <class Body> static int team_size_max(const Body& /*body*/, ParallelForTag /*tag*/) { return 1; }
  TeamPolicy& set_scratch_size(int /*level*/, std::size_t given) { return bytes = given, *this; }

  int teams;
  std::size_t bytes = 0;
};

template <class Body> void parallel_for(int count, const Body& body) {
  while (count > 0) {
    body(--count);
  }
}

template <class Bounds, class Body>
void parallel_for(const char* label, const TeamPolicy<Bounds>& policy, const Body& body) {
  parallel_for(label, RangePolicy<>(0, policy.teams), [=](std::int64_t team) {
    body(TeamMember{static_cast<int>(team), policy.teams, std::vector<char>(policy.bytes, -1)});
  });
}

/// Threads reduce into a few values, which are then joined. The result comes by a copy, which waits.
template <class Policy, class Body, class Value>
void parallel_reduce(const char* label, const Policy& policy, const Body& body, Value& result) {
  std::vector<Value> parts(7);
  for (Value& part : parts) {
    body.init(part);
  }
  parallel_for(label, policy, [&](std::int64_t i) { body(i, parts[i % parts.size()]); });
  stand_in::copy(reinterpret_cast<char*>(&result), reinterpret_cast<const char*>(&parts.back()), sizeof result);
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
    body.join(result, parts[i]);
  }
}

inline void memory_fence() {}
inline int atomic_fetch_add(int* sum, int value) { return (*sum += value) - value; }
inline void atomic_add(std::int64_t* sum, std::int64_t value) { *sum += value; }
inline void atomic_fetch_min(std::int64_t* least, std::int64_t value) { *least = value < *least ? value : *least; }

namespace Experimental {
enum class WorkItemProperty : std::uint8_t { HintLightWeight };
template <class Policy> Policy require(const Policy& policy, WorkItemProperty /*hint*/) { return policy; }
} // namespace Experimental

namespace Profiling {
inline bool profileLibraryLoaded() { return false; }
inline void pushRegion(const char* /*name*/) {}
inline void popRegion() {}
} // namespace Profiling

} // namespace Kokkos
// NOLINTEND(readability-identifier-naming)
