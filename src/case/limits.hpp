#pragma once
// What input is refused for its size alone. docs/case-reference.md lists these.

#include <cstdint>

namespace ebullio::detail::limits {

inline constexpr std::int64_t case_bytes = 1 << 20;
inline constexpr std::int64_t written_case_bytes = 1 << 26; ///< a run's own copy spells out every key and site
inline constexpr int nesting = 32;
inline constexpr std::int64_t cells_per_axis = 1 << 20;
inline constexpr std::int64_t cells = std::int64_t{1} << 40;
inline constexpr std::int64_t steps = std::int64_t{1} << 50;
inline constexpr std::int64_t shapes = 4096;
inline constexpr int wraps = 64; ///< times that an array of shapes goes round a periodic domain
inline constexpr std::int64_t mesh_bytes = std::int64_t{1} << 28;
inline constexpr std::int64_t image_pixels = std::int64_t{1} << 26; ///< of one page of a TIFF stack
inline constexpr std::int64_t image_pages = 1 << 14;
inline constexpr std::int64_t sites = 1 << 16; ///< that one table scatters or repeats, or one surface lists
inline constexpr double preheat_seconds = 1e6;
inline constexpr double seed_radius = 32; ///< in cells

} // namespace ebullio::detail::limits
