#!/usr/bin/env python3
"""Strong or weak scaling of a 3D case that boils, over threads and over ranks."""

import argparse
import csv
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from launch import ROOT, add_model, add_rounds, bench, in_rounds, launcher, make_parser, medians, plainly, run_case

KINDS_OF_WORKER = ("threads", "ranks", "copies")

# Bubbles of FC-72 on a hot wall, one for each square of so many cells.
SPACING = 64
IN_SI = """domain.cell_size = "10 um"
fluid = { name = "FC-72", gravity = [0, 0, -9.81] }
boundary.z_min = { flow = "wall", contact_angle = 60, temperature = "saturation + 8 K" }
boundary.z_max = { flow = "open", temperature = "saturation" }
[initial]
thermal_layer = "0.25 mm"
settle_steps = 0
[[initial.region]]
shape = "sphere"
center = ["0.32 mm", "0.32 mm", 0]
radius = "0.15 mm"
phase = "vapor"
repeat = { count = [1, 1, 1], spacing = ["0.64 mm", "0.64 mm", 0] }
"""


def counts(text: str) -> list[int]:
    return [int(word) for word in text.split(",") if word]


def run_once(options: argparse.Namespace, start: list[str], threads: int, cells: list[int]) -> dict[str, Any]:
    overrides = {"domain.cells": cells, "run.steps": options.steps}
    overrides |= {"output.fields_every": options.steps * options.snapshots, "output.final_checkpoint": False}
    # Inside the output folder, because every node must see it.
    with tempfile.TemporaryDirectory(dir=options.output) as folder:
        case = ROOT / "configs/boiling_3d.toml"
        if options.model == "phase-field":
            case = Path(folder) / "in_si.toml"
            case.write_text(IN_SI, encoding="utf-8")
            overrides["initial.region[0].repeat.count"] = [max(size // SPACING, 1) for size in cells[:2]] + [1]
        output = Path(folder) / "run"
        return run_case(options.program, case, output, overrides=overrides, launcher=start, threads=threads).report


def measure(options: argparse.Namespace, over: str, workers: int) -> dict[str, Any]:
    ranks, threads = (workers, options.threads_per_rank) if over == "ranks" else (1, workers)
    start, cells = launcher(options, ranks, threads), list(options.cells)
    if over == "copies":
        with ThreadPoolExecutor(workers) as pool:
            reports = list(pool.map(lambda _: run_once(options, [], 1, cells), range(workers)))
        # Workers that share a case wait for the slowest of them.
        report = min(reports, key=lambda own: own["mlups"])
        report["mlups"] *= workers
    else:
        if options.kind == "weak":
            # The phase field's work lies at the wall, so only a wider wall gives each worker as much.
            cells[1 if options.model == "phase-field" else 2] *= workers
        report = run_once(options, start, threads, cells)
    machine = bench(options, "512,512", "--seconds", "0", launcher=start, threads=threads)
    times = report["timings"]
    return {
        "kind": options.kind,
        "over": over,
        "workers": workers,
        "cells": cells[0] * cells[1] * cells[2],
        "mlups": report["mlups"],
        "bandwidth_gbs": machine["bandwidth_gbs"],
        "compute_seconds": times["compute"] + times["analysis"],
        "halo_seconds": times["halo"],
        "output_seconds": times["output"],
    }


def main() -> None:
    from ebullio.plot.reports import report_scaling

    parser = make_parser(__doc__, "scaling")
    parser.add_argument("kind", choices=["strong", "weak"])
    parser.add_argument("--threads", type=counts, default=[1, 2], help="as in 1,2,4; empty for none")
    parser.add_argument("--ranks", type=counts, default=[1, 2])
    parser.add_argument(
        "--copies", type=counts, default=[], help="runs of one thread, side by side: what this machine itself allows"
    )
    parser.add_argument("--threads-per-rank", type=int, default=1)
    parser.add_argument(
        "--cells", type=counts, default=[128, 128, 128], help="in all (strong), or for each worker (weak)"
    )
    parser.add_argument("--steps", type=int, default=400)
    parser.add_argument("--snapshots", action="store_true", help="also time two snapshots, of 48 bytes a cell each")
    add_model(parser)
    add_rounds(parser)
    options = parser.parse_args()
    options.output = options.output / options.kind
    options.output.mkdir(parents=True, exist_ok=True)

    runs = [(over, workers) for over in KINDS_OF_WORKER for workers in getattr(options, over)]
    reports = in_rounds(options.rounds, runs, lambda run: measure(options, *run))
    rows = []
    for over in KINDS_OF_WORKER:
        own = [medians(reports[over, workers]) for workers in getattr(options, over)]
        for row in own:
            gain, more = row["mlups"] / own[0]["mlups"], row["workers"] / own[0]["workers"]
            row["efficiency"] = gain / more
            row["bandwidth_efficiency"] = gain / min(more, row["bandwidth_gbs"] / own[0]["bandwidth_gbs"])
        rows += own
    with (options.output / "scaling.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    print(report_scaling(options.output, options.output))


if __name__ == "__main__":
    plainly(main)
