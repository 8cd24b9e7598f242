#pragma once
// The one rule for whether stored work may be used again. `--resume`, sweeps and `converge` all go by it.

#include "io/case_files.hpp"

namespace ebullio::detail {

/// All that a run's results follow from.
struct Origin {
  std::string case_text;
  FileDigests files{}; ///< a release that recorded none has none
  std::string start{}; ///< the digest of the checkpoint that was its step 0. See CheckpointHeader::digest
};

/// How a run that is asked for differs from a stored one. The lists say so in words, for each key.
struct Changes {
  std::vector<std::string> fixed;   ///< of what gives a state its meaning: nothing of the stored run can be used
  std::vector<std::string> heating; ///< a run may go on with these, but is then another from there on
  std::vector<std::string> tables;  ///< of what it writes: the state is the same
  bool length = false;
  bool start = false;
};

Changes changes_between(const Origin& stored, const Origin& wanted);

} // namespace ebullio::detail
