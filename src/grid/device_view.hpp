#pragma once

#include "physics/number.hpp"
#include "platform/kokkos_versions.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace ebullio::detail {

/// On a CPU these are the same. On a GPU, `pinned` is the host's memory, which kernels reach over the bus.
enum class Place : std::uint8_t { device, pinned };

/// A GPU's Views do not name their memory space, because that is chosen as the program runs: buffers for MPI may have
/// to be pinned, and so are all Views while the self-test runs the kernels on the host.
template <class T>
using AnyView = Kokkos::View<T*, std::conditional_t<on_gpu, Kokkos::AnonymousSpace, Kokkos::HostSpace>>;

// These work on bytes, since Kokkos compiles a dozen kernels for each type that it is asked to copy.
void copy_to_device(void* device, const void* host, std::size_t bytes);
void copy_to_host(void* host, const void* device, std::size_t bytes);
/// It does not wait. Each page is first touched by the thread that will use it.
void fill_with_zeros(void* device, std::size_t bytes);
void prefer_huge_pages(void* device, std::size_t bytes);

/// A labelled Kokkos::View in memory that kernels can reach. Lambdas capture it by value. It cannot be made from a
/// pointer or from a View of the host, so neither gets into a kernel by mistake.
template <class T> class DeviceView : public AnyView<T> {
public:
  DeviceView() = default;
  /// Filled with zeros.
  DeviceView(const std::string& label, std::int64_t count, Place place = Place::device)
      : AnyView<T>(allocate("ebullio::" + label, count, place)) {
    prefer_huge_pages(this->data(), bytes());
    clear();
  }
  DeviceView(const std::string& label, const std::vector<T>& values)
      : AnyView<T>(allocate("ebullio::" + label, values.size(), Place::device)) {
    upload(values);
  }

  [[nodiscard]] std::int64_t size() const { return this->extent(0); }
  void clear() const { fill_with_zeros(this->data(), bytes()); }

  /// Into its first values.
  void upload(const std::vector<T>& mirror) const {
    EBULLIO_ASSERT(mirror.size() <= this->extent(0));
    copy_to_device(this->data(), mirror.data(), mirror.size() * sizeof(T));
  }

  [[nodiscard]] std::vector<T> download() const {
    std::vector<T> mirror(size());
    copy_to_host(mirror.data(), this->data(), bytes());
    return mirror;
  }

private:
  [[nodiscard]] std::size_t bytes() const { return size() * sizeof(T); }

  static AnyView<T> allocate(const std::string& label, std::size_t count, Place place) {
    const auto how = Kokkos::view_alloc(Kokkos::WithoutInitializing, label);
    if (count == 0) {
      return {};
    }
    if (place == Place::pinned || kernels_on_host()) {
      return Kokkos::View<T*, PinnedSpace>(how, count);
    }
    return Kokkos::View<T*, Kokkos::DefaultExecutionSpace::memory_space>(how, count);
  }
};

} // namespace ebullio::detail
