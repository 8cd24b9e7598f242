#pragma once
// What a checkpoint holds besides its fields. The format is in docs/outputs.md.

#include "case/rules.hpp"
#include "io/origin.hpp"

namespace ebullio::detail {

inline constexpr int checkpoint_version = 5;

struct CheckpointHeader {
  Origin origin;
  RunState run_state;
  KeptSettings settings;
  std::map<std::string, std::uint64_t> checksums;
  int format_version = checkpoint_version;
  SchemeSwitches switches{}; ///< empty in version 1
  /// Of the state alone, whatever case or machine made it. It is empty before version 5, whose runs did not record what
  /// they started from, and so cannot be told apart by it.
  std::string digest{};
};

/// As JSON. The surface fields are not in it.
std::string encode_header(const CheckpointHeader& header, const Case& description);

/// Throws an Error whose message is the cause, unless a run could have written this.
CheckpointHeader decode_header(const std::string& text);

std::string text_checksum(const std::string& text);

} // namespace ebullio::detail
