#pragma once
// Sums in fixed point. Integer addition is associative, so threads and ranks cannot change the result.

#include "physics/number.hpp"

#include <cstdint>

namespace ebullio::detail {

inline constexpr int fixed_bits = 40;
inline constexpr std::int64_t fixed_unit = std::int64_t{1} << fixed_bits;

/// In units of 2^-40, so an int64 holds sums up to 8e6. What is not finite counts as 0: health checks report it.
EBULLIO_INLINE std::int64_t to_fixed(double value) {
  return value > -1e4 && value < 1e4 ? static_cast<std::int64_t>(value * static_cast<double>(fixed_unit)) : 0;
}

/// A sum of any size, as a whole part and a fraction.
struct FixedSum {
  std::int64_t whole = 0, fraction = 0;

  static FixedSum of(double value) {
    FixedSum sum{static_cast<std::int64_t>(value), 0};
    sum.add(value - static_cast<double>(sum.whole));
    return sum;
  }

  /// The fraction stays from 0 to under 1, so that a sum has only one form.
  EBULLIO_INLINE void add_fixed(std::int64_t amount) {
    fraction += amount & (fixed_unit - 1);
    whole += (amount >> fixed_bits) + (fraction >> fixed_bits);
    fraction &= fixed_unit - 1;
  }
  EBULLIO_INLINE void add(double value) { add_fixed(to_fixed(value)); }
  void add(const FixedSum& other) {
    whole += other.whole;
    add_fixed(other.fraction);
  }
  [[nodiscard]] double value() const {
    return static_cast<double>(whole) + static_cast<double>(fraction) / static_cast<double>(fixed_unit);
  }
};

/// In JSON a sum is its two parts, which keeps its bits.
template <class Json> void to_json(Json& json, const FixedSum& sum) { json = {sum.whole, sum.fraction}; }
template <class Json> void from_json(const Json& json, FixedSum& sum) { sum = {json.at(0), json.at(1)}; }

} // namespace ebullio::detail
