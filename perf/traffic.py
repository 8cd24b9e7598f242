#!/usr/bin/python3
"""The bytes and launches of a step of each model, counted on the stand-in for a GPU, which it builds with GCC."""

import argparse
import itertools
import math
import os
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from launch import ROOT, output_of, plainly, print_table

KERNELS = ("collide", "links", "stream")
MODELS = {
    "The paper's": ("boiling_3d", "initial.relax_steps=0"),
    "Phase field": ("fc72_bubble_3d", "initial.settle_steps=0"),
}


def build(folder: Path) -> Path:
    options = ["-DEBULLIO_TRAFFIC=ON", "-DEBULLIO_CHECKED=OFF", "-DEBULLIO_TESTS=OFF", "-DEBULLIO_BINDINGS=OFF"]
    quick = ["-DCMAKE_BUILD_TYPE=None", "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"]
    subprocess.run(
        ["cmake", "--preset", "stand-in", "-B", folder, "--log-level=WARNING", *options, *quick], cwd=ROOT, check=True
    )
    subprocess.run(["cmake", "--build", folder, "--target", "ebullio"], check=True)
    return folder / "ebullio"


def count(program: Path, example: str, settings: list[str]) -> Counter[tuple[str, int]]:
    """By kernel, and by 0 for reading, 1 for writing or 2 for launches."""
    words = [word for setting in settings for word in ("--set", setting)]
    with tempfile.TemporaryDirectory() as folder:
        printed = output_of([program, "run", ROOT / f"configs/{example}.toml", "--output", folder, "--quiet", *words])
    lines = [line.split() for line in printed.splitlines() if line.startswith("traffic ")]
    return Counter({(line[1], way): int(line[2 + way]) for line in lines for way in (0, 1, 2)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build/traffic", metavar="DIR")
    parser.add_argument("--cells", type=int, nargs=3, default=[128, 64, 64])
    parser.add_argument("--cache-mb", type=int, nargs="+", default=[0, 40], help="the GPU's cache; an A100 has 40")
    options = parser.parse_args()
    program, rows = build(options.build.resolve()), []
    silent = [f"output.{name}_every=0" for name in ("series", "bubbles", "fields")] + ["output.final_checkpoint=false"]
    for (model, (example, start)), cache in itertools.product(MODELS.items(), options.cache_mb):
        os.environ.update(EBULLIO_GPU_CACHE_MB=str(cache), TRAFFIC_CACHE_MB=str(cache))
        settings = [f"domain.cells={options.cells}", start, *silent]
        # What a second step adds to a run of one.
        step = count(program, example, [*settings, "run.steps=2"])
        step.subtract(count(program, example, [*settings, "run.steps=1"]))
        per_cell = {key: moved / math.prod(options.cells) for key, moved in step.items()}
        kernels = [sum(per_cell.get((f"ebullio::step::{name}", way), 0) for way in (0, 1)) for name in KERNELS]
        ways = [sum(moved for key, moved in per_cell.items() if key[1] == way) for way in (0, 1)]
        launches = sum(number for key, number in step.items() if key[1] == 2)
        rows.append([model, cache, *map(round, [*kernels, *ways, sum(ways)]), launches])
    print_table(
        ["Model", "Cache, MB", *map(str.title, KERNELS), "Read", "Written", "Bytes for each cell", "Launches"], rows
    )


if __name__ == "__main__":
    plainly(main)
