#pragma once

#include "grid/box.hpp"

#include <functional>
#include <string>
#include <vector>

namespace ebullio::detail {

/// A field of a checkpoint. It is read and written a part of the block at a time, with x varying first.
struct SavedField {
  std::string name;
  bool is_single = false; ///< the values are floats, exactly
  std::function<std::vector<double>(const Box&)> read;
  std::function<void(const Box&, const std::vector<double>&)> write;
  int since_format = 1;         ///< the first version of the checkpoint that holds it
  int until_format = INT32_MAX; ///< the last. One that has ended is only ever written, for a model's resume()
};

} // namespace ebullio::detail
