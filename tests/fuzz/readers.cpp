// The libFuzzer target that tools/fuzz builds.

#include "exercise.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  // Each reader is given what begins as its own files do.
  if (bytes.rfind('{', 0) == 0) {
    ebullio::detail::exercise_header(bytes);
  } else if (bytes.find("step") < 8) {
    ebullio::detail::exercise_table(bytes);
  } else {
    ebullio::detail::exercise_reader(bytes);
  }
  return 0;
}
