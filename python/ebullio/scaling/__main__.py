"""The ebullio-scaling command."""

import argparse
import os
import re
import shutil
import signal
import sys
from pathlib import Path

from ..errors import Error, InputError
from .measuring import measure, settings
from .slurm import submit
from .study import KINDS_OF_WORKER, Point, Study
from .tables import markdown, write_tables

SRUN = "srun --nodes={nodes} --ntasks={ranks} --cpus-per-task={threads}"


def count(text: str) -> int:
    if not text.strip().isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not {text!r}")
    return int(text)


def counts(text: str) -> list[int]:
    return [count(word) for word in text.split(",") if word]


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ebullio-scaling", description="A scaling study. Run it again to resume it, or to add points or rounds."
    )
    add, switch = parser.add_argument, argparse.BooleanOptionalAction
    add("kind", choices=["strong", "weak"], help="all workers share the case, or each has a copy of it")
    what = parser.add_mutually_exclusive_group().add_argument
    what("--case", type=Path, metavar="FILE", help="in place of the case of `ebullio bench`")
    what("--model", choices=["pseudopotential", "phase-field"], default="pseudopotential")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="override a key of the case")
    add("--precision", choices=["double", "single"])
    add("--cells", type=counts, help="in all (strong), or for each worker (weak)")
    add("--threads", type=counts, help="as in 1,2,4. With neither this nor --ranks, both are 1,2")
    add("--ranks", type=counts, help="as in 1,8,64")
    add("--copies", type=counts, help="runs of one thread, side by side: what this machine itself allows")
    add("--threads-per-rank", type=count, default=1, metavar="COUNT")
    add("--ranks-per-node", type=count, default=sys.maxsize, metavar="COUNT", help="which gives {nodes}")
    add("--launcher", help="with {nodes}, {ranks} and {threads} for the counts (default: mpirun, or in a job srun)")
    add("--rounds", type=count, default=5, help="of each point")
    add("--steps", type=count, default=200, help="of a round, at the least")
    add("--seconds", type=float, default=1, help="of a round, at the least")
    add("--time-output", action=switch, default=True, help="write a snapshot and a checkpoint in each round")
    add("--program", type=Path, help="the build to time")
    add("--output", type=Path, default=Path("output/scaling"), metavar="DIR", help="the study goes into DIR/KIND")
    add("--overwrite", action=switch, help="drop the rounds that the folder has")
    add("--merge", type=Path, nargs="+", default=[], metavar="DIR", help="add other folders' rounds, and run nothing")
    add("--submit", action=switch, help="give Slurm a job for each point")
    add("--sbatch", default="", metavar="OPTIONS", help="as in --sbatch='--partition=gpu --gpus-per-task=1'")
    return parser


def parse_options(words: list[str], program: Path | None) -> argparse.Namespace:
    parser = make_parser()
    options = parser.parse_args(words)
    if options.sbatch and options.submit is None:
        parser.error("--sbatch: this needs --submit")
    if unknown := set(re.findall(r"(?<!\$)\{\w+\}", options.launcher or "")) - {"{nodes}", "{ranks}", "{threads}"}:
        parser.error(f"--launcher: expected {{nodes}}, {{ranks}} or {{threads}}, not {min(unknown)}")
    if options.submit and not shutil.which("sbatch"):
        parser.error("--submit: there is no sbatch on the PATH: run this on a login node of a cluster with Slurm")
    if options.threads is None and options.ranks is None:
        options.threads = options.ranks = [1, 2]
    options.launcher = options.launcher or (SRUN if options.submit else "mpirun -np {ranks}")
    options.program = options.program or program or os.environ.get("EBULLIO_PROGRAM")
    options.output = options.output / options.kind
    return options


def run_points(options: argparse.Namespace, study: Study, points: list[Point], own: dict[str, object]) -> list[str]:
    """Each takes its turn in every round, so that a machine's changing speed meets them all alike."""
    failures: dict[Point, str] = {}
    for turn in range(options.rounds):
        for point in points:
            earlier = study.rounds().get(point, [])
            if len(earlier) > turn or point in failures:
                continue
            found = measure(options, point, earlier) | {"settings": own}
            study.add(found)
            write_tables(study)
            if "failure" in found:
                failures[point] = f"{point}: {found['failure']}"
            outcome = "failed" if point in failures else f"{found['bench']['seconds_per_step']:.3g} seconds a step"
            print(f"{point}, round {turn + 1} of {options.rounds}: {outcome}", flush=True)
    return list(failures.values())


def submit_points(options: argparse.Namespace, words: list[str], points: list[Point]) -> list[str]:
    failures = []
    for point in points:
        try:
            print(f"{point}: {submit(options, words, point)}", flush=True)
        except Error as error:
            failures.append(f"{point}: {error}")
    return failures


def report(study: Study) -> None:
    write_tables(study)
    if rounds := study.rounds():
        print(f"\n{markdown(rounds, study.failures())}")
        try:
            from ..plot.reports import report_scaling
        except ImportError as error:
            print(f"For the figure, run ebullio-plot on {study.folder}, where Python has its modules ({error})")
        else:
            print(report_scaling(study.folder, study.folder))


def run_study(options: argparse.Namespace, words: list[str]) -> list[str]:
    """Gives the points that failed, in words."""
    study = Study(options.output)
    if (study.folder / "scaling.csv").exists() and not (study.folder / "points").is_dir() and not options.overwrite:
        raise InputError(f"{study.folder}: this folder holds a study without its rounds: replace it with --overwrite")
    if options.merge:
        folders = [folder / options.kind if (folder / options.kind).is_dir() else folder for folder in options.merge]
        study.merge(options.kind, list(map(Study, folders)), bool(options.overwrite))
        report(study)
        return []
    wanted = [Point(over, workers) for over in KINDS_OF_WORKER for workers in getattr(options, over) or []]
    own = settings(options, wanted)
    if options.overwrite:
        study.clear()
    study.require_same({"settings": own})
    study.folder.mkdir(parents=True, exist_ok=True)
    done = study.rounds()
    points = [point for point in dict.fromkeys(wanted) if len(done.get(point, [])) < options.rounds]
    failures = submit_points(options, words, points) if options.submit else run_points(options, study, points, own)
    report(study)
    return failures


def main(program: Path | None = None) -> int:
    words = sys.argv[1:]
    options = parse_options(words, program)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the files of a timing are removed
    try:
        failures = run_study(options, words)
    except KeyboardInterrupt:
        print("stopped: the rounds that had ended are kept, and the same command goes on", file=sys.stderr)
        return 5
    except (Error, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return error.status if isinstance(error, Error) else 4
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
