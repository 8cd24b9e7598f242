#pragma once
// How a model declares its fields. Storage, halos, prefetching, checkpoints and the estimate of memory all follow
// from such a list.

#include "grid/packed_row.hpp"
#include "physics/lattice.hpp"

#include <string>

namespace ebullio::detail {

/// Fields that one pass uses together form a group, and lie side by side in memory.
enum class Group : std::uint8_t { begins, continues };

/// Which components of a field of scratch the neighbours along x read.
enum class AlongX : std::uint8_t { none, first, all };

/// A model derives from this, and gives each of its members the number that an add function returns.
/// The components of a vector have the numbers that follow.
class FieldList {
public:
  struct Entry {
    const char* stem = "";
    int component = -1; ///< of a vector
    FieldPlace place{};
    bool read_from_below = false, read_from_above = false; ///< by the neighbour on that side along x
    int since_format = 1;                                  ///< the first version of the checkpoint that holds it
  };

  int count = 0;
  int haloed = 0; ///< how many fields, at the start of the list, have ghosts that neighbours read
  Array<Entry, 64> entries{};

  /// With one lane nothing lies side by side, and the fields that have no halo simply follow each other.
  EBULLIO_INLINE static constexpr FieldPlace place_in_line(int own_field) { return {own_field, 1, 0}; }

  [[nodiscard]] constexpr FieldPlace place(int field, int lanes) const {
    return lanes == 1 && field >= haloed ? place_in_line(field - haloed) : entries[field].place;
  }

  /// Its name in a checkpoint.
  [[nodiscard]] std::string name(int field) const {
    const Entry& entry = entries[field];
    return entry.stem + (entry.component < 0 ? "" : "_" + std::to_string(entry.component));
  }

protected:
  /// A field of the state that the collision of neighbouring cells reads. These come first.
  constexpr int add_haloed(const char* name) {
    EBULLIO_ASSERT(count == haloed);
    entries[count] = {name, -1, FieldPlace::haloed(haloed++)};
    return count++;
  }

  constexpr int add_scalar(const char* name, Group group, AlongX along_x = AlongX::none) {
    const int field = add_vector(name, 1, group, along_x);
    entries[field].component = -1;
    return field;
  }

  constexpr int add_vector(const char* stem, int components, Group group, AlongX along_x = AlongX::none) {
    const int first = count;
    group_begin_ = group == Group::begins ? first : group_begin_;
    for (int component = 0; component < components; ++component) {
      const bool is_read = along_x == AlongX::all || (along_x == AlongX::first && component == 0);
      entries[count++] = {stem, component, {}, is_read, is_read};
    }
    for (int field = group_begin_; field < count; ++field) {
      entries[field].place = {group_begin_ - haloed, count - group_begin_, field - group_begin_};
    }
    return first;
  }

  /// The flow's populations in scratch, numbered by their direction. Those that stream to the same row are a group.
  constexpr int add_populations(int dims) {
    EBULLIO_ASSERT(count == 0);
    for (; count < direction_count(dims); ++count) {
      const int dx = velocity(dims, count, 0);
      const int dy = velocity(dims, count, 1);
      const int dz = velocity(dims, count, 2);
      // The last four directions lie across x, and each has a row to itself.
      const FieldPlace place = dy != 0 && dz != 0 ? FieldPlace{count, 1, 0}
                                                  : FieldPlace{3 * (dz == 0 ? dy + 1 : 3 + (dz + 1) / 2), 3, dx + 1};
      entries[count] = {"population", count, place, dx<0, dx> 0};
    }
    return 0;
  }

  /// Marks a field that older checkpoints lack. The model's resume() must then fill it.
  constexpr int since_format(int version, int field) {
    for (int added = field; added < count; ++added) {
      entries[added].since_format = version;
    }
    return field;
  }

private:
  int group_begin_ = 0;
};

} // namespace ebullio::detail
