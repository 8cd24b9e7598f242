#pragma once

#include "grid/pack.hpp"
#include "solver/plan/field_list.hpp"
#include "solver/plan/row_task.hpp"

namespace ebullio::detail {

/// HIP's compiler keeps every address and every value that it could use again, until it has to spill them.
#ifdef __HIP_DEVICE_COMPILE__
inline constexpr bool spares_registers = true;
#else
inline constexpr bool spares_registers = false;
#endif

/// What a pack of cells leaves after its collision, and what their neighbours have left. `Declared::scratch` is the
/// model's FieldList.
template <class Declared, class V> struct ScratchPack {
  using Real = Scalar<V>;
  static constexpr int dims = Declared::dims;
  static constexpr int lanes = lane_count<V>;

  Array<Real*, 9> rows{};
  std::int64_t pitch, pack = 0;
  int packs, first_pack;
  unsigned streamed_below;
  CheckedRange<Real> range;

  EBULLIO_INLINE ScratchPack(Real* scratch, std::int64_t size, const RowTask& task, const PackedRow& row)
      : pitch(row.ghosted_pitch), packs(row.packs), first_pack(task.begin), streamed_below(task.streamed_below),
        range(scratch, size) {
    EBULLIO_UNROLL
    for (int i = 0; i < 9; ++i) {
      rows[i] = scratch + task.scratch[i];
    }
  }

  /// At the neighbour in that direction, or at the cell itself. Only streaming may read a neighbour.
  [[nodiscard]] EBULLIO_INLINE V get(int field, int direction = 0) const {
    Real* row = rows[own_row + velocity(dims, direction, 1) + 3 * velocity(dims, direction, 2)];
    return load<V>(range.checked(row + offset(field, pack + velocity(dims, direction, 0)), lanes));
  }

  EBULLIO_INLINE void set(int field, V value) const {
    store(range.checked(rows[own_row] + offset(field, pack), lanes), value);
  }

  /// The same. A GPU's compiler does not know that, and so keeps no addresses from before in its registers.
  [[nodiscard]] EBULLIO_INLINE ScratchPack afresh() const {
    ScratchPack same = *this;
#if defined(__HIP_DEVICE_COMPILE__)
    asm volatile("" : "+v"(same.pack));
#elif defined(__CUDA_ARCH__)
    asm volatile("" : "+l"(same.pack));
#endif
    return same;
  }

  /// Whether the cells before these along an axis have been through this pass of streaming, so that what it set may be
  /// read. A GPU's threads keep no order.
  [[nodiscard]] EBULLIO_INLINE bool is_done_below(int axis) const {
    return lanes > 1 && (axis == 0 ? pack > first_pack : (streamed_below >> static_cast<unsigned>(axis) & 1U) != 0);
  }

  /// Renews the ghost packs on one side of the row, for every field that is read from there.
  template <int Side> EBULLIO_INLINE void fill_ghost_packs() const {
    if constexpr (lanes > 1) {
      fill_ghost_packs<Side>(std::make_integer_sequence<int, Declared::scratch.count>{});
    }
  }

private:
  static constexpr int own_row = 4;

  [[nodiscard]] EBULLIO_INLINE std::int64_t offset(int field, std::int64_t at) const {
    FieldPlace place = FieldList::place_in_line(field);
    if constexpr (lanes > 1) { // a GPU cannot read the list
      place = Declared::scratch.entries[field].place;
    }
    return offset_among_ghosts(place, lanes, pitch, at);
  }

  template <int Side, int... Field>
  EBULLIO_INLINE void fill_ghost_packs(std::integer_sequence<int, Field...> /*fields*/) const {
    (fill_ghost<Side, Field>(), ...);
  }

  template <int Side, int Field> EBULLIO_INLINE void fill_ghost() const {
    constexpr FieldList::Entry entry = Declared::scratch.entries[Field];
    if constexpr (Side > 0 ? entry.read_from_below : entry.read_from_above) {
      fill_ghost_pack<Side, V>(rows[own_row] + offset(Field, 0), offset(Field, 1) - offset(Field, 0), packs);
    }
  }
};

} // namespace ebullio::detail
