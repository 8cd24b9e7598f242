#pragma once
// Runs short loops one after another. A GPU takes them in one launch, since a launch would cost more than each loop.

#include "grid/loops.hpp"

#include <functional>

namespace ebullio::detail {

/// A parallel_for that has not yet run.
template <class Body> struct Loop {
  const char* label = "";
  std::int64_t count = 0;
  Body body{};
  int cost = 4;
  /// Runs in its place if it involves other ranks. The host must then wait, so it shares no launch.
  std::function<void()> with_messages{};

  void run() const { with_messages ? with_messages() : parallel_for(label, count, body, cost); }
};

/// The loops from `first` to the last go round that many times.
struct Repeat {
  int first = 0;
  std::int64_t times = 1;
};

/// A tuple that a kernel can index.
template <class... Body> struct LoopBodies {
  EBULLIO_INLINE void call(int /*loop*/, std::int64_t /*i*/) const {}
};
template <class Body, class... Rest> struct LoopBodies<Body, Rest...> {
  Body first;
  LoopBodies<Rest...> rest;

  explicit LoopBodies(const Body& own, const Rest&... others) : first(own), rest{others...} {}
  EBULLIO_INLINE void call(int loop, std::int64_t i) const { loop == 0 ? first(i) : rest.call(loop - 1, i); }
};

/// Each team takes the next piece of work as it starts, and waits until the loops before that piece have ended. So it
/// waits only for teams that are running, however few of them the device holds at once.
template <class... Body> struct JoinedLoops {
  static constexpr int loops = sizeof...(Body);
  static constexpr int piece_size = 128;

  LoopBodies<Body...> bodies;
  Array<int, loops> counts;
  Array<int, loops + 1> first_piece;
  int first_repeated_piece;
  DeviceView<int> started, finished; ///< counts of pieces, which are zero between launches

  struct Piece {
    int loop, first_item, items, pieces_before_loop;
  };

  [[nodiscard]] EBULLIO_INLINE Piece piece_at(int number) const {
    const int past = number - first_repeated_piece;
    const int in_first_round =
        past < 0 ? number : first_repeated_piece + past % (first_piece[loops] - first_repeated_piece);
    Piece found{};
    EBULLIO_UNROLL
    for (int loop = 0; loop < loops; ++loop) {
      if (const int within = in_first_round - first_piece[loop]; within >= 0) {
        found = {loop, within * piece_size, lesser(counts[loop] - within * piece_size, +piece_size), number - within};
      }
    }
    return found;
  }

  KOKKOS_INLINE_FUNCTION void operator()(const Kokkos::TeamPolicy<>::member_type& team) const {
    int number = 0;
    const auto take_and_wait = [&](int& taken) {
      taken = Kokkos::atomic_fetch_add(&started(0), 1);
      const volatile int& done = finished(0);
      for (const int needed = piece_at(taken).pieces_before_loop; done < needed;) {
      }
      Kokkos::memory_fence();
    };
    Kokkos::single(Kokkos::PerTeam(team), take_and_wait, number);
    team.team_barrier();
    const Piece piece = piece_at(number);
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, piece.items),
                         [&](int i) { bodies.call(piece.loop, piece.first_item + i); });
    team.team_barrier();
    Kokkos::single(Kokkos::PerTeam(team), [&] {
      Kokkos::memory_fence();
      if (Kokkos::atomic_fetch_add(&finished(0), 1) == team.league_size() - 1) {
        started(0) = finished(0) = 0;
      }
    });
  }
};

class LoopSequence {
public:
  /// Each loop sees all that those before it have written. `label` names the launch, if they share one.
  template <class... Body> void run(const char* label, Repeat repeat, const Loop<Body>&... loops) const {
    if constexpr (gpu_loops) {
      // Beside a longer loop a launch costs little.
      constexpr std::int64_t longest = 1 << 17;
      constexpr std::int64_t most_rounds = 1000;
      if (!kernels_on_host() && ((loops.count > 0 ? 1 : 0) + ...) * repeat.times > 1 && repeat.times <= most_rounds &&
          ((loops.count <= longest && !loops.with_messages) && ...)) {
        launch(label, repeat, loops...);
        return;
      }
    }
    for (std::int64_t round = 0; round < repeat.times; ++round) {
      int index = 0;
      ((index++ >= repeat.first || round == 0 ? loops.run() : void()), ...);
    }
  }

private:
  template <class... Body> void launch(const char* label, Repeat repeat, const Loop<Body>&... loops) const {
    using Kernel = JoinedLoops<Body...>;
    Kernel kernel{LoopBodies<Body...>(loops.body...), {{static_cast<int>(loops.count)...}}, {}, 0, started_, finished_};
    for (int loop = 0; loop < Kernel::loops; ++loop) {
      kernel.first_piece[loop + 1] =
          kernel.first_piece[loop] + (kernel.counts[loop] + Kernel::piece_size - 1) / Kernel::piece_size;
    }
    const int once = kernel.first_repeated_piece = kernel.first_piece[repeat.first];
    const auto teams = static_cast<int>(once + repeat.times * (kernel.first_piece[Kernel::loops] - once));
    using Policy = Kokkos::TeamPolicy<Kokkos::LaunchBounds<Kernel::piece_size, 1>>;
    Kokkos::parallel_for(label, light_weight(Policy(teams, on_gpu ? Kernel::piece_size : 1)), kernel);
  }

  DeviceView<int> started_{"pieces_started", 1}, finished_{"pieces_finished", 1};
};

} // namespace ebullio::detail
