#pragma once
// The part of FlowLattice that is the same in 2D and 3D: it owns the state and its boundaries.

#include "ebullio/solver/boundaries.hpp"
#include "ebullio/solver/cell_state.hpp"
#include "ebullio/solver/flow_lattice.hpp"

namespace ebullio::detail {

template <class Real> class LatticeState : public FlowLattice {
public:
  explicit LatticeState(const Geometry& geometry);

  void configure(const Geometry& geometry, std::int64_t step) override;
  void set_temperature(const Fields& fields, bool now) override;
  [[nodiscard]] FixedSum mass() const override;
  void scale_density(double factor) override;
  std::vector<FixedSum> collect_mass_through_faces() override { return boundaries_->collect_mass(); }
  [[nodiscard]] std::vector<Crossing> crossings(const std::vector<Contact>& contacts, std::int64_t step) const override;
  [[nodiscard]] std::int64_t fault_code() const override;
  std::vector<StateField> state_fields() override;

protected:
  /// Starts on the ghosts of this step, unless they are in place. True if finish_ghosts must follow.
  bool start_ghosts(std::int64_t step);
  void complete_ghosts(std::int64_t step);
  void set_density(const Fields& fields);

  const Geometry* geometry_;
  bool has_kinds_, general_;
  StateLayout layout_;
  Extent extent_; ///< in packs
  Parameters<Real> parameters_{};
  View<Real> state_;
  View<std::int64_t> first_fault_;
  std::unique_ptr<Boundaries<Real>> boundaries_;
  bool ghosts_in_place_ = false;

private:
  /// Writes the solids' materials and the fixed temperatures into the state.
  void stamp_materials(std::int64_t step);

  Heaters heaters_;
  Reduction<std::int64_t> mass_sum_;
};

extern template class LatticeState<float>;
extern template class LatticeState<double>;

} // namespace ebullio::detail
