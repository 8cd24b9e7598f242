#include "grid/tuning.hpp"

#include "grid/loops.hpp"
#include "platform/launcher.hpp"
#include "platform/machine.hpp"
#include "platform/stopwatch.hpp"

#include <cmath>

namespace ebullio::detail {
namespace {

/// One pass over the array, which stays between 1 and 2.
void update_in_place(const DeviceView<double>& array) {
  constexpr int chunk = gpu_loops ? 1 : 512;
  using V = Pack<double>;
  parallel_for(
      "ebullio::bench::bandwidth", array.size() / chunk, KOKKOS_LAMBDA(std::int64_t i) {
        for (int at = 0; at < chunk; at += lane_count<V>) {
          store(&array(i * chunk + at), load<V>(&array(i * chunk + at)) * 0.5 + 1.0);
        }
      });
  Kokkos::fence();
}

constexpr int chains = 12, links_in_a_chain = 512;

void add_and_multiply(const DeviceView<double>& array) {
  using V = Pack<double>;
  constexpr int item = chains * lane_count<V>;
  parallel_for(
      "ebullio::bench::arithmetic", array.size() / item,
      KOKKOS_LAMBDA(std::int64_t i) {
        Array<V, chains> x;
        EBULLIO_UNROLL
        for (int k = 0; k < chains; ++k) {
          x[k] = load<V>(&array(i * item + k * lane_count<V>));
        }
        for (int link = 0; link < links_in_a_chain; ++link) {
          EBULLIO_UNROLL
          for (int k = 0; k < chains; ++k) {
            x[k] = x[k] * 0.75 + 0.5;
          }
        }
        EBULLIO_UNROLL
        for (int k = 0; k < chains; ++k) {
          store(&array(i * item + k * lane_count<V>), x[k]);
        }
      },
      chains * links_in_a_chain);
  Kokkos::fence();
}

/// Billions of values a second, on all ranks together, in the best of ten passes over an array of that many.
double best_rate(const Communicator& ranks, std::int64_t count, void (*pass)(const DeviceView<double>&)) {
  const auto array = DeviceView<double>("benchmark", count);
  double best = 1e9;
  for (int tried = 0; tried < 10; ++tried) {
    static_cast<void>(ranks.minimum(0)); // start together
    const double start = clock_seconds();
    pass(array);
    best = std::min(best, ranks.maximum(clock_seconds() - start));
  }
  std::vector<std::int64_t> total{count};
  ranks.sum(total);
  return 1e-9 * static_cast<double>(total[0]) / best;
}

} // namespace

int choose_tile_rows(const Box& block) {
  if (is_set("EBULLIO_TILE_ROWS")) {
    return static_cast<int>(std::clamp<long>(number_from("EBULLIO_TILE_ROWS"), 1, large_batch_cells));
  }
  return gpu_loops ? std::max(1, large_batch_cells / block.size(0)) : TileShape{}.tile_rows;
}

TileShape tile_shape(const Box& block, int rows) {
  if (gpu_loops) {
    // A batch is a few planes of a tile. A wider tile keeps more rows waiting, and a narrower one has more seams.
    const int height = block.size(2) > 1 ? static_cast<int>(3 * std::sqrt(rows)) : block.size(1);
    return {1, height, rows};
  }
  return {thread_count(), rows, 1};
}

int slice_count(const Box& block, const Communicator& ranks) {
  constexpr double cells_in_a_slice = 1 << 17;
  return static_cast<int>(
      std::min(64.0, std::ceil(ranks.maximum(static_cast<double>(block.count())) / cells_in_a_slice)));
}

int vector_bytes() { return sizeof(Pack<double>); }

double measure_bandwidth(const Communicator& ranks) {
  const std::int64_t count = (std::int64_t{1} << 27) / (on_gpu ? 1 : ranks.on_node().size) / 4096 * 4096;
  return 2 * sizeof(double) * best_rate(ranks, count, update_in_place);
}

double measure_arithmetic(const Communicator& ranks) {
  const std::int64_t count = std::int64_t{chains} * (on_gpu ? 1 << 18 : 8192 * thread_count());
  return 2 * links_in_a_chain * best_rate(ranks, count, add_and_multiply);
}

} // namespace ebullio::detail
