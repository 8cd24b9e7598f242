#include "platform/machine.hpp"

#include "grid/host_loops.hpp"
#include "grid/tuning.hpp"
#include "io/files.hpp"
#include "testing.hpp"

#include <unistd.h>

namespace ebullio::detail {

TEST_CASE("a limit on the memory of a job counts for its tasks", "[grid]") {
  const Path root = std::filesystem::temp_directory_path() / ("ebullio-groups-" + std::to_string(getpid()));
  std::filesystem::create_directories(root / "job/step/task");
  std::filesystem::create_directories(root / "memory/job/task");
  write_whole(root / "job/memory.max", "4000\n");
  write_whole(root / "job/step/task/memory.max", "max\n");
  write_whole(root / "memory/job/memory.limit_in_bytes", "3000\n");
  write_whole(root / "unified", "0::/job/step/task\n");
  write_whole(root / "older", "5:cpu:/\n4:memory:/job/task\n");
  CHECK(memory_limit_bytes(root, root / "unified") == 4000);
  CHECK(memory_limit_bytes(root, root / "older") == 3000);
  std::filesystem::remove_all(root);
}

TEST_CASE("shared work is used in order, and its first failure is the one thrown", "[grid]") {
  std::int64_t expected = 0;
  make_then_use(
      Threads::all, 1500, [](std::int64_t i) { return i * i; },
      [&](std::int64_t i, std::int64_t square) { expected += i == expected && square == i * i ? 1 : 0; });
  CHECK(expected == 1500);
  const auto fail_from_seven = [](std::int64_t i) {
    if (i >= 7) {
      throw std::runtime_error(std::to_string(i));
    }
  };
  CHECK_THROWS_WITH(share_out(Threads::all, 100, fail_from_seven), "7");
}

TEST_CASE("a GPU's batch fits its cache, unless that is too small to be of use", "[grid]") {
  constexpr std::size_t state = 144;
  constexpr std::size_t scratch = 232;
  constexpr double cache = 40 << 20;
  const auto bytes = static_cast<double>(batch_cells(cache, state, scratch) * (state + scratch));
  CHECK(bytes <= cache / 2);
  CHECK(bytes >= cache / 4);
  CHECK(batch_cells(cache / 5, state, scratch) == large_batch_cells);
}

} // namespace ebullio::detail
