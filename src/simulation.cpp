#include "ebullio/simulation.hpp"

#include "ebullio/analysis/health.hpp"
#include "ebullio/case/reading.hpp"
#include "ebullio/error.hpp"
#include "ebullio/grid/machine.hpp"
#include "ebullio/io/case_files.hpp"

namespace ebullio {

Simulation::Simulation(const Case& description) {
  if (!detail::backend_is_running()) {
    throw Error(Status::bad_input, "a Simulation needs an ebullio::Runtime: make one first, and keep it alive");
  }
  const auto ranks = detail::Communicator::world();
  detail::LoadedCase loaded{description, detail::Problems("case")};
  ranks.together([&] {
    detail::complete(loaded.description);
    detail::validate(loaded.description, loaded.places);
    detail::open_named_files(loaded.description, loaded.places);
    loaded.places.throw_if_any();
  });
  const detail::Partition partition = detail::fit_to_machine(loaded, ranks);
  solver_ =
      std::make_unique<detail::Solver>(loaded.description, detail::derive_properties(loaded.description), partition);
  solver_->start(detail::open_initial_fields(loaded.description));
  step(-steps());
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step(std::int64_t count) {
  const int interval = detail::health_check_interval(solver_->partition().ranks);
  for (std::int64_t left = count - 1; left >= 0; --left) {
    solver_->step();
    if (const auto fault = left % interval == 0 ? solver_->first_fault() : std::nullopt) {
      throw Error(Status::diverged, detail::explain(*fault, solver_->description(), solver_->properties()));
    }
  }
}

std::int64_t Simulation::steps() const { return solver_->steps(); }

FieldValues Simulation::field(Quantity quantity) {
  const detail::Box& block = solver_->partition().block;
  return {block.low,
          {block.size(0), block.size(1), block.size(2)},
          solver_->read(static_cast<detail::Output>(quantity), block)};
}

} // namespace ebullio
