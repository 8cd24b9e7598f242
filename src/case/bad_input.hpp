#pragma once
// Not for `kernel_sources`: nvcc cannot compile fmt 9 as C++20.

#include "ebullio/error.hpp"

#include <fmt/format.h>

namespace ebullio::detail {

inline Error bad_input(const std::string& message) { return {Status::bad_input, message}; }

template <class First, class... Rest>
Error bad_input(fmt::format_string<First, Rest...> message, First&& first, Rest&&... rest) {
  return bad_input(fmt::format(message, std::forward<First>(first), std::forward<Rest>(rest)...));
}

} // namespace ebullio::detail
