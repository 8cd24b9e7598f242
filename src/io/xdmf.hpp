#pragma once

#include "io/files.hpp"
#include "solver/solver.hpp"

namespace ebullio::detail {

/// fields.xdmf, which lists a folder's snapshots as one time series. It is whole after each call.
class XdmfList {
public:
  /// Lists those that the folder has. The solver must outlive this.
  XdmfList(Path folder, const Solver& solver);

  /// The snapshot of that step, which has just been written.
  void add(std::int64_t step);
  void close();

private:
  [[nodiscard]] std::string entry(std::int64_t step) const;
  void append(const std::string& entries);

  Path folder_;
  const Solver& solver_;
  std::vector<OutputField> fields_;
  std::optional<TextFile> file_;
  std::int64_t last_step_ = -1;
};

} // namespace ebullio::detail
