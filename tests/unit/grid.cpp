#include "grid/decomposition.hpp"
#include "grid/layout.hpp"
#include "grid/schedule.hpp"
#include "io/hdf5.hpp"
#include "solver/memory.hpp"
#include "solver/solver.hpp"
#include "testing.hpp"

namespace ebullio::detail {
namespace {

/// Plays a schedule with the workers of each wave taking turns at random, and checks what each step finds.
class Rehearsal {
public:
  Rehearsal(const Segments& segments, const std::vector<SegmentNeeds>& needs, const Schedule& schedule)
      : segments_(segments), needs_(needs), schedule_(schedule), progress_(segments.count()),
        holder_(schedule.scratch_rows, -1) {}

  /// The number of steps that found something wrong.
  int play(Random& random) {
    for (int part = 0; part < step_part_count; ++part) {
      for (auto workers : schedule_.parts[part]) {
        while (std::any_of(workers.begin(), workers.end(), [](const auto& steps) { return !steps.empty(); })) {
          auto& steps = workers[random.below(workers.size())];
          for (int burst = random.below(30); burst > 0 && !steps.empty(); --burst) {
            take(steps.front(), part);
            steps.erase(steps.begin());
          }
        }
      }
      for (int segment = 0; part == before_links && segment < segments_.count(); ++segment) {
        expect(!needs_[segment].is_exported || in_scratch(segment));
      }
    }
    return mistakes_ +
           static_cast<int>(std::count_if(progress_.begin(), progress_.end(), [](int done) { return done != 2; }));
  }

private:
  void expect(bool holds) { mistakes_ += holds ? 0 : 1; }
  [[nodiscard]] int row_of(int segment) const { return segments_.row(segments_.grid().cell(segment)); }
  [[nodiscard]] bool in_scratch(int segment) const {
    return progress_[segment] > 0 && holder_[schedule_.scratch_row[row_of(segment)]] == row_of(segment);
  }

  void take(const Schedule::Step& step, int part) {
    const bool collides = step.stage == Stage::collide;
    const SegmentNeeds& needs = needs_[step.segment];
    expect(progress_[step.segment]++ == (collides ? 0 : 1));
    expect(collides ? part > during_halo || !needs.awaits_halo : part == after_links || !needs.awaits_links);
    const Index3 place = segments_.grid().cell(step.segment);
    const Box around = Box{place, place + Index3{1, 1, 1}}.grown(segments_.dims, 1);
    for_each_in(around, [&](const Index3& near) {
      // A collision claims its own scratch row; a streaming's links claim those of the ghost rows.
      if (collides ? near == place : !segments_.grid().contains({0, near[1], near[2]})) {
        holder_[schedule_.scratch_row[segments_.row(near)]] = segments_.row(near);
      }
    });
    for_each_in(around, [&](const Index3& near) {
      if (segments_.grid().contains(near)) {
        const auto other = static_cast<int>(segments_.grid().index(near));
        expect(collides ? progress_[other] < 2 : in_scratch(other));
      }
    });
    for (const int far : needs.far) {
      expect(collides || in_scratch(far));
    }
  }

  const Segments& segments_;
  const std::vector<SegmentNeeds>& needs_;
  const Schedule& schedule_;
  std::vector<int> progress_, holder_;
  int mistakes_ = 0;
};

} // namespace

TEST_CASE("random schedules never read what is missing or overwritten", "[grid]") {
  Random random(4);
  for (int trial = 0; trial < 60; ++trial) {
    const int dims = 2 + random.below(2);
    const Box block{{0, 3, 0}, {24, 4 + random.below(14), dims == 2 ? 1 : 1 + random.below(36)}};
    const Segments segments{dims, block, random.below(2) == 0 ? std::vector{0, 24} : std::vector{0, 8, 16, 24}};
    std::vector<SegmentNeeds> needs(segments.count());
    for (SegmentNeeds& own : needs) {
      own = {random.below(20) == 0, random.below(20) == 0, random.below(20) == 0, {}};
      own.far.resize(random.below(10) == 0 ? 1 : 0, random.below(needs.size()));
    }
    const Schedule schedule(segments, needs, {1 + random.below(5), 1 + random.below(6), 1 + random.below(3)});
    REQUIRE(Rehearsal(segments, needs, schedule).play(random) == 0);
  }
}

TEST_CASE("a large block needs scratch for few of its rows", "[grid]") {
  const Segments segments{3, {{}, {128, 128, 128}}, {0, 128}};
  CHECK(Schedule(segments, std::vector<SegmentNeeds>(segments.count()), {2, 16, 1}).scratch_rows <
        segments.count() / 16);
}

TEST_CASE("blocks tile the domain, and each knows its owner", "[grid]") {
  Random random(5);
  for (int trial = 0; trial < 100; ++trial) {
    const Index3 cells{12 + random.below(20), 1 + random.below(20), 1 + random.below(20)};
    const int ranks = 1 + random.below(12);
    const Decomposition decomposition{3, {{}, cells}, choose_blocks(cells, ranks).value()};
    std::int64_t owned = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      REQUIRE(decomposition.block(rank).count() > 0);
      for_each_in(decomposition.block(rank),
                  [&](const Index3& cell) { owned += decomposition.owner(cell) == rank ? 1 : -1; });
    }
    REQUIRE(owned == decomposition.domain.count());
  }
  CHECK_FALSE(choose_blocks({4, 4, 1}, 7).has_value());
  CHECK(choose_blocks({128, 128, 128}, 16) == Index3{1, 4, 4});
  CHECK(choose_blocks({256, 256, 256}, 8, 2) == Index3{1, 8, 1});
  CHECK(choose_blocks({256, 256, 256}, 64, 2).value()[2] == 1);
}

TEST_CASE("indices and byte counts are right far beyond 2^31 cells", "[grid]") {
  const Box domain{{}, {8192, 4097, 2049}};
  const Index3 last = domain.high - Index3{1, 1, 1};
  constexpr std::int64_t cells = 68769816576;
  CHECK(domain.count() == cells);
  CHECK(domain.index(last) == cells - 1);
  CHECK(domain.cell(cells - 1) == last);
  CHECK(Hyperslab::of(domain).size() == cells);
  const Layout layout(domain, 3, 1, 16, sizeof(double));
  CHECK(layout.address(last, 15) > 16 * cells);
  CHECK(layout.address(domain.high, 15) < layout.size);
  const Decomposition decomposition{3, domain, choose_blocks(domain.high, 1024).value()};
  CHECK(decomposition.owner(last) == 1023);
  CHECK(decomposition.block(1023).high == domain.high);
  Case description;
  description.domain.cells = {8192, 4097, 2049};
  complete(description);
  CHECK(memory_needed(description, derive_properties(description), {{}, {3, domain}, domain}, 1, {}, false).fields >
        128.0 * cells);
  const Fault fault =
      FaultCode::decode(FaultCode::encode(3000000000, FaultCause::speed, cells - 1), 3000000019, domain);
  CHECK(fault.step == 3000000000);
  CHECK(fault.cell == last);
  CHECK(fault.cause == FaultCause::speed);
}

TEST_CASE("fixed-point sums do not depend on their order", "[grid]") {
  Random random(6);
  std::vector<double> values(5000);
  std::generate(values.begin(), values.end(), [&] { return random(-9000, 9000); });
  FixedSum forward;
  FixedSum backward;
  long double exact = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    forward.add(values[i]);
    backward.add(values[values.size() - 1 - i]);
    exact += values[i];
  }
  CHECK(forward.value() == backward.value());
  CHECK(std::abs(forward.value() - exact) < 1e-8);
}

} // namespace ebullio::detail
