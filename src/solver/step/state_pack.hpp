#pragma once

#include "grid/pack.hpp"
#include "solver/domain/cell_kind.hpp"
#include "solver/plan/row_task.hpp"
#include "solver/plan/state_layout.hpp"

namespace ebullio::detail {

/// The state of a pack of cells, and the haloed fields of their neighbours. `Declared::state` is the model's
/// FieldList. Without Solids every cell is fluid, and nothing is tested.
template <class Declared, class V, bool Solids> struct StatePack {
  using Real = Scalar<V>;
  static constexpr int dims = Declared::dims;
  static constexpr int lanes = lane_count<V>;
  static constexpr bool has_solids = Solids;

  Real *own_row, *haloed_row;
  std::int64_t pack;
  std::int64_t pitch, to_next_row, to_next_plane, to_next_field;
  CheckedRange<Real> range, own_range;

  EBULLIO_INLINE StatePack(Real* state, const StateLayout& layout, RowAddress row, int pack_index)
      : own_row(state + row.own), haloed_row(state + row.haloed), pack(pack_index), pitch(layout.row.pitch),
        to_next_row(layout.row.ghosted_pitch), to_next_plane(layout.haloed_plane), to_next_field(layout.haloed_size),
        range(state, layout.size), own_range(range) {}

  template <bool Other>
  EBULLIO_INLINE explicit StatePack(const StatePack<Declared, V, Other>& other)
      : own_row(other.own_row), haloed_row(other.haloed_row), pack(other.pack), pitch(other.pitch),
        to_next_row(other.to_next_row), to_next_plane(other.to_next_plane), to_next_field(other.to_next_field),
        range(other.range), own_range(other.own_range) {}

  /// From now on, a single cell's fields without a halo are those of an array.
  EBULLIO_INLINE void hold_in(Real* fields) {
    haloed_row += pack;
    own_row = fields;
    own_range = {fields, Declared::state.count - haloed};
    pack = 0;
    pitch = 1;
  }

  [[nodiscard]] EBULLIO_INLINE V get(int field) const { return load<V>(address(field)); }
  EBULLIO_INLINE void set(int field, V value) const { store(address(field), value); }

  /// A haloed field at the neighbour in that direction.
  [[nodiscard]] EBULLIO_INLINE V get(int field, int direction) const {
    EBULLIO_ASSERT(field < haloed);
    return load<V>(haloed_address(field, direction));
  }

  [[nodiscard]] EBULLIO_INLINE V kind_toward(int direction) const {
    EBULLIO_ASSERT(Solids);
    return load<V>(haloed_address(haloed, direction));
  }

  /// `special` in cells of that kind or a more solid one, and `usual` in the rest.
  [[nodiscard]] EBULLIO_INLINE V from_kind([[maybe_unused]] CellKind kind, [[maybe_unused]] V special, V usual) const {
    if constexpr (Solids) {
      return kind_toward(0) >= Real(kind) ? special : usual;
    } else {
      return usual;
    }
  }

  /// Leaves the field of solid cells as it is.
  EBULLIO_INLINE void set_in_fluid(int field, V value) const {
    set(field, from_kind(conducting_cell, get(field), value));
  }

private:
  static constexpr int haloed = Declared::state.haloed;

  [[nodiscard]] EBULLIO_INLINE Real* haloed_address(int field, int direction) const {
    return range.checked(haloed_row + field * to_next_field + (pack + velocity(dims, direction, 0)) * lanes +
                             velocity(dims, direction, 1) * to_next_row + velocity(dims, direction, 2) * to_next_plane,
                         lanes);
  }

  [[nodiscard]] EBULLIO_INLINE Real* address(int field) const {
    if (field < haloed) {
      return haloed_address(field, 0);
    }
    FieldPlace place = FieldList::place_in_line(field - haloed);
    if constexpr (lanes > 1) { // a GPU cannot read the list
      place = Declared::state.entries[field].place;
    }
    return own_range.checked(own_row + offset_in_row(place, lanes, pitch, pack), lanes);
  }
};

} // namespace ebullio::detail
