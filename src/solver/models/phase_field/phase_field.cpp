#include "solver/models/phase_field/phase_field.hpp"

#include "solver/models/phase_field/initial_state.hpp"
#include "solver/models/phase_field/pace.hpp"
#include "solver/models/phase_field/preheat.hpp"
#include "solver/models/phase_field/seeding.hpp"
#include "solver/models/phase_field/walls.hpp"

namespace ebullio::detail {
namespace phase_field {
namespace {

std::unique_ptr<Lattice> make_lattice(const Geometry& geometry) {
#if EBULLIO_DIMENSIONS == 3
  if (geometry.partition.dims() == 3) {
    return make_lattice_3d(geometry);
  }
#endif
  return make_lattice_2d(geometry);
}

/// Null if no solid conducts.
bool has_conducting_solids(const Case& description) {
  const auto& solids = description.solids;
  return std::any_of(solids.begin(), solids.end(), [](const Solid& solid) { return solid.conductivity.has_value(); });
}

std::unique_ptr<Conduction> make_solids(const Geometry& geometry) {
  return has_conducting_solids(geometry.description)
             ? std::make_unique<Conduction>(geometry, solid_conductors(geometry))
             : nullptr;
}

/// Writes the temperatures of held solids into a plain field.
DeviceTimelines held_temperatures(const Geometry& geometry, const Layout& layout) {
  PrescribedList list;
  for_each_in(geometry.has_solids() ? geometry.partition.block : Box{}, [&](const Index3& cell) {
    if (const Prescribed value =
            geometry.kind_at(cell) == isothermal_cell ? geometry.fixed_temperature(cell) : Prescribed{}) {
      list.emplace_back(layout.address(cell), value);
    }
  });
  return DeviceTimelines(list);
}

/// The order of a step and of the start, and the accounts of mass and energy.
class PhaseFieldModel final : public Model {
public:
  explicit PhaseFieldModel(const ModelSetting& setting)
      : setting_(setting), geometry_(setting.geometry), fluid_(physical_of(geometry_.properties).lattice),
        fields_(setting.fields), run_(setting.run), lattice_(make_lattice(geometry_)), solids_(make_solids(geometry_)),
        held_(held_temperatures(geometry_, fields_.layout)), seeding_(setting, *lattice_, solids_.get()),
        fluid_volume_(geometry_.volumes().back()) {
    run_.own = OwnState{};
  }

  void start(const InitialFields& from_file, const StartWatch& watch) override {
    const Case& description = geometry_.description;
    run_ = {};
    run_.own = OwnState{};
    fill_initial_fields(fields_, geometry_, from_file);
    const Preheated preheated = preheat(setting_, watch);
    own().preheat = preheated.time;
    own().preheated_by = preheated.superheat;
    own().breathing_steps = physical_of(geometry_.properties).breathing_steps;
    if (solids_) {
      solids_->read(fields_.temperature, fields_.layout);
    }
    find_outside();
    run_.mean_density = outside_->resting_phase() == Phase::liquid ? 1 : fluid_.vapor_density;
    take_up();
    // The density is not needed until the state is measured.
    const PlainField& minority = fields_.density;
    fill_minority_temperature(minority, fields_, geometry_, from_file);
    lattice_->set_state(fields_, minority, true, conditions_of(run_));
    start_walls();

    Conditions settling = conditions_of(run_);
    const auto& cells = description.domain.cells;
    settling.mobility = thresholds::greatest_mobility; // no liquid moves yet, so this only damps the flow
    settling.friction = std::min(0.5, thresholds::pressure_settling_friction /
                                          static_cast<double>(*std::max_element(cells.begin(), cells.end())));
    for (std::int64_t done = 0, count = pressure_settling_steps(description); done < count; ++done) {
      watch({"settling the pressure", static_cast<double>(done), static_cast<double>(count), "steps"});
      lattice_->advance(0, 0, settling);
    }
    run_.pace = run_.last_pace = description.model.adaptive_step ? thresholds::first_pace : 1;
    add_initial_velocity(fields_, geometry_, from_file);
    lattice_->set_state(fields_, minority, false, conditions_of(run_));
    start_walls();

    own().mobility = mobility_for(greatest_values(), run_.pace, fluid_);
    const auto sums = total_sums();
    run_.initial_mass = mass_of(sums);
    run_.initial_energy = energy().held;
    own().initial_momentum = momentum_in(sums);
    measured_ = false;
  }

  void resume(const InitialFields& /*from_file*/, int format_version) override {
    if (format_version < 3) {
      migrate_format_2(setting_, *lattice_, solids_.get());
      // The weight that the saved pressure leaves out must stay.
      own().outside_level = run_.mean_density == 1 ? Outside::all_liquid : Outside::all_vapor;
      own().initial_momentum = momentum_in(total_sums());
    }
    if (solids_) {
      solids_->share_temperatures();
    }
    outside_.emplace(geometry_, own().outside_level, run_.surface_fields["outside_share"]);
    take_up();
    lattice_->complete_ghosts(run_.time());
    measured_ = false;
  }

  void take_field(const FieldChange& change) override {
    const EnergyAccount before = energy();
    const auto old = total_sums();
    apply_change(change, setting_, *lattice_, solids_.get());
    lattice_->complete_ghosts(run_.time());
    const auto sums = total_sums();
    run_.initial_mass += mass_of(sums) - mass_of(old);
    for (int axis = 0; axis < 3; ++axis) {
      own().initial_momentum.at(axis) += momentum_in(sums).at(axis) - momentum_in(old).at(axis);
    }
    own().heat_in.back().add(FixedSum::of(energy().held - before.held));
    measured_ = false;
  }

  SurfaceFields saved_surface_fields() override {
    run_.surface_fields["outside_share"] = outside_->at_start;
    run_.surface_fields["wall_distance"] = lattice_->wall_memory(run_.time());
    lattice_->complete_ghosts(run_.time());
    walls_->save();
    seeding_.prepare_checkpoint();
    return std::exchange(run_.surface_fields, {}); // they may be large
  }

  void step() override {
    seeding_.before_step();
    lattice_->complete_ghosts(run_.time());
    walls_->advance();
    lattice_->advance(run_.step, run_.time(), conditions_of(run_));
    run_.time_before = run_.time();
    ++run_.step;
    run_.lead += run_.pace - 1;
    run_.last_pace = run_.pace;
    // Between steps the ghosts are always complete, so that measuring the walls changes nothing.
    lattice_->complete_ghosts(run_.time());
    measured_ = false;
    if (run_.step % thresholds::look_interval == 0) {
      const Extremes greatest = greatest_values();
      run_.pace = geometry_.description.model.adaptive_step ? next_pace(greatest, run_.pace, geometry_) : 1;
      own().mobility = mobility_for(greatest, run_.pace, fluid_);
    }
    constexpr int steps_before_an_account_could_overflow = 1000;
    if (run_.step % steps_before_an_account_could_overflow == 0) {
      update_accounts();
    }
  }

  void measure() override {
    if (std::exchange(measured_, true)) {
      return;
    }
    lattice_->measure(fields_, conditions_of(run_));
    held_.apply(fields_.temperature, run_.time());
    if (solids_) {
      solids_->write(fields_.temperature, fields_.layout);
    }
  }

  void update_accounts() override {
    auto carried = lattice_->collect_accounts();
    auto given = walls_->collect_accounts();
    given[first_solid_surface].add(solids_ ? solids_->collect_account() : FixedSum{});
    geometry_.partition.ranks.sum(carried);
    geometry_.partition.ranks.sum(given);
    own().microlayer_vapor.add(given.back());
    for (std::size_t surface = 0; surface < own().heat_in.size(); ++surface) {
      own().heat_in[surface].add(given[surface]);
    }
    for (std::size_t face = 0; face < carried.size() / account_count; ++face) {
      own().volume_in[face].add(carried[face * account_count + volume_account]);
      own().liquid_in[face].add(carried[face * account_count + liquid_account]);
      own().heat_in[face].add(carried[face * account_count + heat_account]);
      run_.mass_in[face] = FixedSum::of(own().liquid_in[face].value() + vapor_in(face));
    }
  }

  EnergyAccount energy() override {
    if (!has_heat(geometry_.description)) {
      return {};
    }
    update_accounts();
    const auto sums = total_sums();
    // The vapor is a little compressible, so its mass is taken as the mass that is not liquid.
    double vapor_mass = run_.initial_mass - sums[liquid_sum].value();
    double vapor_entered = 0;
    for (std::size_t face = 0; face < own().liquid_in.size(); ++face) {
      vapor_mass += own().liquid_in[face].value() + vapor_in(face);
      vapor_entered += vapor_in(face);
    }
    FixedSum heat_in;
    for (const FixedSum& part : own().heat_in) {
      heat_in.add(part);
    }
    return {heat_unit * sums[heat_sum].value() + fluid_.latent_heat * vapor_mass + seeding_.held_back().heat,
            heat_in.value() + fluid_.latent_heat * vapor_entered, sums[capacity_sum].value()};
  }

  [[nodiscard]] std::optional<Conserved> conserved() const override {
    const auto sums = total_sums();
    return Conserved{liquid_in(sums), mass_of(sums), momentum_in(sums), sums[motion_sum].value()};
  }

  std::vector<ContactHeat> contact_heats() override {
    auto found = walls_->measure();
    seeding_.add_wall_heat(found);
    return found;
  }

  std::vector<SavedField> saved_fields() override {
    auto list = lattice_->saved_fields();
    for (SavedField& field : fields_of_format_2(list)) {
      list.push_back(std::move(field));
    }
    if (solids_) {
      list.push_back(solids_->saved_field());
    }
    return list;
  }

  [[nodiscard]] std::int64_t fault_code() const override { return lattice_->fault_code(); }

private:
  void find_outside() {
    const auto shares = fields_.named("liquid_fraction").download();
    outside_ = Outside::of_state(geometry_, setting_.contacts,
                                 [&](const Index3& cell) { return shares[fields_.layout.address(cell)]; });
    own().outside_level = outside_->level;
  }

  /// Builds all that follows from the RunState.
  void take_up() {
    seeding_.take_up();
    lattice_->plan(*outside_, run_.surface_fields["wall_distance"]);
    walls_.emplace(setting_, *lattice_, solids_.get());
    run_.surface_fields.clear();
  }

  /// The surfaces' superheat needs the ghosts, which need the contact angles, which may follow that superheat.
  void start_walls() {
    lattice_->complete_ghosts(0);
    walls_->start();
    lattice_->clear_wall_memory(); // or a contact line would stay pinned at the angles of no superheat
    lattice_->renew(conditions_of(run_));
    lattice_->complete_ghosts(0);
  }

  [[nodiscard]] Extremes greatest_values() const {
    const Extremes own = lattice_->extremes();
    std::vector all{own.speed_squared, own.interface_speed_squared, own.compression};
    geometry_.partition.ranks.maximum(all);
    return {all[0], all[1], all[2]};
  }

  [[nodiscard]] OwnState& own() const { return own_of(run_); }
  [[nodiscard]] double vapor_in(std::size_t face) const { return own().vapor_in(face, fluid_.vapor_density); }

  /// Liquid counts until its vapor has taken up its volume.
  static double liquid_in(const std::vector<FixedSum>& sums) {
    return sums[liquid_sum].value() + sums[owed_sum].value();
  }
  static Vec3 momentum_in(const std::vector<FixedSum>& sums) {
    return {sums[momentum_sum].value(), sums[momentum_sum + 1].value(), sums[momentum_sum + 2].value()};
  }
  /// Microlayers, and what seeds hold back, take up no room.
  [[nodiscard]] double mass_of(const std::vector<FixedSum>& sums) const {
    return liquid_in(sums) + fluid_.vapor_density * (fluid_volume_ - liquid_in(sums) + sums.back().value());
  }

  /// By Sum, with the solids, the microlayers and what seeds hold back. The liquid of those two follows once more.
  [[nodiscard]] std::vector<FixedSum> total_sums() const {
    auto sums = lattice_->sums();
    sums.push_back(walls_ ? walls_->film() : FixedSum{});
    if (solids_) {
      const auto in_solids = solids_->sums().sums;
      sums[heat_sum].add(in_solids[0]);
      sums[capacity_sum].add(in_solids[1]);
    }
    geometry_.partition.ranks.sum(sums);
    sums.back().add(FixedSum::of(seeding_.held_back().liquid));
    sums[liquid_sum].add(sums.back());
    return sums;
  }

  ModelSetting setting_;
  const Geometry& geometry_;
  const LatticeFluid& fluid_;
  PlainFields& fields_;
  RunState& run_;
  std::optional<Outside> outside_;
  std::unique_ptr<Lattice> lattice_;
  std::unique_ptr<Conduction> solids_;
  DeviceTimelines held_;
  Seeding seeding_;
  std::optional<Walls> walls_;
  double fluid_volume_;
  bool measured_ = false;
};

} // namespace
} // namespace phase_field

ModelDeclaration declare_phase_field(const Case& description, const Properties& properties) {
  const Units& units = properties.units;
  ModelDeclaration declared{phase_field::StateFields(description.dimensions()),
                            phase_field::ScratchFields(description.dimensions(), backend_is_gpu()),
                            {{"density", 1, 1 / units.density},
                             {"temperature"},
                             {"velocity", 3, 1 / units.speed()},
                             {"pressure", 1, 1 / units.pressure(), units.pressure_origin},
                             {"liquid_fraction"}}};
  declared.links_in_a_direction = 5.2;
  declared.bytes_for_a_solid_side = 560;
  declared.copies_ghosts_at_open_faces = declared.conducts_by_links = true;
  declared.saved_plain_fields = phase_field::has_conducting_solids(description) ? 1 : 0;
  return declared;
}

std::unique_ptr<Model> make_phase_field(const ModelSetting& setting) {
  return std::make_unique<phase_field::PhaseFieldModel>(setting);
}

} // namespace ebullio::detail
