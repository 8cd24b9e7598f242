#pragma once
// A GPU can take a step in two forms, which give the same bits. No rule tells which is quicker, so a run times both.

#include "grid/ring.hpp"
#include "platform/communicator.hpp"

#include <array>

namespace ebullio::detail {

enum class StepForm : std::uint8_t { split, fused };
inline constexpr std::array step_form_names{"split", "fused"};

/// The form that EBULLIO_STEP names, if any. `bench` sets it to time each.
std::optional<StepForm>& wanted_step_form();

/// The ring for so many fields of scratch, on a GPU with that many multiprocessors and so many threads and bytes for a
/// team. EBULLIO_RING and EBULLIO_TILE_CELLS overrule it.
Ring choose_ring(int fields, int element_bytes, int threads, int scratch_bytes, int multiprocessors);

/// Has the two forms take the first steps in turn, and then keeps the quicker. Those are steps like any others.
class StepTrial {
public:
  static constexpr int steps = 8;

  explicit StepTrial(bool can_fuse = false);

  [[nodiscard]] bool is_on() const { return taken_ < steps; }
  /// Of the next step.
  [[nodiscard]] StepForm form() const { return form_; }
  /// Takes the time of a step, which must be the same on every rank.
  void record(double seconds);

private:
  std::array<double, 2> least_seconds_{HUGE_VAL, HUGE_VAL};
  int taken_;
  StepForm form_;
};

} // namespace ebullio::detail
