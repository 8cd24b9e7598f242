#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace ebullio {

/// How something ended. The values are the program's exit statuses.
enum class Status : std::uint8_t { done = 0, bad_input = 2, diverged = 3, io_failure = 4, stopped = 5 };

/// What the library throws. Under MPI every rank throws the same one.
class Error : public std::runtime_error {
public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] Status status() const { return status_; }

private:
  Status status_;
};

} // namespace ebullio
