#include "solver/models/pseudopotential/pseudopotential.hpp"

#include "case/lattice/lattice_properties.hpp"
#include "physics/thresholds.hpp"
#include "solver/models/pseudopotential/fields.hpp"
#include "solver/models/pseudopotential/heat/scheme.hpp"
#include "solver/models/pseudopotential/initial_state.hpp"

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
        heat_(make_heat_scheme({geometry_, setting.contacts, fields_, *lattice_})),
        fluid_cells_(static_cast<double>(std::max<std::int64_t>(geometry_.count_fluid_cells(), 1))),
        mean_density_varies_(anywhere(geometry_.description, &BoundaryKind::passes_mass) &&
                             geometry_.description.fluid.gravity != Vec3{}),
        mass_leaks_(geometry_.description.model.precision == Precision::single_precision &&
                    !geometry_.has_wall_nodes()) {}

  void start(const InitialFields& from_file) override {
    from_file_ = from_file;
    run_ = {-geometry_.description.initial.relax_steps};
    configure();
    fill_initial_density(fields_, geometry_, from_file_);
    if (run_.step == 0) {
      fill_initial_temperature(fields_, geometry_, from_file_);
      add_initial_velocity(fields_, geometry_, from_file_);
      expand_to_initial_temperature(fields_, geometry_, from_file_);
    }
    set_state();
    if (run_.step == 0) {
      open_energy_account();
    }
  }

  void resume(const InitialFields& from_file, int format_version) override {
    from_file_ = from_file;
    configure();
    if (format_version < 4 && run_.step > 0 && has_fused_heat(geometry_.description)) {
      lattice_->migrate_format_3();
    }
    if (format_version < 2 && run_.step >= 0) {
      open_energy_account();
    }
  }

  void take_field(const FieldChange& /*change*/) override {
    const EnergyAccount before = energy();
    const double mass = total_mass();
    lattice_->set_state(fields_, run_.step, run_.mean_density);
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
    lattice_->advance(run_.step, run_.mean_density);
    if (heat_is_apart) {
      const ProfileRegion region("ebullio::heat");
      heat_->advance(run_.step);
    }
    measured_ = false;
    ++run_.step;

    if (run_.step == 0) {
      end_relaxation();
    } else if ((mean_density_varies_ || mass_leaks_) && run_.step % thresholds::mass_interval == 0) {
      account_for_mass();
    }
  }

  void measure() override {
    if (!measured_) {
      lattice_->measure(fields_, run_.step, run_.mean_density);
      measured_ = true;
    }
  }

  void update_accounts() override {
    auto recent = lattice_->collect_mass_through_faces();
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
    lattice_->configure(run_.step < 0 ? *relaxing_geometry_ : geometry_, run_.step);
    measured_ = false;
  }

  void end_relaxation() {
    measure();
    configure();
    relaxing_geometry_.reset();
    fill_initial_temperature(fields_, geometry_, from_file_);
    const bool moves = add_initial_velocity(fields_, geometry_, from_file_);
    if (expand_to_initial_temperature(fields_, geometry_, from_file_) || moves) {
      set_state();
    } else {
      lattice_->set_temperature(fields_);
      choose_mean_density();
    }
    open_energy_account();
  }

  void set_state() {
    // The equilibrium takes the buoyancy into account, and that needs the mean of the density that it sets.
    lattice_->set_state(fields_, run_.step, 0);
    run_.initial_mass = total_mass();
    choose_mean_density();
    lattice_->set_state(fields_, run_.step, run_.mean_density);
  }

  /// Gravity acts on the density less this. The mean would pull vapor up and out of an open face, so where the open
  /// faces start in vapor it is that vapor's.
  void choose_mean_density() {
    const auto vapor =
        run_.step == 0 && mean_density_varies_ ? vapor_at_open_faces(fields_, geometry_, contacts_) : std::nullopt;
    run_.mean_density = vapor.value_or(run_.initial_mass / fluid_cells_);
    run_.own = OwnState{vapor.has_value()};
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

  /// Renews the mean density, and gives back the mass that rounding has lost.
  void account_for_mass() {
    const double mass = total_mass();
    if (mean_density_varies_ && !std::any_cast<const OwnState&>(run_.own).mean_density_is_fixed) {
      run_.mean_density = mass / fluid_cells_;
    }
    if (mass_leaks_) {
      update_accounts();
      double expected = run_.initial_mass;
      for (const FixedSum& through_face : run_.mass_in) {
        expected += through_face.value();
      }
      if (std::abs(expected - mass) > thresholds::tolerated_leak * mass) {
        lattice_->scale_density(expected / mass);
      }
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
  InitialFields from_file_;
  double fluid_cells_;
  bool mean_density_varies_, mass_leaks_, measured_ = false;
};

} // namespace
} // namespace pseudopotential

ModelDeclaration declare_pseudopotential(const Case& description, const Properties& properties) {
  const int dims = description.dimensions();
  const HeatSchemeEntry& scheme = heat_scheme_of(description);
  return {pseudopotential::StateFields(dims, lattice_of(properties).general_rates),
          pseudopotential::ScratchFields(dims, lattice_of(properties).general_rates),
          {{"density"}, {"temperature", 1, properties.critical_temperature}, {"velocity", 3}, {"pressure"}},
          scheme.reach,
          pseudopotential::work_fields_of_heat_scheme(description)};
}

std::unique_ptr<Model> make_pseudopotential(const ModelSetting& setting) {
  return std::make_unique<pseudopotential::PaperModel>(setting);
}

} // namespace ebullio::detail
