#include "ebullio/simulation.hpp"

#include "analysis/health.hpp"
#include "analysis/thin_solids.hpp"
#include "case/bad_input.hpp"
#include "case/checks/checks.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "driver/driver.hpp"
#include "io/case_files.hpp"
#include "io/checkpoint.hpp"
#include "platform/machine.hpp"
#include "platform/profiling.hpp"

namespace ebullio {
namespace {

/// Its field of the outputs, and its component.
std::pair<const char*, int> output_of(Quantity quantity) {
  constexpr std::array names{"density",  "temperature", "pressure",       "velocity",
                             "velocity", "velocity",    "liquid_fraction"};
  const auto index = static_cast<std::size_t>(quantity);
  if (index >= names.size()) {
    throw detail::bad_input("there is no such Quantity");
  }
  return {names[index], quantity == Quantity::velocity_z ? 2 : int{quantity == Quantity::velocity_y}};
}

/// If this rank alone fails, the job ends: the others would wait for it for ever.
template <class Work> auto collectively(const Work& work) {
  try {
    return work();
  } catch (const std::exception& failure) {
    const auto* error = dynamic_cast<const Error*>(&failure);
    detail::Communicator::share_failure(failure.what(),
                                        static_cast<int>(error != nullptr ? error->status() : Status::io_failure));
    throw;
  }
}

void apply_heating(Case& description, const std::string& name, const Heating& heating) {
  const auto refuse = [&](const std::string& cause) {
    throw detail::bad_input("set_heater: {}: {}", detail::printable(name), cause);
  };
  const std::array given{heating.temperature, heating.heat_flux, heating.heat_source, heating.power};
  if (std::count(given.begin(), given.end(), std::nullopt) != 3) {
    refuse("give one of temperature, heat_flux, heat_source and power");
  }
  std::vector<std::string> names;
  detail::for_each_owner(description, [&](auto& owner, int surface) {
    constexpr bool is_solid = std::is_same_v<decltype(owner), Solid&>;
    const std::string own =
        is_solid ? description.solids[surface - detail::first_solid_surface].name : detail::face_name(surface);
    for (std::size_t i = 0; i <= owner.patches.size(); ++i) {
      if (names.emplace_back(i == 0 ? own : detail::element_key(own + ".patch", i - 1)) != name) {
        continue;
      }
      if (heating.temperature || (heating.heat_flux && !is_solid)) {
        Surface& heater = i == 0 ? static_cast<Surface&>(owner) : owner.patches[i - 1];
        heater.temperature = heating.temperature;
        heater.heat_flux = heating.heat_flux;
      } else if (is_solid && i == 0 && !heating.heat_flux) {
        description.solids[surface - detail::first_solid_surface].heat_source = heating.heat_source;
        description.solids[surface - detail::first_solid_surface].power = heating.power;
      } else {
        refuse("a face takes a temperature or a heat_flux, and a solid a temperature, a heat_source or a power");
      }
    }
  });
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    refuse("there is no such face, solid or patch" + detail::guess_at(name, names, '\''));
  }
}

} // namespace

struct Simulation::Parts {
  [[nodiscard]] detail::Solver& solver() const { return driver->solver; }

  [[nodiscard]] std::map<std::string, double> by_name(const std::vector<double>& row) const {
    std::map<std::string, double> named{{"step", static_cast<double>(solver().steps())}};
    for (std::size_t i = 0; i < row.size(); ++i) {
      named[driver->series.columns()[i]] = row[i];
    }
    return named;
  }

  void keep(const detail::Rows& rows) {
    if (!rows.series.empty()) {
      for (const auto& [name, value] : by_name(rows.series)) {
        series[name].push_back(value);
      }
    }
    for (const auto& [is_departure, diameter, centre] : rows.bubbles) {
      bubbles.push_back({solver().steps(), solver().elapsed(), {is_departure, diameter, centre}});
    }
  }

  void advance(std::int64_t count, bool stops_when_due) {
    collectively([&] {
      driver->advance(count, [&](const detail::Rows& rows) {
        keep(rows);
        return !stops_when_due || !(driver->is_series_due() || driver->are_bubbles_due() || driver->has_just_ended());
      });
    });
  }

  std::unique_ptr<detail::Driver> driver;
  std::map<std::string, std::vector<double>> series;
  std::vector<BubbleRow> bubbles;
  std::vector<detail::Advice> advice; ///< on the start
  std::size_t bubbles_given = 0;      ///< by track_bubbles()
};

Simulation::Simulation(const Case& description, const std::function<void()>& poll) : parts_(std::make_unique<Parts>()) {
  if (!detail::backend_is_running()) {
    throw detail::bad_input("a Simulation needs an ebullio::Runtime: make one first, and keep it alive");
  }
  const auto ranks = detail::Communicator::world();
  collectively([&] {
    const detail::ProfileRegion region("ebullio::set_up");
    detail::LoadedCase loaded{description, detail::Problems("case")};
    ranks.together([&] {
      detail::complete(loaded.description);
      detail::validate(loaded.description, loaded.places);
      detail::open_named_files(loaded.description, loaded.places);
      loaded.places.throw_if_any();
    });
    const detail::Properties properties = detail::derive_properties(loaded.description, ranks);
    detail::count_steps(loaded.description, properties.units);
    const detail::Partition partition = detail::fit_to_machine(loaded, properties, ranks);
    detail::with_places(loaded.places, [&] {
      parts_->driver = std::make_unique<detail::Driver>(loaded.description, properties, partition);
      parts_->advice = parts_->solver().start(detail::open_initial_fields(loaded.description),
                                              [&](const auto& /*progress*/) { poll(); });
    });
    parts_->keep(parts_->driver->first_rows());
  });
  while (steps() < 0) {
    collectively(poll);
    step(std::min<std::int64_t>(-steps(), 20));
  }
  track_bubbles();
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step(std::int64_t count) { parts_->advance(count, false); }

void Simulation::step_until_due(std::int64_t count) { parts_->advance(count, true); }

Due Simulation::due() const { return {parts_->driver->is_series_due(), parts_->driver->are_bubbles_due()}; }

bool Simulation::has_ended() const { return parts_->solver().has_ended(); }

std::array<std::array<int, 3>, 2> Simulation::block() const {
  const detail::Box& own = parts_->solver().partition().block;
  return {own.low, {own.size(0), own.size(1), own.size(2)}};
}

std::int64_t Simulation::steps() const { return parts_->solver().steps(); }

double Simulation::time() const { return parts_->solver().elapsed(); }

const Case& Simulation::description() const { return parts_->solver().description(); }

FieldValues Simulation::field(Quantity quantity) {
  if (quantity == Quantity::liquid_fraction &&
      output_of(quantity).first != std::string(detail::rules_of(description()).phase_field)) {
    throw detail::bad_input("only a physical case has a liquid fraction: ask for the density");
  }
  const auto output = output_of(quantity);
  const detail::Box& block = parts_->solver().partition().block;
  return {block.low, {block.size(0), block.size(1), block.size(2)}, collectively([&] {
            return parts_->solver().read(output.first, output.second, block);
          })};
}

void Simulation::set_field(Quantity quantity, const std::vector<double>& values) {
  detail::Solver& solver = parts_->solver();
  const detail::Box& block = solver.partition().block;
  const std::string name = output_of(quantity).first;
  const int component = output_of(quantity).second;
  const std::string phase = detail::rules_of(description()).phase_field;
  solver.partition().ranks.together([&] {
    detail::Problems problems("set_field");
    const detail::Checks check(description(), problems);
    check.require((name == phase || name == "temperature" || name == "velocity") &&
                      component < description().dimensions(),
                  name, "in this case only the " + phase + ", the temperature and the velocity can be set");
    check.require(static_cast<std::int64_t>(values.size()) == block.count(), name,
                  fmt::format("expected {} values, not {}", block.count(), values.size()));
    check.require(std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); }), name,
                  "a value is not finite");
    problems.throw_if_any();
    const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
    for (const double value : {*least, *greatest}) {
      if (name == "temperature") {
        check.temperature(value, name);
      } else if (name == "velocity") {
        check.velocity({value, 0, 0}, name);
      } else {
        check.between(value, 0, solver.properties().phase_limit, name);
      }
    }
    problems.throw_if_any();
  });
  collectively([&] { solver.write(name, component, values); });
}

// The heating is worked into the plan of a step, so the state moves to a new solver, as it would through a checkpoint.
void Simulation::set_heater(const std::string& name, const Heating& heating) {
  Case changed = description();
  apply_heating(changed, name, heating);
  detail::Problems problems("set_heater");
  detail::validate(changed, problems);
  problems.throw_if_any();
  collectively([&] {
    const detail::Partition& partition = parts_->solver().partition();
    detail::Properties properties = parts_->solver().properties();
    if (detail::rules_of(changed).counts_seconds) {
      Case with_this_step = changed;
      with_this_step.model.time_step = properties.units.time;
      properties = detail::derive_properties(with_this_step, partition.ranks);
    }
    auto next = std::make_unique<detail::Driver>(changed, properties, partition);
    auto surfaces = parts_->solver().saved_surface_fields();
    detail::RunState state = parts_->solver().run_state();
    state.surface_fields = std::move(surfaces);
    const auto from = parts_->driver->saved_fields();
    const auto to = next->saved_fields();
    for (std::size_t i = 0; i < from.size(); ++i) {
      if (from[i].read) {
        to[i].write(partition.block, from[i].read(partition.block));
      }
    }
    next->solver.resume(std::move(state), detail::checkpoint_version);
    parts_->driver = std::move(next);
  });
}

std::map<std::string, double> Simulation::diagnostics() {
  return parts_->by_name(collectively([&] { return parts_->driver->series.measure(); }));
}

const std::map<std::string, std::vector<double>>& Simulation::series() const { return parts_->series; }

const std::vector<BubbleRow>& Simulation::bubbles() const { return parts_->bubbles; }

std::vector<BubbleRecord> Simulation::track_bubbles() {
  detail::Rows rows;
  collectively([&] { parts_->driver->track_bubbles(rows); });
  parts_->keep(rows);
  std::vector<BubbleRecord> records;
  for (; parts_->bubbles_given < bubbles().size(); ++parts_->bubbles_given) {
    records.push_back(bubbles()[parts_->bubbles_given].bubble);
  }
  return records;
}

std::map<std::string, double> Simulation::properties() const {
  std::map<std::string, double> named;
  for (const detail::Figure& figure : detail::figures(description(), parts_->solver().properties())) {
    named[figure.name] = figure.value;
  }
  return named;
}

std::vector<std::string> Simulation::warnings() {
  auto found = detail::warnings(description(), parts_->solver().properties(), detail::Problems("case"));
  collectively([&] {
    auto of_state = detail::find_thin_solids(parts_->solver().geometry());
    of_state.insert(of_state.end(), parts_->advice.begin(), parts_->advice.end());
    for (const detail::Advice& advice : of_state) {
      found.push_back(detail::Problems("case").describe(advice.key, advice.text));
    }
    const auto of_results = detail::check_results(parts_->solver(), 0);
    found.insert(found.end(), of_results.begin(), of_results.end());
  });
  return found;
}

} // namespace ebullio
