#include "ebullio/solver/solver.hpp"

#include "ebullio/solver/heat_scheme.hpp"
#include "ebullio/solver/initial_state.hpp"

namespace ebullio::detail {
namespace {

/// The mass takes a sum over all ranks, and changes slowly.
constexpr int mass_interval = 50;
/// In single precision a steady flow rounds the same way in every step, and leaks up to 2e-9 of its mass in each.
/// The loss is put back once it is large enough for a float to take up.
constexpr double tolerated_leak = 1e-6;
/// Long before a link's count of mass can overflow.
constexpr int mass_collection_interval = 100000;

std::unique_ptr<FlowLattice> make_flow_lattice(const Geometry& geometry) {
#if EBULLIO_DIMENSIONS == 3
  if (geometry.partition.dims() == 3) {
    return make_flow_lattice_3d(geometry);
  }
#endif
  return make_flow_lattice_2d(geometry);
}

bool mass_can_change(const Case& description) {
  return std::any_of(description.boundary.begin(), description.boundary.end(), passes_mass);
}

} // namespace

Solver::Solver(Case description, const Properties& properties, const Partition& partition)
    : description_(std::move(description)), relaxing_(relaxing_case(description_)), properties_(properties),
      partition_(partition), geometry_(description_, properties_, partition_), contacts_(find_contacts(geometry_)),
      flow_(make_flow_lattice(geometry_)), fields_(std::make_unique<Fields>(geometry_, ghost_layers_for(description_))),
      heat_(make_heat_scheme({geometry_, contacts_, *fields_, *flow_})),
      mean_density_varies_(mass_can_change(description_) && description_.fluid.gravity != Vec3{}),
      mass_leaks_(description_.model.precision == Precision::single_precision && !geometry_.has_wall_nodes()) {
  std::vector<std::int64_t> fluid{partition_.block.count()};
  for_each_in(geometry_.has_solids() ? partition_.block : Box{},
              [&](const Index3& cell) { fluid[0] -= geometry_.solid_at(cell) >= 0 ? 1 : 0; });
  partition_.ranks.sum(fluid);
  fluid_cells_ = std::max<std::int64_t>(fluid[0], 1);
}

Solver::~Solver() = default;

void Solver::step() {
  const ProfileRegion region("ebullio::step");
  if (steps() >= 0 && heat_->works_on_fields()) {
    const ProfileRegion heat_region("ebullio::heat");
    fields();
    heat_->advance(steps());
    flow_->set_temperature(*fields_, false);
  }
  flow_->advance(steps(), carried_.mean_density);
  measured_ = false;
  ++carried_.step;

  if (steps() == 0) {
    end_relaxation();
  } else if ((mean_density_varies_ || mass_leaks_) && steps() % mass_interval == 0) {
    account_for_mass();
  }
  if (steps() % mass_collection_interval == 0) {
    carried();
  }
}

void Solver::configure() {
  if (steps() < 0) {
    relaxing_geometry_.emplace(relaxing_, properties_, partition_);
  }
  flow_->configure(steps() < 0 ? *relaxing_geometry_ : geometry_, steps());
  measured_ = false;
}

void Solver::start(const InitialFields& from_file) {
  from_file_ = from_file;
  carried_ = {-description_.initial.relax_steps};
  configure();
  fill_initial_density(*fields_, geometry_, from_file_);
  if (steps() == 0) {
    fill_initial_temperature(*fields_, geometry_, from_file_);
    add_initial_velocity(*fields_, geometry_, from_file_);
  }
  // The equilibrium takes the buoyancy into account, and that needs the mean of the density that it sets.
  flow_->set_state(*fields_, steps(), 0);
  carried_.initial_mass = total_mass();
  carried_.mean_density = carried_.initial_mass / static_cast<double>(fluid_cells_);
  flow_->set_state(*fields_, steps(), carried_.mean_density);
}

void Solver::end_relaxation() {
  fields();
  configure();
  relaxing_geometry_.reset();
  fill_initial_temperature(*fields_, geometry_, from_file_);
  if (add_initial_velocity(*fields_, geometry_, from_file_)) {
    flow_->set_state(*fields_, 0, carried_.mean_density);
  } else {
    flow_->set_temperature(*fields_, true);
  }
}

void Solver::resume(const Carried& carried, const std::function<void()>& load, const InitialFields& from_file) {
  from_file_ = from_file;
  carried_ = carried;
  load();
  configure();
}

double Solver::total_mass() const {
  std::vector<FixedSum> mass{flow_->mass()};
  partition_.ranks.sum(mass);
  return mass[0].value();
}

void Solver::account_for_mass() {
  const double mass = total_mass();
  if (mean_density_varies_) {
    carried_.mean_density = mass / static_cast<double>(fluid_cells_);
  }
  if (mass_leaks_) {
    double expected = carried_.initial_mass;
    for (const FixedSum& through_face : carried().mass_in) {
      expected += through_face.value();
    }
    if (std::abs(expected - mass) > tolerated_leak * mass) {
      flow_->scale_density(expected / mass);
    }
  }
}

const Carried& Solver::carried() {
  auto recent = flow_->collect_mass_through_faces();
  partition_.ranks.sum(recent);
  for (std::size_t face = 0; face < recent.size(); ++face) {
    carried_.mass_in[face].add(recent[face]);
  }
  return carried_;
}

std::vector<StateField> Solver::state_fields() {
  auto list = flow_->state_fields();
  for (StateField& field : heat_->state_fields()) {
    list.push_back(std::move(field));
  }
  return list;
}

std::optional<Fault> Solver::first_fault() {
  const std::int64_t code = partition_.ranks.minimum(flow_->fault_code());
  return code == FaultCode::none ? std::nullopt : std::optional(FaultCode::decode(code, steps(), partition_.domain()));
}

Fields& Solver::fields() {
  if (!measured_) {
    flow_->measure(*fields_, steps(), carried_.mean_density);
    measured_ = true;
  }
  return *fields_;
}

std::vector<double> Solver::read(Output output, const Box& part) {
  const Fields& now = fields();
  std::vector<double> values;
  if (output == Output::solid) {
    for_each_in(part, [&](const Index3& cell) { values.push_back(geometry_.solid_at(cell) + 1); });
    return values;
  }
  const std::array sources{now.density,     now.temperature, now.pressure,
                           now.velocity[0], now.velocity[1], now.velocity[2]};
  const Field& source = sources[static_cast<int>(output)];
  values = source.size() == 0 ? std::vector<double>(part.count()) : read_part(source.data(), now.layout, part);
  for (std::size_t i = 0; output == Output::temperature && i < values.size(); ++i) {
    values[i] /= properties_.critical_temperature;
  }
  return values;
}

std::vector<Crossing> Solver::crossings() {
  fields();
  return heat_->crossings(steps());
}

} // namespace ebullio::detail
