#pragma once
// Runs the waves of a Schedule: on a CPU as one list of rows for each thread, on a GPU as kernels over batches.

#include "grid/loops.hpp"
#include "grid/prefetch.hpp"
#include "platform/communicator.hpp"
#include "solver/plan/row_task.hpp"

namespace ebullio::detail {

/// The packs of a task that one thread handles: all of them, or a single cell on a GPU.
template <class Real> struct RowCells {
  int begin, end;
  const Real* ahead;          ///< memory that a later task reads first
  const Real* cold = nullptr; ///< its ColdStretch

  EBULLIO_INLINE void skip(std::int64_t values) { ahead += gpu_loops ? 0 : values; }

  /// Goes from the pack `first` for as long as `takes` the next, and returns where it stopped. Each pack also
  /// prefetches its share of `Fields` fields, which `ahead` then moves past, and the same for `cold`.
  template <int Fields, int ColdFields, class Takes, class Body>
  EBULLIO_INLINE int each(int first, [[maybe_unused]] const Takes& takes, const Body& body) {
    if constexpr (gpu_loops) {
      body(first);
      return end;
    } else {
      constexpr int width = lane_count<Pack<Real>>;
      std::int64_t pack = first;
      do {
        EBULLIO_UNROLL
        for (int at = 0; at < Fields * width; at += 64 / int{sizeof(Real)}) {
          prefetch(ahead + at);
        }
        ahead += Fields * width;
        if (ColdFields > 0 && cold != nullptr) {
          EBULLIO_UNROLL
          for (int at = 0; at < ColdFields * width; at += 64 / int{sizeof(Real)}) {
            prefetch(cold + at);
          }
          cold += ColdFields * width;
        }
        body(pack);
      } while (++pack < end && takes(pack));
      return static_cast<int>(pack);
    }
  }
};

template <class Real, class Body> struct WorkerLoop {
  static constexpr int tasks_between_polls = 128;

  Body body;
  const RowTask* tasks;
  const int* worker_begin;

  void operator()(std::int64_t worker) const {
    const RowTask* const end = tasks + worker_begin[worker + 1];
    for (const RowTask* task = tasks + worker_begin[worker]; task != end; ++task) {
      // The lists advance too slowly for the processor to see them as streams.
      if (end - task > 4) {
        prefetch_bytes(task + 4, task + 5);
        body.links.prefetch_all(task[2].links);
      }
      if ((end - task) % tasks_between_polls == 0) {
        Messages::keep_moving();
      }
      const Real* cold = task->cold.is_state ? body.state : body.links.scratch;
      const RowCells<Real> cells{task->begin, task->end, body.state + task->ahead.own,
                                 task->cold.address > 0 ? cold + task->cold.address : nullptr};
      if (task->stage == Stage::collide) {
        body.collide(*task, cells);
      } else {
        body.links.apply_all(task->links);
        body.stream(*task, cells);
      }
    }
  }
};

template <class Real, class Body, Stage Which> struct BatchLoop {
  Body body;
  const RowTask* tasks;
  unsigned width;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t index) const {
    const RowTask& task = tasks[static_cast<unsigned>(index) / width];
    const int x = task.begin + static_cast<int>(static_cast<unsigned>(index) % width);
    if (x < task.end) {
      if constexpr (Which == Stage::collide) {
        body.collide(task, RowCells<Real>{x, x + 1, nullptr});
      } else {
        body.stream(task, RowCells<Real>{x, x + 1, nullptr});
      }
    }
  }
};

template <class Links> struct LinkLoop {
  Links links;
  LinkRanges ranges;
  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t index) const { links.apply_one(ranges, index); }
};

/// `tasks` is the device's copy of the list that `wave` points into.
template <class Real, class Body> void run_wave(const TaskWave& wave, const RowTask* tasks, const Body& body) {
  if constexpr (gpu_loops) {
    for (const TaskBatch& batch : wave.batches) {
      const std::int64_t cells = std::int64_t{batch.count} * batch.width;
      const auto width = static_cast<unsigned>(batch.width);
      Messages::keep_moving();
      if (batch.stage == Stage::collide) {
        parallel_for("ebullio::step::collide", cells,
                     BatchLoop<Real, Body, Stage::collide>{body, tasks + batch.first, width});
      } else {
        parallel_for("ebullio::step::links", batch.links.count(),
                     LinkLoop<decltype(body.links)>{body.links, batch.links});
        parallel_for("ebullio::step::stream", cells,
                     BatchLoop<Real, Body, Stage::stream>{body, tasks + batch.first, width});
      }
    }
  } else {
    const auto workers = static_cast<std::int64_t>(wave.worker_begin.size()) - 1;
    parallel_for("ebullio::step::rows", workers, WorkerLoop<Real, Body>{body, tasks, wave.worker_begin.data()}, 100000);
  }
}

} // namespace ebullio::detail
