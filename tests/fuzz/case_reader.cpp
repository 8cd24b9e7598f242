// The libFuzzer target that tools/fuzz builds.

#include "exercise.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ebullio::detail::exercise_reader({data, data + size});
  return 0;
}
