#pragma once

#include "solver/models/pseudopotential/backflow.hpp"
#include "solver/models/pseudopotential/lattice.hpp"
#include "solver/step/step_runner.hpp"

namespace ebullio::detail::pseudopotential {

/// The part of a Lattice that is the same in 2D and 3D: it owns the storage and the runner.
template <class Real> class StoredLattice : public Lattice {
public:
  using LinkRules = StepRules (*)(const Geometry&, const Outside&);
  StoredLattice(const Geometry& geometry, LinkRules links);

  void configure(const Geometry& geometry, const Outside& outside, std::int64_t step) override;
  void set_conditions(const Conditions& conditions) override;
  void set_temperature(const PlainFields& fields) override;
  void migrate_format_3() override;
  void hand_over_source(const PlainFields& fields, const HeatExchange& exchange) const override;
  void take_heat(const PlainFields& fields, const HeatExchange& exchange, std::int64_t step) override;
  [[nodiscard]] FixedSum mass() const override { return storage_.sum_over_fluid(in_.density); }
  void scale_density(double factor) override { storage_.scale_in_fluid(in_.density, factor); }
  std::vector<FixedSum> collect_mass_through_faces() override { return runner_->collect_mass(); }
  [[nodiscard]] std::vector<ContactHeat> contact_heats(const std::vector<Contact>& contacts,
                                                       std::int64_t step) const override;
  [[nodiscard]] std::int64_t fault_code() const override { return storage_.fault_code(); }
  [[nodiscard]] StepForm step_form() const override { return runner_->form(); }
  std::vector<SavedField> saved_fields() override;

protected:
  void complete_ghosts(std::int64_t step);

  const Geometry *whole_geometry_, *geometry_; ///< the case's own, and the one in use, which differs while it relaxes
  StateFields in_;
  Parameters<Real> parameters_;
  Storage<Real> storage_;
  std::unique_ptr<StepRunner<Real>> runner_;
  Backflow<Real> backflow_;

private:
  LinkRules links_;
  std::int64_t step_ = 0; ///< at which it was last configured

  /// Writes the solids' materials and the fixed temperatures into the state.
  void stamp_materials(std::int64_t step);
};

extern template class StoredLattice<float>;
extern template class StoredLattice<double>;

} // namespace ebullio::detail::pseudopotential
