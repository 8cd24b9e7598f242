#pragma once
// The physics is written for a "number": one float or double, or a SIMD pack of them.

#include "physics/assertion.hpp"

#include <cmath>
#include <cstdint>
#include <type_traits>
#include <utility>

#if defined(__CUDACC__) || defined(__HIPCC__)
#define EBULLIO_INLINE __attribute__((host)) __attribute__((device)) __attribute__((always_inline)) inline
#elif defined(__SANITIZE_ADDRESS__) // forced inlining makes functions that take the sanitizers many minutes to compile
#define EBULLIO_INLINE inline
#else
#define EBULLIO_INLINE __attribute__((always_inline)) inline
#endif

/// A call on a CPU, so that a loop or a long function has the registers to itself, and is compiled once.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define EBULLIO_APART EBULLIO_INLINE
#else
#define EBULLIO_APART __attribute__((noinline))
#endif

/// For lambdas in kernels, which the compiler would otherwise leave as calls in a large loop.
#define EBULLIO_ALWAYS_INLINE __attribute__((always_inline))

#if defined(__CUDA_ARCH__) || defined(__HIPCC__)
#define EBULLIO_UNROLL _Pragma("unroll")
#elif defined(__OPTIMIZE__) && !defined(__CUDACC__)
#define EBULLIO_UNROLL _Pragma("GCC unroll 19")
#else
#define EBULLIO_UNROLL
#endif

namespace ebullio::detail {

template <class V, class = void> struct ScalarOf { using Type = V; };
template <class V> struct ScalarOf<V, std::void_t<decltype(std::declval<V>()[0])>> {
  using Type = std::decay_t<decltype(std::declval<V>()[0])>;
};
template <class V> using Scalar = typename ScalarOf<V>::Type;
template <class V> inline constexpr int lane_count = sizeof(V) / sizeof(Scalar<V>);

template <class V> EBULLIO_INLINE V splat(Scalar<V> value) { return value - V{}; }

template <class V> EBULLIO_INLINE Scalar<V> lane(const V& value, [[maybe_unused]] int index) {
  if constexpr (lane_count<V> == 1) {
    return value;
  } else {
    return value[index];
  }
}

template <class V> EBULLIO_INLINE V root(V value) {
  if constexpr (lane_count<V> == 1) {
    return std::sqrt(value);
  } else {
    V result{};
    // One vector instruction, given -fno-math-errno.
    for (int i = 0; i < lane_count<V>; ++i) {
      result[i] = std::sqrt(value[i]);
    }
    return result;
  }
}

// Beside a constant, GCC compares and blends where one instruction would do. These give the same bits, for NaN too.
#if defined(__AVX__) && !defined(__clang__) && !defined(__CUDACC__)
#define EBULLIO_ONE_INSTRUCTION(name)                                                                                  \
  if constexpr (lane_count<V> != 1 && sizeof(Scalar<V>) == 8) {                                                        \
    asm(name "pd %2, %1, %0" : "=v"(a) : "v"(a), "vm"(b));                                                             \
    return a;                                                                                                          \
  } else if constexpr (lane_count<V> != 1) {                                                                           \
    asm(name "ps %2, %1, %0" : "=v"(a) : "v"(a), "vm"(b));                                                             \
    return a;                                                                                                          \
  }
#else
#define EBULLIO_ONE_INSTRUCTION(name)
#endif

template <class V> EBULLIO_INLINE V lesser(V a, V b) {
  EBULLIO_ONE_INSTRUCTION("vmin")
  return a < b ? a : b;
}
template <class V> EBULLIO_INLINE V greater(V a, V b) {
  EBULLIO_ONE_INSTRUCTION("vmax")
  return a > b ? a : b;
}
#undef EBULLIO_ONE_INSTRUCTION

template <class V> EBULLIO_INLINE V clamped(V value, Scalar<V> low, Scalar<V> high) {
  return lesser(greater(value, splat<V>(low)), splat<V>(high));
}
template <class V> EBULLIO_INLINE V magnitude(V value) { return greater(value, -value); }

/// Zero in place of a value within 2^40 of the least normal number: under 1e-26 in single precision. What spreads or
/// decays would otherwise become subnormal, on which many CPUs are slow. A GPU cannot flush those as a CPU can, so
/// nothing may switch the processor's own flush on.
template <class V> EBULLIO_INLINE V unless_tiny(V value) {
  constexpr Scalar<V> least = sizeof(Scalar<V>) == 4 ? 0x1p-86 : 0x1p-982;
  return magnitude(value) < least ? V{} : value;
}

/// Adds the term at that index to a sum. The first replaces it, since adding to zero is not free.
template <class V> EBULLIO_INLINE void accumulate(int index, V& sum, V term) { sum = index == 0 ? term : sum + term; }

/// A fixed-size array that device code may index.
template <class T, int N> struct Array { // NOLINT(bugprone-reserved-identifier): in the copy that Clang writes
  T items[N];                            // NOLINT(modernize-avoid-c-arrays)
  EBULLIO_INLINE constexpr T& operator[](int i) {
    EBULLIO_ASSERT(i >= 0 && i < N);
    return items[i];
  }
  EBULLIO_INLINE constexpr const T& operator[](int i) const {
    EBULLIO_ASSERT(i >= 0 && i < N);
    return items[i];
  }
};

/// GCC ignores a vector's size where that depends on a template's parameter, so the halves of packs are listed.
template <int Bytes> struct WordsOf;
template <> struct WordsOf<16> { using Type = std::uint64_t __attribute__((vector_size(16))); };
template <> struct WordsOf<32> { using Type = std::uint64_t __attribute__((vector_size(32))); };

template <class Mask> EBULLIO_INLINE bool any_bit(Mask mask) {
#if defined(__AVX__) && !defined(__CUDACC__) && !defined(__HIPCC__)
  if constexpr (sizeof(Mask) == 32) {
    using Floats = float __attribute__((vector_size(32)));
    return __builtin_ia32_movmskps256(reinterpret_cast<Floats>(mask)) != 0;
  }
#endif
  if constexpr (sizeof(Mask) == 16) {
    Array<std::uint64_t, 2> words{};
    __builtin_memcpy(&words, &mask, sizeof mask);
    return (words[0] | words[1]) != 0;
  } else {
    using Half = typename WordsOf<sizeof(Mask) / 2>::Type;
    Half low;
    Half high;
    __builtin_memcpy(&low, &mask, sizeof low);
    __builtin_memcpy(&high, reinterpret_cast<const char*>(&mask) + sizeof low, sizeof high);
    return any_bit(low | high);
  }
}

template <class V> EBULLIO_INLINE bool any_nonzero(V value) {
  if constexpr (lane_count<V> == 1) {
    return value != 0;
  } else {
    // Halving the pack until one lane is left takes a few shuffles, where a loop would branch on every lane.
    return any_bit(value != Scalar<V>(0));
  }
}

template <class V, int N> EBULLIO_INLINE Array<V, N> scaled(Array<V, N> values, Scalar<V> factor) {
  EBULLIO_UNROLL
  for (int i = 0; i < N; ++i) {
    values[i] *= factor;
  }
  return values;
}

inline constexpr double pi = 3.14159265358979323846;

} // namespace ebullio::detail
