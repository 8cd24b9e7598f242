#include "app/commands.hpp"
#include "app/progress.hpp"
#include "app/stopping.hpp"
#include "case/bad_input.hpp"
#include "ebullio/runtime.hpp"
#include "platform/machine.hpp"

#include <CLI/CLI.hpp>

namespace ebullio::detail {
namespace {

CLI::Option* add_overrides(CLI::App& command, std::vector<std::string>& overrides) {
  return command.add_option("--set", overrides, "Override a key of the case; VALUE is TOML")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_case_options(CLI::App& command, CaseOptions& options) {
  command.add_option("CASE", options.path, "The case file")->required();
  add_overrides(command, options.overrides);
}

void add_run_options(CLI::App& command, RunOptions& options) {
  add_case_options(command, options);
  const auto take_folder = [&](const std::string& folder) { options.output = folder; };
  command.add_option_function<std::string>("--output", take_folder, "The output folder, in place of output.directory")
      ->type_name("DIR");
  auto* resume = command.add_flag("--resume", options.resume, "Continue from the folder's checkpoint");
  command.add_flag("--overwrite", options.overwrite, "Remove what an earlier run wrote there")->excludes(resume);
  command.add_flag("--quiet", options.quiet, "Print only warnings and errors");
}

Status dispatch(int count, char** words, const Communicator& ranks) {
  CLI::App app("Ebullio: a lattice Boltzmann solver for boiling and evaporation", "ebullio");
  app.set_version_flag("--version", std::string("ebullio ") + version());
  app.require_subcommand(0, 1);
  app.footer("Arguments that begin with --kokkos- go to Kokkos; --kokkos-help lists them.\n"
             "Exit status: 0 done, 2 bad input, 3 diverged, 4 input/output failure, 5 stopped with a checkpoint.");

  SweepOptions options;
  auto* run = app.add_subcommand("run", "Run a case, also under mpirun");
  add_run_options(*run, options);

  run->add_option_function<std::string>(
         "--start-from", [&](const std::string& path) { options.start_from = path; },
         "Take another run's checkpoint as step 0, as a point of sweep --continue does")
      ->type_name("FILE");
  run->add_flag("--preview", options.preview, "Write only the geometry, the heaters and the initial state");

  bool json = false;
  auto* check = app.add_subcommand("check", "Validate a case; print its properties, memory, disk and warnings");
  add_case_options(*check, options);
  CheckOptions job;
  constexpr int most_ranks = 1 << 24;
  check->add_option("--ranks", job.ranks, "Give the blocks and the memory of a rank, for that many")
      ->check(CLI::Range(1, most_ranks));
  check->add_option("--widen", job.copies, "Size so many copies of the case, as a weak study has them")
      ->check(CLI::Range(1, most_ranks));
  auto* rate = check->add_option("--rate", job.rate, "Give the hours, if each rank does that many MLUPS")
                   ->check(CLI::Range(1e-6, 1e9));
  check->add_option("--study", job.study, "Give the hours, from a scaling study")->type_name("DIR")->excludes(rate);
  check->add_flag("--json", json, "Print JSON");

  auto* sweep =
      app.add_subcommand("sweep", "Run a case for each value of a key, and summarise; run it again to resume");
  add_run_options(*sweep, options);
  sweep->add_option("--vary", options.vary, "The key and its values")->type_name("KEY=A,B,C")->required();
  sweep
      ->add_option("--average-from", options.average_from, "The first step of the averages (default: 40% of run.steps)")
      ->type_name("STEP");
  auto* continues = sweep->add_flag("--continue", options.continues, "Start each point from the end of the last");
  sweep->add_flag("--and-back", options.and_back, "Then go through the values in reverse")->needs(continues);

  auto* converge = app.add_subcommand(
      "converge",
      "Run a case in SI on three grids and with half the step, and estimate its errors; run it again to resume");
  add_run_options(*converge, options);

  std::string example;
  std::string destination;
  auto* init = app.add_subcommand("init", "Write a commented example case; without a name, list them");
  init->add_option("NAME", example, "The example");
  init->add_option("--output", destination, "The file to write (default: NAME.toml)")->type_name("FILE");

  FluidsOptions wanted;
  auto* fluids =
      app.add_subcommand("fluids", "Print a built-in fluid's properties at saturation; without a name, list them");
  fluids->add_option("NAME", wanted.name, "The fluid");
  fluids->add_option("PRESSURE,--pressure", wanted.pressure, "In pascals, or with a unit")->capture_default_str();
  fluids->add_flag("--json", wanted.json, "Print JSON");

  BenchOptions timing;
  auto* bench = app.add_subcommand("bench", "Time a case against the memory bandwidth");
  auto* timed = bench->add_option("CASE", timing.path, "A case to time, in place of the built-in one");
  bench->add_option("--cells", timing.cells, "Two or three sizes (default: 128,128,128)")
      ->delimiter(',')
      ->allow_extra_args(false);
  bench->add_option("--precision", timing.precision, "double or single");
  bench->add_option("--model", timing.model, "Which to time; both gives their ratio")
      ->check(CLI::IsMember({"pseudopotential", "phase-field", "both"}))
      ->excludes(timed)
      ->capture_default_str();
  bench->add_option("--seconds", timing.seconds, "How long to step, at the least")->capture_default_str();
  bench->add_option("--steps", timing.steps, "Step in rounds of so many")
      ->check(CLI::Range(1, INT32_MAX))
      ->capture_default_str();
  auto* copies = bench->add_option("--widen", timing.copies, "Widen the floor to so many copies of the case")
                     ->check(CLI::Range(1, most_ranks));
  bench->add_flag("--cut-between-copies", timing.cut_between_copies, "Give each rank one copy")->needs(copies);
  bench->add_option("--output", timing.output, "Time a snapshot and a checkpoint there, and remove them")
      ->type_name("DIR");
  bench->add_flag("--brief", timing.brief, "Leave out the machine's limits, and the slower form of a GPU's step");
  add_overrides(*bench, timing.overrides);
  bench->add_flag("--kernels", timing.kernels, "Then time each kernel by itself");
  bench->add_flag("--json", timing.json, "Print JSON");

  auto* selftest =
      app.add_subcommand("selftest", "Check this back end against one thread of the host, and print a report");
  auto* tested = selftest->add_option("CASE", options.path, "A case to check, in place of the built-in ones");
  add_overrides(*selftest, options.overrides)->needs(tested);
  selftest->add_flag("--json", json, "Print JSON");

  const auto is_own = [](std::string_view word) { return word.rfind("--kokkos-", 0) != 0; };
  char** const own_end = std::stable_partition(words + 1, words + count, is_own);
  const std::vector<std::string> for_kokkos(own_end, words + count);
  try {
    app.parse(static_cast<int>(own_end - words), words);
  } catch (const CLI::ParseError& error) {
    if (ranks.is_root()) {
      app.exit(error);
    }
    return error.get_exit_code() == 0 ? Status::done : Status::bad_input;
  }
  if (app.get_subcommands().empty() && for_kokkos.empty()) {
    throw bad_input("give a command\n" + app.help());
  }
  // These need no GPU, so they work on a cluster's login node.
  if (*fluids || *check || *init) {
    ranks.on_root([&] {
      *fluids ? fluids_command(wanted)
              : (*check ? check_command(options, job, json) : init_command(example, destination));
    });
    return Status::done;
  }
  start_backend(ranks, for_kokkos);
  if (*bench) {
    bench_command(timing, ranks);
  } else if (*selftest) {
    selftest_command(options, json, ranks);
  } else if (!app.get_subcommands().empty()) {
    catch_stop_signals();
    *run ? run_command(options, ranks) : (*sweep ? sweep_command(options, ranks) : converge_command(options, ranks));
  }
  return Status::done;
}

Status run_program(int count, char** words) {
  try {
    return_large_blocks();
    Communicator::start();
    return dispatch(count, words, Communicator::world());
  } catch (const std::exception& failure) {
    const auto* error = dynamic_cast<const Error*>(&failure);
    const Status status = error != nullptr ? error->status() : Status::io_failure;
    const std::string message =
        dynamic_cast<const std::bad_alloc*>(&failure) != nullptr ? "out of memory" : failure.what();
    Communicator::share_failure(message, static_cast<int>(status));
    if (Communicator::world().is_root()) {
      complain((status == Status::stopped ? "" : "error: ") + message);
    }
    return status;
  }
}

} // namespace
} // namespace ebullio::detail

int main(int argc, char** argv) {
  const ebullio::Status status = ebullio::detail::run_program(argc, argv);
  ebullio::detail::finish_backend();
  ebullio::detail::Communicator::finish();
  return static_cast<int>(status);
}
