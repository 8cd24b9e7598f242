#!/usr/bin/python3
"""`ebullio bench` over sizes, precisions and solids, and the time to one answer under three heat schemes."""

import argparse
import json
import math
import tempfile
from pathlib import Path

from launch import ROOT, bench, make_parser, output_of, print_table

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
    settings = [
        f"model.thermal={scheme}",
        "run.steps=500",
        "initial.relax_steps=0",
        "output.fields_every=0",
        "output.final_checkpoint=false",
    ]
    with tempfile.TemporaryDirectory() as folder:
        words = [word for setting in settings for word in ("--set", setting)]
        output_of([options.program, "run", ROOT / "configs/drop_3d.toml", "--output", folder, "--quiet", *words])
        times = json.loads((Path(folder) / "run.json").read_text(encoding="utf-8"))["timings"]
        volume = float((Path(folder) / "series.csv").read_text(encoding="utf-8").splitlines()[-1].split(",")[2])
    return times["total"] - times["setup"], (6 * volume / math.pi) ** (1 / 3)


def main() -> None:
    options = make_parser(__doc__, "speed").parse_args()
    reports = {name: bench(options, *words) for name, words in CASES.items()}
    print_table(
        ["Case", "MLUPS", "Bandwidth, GB/s", "Share of the limit", "Diagnostics", "Bytes a cell"],
        [
            [
                name,
                r["mlups"],
                r["bandwidth_gbs"],
                round(r["fraction_of_limit"], 2),
                f"{r['analysis_share']:.1%}",
                round(r["bytes_per_cell"]),
            ]
            for name, r in reports.items()
        ],
    )
    answers = {scheme: time_to_answer(options, scheme) for scheme in ("mrt", "rk4", "weno")}
    print_table(
        ["Scheme", "Seconds", "Times mrt's", "Diameter"],
        [
            [scheme, seconds, seconds / answers["mrt"][0], f"{diameter:.3f}"]
            for scheme, (seconds, diameter) in answers.items()
        ],
    )


if __name__ == "__main__":
    main()
