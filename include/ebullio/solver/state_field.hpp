#pragma once

#include "ebullio/grid/box.hpp"

#include <functional>
#include <string>
#include <vector>

namespace ebullio::detail {

/// One number for each cell, as the host sees it: a part of the block at a time, with x varying first.
struct StateField {
  std::string name;
  bool is_single = false; ///< the values are floats, exactly
  std::function<std::vector<double>(const Box&)> read;
  std::function<void(const Box&, const std::vector<double>&)> write;
};

} // namespace ebullio::detail
