#!/usr/bin/python3
"""How time and memory grow when a job is ten times as large, and `check`'s estimate of memory beside the peak."""

import argparse
import json
import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from launch import make_parser, plainly, print_table

# isort: split
from ebullio import open_run
from ebullio.commands import call_program
from ebullio.toml_text import to_toml
from validation.builders import Keys, ball, with_keys

CELL = 125e-6


def pool(cells: list[int], changes: Keys | None = None) -> Keys:
    up = "xyz"[len(cells) - 1]
    faces = {f"{up}_min": {"flow": "wall", "temperature": 0.9, "contact_angle": 60}, f"{up}_max": {"flow": "open"}}
    return with_keys({"domain": {"cells": cells}, "run": {"steps": 2}, "boundary": faces}, changes or {})


def water(cells: list[int], changes: Keys | None = None) -> Keys:
    keys = {"domain.cell_size": CELL, "fluid.name": "water", "model.precision": "single"}
    keys[f"boundary.{'xyz'[len(cells) - 1]}_min.temperature"] = "saturation + 10 K"
    return pool(cells, keys | (changes or {}))


def snapshots(count: int) -> Keys:
    return water([16, 24], {"model.time_step": "adaptive", "run.steps": count, "output.fields_every": 1})


def rows(count: int) -> Keys:
    return pool([32, 16], {"run.steps": count, "output": {"series_every": 1, "fields_every": 0}})


def floor(edge: int) -> Keys:
    sites = {"density": 1e5, "superheat": 5, "radius": "0.5 mm"}
    return water([edge, edge, 16], {"model.microlayer": True, "boundary.z_min.sites": sites})


def sites(count: int) -> Keys:
    side = round(math.sqrt(count))
    repeat = {"count": [side, side, 1], "spacing": [5 * CELL, 5 * CELL, 0]}
    site = {"position": [CELL, CELL, 0], "superheat": 5, "radius": 2 * CELL, "repeat": repeat}
    return water([5 * side, 5 * side, 12], {"model.microlayer": True, "boundary.z_min.site": [site]})


def patches(count: int) -> Keys:
    side = round(math.sqrt(count))
    spots = [ball([12 * i + 6, 12 * j + 6, 0], 3, temperature=0.95) for i in range(side) for j in range(side)]
    return pool([12 * side, 12 * side, 8], {"boundary.z_min.patch": spots})


JOBS: dict[str, tuple[Callable[[int], Keys], int, int]] = {
    "Snapshots, with an adaptive step": (snapshots, 300, 3000),
    "Rows, and their sweep's summary": (rows, 20000, 200000),
    "Sites that all fire, 5 cells apart": (sites, 1000, 10000),
    "Patches, 12 cells apart": (patches, 100, 1000),
    "The edge of a floor with sites, a microlayer and a checkpoint": (floor, 176, 560),
}
BED = ball([5, 5, 5], 3.6, temperature=0.86, repeat={"count": [7, 7, 7], "spacing": [10, 10, 10]})
SHAPES = {
    "128³": pool([128, 128, 128]),
    "1024²": pool([1024, 1024]),
    "512 × 1 × 512": pool([512, 1, 512]),
    "4096 × 8 × 8": pool([4096, 8, 8]),
    "1 × 300 × 300": pool([1, 300, 300]),
    "300 × 300 × 3": pool([300, 300, 3]),
    "70³, a packed bed": pool([70, 70, 70], {"solid": [BED]}),
    "600 × 840 in SI, with a preheat": water([600, 840], {"initial.preheat": "1 ms"}),
    "256 × 256 × 16 in SI, with sites": floor(256),
}


def measure(options: argparse.Namespace, case: Keys, as_sweep: bool = False) -> tuple[float, float, float]:
    """Seconds, and the megabytes of the run's peak and of the estimate."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.toml").write_text(to_toml(case), encoding="utf-8")
        checked = call_program("check", folder / "case.toml", "--json", program=options.program)
        words = ["sweep", "--vary", "fluid.viscosity=0.1"] if as_sweep else ["run"]
        began = time.perf_counter()
        call_program(*words, folder / "case.toml", "--output", folder / "out", "--quiet", program=options.program)
        seconds = time.perf_counter() - began
        run = open_run(folder / ("out/run_0.1" if as_sweep else "out"))
        peak = run.report["bytes_per_cell"] * math.prod(run.cells)
    return seconds, peak / 1e6, json.loads(checked.stdout)["memory_bytes"] / 1e6


def main() -> None:
    options = make_parser(__doc__, "growth").parse_args()
    table: list[list[Any]] = []
    for name, (make, small, large) in JOBS.items():
        times, peaks, _ = zip(*(measure(options, make(size), make is rows) for size in (small, large)), strict=True)
        table.append(
            [name, f"{small:,} to {large:,}", times[1], times[1] / times[0], round(peaks[1]), peaks[1] / peaks[0]]
        )
    print_table(["Job", "Size", "Seconds, at the larger", "Ratio", "MB", "Ratio"], table)
    table = []
    for name, case in SHAPES.items():
        _, peak, estimate = measure(options, case)
        table.append([name, round(peak), estimate / peak])
    print_table(["Case", "Peak, MB", "Estimate over peak"], table)


if __name__ == "__main__":
    plainly(main)
