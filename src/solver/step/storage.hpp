#pragma once

#include "solver/domain/device_timelines.hpp"
#include "solver/domain/plain_fields.hpp"
#include "solver/domain/saved_field.hpp"
#include "solver/plan/state_layout.hpp"

namespace ebullio::detail {

struct Assignment {
  std::int64_t address;
  double value;
};

/// The state of a block on the device, for any model's FieldList.
template <class Real> class Storage {
public:
  Storage(const Partition& partition, const FieldList& declared, bool with_kinds);

  [[nodiscard]] Real* data() const { return values_.data(); }
  [[nodiscard]] FieldPlace place(int field) const { return fields.place(field, layout.row.lanes); }
  [[nodiscard]] std::int64_t address(const Index3& cell, int field) const { return layout.address(cell, place(field)); }

  /// Sets a field to a plain one plus a shift.
  void fill(int field, const PlainFields& plain, const PlainField& values, double shift = 0);
  /// Adds a plain field times a scale to it.
  void add(int field, const PlainFields& plain, const PlainField& values, double scale);
  /// Sets values at addresses that all differ.
  void set(std::vector<Assignment> values);
  /// Sets a plain field to it, times a scale.
  void copy_out(int field, const PlainFields& plain, const PlainField& values, double scale = 1) const;
  /// Must follow any kernel, other than a step, that writes a haloed field.
  void renew_ghost_packs();

  void stamp(const CellMaterial& material, std::int64_t step, Threads threads);
  void follow_timelines(double time) const { timelines_.apply(data(), time); }

  /// Over the cells of the block that are not solid.
  [[nodiscard]] FixedSum sum_over_fluid(int field) const;
  void scale_in_fluid(int field, double factor);

  /// Every field, for a checkpoint. The geometry must outlive the result.
  std::vector<SavedField> saved_fields(const Geometry& geometry);

  /// The least FaultCode that a kernel has reported.
  [[nodiscard]] std::int64_t* first_fault() const { return first_fault_.data(); }
  [[nodiscard]] std::int64_t fault_code() const;

  const FieldList fields;
  const bool has_kinds;
  const StateLayout layout;
  const Extent extent; ///< its x counts packs
  bool ghosts_are_current = false;

private:
  Box block_;
  int dims_;
  DeviceArray<Real> values_;
  DeviceArray<std::int64_t> first_fault_;
  DeviceTimelines timelines_;
  Reduction<std::int64_t> sum_;
};

extern template class Storage<float>;
extern template class Storage<double>;

} // namespace ebullio::detail
