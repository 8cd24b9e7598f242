#include "solver/models/pseudopotential/pseudopotential.hpp"

#include "case/lattice/lattice_properties.hpp"
#include "physics/thresholds.hpp"
#include "solver/models/pseudopotential/bulk.hpp"
#include "solver/models/pseudopotential/fields.hpp"
#include "solver/models/pseudopotential/heat/scheme.hpp"
#include "solver/models/pseudopotential/initial_state.hpp"
#include "solver/plan/inlet_flows.hpp"

namespace ebullio::detail {
namespace pseudopotential {
namespace {

std::unique_ptr<Lattice> make_lattice(const Geometry& geometry) {
#if EBULLIO_DIMENSIONS == 3
  if (geometry.partition.dims() == 3) {
    return make_lattice_3d(geometry);
  }
#endif
  return make_lattice_2d(geometry);
}

/// What happens around the lattice's step: the relaxation, the other heat schemes and the accounts of mass and energy.
class PaperModel final : public Model {
public:
  explicit PaperModel(const ModelSetting& setting)
      : geometry_(setting.geometry), contacts_(setting.contacts), fields_(setting.fields), run_(setting.run),
        relaxing_(relaxing_case(geometry_.description)), lattice_(make_lattice(geometry_)),
        heat_(make_heat_scheme({geometry_, setting.contacts, fields_, *lattice_})), bulk_(geometry_, *lattice_, run_),
        edge_flows_(geometry_), mass_leaks_(geometry_.description.model.precision == Precision::single_precision &&
                                            !geometry_.has_wall_nodes()) {}

  void start(const InitialFields& from_file, const StartWatch& /*watch*/) override {
    from_file_ = from_file;
    run_ = {-geometry_.description.initial.relax_steps};
    fill_phases();
    configure();
    if (run_.step == 0) {
      fill_step_zero();
    }
    set_state();
    if (run_.step == 0) {
      open_energy_account();
    }
  }

  SurfaceFields saved_surface_fields() override { return run_.surface_fields; }

  void resume(const InitialFields& from_file, int format_version) override {
    from_file_ = from_file;
    if (format_version < 5) {
      if (run_.step < 0) {
        fill_phases();
      }
      bulk_.migrate_format_4();
    }
    configure();
    if (format_version < 4 && run_.step > 0 &&
        has_fused_heat(geometry_.description, lattice_of(geometry_.properties))) {
      lattice_->migrate_format_3();
    }
    if (format_version < 2 && run_.step >= 0) {
      open_energy_account();
    }
  }

  void take_field(const FieldChange& change) override {
    const EnergyAccount before = energy();
    const double mass = total_mass();
    const bool is_new_start = run_.step == 0 && change.name == "density";
    if (is_new_start) {
      bulk_.find_outside(contacts_, fields_);
      configure();
      lattice_->set_state(fields_, run_.step);
      bulk_.start(true);
    }
    lattice_->set_state(fields_, run_.step);
    run_.initial_mass += total_mass() - mass;
    open_energy_account();
    run_.initial_energy -= before.entered + energy().held - before.held;
    measured_ = false;
  }

  void step() override {
    const bool heat_is_apart = run_.step >= 0 && heat_->works_on_fields();
    if (heat_is_apart) {
      measure();
    }
    lattice_->advance(run_.step);
    if (heat_is_apart) {
      const ProfileRegion region("ebullio::heat");
      heat_->advance(run_.step);
    }
    if (run_.step >= 0) {
      edge_flows_.count(run_.step);
    }
    measured_ = false;
    ++run_.step;

    if (run_.step == 0) {
      end_relaxation();
    } else if (run_.step % thresholds::mass_interval == 0) {
      restore_mass();
      bulk_.follow();
    }
  }

  void measure() override {
    if (!measured_) {
      lattice_->measure(fields_, run_.step);
      measured_ = true;
    }
  }

  void update_accounts() override {
    auto recent = lattice_->collect_mass_through_faces();
    edge_flows_.move_between(recent);
    geometry_.partition.ranks.sum(recent);
    for (std::size_t face = 0; face < recent.size(); ++face) {
      run_.mass_in[face].add(recent[face]);
    }
  }

  EnergyAccount energy() override {
    if (!has_heat(geometry_.description) || run_.step < 0) {
      return {};
    }
    const EnergySums own = lattice_->energy();
    std::vector<FixedSum> sums{own.of_state, own.carried, own.capacity};
    geometry_.partition.ranks.sum(sums);
    // Between two cells the carried energy cancels, so its sum changes by just what has come in.
    return {EnergySums::unit * sums[0].value(), EnergySums::unit * sums[1].value() - run_.initial_energy,
            EnergySums::unit * sums[2].value()};
  }

  std::vector<ContactHeat> contact_heats() override {
    measure();
    return heat_->contact_heats(run_.step);
  }

  std::vector<SavedField> saved_fields() override {
    auto list = lattice_->saved_fields();
    for (SavedField& field : heat_->saved_fields()) {
      list.push_back(std::move(field));
    }
    return list;
  }

  [[nodiscard]] std::int64_t fault_code() const override { return lattice_->fault_code(); }
  [[nodiscard]] StepForm step_form() const override { return lattice_->step_form(); }

private:
  void configure() {
    if (run_.step < 0) {
      relaxing_geometry_.emplace(relaxing_, geometry_.properties, geometry_.partition);
    }
    lattice_->configure(run_.step < 0 ? *relaxing_geometry_ : geometry_, bulk_.outside(), run_.step);
    bulk_.hand_over();
    measured_ = false;
  }

  void end_relaxation() {
    measure();
    configure();
    relaxing_geometry_.reset();
    if (fill_step_zero()) {
      set_state();
    } else {
      lattice_->set_temperature(fields_);
      bulk_.start(from_file_ != nullptr);
    }
    open_energy_account();
  }

  /// Into the plain fields. They decide what lies outside.
  void fill_phases() {
    fill_initial_density(fields_, geometry_, from_file_);
    bulk_.find_outside(contacts_, fields_);
  }

  /// False if only the temperature has changed.
  bool fill_step_zero() {
    fill_initial_temperature(fields_, geometry_, from_file_);
    const bool moves = add_initial_velocity(fields_, geometry_, from_file_);
    return bring_to_initial_pressure(fields_, geometry_, bulk_.outside(), from_file_) || moves;
  }

  void set_state() {
    // The equilibrium takes the forces into account, and they need the bulk of the state that it sets.
    lattice_->set_state(fields_, run_.step);
    run_.initial_mass = total_mass();
    bulk_.start(from_file_ != nullptr);
    // The force at an open face follows the momentum, which holds half of that force. Each round gains two digits.
    constexpr int rounds_with_open_faces = 3;
    for (int left = anywhere(geometry_.description, &BoundaryKind::holds_pressure) ? rounds_with_open_faces : 1;
         left > 0; --left) {
      lattice_->set_state(fields_, run_.step);
    }
  }

  void open_energy_account() {
    lattice_->open_energy_account();
    run_.initial_energy = 0;
    run_.initial_energy = energy().entered;
  }

  [[nodiscard]] double total_mass() const {
    std::vector<FixedSum> mass{lattice_->mass()};
    geometry_.partition.ranks.sum(mass);
    return mass[0].value();
  }

  /// Gives back the mass that rounding has lost.
  void restore_mass() {
    if (!mass_leaks_) {
      return;
    }
    update_accounts();
    double expected = run_.initial_mass;
    for (const FixedSum& through_face : run_.mass_in) {
      expected += through_face.value();
    }
    if (const double mass = total_mass(); std::abs(expected - mass) > thresholds::tolerated_leak * mass) {
      lattice_->scale_density(expected / mass);
    }
  }

  const Geometry& geometry_;
  const std::vector<Contact>& contacts_;
  PlainFields& fields_;
  RunState& run_;
  Case relaxing_;
  std::optional<Geometry> relaxing_geometry_;
  std::unique_ptr<Lattice> lattice_;
  std::unique_ptr<HeatScheme> heat_;
  Bulk bulk_;
  EdgeFlows edge_flows_;
  InitialFields from_file_;
  bool mass_leaks_, measured_ = false;
};

} // namespace
} // namespace pseudopotential

ModelDeclaration declare_pseudopotential(const Case& description, const Properties& properties) {
  const int dims = description.dimensions();
  const HeatSchemeEntry& scheme = heat_scheme_of(description);
  // A population; the velocity and the energy; the heat; and the density where the energy goes by links.
  const bool may_be_rough = !description.solids.empty() || anywhere(description, &BoundaryKind::feeds);
  const double links = !has_heat(description) ? 1
                                              : 2.3 + (has_fused_heat(description, lattice_of(properties)) ? 1.1 : 0) +
                                                    (may_be_rough ? 1.4 : 0);
  ModelDeclaration declared{
      pseudopotential::StateFields(dims, lattice_of(properties).general_rates),
      pseudopotential::ScratchFields(dims, lattice_of(properties).general_rates),
      {{"density"}, {"temperature", 1, properties.critical_temperature}, {"velocity", 3}, {"pressure"}},
      scheme.reach,
      pseudopotential::work_fields_of_heat_scheme(description, lattice_of(properties)),
      links};
  declared.can_fuse = dims == 3;
  declared.saved_plain_fields = declared.work_fields > 0 && scheme.method != HeatMethod::differences ? 2 * dims : 0;
  return declared;
}

std::unique_ptr<Model> make_pseudopotential(const ModelSetting& setting) {
  return std::make_unique<pseudopotential::PaperModel>(setting);
}

} // namespace ebullio::detail
