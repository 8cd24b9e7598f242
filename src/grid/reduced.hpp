#pragma once

#include "platform/fixed_sum.hpp"

#include <cfloat>
#include <vector>

namespace ebullio::detail {

/// The value of a reduction: some sums and some maxima. Neither depends on the order of its terms, so the bits do not
/// depend on threads or ranks.
template <int Sums, int Maxima = 0> struct Reduced {
  Array<FixedSum, Sums + int{Sums == 0}> sums; // no array may be empty
  Array<double, Maxima + int{Maxima == 0}> maxima;

  EBULLIO_INLINE static Reduced of_nothing() {
    Reduced value{};
    for (int i = 0; i < Maxima; ++i) {
      value.maxima[i] = -DBL_MAX;
    }
    return value;
  }

  /// NaN is passed over.
  EBULLIO_INLINE void raise(int which, double value) { maxima[which] = greater(value, maxima[which]); }

  /// Member by member, because Kokkos 3.4 joins volatile values.
  template <class To, class From> EBULLIO_INLINE static void join(To& to, const From& from) {
    for (int i = 0; i < Sums; ++i) {
      FixedSum sum{to.sums.items[i].whole + from.sums.items[i].whole, to.sums.items[i].fraction};
      sum.add_fixed(from.sums.items[i].fraction);
      to.sums.items[i].whole = sum.whole;
      to.sums.items[i].fraction = sum.fraction;
    }
    for (int i = 0; i < Maxima; ++i) {
      to.maxima.items[i] = greater<double>(from.maxima.items[i], to.maxima.items[i]);
    }
  }

  [[nodiscard]] std::vector<FixedSum> all_sums() const { return {sums.items, sums.items + Sums}; }
  [[nodiscard]] std::vector<double> all_maxima() const { return {maxima.items, maxima.items + Maxima}; }
};

} // namespace ebullio::detail
