#include "grid/step_form.hpp"

#include "case/bad_input.hpp"

#include <algorithm>
#include <cstdlib>
#include <sstream>

namespace ebullio::detail {
namespace {

/// Whether a variable of the environment has the second of two words, if it is set.
std::optional<bool> names_second(const char* variable, const std::string& first, const std::string& second) {
  const char* word = std::getenv(variable);
  if (word != nullptr && word != first && word != second) {
    throw bad_input("{}: expected {} or {}, not '{}'", variable, first, second, word);
  }
  return word == nullptr ? std::nullopt : std::optional(word == second);
}

Ring given_tile(const std::string& text) {
  constexpr int longest = 256;
  Ring ring;
  std::array<char, 2> commas{};
  std::istringstream words(text);
  words >> ring.width >> commas[0] >> ring.height >> commas[1] >> ring.planes;
  if (!words || !words.eof() || commas != std::array{',', ','} ||
      std::min({ring.width, ring.height, ring.planes}) < 1 || std::max(ring.width, ring.height) > longest) {
    throw bad_input("EBULLIO_TILE_CELLS: expected three sizes as in 32,8,64, the first two of at most {}, not '{}'",
                    longest, text);
  }
  return ring;
}

} // namespace

std::optional<StepForm>& wanted_step_form() {
  static std::optional<StepForm> wanted = [] {
    const auto is_fused = names_second("EBULLIO_STEP", step_form_names[0], step_form_names[1]);
    return is_fused ? std::optional(*is_fused ? StepForm::fused : StepForm::split) : std::nullopt;
  }();
  return wanted;
}

Ring choose_ring(int fields, int element_bytes, int threads, int scratch_bytes, int multiprocessors) {
  // The rim of a smaller tile would add over half to the collisions.
  constexpr int least_cells_in_scratch = 96;
  std::vector<Ring> tiles{{32, 8}, {32, 6}, {32, 5}, {32, 4}, {16, 8}, {16, 6}, {16, 4}, {8, 6}, {8, 4}, {4, 4}};
  tiles.erase(tiles.begin(),
              std::find_if(tiles.begin(), tiles.end(), [&](const Ring& tile) { return tile.area() <= threads; }));
  if (const char* given = std::getenv("EBULLIO_TILE_CELLS")) {
    tiles = {given_tile(given)};
  }
  const auto fitting = std::find_if(
      tiles.begin(), tiles.end(), [&](const Ring& tile) { return tile.size(fields) * element_bytes <= scratch_bytes; });
  const bool is_in_scratch =
      names_second("EBULLIO_RING", "cache", "scratch")
          .value_or(fitting != tiles.end() && fitting->width * fitting->height >= least_cells_in_scratch);
  if (is_in_scratch && fitting == tiles.end()) {
    throw bad_input("EBULLIO_RING: the tile's ring does not fit a team's {} bytes of scratch", scratch_bytes);
  }
  Ring ring = is_in_scratch ? *fitting : tiles[0];
  ring.is_in_scratch = is_in_scratch;
  ring.teams = multiprocessors * std::max(1, threads / ring.area());
  return ring;
}

StepTrial::StepTrial(bool can_fuse)
    : taken_(can_fuse && !wanted_step_form() ? 0 : steps), form_(can_fuse ? StepForm::fused : StepForm::split) {}

void StepTrial::record(double seconds) {
  // Loading a kernel, and whatever else the machine does, can only add to a time.
  double& least = least_seconds_.at(static_cast<int>(form_));
  least = std::min(least, seconds);
  const bool fuses = ++taken_ < steps ? form_ == StepForm::split : least_seconds_[1] < least_seconds_[0];
  form_ = fuses ? StepForm::fused : StepForm::split;
}

} // namespace ebullio::detail
