#pragma once
// What a checkpoint holds besides its fields. The format is in docs/outputs.md.

#include "case/rules.hpp"
#include "io/origin.hpp"

namespace ebullio::detail {

inline constexpr int checkpoint_version = 5;

/// By table: how many rows it has before a checkpoint's step, and how many it must have at that step.
using TableRows = std::map<std::string, std::array<std::int64_t, 2>>;

struct CheckpointHeader {
  Origin origin;
  RunState run_state;
  KeptSettings settings;
  std::map<std::string, std::uint64_t> checksums;
  int format_version = checkpoint_version;
  SchemeSwitches switches{}; ///< empty in version 1
  TableRows rows{};          ///< empty before version 5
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
