#!/usr/bin/python3
"""The tile that the trial chooses, against each fixed height, for the 3D cases of speed.py."""

import argparse
import math
import os
import statistics
import sys
import time
import tomllib
import warnings
from pathlib import Path
from typing import Any

from launch import ROOT, plainly, print_table
from speed import CASES

HEIGHTS = (2, 4, 8, 16, 32, 64)
STEPS_OF_THE_TRIAL = 36  # at the most
UPDATES_IN_A_TURN = 8_000_000


def start(words: list[str], height: int | None) -> Any:
    """The boiling example, with the size and the options of that `ebullio bench`."""
    import ebullio

    options = dict(zip(words[1::2], words[2::2], strict=True))
    keys = {"domain.cells": [int(size) for size in words[0].split(",")], "initial.relax_steps": 0, "model.sigma": 1.25}
    keys |= {"model.precision": options.get("--precision", "double"), **tomllib.loads(options.get("--set", ""))}
    keys |= {"output.series_every": 0, "output.bubbles_every": 0}
    os.environ.pop("EBULLIO_TILE_ROWS", None)
    os.environ.update({"EBULLIO_TILE_ROWS": str(height)} if height else {})
    simulation = ebullio.Simulation(ebullio.example("boiling_3d", keys))
    simulation.step(1 if height else STEPS_OF_THE_TRIAL)
    return simulation


def speed_over(fixed: Any, chosen: Any, turns: int) -> float:
    """The two take short turns, so that a machine's changing speed meets both alike."""
    steps = math.ceil(UPDATES_IN_A_TURN / math.prod(chosen.case["domain"]["cells"]))

    def seconds(simulation: Any) -> float:
        began = time.perf_counter()
        simulation.step(steps)
        return time.perf_counter() - began

    return statistics.median(seconds(chosen) / seconds(fixed) for _ in range(turns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build/openmp", metavar="DIR")
    parser.add_argument("--turns", type=int, default=9)
    options = parser.parse_args()
    sys.path.insert(0, str(options.build / "python"))
    warnings.simplefilter("ignore")
    rows = []
    for name, words in CASES.items():
        if words[0].count(",") == 2:
            chosen = start(words, None)
            ratios = [speed_over(start(words, height), chosen, options.turns) for height in HEIGHTS]
            rows.append([name, *(f"{ratio:.2f}" for ratio in ratios)])
            del chosen  # or three lattices would be in memory at once
    print_table(["Speed over the chosen tile's", *(f"{height} rows" for height in HEIGHTS)], rows)


if __name__ == "__main__":
    plainly(main)
