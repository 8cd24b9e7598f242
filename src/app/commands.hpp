#pragma once
// A command that does not end well throws an Error on every rank.

#include "ebullio/error.hpp"
#include "io/case_files.hpp"

#include <optional>

namespace ebullio::detail {

struct CaseOptions {
  std::string path;
  std::vector<std::string> overrides;
};

struct RunOptions : CaseOptions {
  std::optional<std::string> output;
  bool resume = false, overwrite = false, quiet = false;
  bool preview = false;
  std::optional<std::string> start_from{}; ///< a checkpoint of another run, whose state is this run's step 0
  std::optional<std::string> study{};      ///< the folder of its sweep or study
  std::optional<double> began;             ///< when run.wall_time started to count, if before this run
};

struct SweepOptions : RunOptions {
  std::string vary;
  std::optional<double> average_from;
  bool continues = false, and_back = false;
};

struct BenchOptions : CaseOptions {
  std::vector<std::int64_t> cells;
  std::string precision, model = "pseudopotential", output;
  double seconds = 4;
  int steps = 100, copies = 0;
  bool json = false, kernels = false, brief = false, cut_between_copies = false;
};

struct CheckOptions {
  int ranks = 0;   ///< or those of `domain.ranks`
  int copies = 0;  ///< to widen the case to
  double rate = 0; ///< of one rank, in MLUPS
  std::string study;
};

struct FluidsOptions {
  std::string name, pressure = "1 atm";
  bool json = false;
};

void fluids_command(const FluidsOptions& options);
void run_command(const RunOptions& options, const Communicator& ranks);
/// The same for a case that is in hand, with the digests of its files.
void run_case(LoadedCase loaded, const FileDigests& digests, const RunOptions& options, const Communicator& ranks);
void sweep_command(const SweepOptions& options, const Communicator& ranks);
void converge_command(const RunOptions& options, const Communicator& ranks);
void bench_command(const BenchOptions& options, const Communicator& ranks);
/// Without a case, it takes small ones of its own.
void selftest_command(const CaseOptions& options, bool json, const Communicator& ranks);
void check_command(const CaseOptions& options, const CheckOptions& sizing, bool json);
void init_command(const std::string& name, const std::string& output);

} // namespace ebullio::detail
