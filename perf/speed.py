#!/usr/bin/python3
"""`ebullio bench` over sizes, precisions and solids, and the time to one answer under three heat schemes."""

import argparse
import math
import statistics
import tempfile
from pathlib import Path
from typing import Any

from launch import ROOT, add_rounds, bench, in_rounds, make_parser, medians, plainly, print_table, run_case

PILLARS = (
    "solid=[{shape='box',min=[0,0,0],max=[128,128,6],conductivity=5,heat_capacity=10,contact_angle=60},"
    "{shape='box',min=[10,10,6],max=[22,22,26],repeat={count=[4,4,1],spacing=[32,32,0]},"
    "conductivity=5,heat_capacity=10,contact_angle=60}]"
)
CASES = {
    "128³": ["128,128,128"],
    "128³, single": ["128,128,128", "--precision", "single"],
    "128³, conducting base and 16 pillars": ["128,128,128", "--set", PILLARS],
    "64³": ["64,64,64"],
    "127 × 129 × 131": ["127,129,131"],
    "256³": ["256,256,256"],
    "320³": ["320,320,320"],
    "256 × 256 × 32": ["256,256,32"],
    "32 × 256 × 256": ["32,256,256"],
    "150 × 300": ["150,300"],
}


def time_to_answer(options: argparse.Namespace, scheme: str) -> tuple[float, float]:
    """Seconds, and the diameter of the 3D drop after 500 steps."""
    overrides = {"model.thermal": scheme, "run.steps": 500, "initial.relax_steps": 0}
    overrides |= {"output.fields_every": 0, "output.final_checkpoint": False}
    with tempfile.TemporaryDirectory() as folder:
        run = run_case(options.program, ROOT / "configs/drop_3d.toml", Path(folder), overrides=overrides)
        times, volume = run.report["timings"], float(run.series["liquid_volume"][-1])
    return times["total"] - times["setup"], (6 * volume / math.pi) ** (1 / 3)


def speed_row(name: str, reports: list[dict[str, Any]], reference_mlups: float) -> list[Any]:
    middle = medians(reports)
    shares = [report["fraction_of_limit"] for report in reports]
    return [
        name,
        middle["mlups"],
        f"{middle['mlups'] / reference_mlups:.2f}",
        middle["bandwidth_gbs"],
        f"{middle['fraction_of_limit']:.2f} ({min(shares):.2f} to {max(shares):.2f})",
        f"{middle['analysis_share']:.1%}",
        round(middle["bytes_per_cell"]),
    ]


def main() -> None:
    parser = make_parser(__doc__, "speed")
    add_rounds(parser)
    options = parser.parse_args()
    reports = in_rounds(options.rounds, CASES, lambda name: bench(options, *CASES[name]))
    print_table(
        ["Case", "MLUPS", "Times 128³'s", "Bandwidth, GB/s", "Share of the limit", "Diagnostics", "Bytes a cell"],
        [speed_row(name, own, medians(reports["128³"])["mlups"]) for name, own in reports.items()],
    )
    answers = in_rounds(options.rounds, ("mrt", "rk4", "weno"), lambda scheme: time_to_answer(options, scheme))
    seconds = {scheme: statistics.median(time for time, _ in own) for scheme, own in answers.items()}
    print_table(
        ["Scheme", "Seconds", "Times mrt's", "Diameter"],
        [[scheme, time, time / seconds["mrt"], f"{answers[scheme][0][1]:.3f}"] for scheme, time in seconds.items()],
    )


if __name__ == "__main__":
    plainly(main)
