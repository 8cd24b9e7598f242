// EBULLIO_STAND_IN=no-fences ignores fences, and =unguarded lets MPI at the device's memory as a GPU-aware one could.

#include <cfenv>

namespace {

/// Kernels run in the default mode of arithmetic, for its lifetime. The header forbids this call to what follows it.
class DefaultArithmetic {
public:
  DefaultArithmetic() {
    std::fegetenv(&hosts_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&hosts_); }

private:
  std::fenv_t hosts_{};
};

} // namespace

#include "Kokkos_Core.hpp"

#include <sanitizer/asan_interface.h>
#include <sys/mman.h>

#include <cstdlib>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

namespace stand_in {
namespace {

bool running = false;
std::map<char*, std::size_t> device_memory;
std::vector<std::tuple<const char*, std::int64_t, std::function<void(std::int64_t)>>> queue;

std::function<void(const char*)>& tell_observer() {
  static std::function<void(const char*)> observer = [](const char* /*label*/) {};
  return observer;
}

bool has_mode(const std::string& mode) {
  const char* given = std::getenv("EBULLIO_STAND_IN");
  return given != nullptr && mode == given;
}

void guard(bool is_on) {
  for (const auto& [start, bytes] : device_memory) {
    mprotect(start, bytes, is_on && !has_mode("unguarded") ? PROT_NONE : PROT_READ | PROT_WRITE);
  }
}

void on_device(const std::function<void()>& then) {
  const DefaultArithmetic arithmetic;
  guard(false);
  for (const auto& [label, threads, kernel] : std::exchange(queue, {})) {
    tell_observer()(label);
    std::int64_t stride = threads * 5 / 8 + 1;
    while (std::gcd(stride, threads) != 1) {
      ++stride;
    }
    for (std::int64_t i = 0, thread = threads / 3; i < threads; ++i, thread = (thread + stride) % threads) {
      kernel(thread);
    }
    tell_observer()(nullptr);
  }
  then();
  guard(true);
}

} // namespace

std::shared_ptr<char> allocate(std::size_t bytes, bool is_device) {
  constexpr std::size_t page = 4096;
  const std::size_t mapped = (bytes / page + 1) * page;
  auto* start = static_cast<char*>(mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  if (start == MAP_FAILED) {
    throw std::bad_alloc();
  }
  std::memset(start, 0xFF, bytes);
  ASAN_POISON_MEMORY_REGION(start + bytes, mapped - bytes);
  if (is_device && !has_mode("unguarded")) {
    device_memory[start] = mapped;
    mprotect(start, mapped, PROT_NONE);
  }
  // Freeing waits for the device, as cudaFree does.
  return {start, [mapped](char* old) {
            if (!queue.empty()) {
              on_device([] {});
            }
            device_memory.erase(old);
            ASAN_UNPOISON_MEMORY_REGION(old, mapped);
            munmap(old, mapped);
          }};
}

void launch(const char* label, std::int64_t threads, std::function<void(std::int64_t)> kernel) {
  queue.emplace_back(label, threads, std::move(kernel));
}

void observe(std::function<void(const char*)> observer) { tell_observer() = std::move(observer); }

void copy(char* to, const char* from, std::size_t bytes) {
  on_device([&] { std::memcpy(to, from, bytes); });
}

void fence() {
  if (!queue.empty() && !has_mode("no-fences")) {
    on_device([] {});
  }
}

void set_running(bool is_on) { running = is_on; }
bool is_running() { return running; }

} // namespace stand_in
