#pragma once

#include "case/reading.hpp"
#include "case/shapes.hpp"
#include "ebullio/error.hpp"
#include "io/checkpoint_header.hpp"
#include "io/csv.hpp"

#include <sstream>

namespace ebullio::detail {

/// True if the bytes are a valid case. Bad input may throw an Error and nothing else, and a valid case must
/// read back from its own writing unchanged.
inline bool exercise_reader(const std::string& bytes) {
  Case description;
  Problems problems("fuzz.toml");
  try {
    description = parse_case(bytes, "fuzz.toml", {}, problems);
    problems.throw_if_any();
  } catch (const Error&) {
    return false;
  }
  for_each_shape(description, [&](const Shape& shape, const std::string& /*key*/) {
    static_cast<void>(PlacedShape(shape, description).distance({0.5, 0.5, 0}));
  });
  const std::string written = to_toml(description);
  if (to_toml(parse_case(written, "fuzz.toml", {}, problems)) != written || !problems.empty()) {
    throw std::logic_error("this case does not read back:\n" + written);
  }
  return true;
}

/// The same for a table. Its numbers must be those that its own writing gives back.
inline bool exercise_table(const std::string& bytes) {
  const auto rewritten = [](const std::string& text) {
    std::istringstream stream(text);
    StepReader table(stream, "fuzz.csv");
    std::string written = "step";
    for (std::size_t i = 1; i < table.names().size(); ++i) {
      written += ",column_" + std::to_string(i);
    }
    for (std::int64_t row = 0; table.next_row(); ++row) {
      auto numbers = table.numbers();
      numbers.at(0) = static_cast<double>(row);
      written += "\n" + csv_numbers(numbers);
    }
    return table.names().empty() ? "" : written;
  };
  std::string written;
  try {
    written = rewritten(bytes);
  } catch (const Error&) {
    return false;
  }
  if (rewritten(written) != written) {
    throw std::logic_error("this table does not read back:\n" + written);
  }
  return true;
}

/// The same for the header of a checkpoint, up to where it is compared with a case.
inline bool exercise_header(const std::string& bytes) {
  try {
    const CheckpointHeader header = decode_header(bytes);
    if (!changes_between(header.origin, header.origin).fixed.empty()) {
      throw std::logic_error("this header differs from itself:\n" + bytes);
    }
  } catch (const Error&) {
    return false;
  }
  return true;
}

} // namespace ebullio::detail
