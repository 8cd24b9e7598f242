// Counts the memory that each kernel of the GPU's stand-in moves. GCC's -fsanitize=kernel-address makes the kernels
// call these functions at every load and store. A sector counts once in a kernel. Between kernels it stays in a
// write-back cache of TRAFFIC_CACHE_MB, which drops what was used longest ago, and is empty if that is not set.

#include "Kokkos_Core.hpp"

#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <map>
#include <utility>
#include <vector>

namespace {

constexpr std::uintptr_t sector_bytes = 32; // what a GPU's memory moves at the least
constexpr std::uint8_t was_read = 1;
constexpr std::uint8_t was_written = 2;

class Counter {
public:
  Counter() noexcept {
    if (const char* megabytes = std::getenv("TRAFFIC_CACHE_MB")) {
      capacity_ = (std::strtoul(megabytes, nullptr, 10) << 20U) / sector_bytes;
    }
    stand_in::observe([this](const char* label) {
      finish_kernel();
      label_ = label;
    });
  }
  Counter(const Counter&) = delete;
  Counter& operator=(const Counter&) = delete;
  ~Counter() {
    for (const auto& [label, moved] : totals_) {
      std::printf("traffic %s %zu %zu %zu\n", label.c_str(), moved.read, moved.written, moved.launches);
    }
  }

  /// What a kernel reads back after writing it comes from the cache.
  void touch(std::uintptr_t address, std::size_t bytes, std::uint8_t how) {
    for (std::uintptr_t at = address / sector_bytes; label_ != nullptr && at * sector_bytes < address + bytes; ++at) {
      Sector& sector = sectors_[at];
      if (sector.use == 0) {
        // The linker may take a kernel's copy of the vector's code, which would call back here.
        const char* const label = std::exchange(label_, nullptr);
        touched_.push_back(at);
        label_ = label;
      }
      sector.use |= sector.use == 0 || how == was_written ? how : 0;
    }
  }

private:
  struct Moved {
    std::size_t read = 0, written = 0, launches = 0;
  };
  struct Sector {
    std::uint32_t use : 2; ///< by the kernel that is running
    std::uint32_t is_cached : 1, is_dirty : 1;
    std::uint32_t last_kernel : 28;
  };
  struct Visit {
    std::uintptr_t sector;
    std::uint32_t kernel;
  };

  // Threads run in any order, so a sector is a hit only if it would still be there at the kernel's end.
  void finish_kernel() {
    const char* label = std::exchange(label_, nullptr);
    if (label == nullptr) {
      return;
    }
    Moved& moved = totals_[label];
    ++moved.launches;
    for (const std::uintptr_t at : touched_) {
      held_ += sectors_[at].is_cached == 0 ? 1 : 0;
    }
    make_room(moved);
    ++kernel_;
    for (const std::uintptr_t at : touched_) {
      Sector& sector = sectors_[at];
      moved.read += sector.is_cached == 0 && (sector.use & was_read) != 0 ? sector_bytes : 0;
      sector = {0, 1, sector.is_dirty != 0 || (sector.use & was_written) != 0 ? 1U : 0U, kernel_};
      visits_.push_back({at, kernel_});
    }
    touched_.clear();
    make_room(moved);
  }

  void make_room(Moved& moved) {
    for (; held_ > capacity_ && !visits_.empty(); visits_.pop_front()) {
      Sector& sector = sectors_[visits_.front().sector];
      if (sector.last_kernel == visits_.front().kernel) {
        moved.written += sector.is_dirty != 0 ? sector_bytes : 0;
        sector.is_cached = sector.is_dirty = 0;
        held_ -= sector.use == 0 ? 1 : 0; // one in use comes straight back
      }
    }
  }

  const char* label_ = nullptr;
  std::uint32_t kernel_ = 0;
  std::size_t capacity_ = 0, held_ = 0;
  std::vector<std::uintptr_t> touched_;
  std::deque<Visit> visits_;
  std::map<std::string, Moved> totals_;
  /// One for each sector of the address space. Only the pages that are used take memory.
  Sector* sectors_ =
      static_cast<Sector*>(mmap(nullptr, (std::size_t{1} << 47U) / sector_bytes * sizeof(Sector),
                                PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
};

Counter counter;

} // namespace

// NOLINTBEGIN: the names are the compiler's
#define EBULLIO_HOOKS(bytes)                                                                                           \
  void __asan_load##bytes##_noabort(std::uintptr_t at) { counter.touch(at, bytes, was_read); }                         \
  void __asan_store##bytes##_noabort(std::uintptr_t at) { counter.touch(at, bytes, was_written); }

extern "C" {
EBULLIO_HOOKS(1)
EBULLIO_HOOKS(2)
EBULLIO_HOOKS(4)
EBULLIO_HOOKS(8)
EBULLIO_HOOKS(16)
void __asan_loadN_noabort(std::uintptr_t at, std::size_t bytes) { counter.touch(at, bytes, was_read); }
void __asan_storeN_noabort(std::uintptr_t at, std::size_t bytes) { counter.touch(at, bytes, was_written); }
void __asan_handle_no_return() {}
}
// NOLINTEND
