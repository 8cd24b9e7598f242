#include "solver/solver.hpp"

#include "case/limits.hpp"
#include "ebullio/error.hpp"
#include "platform/machine.hpp"
#include "solver/domain/plain_fields.hpp"
#include "solver/domain/surface_maps.hpp"

namespace ebullio::detail {

Solver::Solver(Case description, const Properties& properties, const Partition& partition)
    : description_(std::move(description)), in_lattice_units_(in_lattice_units(description_, properties.units)),
      properties_(properties), partition_(partition), geometry_(in_lattice_units_, properties_, partition_),
      contacts_(find_contacts(geometry_)), sites_(place_sites(geometry_, contacts_)),
      declaration_(model_rules(description_).declare(description_, properties_)),
      fields_(std::make_unique<PlainFields>(geometry_, declaration_.outputs, declaration_.ghost_layers)),
      model_(model_rules(description_).make({geometry_, contacts_, sites_, *fields_, state_})) {
  if (geometry_.count_fluid_cells() == 0) {
    throw Error(Status::bad_input, std::string("solid: ") + no_fluid);
  }
}

Solver::~Solver() = default;

std::vector<Advice> Solver::start(const InitialFields& from_file, const StartWatch& watch) {
  const InitialFields in_lattice_units = [&](const std::string& name, int component, const Box& part) {
    auto values = from_file(name, component, part);
    for (double& value : values) {
      value /= name == "velocity" ? properties_.units.speed() : 1;
    }
    return values;
  };
  model_->start(from_file ? in_lattice_units : from_file, watch);
  return_free_memory();
  return model_rules(description_).judge_start(standing());
}

void Solver::step() {
  const ProfileRegion region("ebullio::step");
  model_->step();
  constexpr int steps_before_tallies_could_overflow = 100000;
  if (steps() % steps_before_tallies_could_overflow == 0) {
    model_->update_accounts();
  }
}

void Solver::resume(RunState state, int format_version, const InitialFields& from_file) {
  state_ = std::move(state);
  model_->resume(from_file, format_version);
  return_free_memory();
}

bool Solver::is_due(std::int64_t interval, const std::optional<double>& seconds) const {
  if (steps() <= 0 || interval <= 0 || !seconds || !description_.model.adaptive_step) {
    return steps() >= 0 && interval > 0 && steps() % interval == 0;
  }
  const double length = *seconds / properties_.units.time;
  return std::floor(time() / length) > std::floor(state_.time_before / length);
}

bool Solver::has_ended() const { return steps() >= last_step(); }

std::int64_t Solver::last_step() const {
  const Case::Run& run = description_.run;
  if (!description_.model.adaptive_step || !run.time) {
    return run.steps;
  }
  const double left = std::ceil((*run.time / properties_.units.time - time()) / pace());
  return steps() + std::llround(std::clamp(left, 0.0, static_cast<double>(limits::steps)));
}

const RunState& Solver::run_state() {
  model_->update_accounts();
  return state_;
}

std::optional<Fault> Solver::first_fault() {
  const std::int64_t code = partition_.ranks.minimum(model_->fault_code());
  return code == FaultCode::none ? std::nullopt : std::optional(FaultCode::decode(code, steps(), partition_.domain()));
}

PlainFields& Solver::fields() {
  model_->measure();
  return *fields_;
}

std::vector<double> Solver::read(const std::string& output, int component, const Box& part) {
  const PlainFields& now = fields();
  std::vector<double> values;
  if (output == "solid") {
    for_each_in(part, [&](const Index3& cell) { values.push_back(geometry_.solid_at(cell) + 1); });
    return values;
  }
  if (is_surface_map(output)) {
    return map_surfaces(output, geometry_, contacts_, contact_heats(), part);
  }
  const PlainField& source = now.named(output, component);
  values = source.size() == 0 ? std::vector<double>(part.count()) : read_part(source, now.layout, part);
  const auto declared = std::find_if(declaration_.outputs.begin(), declaration_.outputs.end(),
                                     [&](const OutputField& field) { return field.name == output; });
  for (double& value : values) {
    value = declared->origin == 0 ? value / declared->unit : declared->origin + value / declared->unit;
  }
  return values;
}

void Solver::write(const std::string& output, int component, std::vector<double> values) {
  const PlainFields& now = fields();
  const auto declared = std::find_if(declaration_.outputs.begin(), declaration_.outputs.end(),
                                     [&](const OutputField& field) { return field.name == output; });
  const Box& block = partition_.block;
  const auto old = read(output, component, block);
  FieldChange change{output, component, {}};
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool differs = values[i] != old[i];
    values[i] = (values[i] - declared->origin) * declared->unit;
    if (differs) {
      change.values.emplace_back(block.cell(static_cast<std::int64_t>(i)), values[i]);
    }
  }
  if (partition_.ranks.maximum(static_cast<double>(change.values.size())) > 0) {
    write_part(now.named(output, component), now.layout, block, values);
    model_->take_field(change);
  }
}

} // namespace ebullio::detail
