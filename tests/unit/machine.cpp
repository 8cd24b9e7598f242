#include "platform/machine.hpp"

#include "grid/host_loops.hpp"
#include "grid/step_form.hpp"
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
      Threads::all, 1500, 1, [](std::int64_t i) { return i * i; },
      [&](std::int64_t i, std::int64_t square) { expected += i == expected && square == i * i ? 1 : 0; });
  CHECK(expected == 1500);
  const auto fail_from_seven = [](std::int64_t i) {
    if (i >= 7) {
      throw std::runtime_error(std::to_string(i));
    }
  };
  CHECK_THROWS_WITH(share_out(Threads::all, 100, fail_from_seven), "7");
}

TEST_CASE("the trial keeps the quicker form of the step, however slow its first step was", "[grid]") {
  for (const StepForm quicker : {StepForm::split, StepForm::fused}) {
    StepTrial trial(true);
    for (int step = 0; trial.is_on(); ++step) {
      trial.record(trial.form() == quicker ? (step < 2 ? 100 : 1) : 2);
    }
    CHECK(trial.form() == quicker);
  }
  CHECK_FALSE(StepTrial(false).is_on());
  CHECK(StepTrial(false).form() == StepForm::split);
}

TEST_CASE("a ring is in a team's scratch if a large enough tile fits there", "[grid]") {
  constexpr int fields = 30;
  for (const auto& [bytes, kilobytes, fits] :
       {std::tuple{8, 48, false}, {4, 48, true}, {8, 227, true}, {4, 16, false}}) {
    const Ring ring = choose_ring(fields, bytes, 256, kilobytes << 10, 100);
    CHECK(ring.is_in_scratch == fits);
    CHECK((ring.size(fields) * bytes <= kilobytes << 10) == fits);
    CHECK(ring.teams / 100 * ring.area() <= 256);
  }
}

} // namespace ebullio::detail
