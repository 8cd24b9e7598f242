"""One round of one point, by `ebullio bench`."""

import argparse
import json
import os
import shlex
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from typing import Any

from ..commands import call_program
from ..errors import Error, InputError
from .study import Point, Round


def node_count(options: argparse.Namespace, ranks: int) -> int:
    return int(-(-ranks // options.ranks_per_node))


def launcher(options: argparse.Namespace, ranks: int, threads: int) -> list[str]:
    words = options.launcher
    for name, count in {"nodes": node_count(options, ranks), "ranks": ranks, "threads": threads}.items():
        words = words.replace(f"{{{name}}}", str(count))
    return shlex.split(words)


def ranks_and_threads(options: argparse.Namespace, point: Point) -> tuple[int, int]:
    return (point.workers, options.threads_per_rank) if point.over == "ranks" else (1, point.workers)


def assignments(options: argparse.Namespace) -> list[str]:
    given = [*options.set, "domain.ranks=[]"]
    given += [f"model.precision={options.precision}"] if options.precision else []
    given += [f"domain.cells={options.cells}"] if options.case and options.cells else []
    return [f"--set={assignment}" for assignment in given]


def check(options: argparse.Namespace, points: list[Point]) -> str:
    """Refuses a case or a point that cannot run, before any waits in a queue. Gives the case's digest."""
    for point in points or [Point("threads", 1)]:
        words = ["--ranks", ranks_and_threads(options, point)[0], *assignments(options)]
        words += ["--widen", point.workers] if options.kind == "weak" else []
        printed = call_program("check", "--json", *words, "--", options.case, program=options.program).stdout
    return str(json.loads(printed)["digest"])


def settings(options: argparse.Namespace, points: list[Point]) -> dict[str, Any]:
    """All that a point's time follows from, but for the machine."""
    found = {key: getattr(options, key) for key in ("kind", "steps", "threads_per_rank", "time_output")}
    if not options.case:
        return found | {"case": [options.model, options.cells, assignments(options)]}
    try:
        return found | {"case": check(options, points)}
    except Error as error:
        if isinstance(error, InputError) or not options.submit:
            raise
        return found  # a build for a GPU may not start on a login node, and each job checks for itself


def bench(options: argparse.Namespace, start: list[str], ranks: int, threads: int, *words: object) -> dict[str, Any]:
    cells = ["--cells", ",".join(map(str, options.cells))] if options.cells else []
    what = ["--", options.case] if options.case else ["--model", options.model, *cells]
    timing = ["--steps", options.steps, "--seconds", options.seconds, "--brief", "--json"]
    printed = call_program(
        "bench", *timing, *words, *assignments(options), *what, program=options.program, launcher=start, threads=threads
    ).stdout
    try:  # a launcher may print lines of its own round the report
        report: dict[str, Any] = json.JSONDecoder().raw_decode(printed, printed.index('{\n  "version"'))[0]
    except ValueError:
        raise Error(f"the program printed no report: {printed[:200]!r}") from None
    if (report["ranks"], report["threads"]) != (ranks, threads):
        raise Error(
            f"it ran on {report['ranks']} x {report['threads']} ranks x threads, and not on {ranks} x {threads}: "
            "check --launcher, and that the build has MPI and OpenMP"
        )
    return report


def time_point(options: argparse.Namespace, point: Point, earlier: list[Round]) -> Round:
    if point.over == "copies":
        with ThreadPoolExecutor(point.workers) as pool:
            reports = list(pool.map(lambda _: bench(options, [], 1, 1), range(point.workers)))
        return {"bench": min(reports, key=lambda own: own["mlups"])}  # workers that share a case wait for the slowest
    ranks, threads = ranks_and_threads(options, point)
    start = launcher(options, ranks, threads) if point.over == "ranks" else []

    for left in options.output.glob(f".timing_{point.name}_*"):  # by a round that was killed
        shutil.rmtree(left, ignore_errors=True)

    def run(between_copies: bool) -> Round:
        words: list[object] = ["--widen", point.workers] if options.kind == "weak" else []
        words += ["--cut-between-copies"] if between_copies else []
        # Inside the study's folder, because every node must see it.
        with tempfile.TemporaryDirectory(prefix=f".timing_{point.name}_", dir=options.output) as folder:
            words += ["--output", folder] if options.time_output else []
            return {"between_copies": between_copies, "bench": bench(options, start, ranks, threads, *words)}

    if earlier or options.kind == "strong" or ranks == 1:
        return run(bool(earlier) and earlier[0]["between_copies"])
    # A cut along x can cost half the speed and twice the memory, and a real run would then make another.
    try:
        first = run(True)
    except InputError:
        return run(False)
    if first["bench"]["blocks"][0] == 1:
        return first
    return max(first, run(False), key=lambda own: own["bench"]["mlups"])


def measure(options: argparse.Namespace, point: Point, earlier: list[Round]) -> Round:
    """It has `bench`, or else the `failure`."""
    now = datetime.now(UTC)
    found = point._asdict() | {"id": f"{now:%Y%m%d-%H%M%S}-{os.urandom(3).hex()}", "date": f"{now:%Y-%m-%d}"}
    found["title"] = " ".join([options.case.name if options.case else "that of ebullio bench", *options.set])
    try:
        return found | time_point(options, point, earlier)
    except (Error, OSError) as error:
        return found | {"failure": str(error)}
