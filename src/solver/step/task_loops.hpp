#pragma once
// Runs the waves of a Schedule: on a CPU as one list of rows for each thread, on a GPU as kernels over batches.

#include "grid/loops.hpp"
#include "grid/prefetch.hpp"
#include "platform/communicator.hpp"
#include "solver/plan/row_task.hpp"

namespace ebullio::detail {

/// The packs of a task that one thread handles: all of them, or a single cell on a GPU.
struct RowCells {
  int begin, end;
};

/// A CPU's worker goes through its own tasks.
template <class Body> void run_tasks(const Body& body, const RowTask* task, const RowTask* end) {
  constexpr int tasks_between_polls = 128;
  for (; task != end; ++task) {
    // The lists advance too slowly for the processor to see them as streams.
    if (end - task > 4) {
      prefetch_bytes(task + 4, task + 5);
      body.links.prefetch_all(task[2].links);
    }
    if ((end - task) % tasks_between_polls == 0) {
      Messages::keep_moving();
    }
    if (task->stage == Stage::collide) {
      body.collide(*task, {task->begin, task->end});
    } else {
      body.links.apply_all(task->links);
      body.stream(*task, {task->begin, task->end});
    }
  }
}

/// A GPU has a thread for each cell of a batch.
template <Stage Which, class Body>
void run_batch(const Body& body, const DeviceView<RowTask>& tasks, const TaskBatch& batch) {
  const auto width = static_cast<unsigned>(batch.width);
  const int first = batch.first;
  parallel_for(
      Which == Stage::collide ? "ebullio::step::collide" : "ebullio::step::stream",
      std::int64_t{batch.count} * batch.width, KOKKOS_LAMBDA(std::int64_t index) {
        const RowTask& task = tasks(first + static_cast<unsigned>(index) / width);
        if (const int x = task.begin + static_cast<int>(static_cast<unsigned>(index) % width); x < task.end) {
          Which == Stage::collide ? body.collide(task, {x, x + 1}) : body.stream(task, {x, x + 1});
        }
      });
}

template <class Links> void apply_links(const Links& links, const LinkRanges& ranges) {
  parallel_for(
      "ebullio::step::links", ranges.count(), KOKKOS_LAMBDA(std::int64_t i) { links.apply_one(ranges, i); });
}

/// `tasks` is the device's copy of the list that `wave` points into.
template <class Body> void run_wave(const TaskWave& wave, const DeviceView<RowTask>& tasks, const Body& body) {
  if constexpr (gpu_loops) {
    for (const TaskBatch& batch : wave.batches) {
      Messages::keep_moving();
      if (batch.stage == Stage::collide) {
        run_batch<Stage::collide>(body, tasks, batch);
      } else {
        apply_links(body.links, batch.links);
        run_batch<Stage::stream>(body, tasks, batch);
      }
    }
  } else {
    const auto work = [body, first = tasks.data(), begin = wave.worker_begin.data()](std::int64_t worker) {
      run_tasks(body, first + begin[worker], first + begin[worker + 1]);
    };
    parallel_for("ebullio::step::rows", static_cast<std::int64_t>(wave.worker_begin.size()) - 1, work, 100000);
  }
}

} // namespace ebullio::detail
