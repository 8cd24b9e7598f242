#!/usr/bin/env python3
"""Checks and times a build on this machine in under five minutes, and writes one report.

It needs only Python 3.8 and its standard library, so that it runs on a cluster's node as it is.
"""

from __future__ import annotations

import argparse
import json
import math
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
# In a bundle, and then in a checkout.
PROGRAMS = [HERE / "ebullio", *(HERE.parent / "build" / preset / "ebullio" for preset in ("cuda", "hip", "openmp"))]
MODELS = {"pseudopotential": "The paper's", "phase-field": "Phase field"}
PRECISIONS = ("double", "single")
SIZES = ["150,300", "64,64,64", "128,128,128", "256,256,256", "384,384,384"]
BENCH_STEPS = 230  # a warm-up, a timed round, and a round for the kernels


class Failed(Exception):
    pass


class OutOfTime(Failed):
    pass


class Session:
    """Runs the program until a deadline, and keeps the report on the disk as it grows."""

    def __init__(self, program: Path, report: Path, folder: str, seconds: float) -> None:
        self.program, self.report, self.folder = program, report, folder
        self.deadline = time.monotonic() + seconds
        self.faults: list[str] = []
        self.lines: list[str] = []

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def start(self, *words: str) -> subprocess.CompletedProcess[str]:
        print("ebullio", *words, file=sys.stderr, flush=True)
        try:
            return subprocess.run(
                [str(self.program), *words],
                cwd=self.folder,
                capture_output=True,
                errors="replace",
                timeout=max(self.seconds_left(), 0),
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise OutOfTime("no time left") from None

    def ask(self, *words: str) -> dict[str, Any]:
        """Its JSON. A selftest that finds a difference still prints that."""
        done = self.start(*words, "--json")
        try:
            return dict(json.loads(done.stdout))
        except ValueError:
            raise Failed(f"status {done.returncode}: {' '.join(done.stderr.split())}") from None

    def write(self, *lines: str) -> None:
        self.lines += lines
        self.report.write_text("\n".join(self.lines) + "\n", encoding="utf-8")

    def row(self, *cells: Any) -> None:
        texts = [f"{cell:.4g}" if isinstance(cell, float) else str(cell).replace("|", r"\|") for cell in cells]
        self.write("| " + " | ".join(texts) + " |")

    def table(self, title: str, method: str, *names: str) -> None:
        self.write("", f"## {title}", "", *([method, ""] if method else []))
        self.row(*names)
        self.row(*["---"] * len(names))

    def verdict(self, name: str, case: dict[str, Any]) -> str:
        if case["same_bits"]:
            return "the same"
        self.faults.append(f"{name} differs from the host")
        gap = case["largest_difference"]
        return "**DIFFERENT**" + ("" if gap is None else f", by up to {gap:.2g}")


def check_build(session: Session) -> dict[str, Any]:
    found = session.ask("selftest")
    session.table("The machine", "", "What", "Is")
    for key, value in found["devices"][0].items():
        if key != "rank":
            session.row(f"device's {key}", value)
    for key in ("backend", "kokkos", "version", "commit", "compiler", "mpi", "processor", "threads", "vector_bytes"):
        session.row(key, found[key])
    method = "From `ebullio selftest`. A digest covers every field, and every back end should give the same one."
    session.table("The bits", method, "Case", "Digest", "Beside one thread of the host")
    for case in found["cases"]:
        name = " ".join(case["name"].split())
        session.row(name, case["backend"]["digest"], session.verdict(name, case))
    return found


def compare_examples(session: Session, dimensions: int, is_short: bool) -> None:
    steps = {"boiling_3d" if dimensions == 3 else "boiling_2d": 100, "fc72_axisymmetric": 4000}
    names = ["Example", "Precision", "Steps", "Digest", "Bits", "Heat flow", "The host's", "Seconds", "The host's"]
    session.table("Examples", "Each is cut short, and also run on one thread of the host.", *names)
    for example, count in steps.items():
        session.start("init", example)
        for precision in PRECISIONS:
            settings = [f"run={{steps={2 if is_short else count}}}", f"model.precision={precision}"]
            try:
                (case,) = session.ask("selftest", f"{example}.toml", *(f"--set={each}" for each in settings))["cases"]
            except Failed as failure:
                session.faults.append(f"{example} in {precision} precision: {failure}")
                session.row(example, precision, "", "", f"**not run**: {failure}")
                continue
            own, host = case["backend"], case["host"]
            wall = "heat_flow_z_min" if example == "boiling_3d" else "heat_flow_y_min"
            flows = [repr(side["series"][wall]) for side in (own, host)]
            verdict = session.verdict(f"{example} in {precision} precision", case)
            session.row(
                example, precision, own["steps"], own["digest"], verdict, *flows, own["seconds"], host["seconds"]
            )


def time_steps(session: Session, sizes: list[str], seconds: float) -> None:
    method = (
        "From `ebullio bench`. The limit is the speed of a plain code that used all of the bandwidth measured in the "
        "same run: see docs/performance.md. The last two columns are the MLUPS of each form, where the step has two."
    )
    session.table(
        "Speed",
        method,
        "Model",
        "Cells",
        "Precision",
        "MLUPS",
        "Bandwidth, GB/s",
        "Share of the limit",
        "Split",
        "Fused",
    )
    rates: dict[tuple[str, str], float] = {}
    kernels = []
    for size in sizes:
        cells = math.prod(map(int, size.split(",")))
        for model, precision in ((model, precision) for model in MODELS for precision in PRECISIONS):
            labels = MODELS[model], size.replace(",", " x "), precision
            words = [f"--model={model}", f"--cells={size}", f"--precision={precision}", f"--seconds={seconds}"]
            try:
                # A run that cannot end in time would only take that of the others.
                if BENCH_STEPS * cells / rates.get((model, precision), math.inf) > session.seconds_left() / 2:
                    raise OutOfTime("no time left")
                found = session.ask("bench", "--kernels", *words)
            except Failed as failure:
                is_too_large = isinstance(failure, OutOfTime) or "of memory" in str(failure)
                if not is_too_large or (model, precision) not in rates:
                    session.faults.append(f"bench of {', '.join(labels)}: {failure}")
                session.row(*labels, f"not run: {failure}")
                continue
            rates[model, precision] = 1e6 * found["mlups"]
            figures = [round(found["mlups"], 1), round(found["bandwidth_gbs"], 1), found["fraction_of_limit"]]
            session.row(*labels, *figures, *(found.get(f"{form}_mlups", "") for form in ("split", "fused")))
            kernels += [(labels, times) for key, times in found.items() if key.endswith("kernels")]

    method = "For each step, over 100 steps with their diagnostics. The host waits for every launch, which adds to it."
    session.table("Kernels", method, "Model", "Cells", "Precision", "Kernel", "Launches", "Microseconds", "Share")
    for labels, times in kernels:
        total = sum(each["microseconds_per_step"] for each in times.values())
        for name, each in sorted(times.items(), key=lambda item: -item[1]["microseconds_per_step"]):
            taken = each["microseconds_per_step"]
            session.row(*labels, f"`{name}`", each["launches_per_step"], round(taken, 1), f"{taken / total:.1%}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, help="by default the bundle's, or that of build/cuda, hip or openmp")
    parser.add_argument("--output", type=Path, metavar="FILE", help="by default, first-hour-DATE-TIME.md")
    parser.add_argument("--seconds", type=float, default=280, help="after which larger grids are left out")
    parser.add_argument("--short", action="store_true", help="a few steps of small grids, to try the command itself")
    options = parser.parse_args()
    program = options.program or next((path for path in PROGRAMS if path.is_file()), None)
    if program is None:
        parser.error("no program is built. Run `cmake --preset cuda && cmake --build --preset cuda`, or give --program")
    program = program / "ebullio" if program.is_dir() else program
    report = options.output or Path(time.strftime("first-hour-%Y%m%d-%H%M%S.md"))
    if report.exists():
        parser.error(f"{report} exists already: name another with --output")

    began = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        session = Session(program.absolute(), report, folder, options.seconds)
        report.parent.mkdir(parents=True, exist_ok=True)
        session.write(f"# Ebullio on {platform.node()}", "", time.strftime("%Y-%m-%d %H:%M %Z") + f", `{program}`")
        session.write("", "**UNFINISHED**")  # until the outcome takes its place
        try:
            dimensions = check_build(session)["dimensions"]
            compare_examples(session, dimensions, options.short)
            sizes = [size for size in (["48,32"] if options.short else SIZES) if size.count(",") < dimensions]
            time_steps(session, sizes, 0 if options.short else 2)
        except (Failed, OSError) as failure:
            session.faults.append(f"the program did not run: {failure}")
    outcome = ["**FAILED**", "", *(f"- {fault}" for fault in session.faults)] if session.faults else ["Passed."]
    session.lines[4:5] = outcome
    session.write("", f"This took {time.monotonic() - began:.0f} seconds.")
    print(*outcome, f"The report is in {report}", sep="\n")
    return 1 if session.faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("stopped: the report is unfinished")
