#pragma once

#include "solver/domain/device_timelines.hpp"
#include "solver/domain/plain_fields.hpp"
#include "solver/domain/saved_field.hpp"
#include "solver/plan/state_layout.hpp"

namespace ebullio::detail {

/// One field of the state, as a kernel captures it.
template <class Real> struct StateField {
  DeviceView<Real> values;
  StateLayout layout;
  FieldPlace place;

  /// The first lane of a pack.
  [[nodiscard]] EBULLIO_INLINE Real* at(int pack, int y, int z) const {
    return &values(layout.at(place, {pack, 0}, y, z));
  }

  /// Calls use(value, x) for each cell of a pack.
  template <class Use> EBULLIO_INLINE void for_each_cell(int pack, int y, int z, const Use& use) const {
    Real* lanes = at(pack, y, z);
    layout.row.for_each_cell(pack, [&](int k, int x) { use(lanes[k], x); });
  }

  /// The CellKinds of a pack.
  [[nodiscard]] EBULLIO_INLINE Pack<Real> kinds(int pack, int y, int z) const {
    return layout.has_kinds ? load<Pack<Real>>(&values(layout.at(layout.kind, {pack, 0}, y, z))) : Pack<Real>{};
  }

  /// Calls use(value) for each cell of a pack that is not solid.
  template <class Use> EBULLIO_INLINE void for_each_in_fluid(int pack, int y, int z, const Use& use) const {
    Real* lanes = at(pack, y, z);
    const Pack<Real> kind = kinds(pack, y, z);
    layout.row.for_each_cell(pack, [&](int k, int /*x*/) {
      if (lane(kind, k) < Real(conducting_cell)) {
        use(lanes[k]);
      }
    });
  }
};

/// The state of a block on the device, for any model's FieldList.
template <class Real> class Storage {
public:
  Storage(const Partition& partition, const FieldList& declared, bool with_kinds);

  [[nodiscard]] FieldPlace place(int field) const { return fields.place(field, layout.row.lanes); }
  [[nodiscard]] std::int64_t address(const Index3& cell, int field) const { return layout.address(cell, place(field)); }
  [[nodiscard]] StateField<Real> view_of(int field) const { return {values, layout, place(field)}; }

  /// Sets a field to a plain one plus a shift.
  void fill(int field, const PlainFields& plain, const PlainField& other, double shift = 0);
  /// Adds a plain field times a scale to it.
  void add(int field, const PlainFields& plain, const PlainField& other, double scale);
  /// Sets values at addresses that all differ.
  void set(const std::vector<Assignment>& list);
  /// Sets a plain field to it, times a scale.
  void copy_out(int field, const PlainFields& plain, const PlainField& other, double scale = 1) const;
  /// Must follow any kernel, other than a step, that writes a haloed field.
  void renew_ghost_packs();

  void stamp(const CellMaterial& material, std::int64_t step, Threads threads);
  /// No step writes the CellKinds, so the spare copy must be given them.
  void copy_kinds_to_spare() const;
  [[nodiscard]] auto follow_timelines(double time) const { return timelines_.loop(values, time); }

  /// Over the cells of the block that are not solid.
  [[nodiscard]] FixedSum sum_over_fluid(int field) const;
  void scale_in_fluid(int field, double factor);

  /// Every field, for a checkpoint. The geometry must outlive the result.
  std::vector<SavedField> saved_fields(const Geometry& geometry);

  [[nodiscard]] std::int64_t fault_code() const { return on_gpu ? first_fault.download()[0] : first_fault(0); }

  const FieldList fields;
  const bool has_kinds;
  const StateLayout layout;
  const Extent extent; ///< its x counts packs
  DeviceView<Real> values;
  /// A second copy of the state, while the fused step is in use. That writes into it, and the two then change places.
  DeviceView<Real> spare;
  const DeviceView<std::int64_t> first_fault; ///< the least FaultCode that a kernel has reported
  bool ghosts_are_current = false;

private:
  Box block_;
  int dims_;
  DeviceTimelines timelines_;
};

extern template class Storage<float>;
extern template class Storage<double>;

} // namespace ebullio::detail
