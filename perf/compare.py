#!/usr/bin/python3
"""Ebullio beside JAX-LaB, lbmpy and Palabos at 128³ in double precision, on the same cores, with a roofline."""

import argparse
import functools
import os
import statistics
import subprocess
import sys
from pathlib import Path

from launch import add_model, add_rounds, bench, launcher, make_parser, medians, output_of, plainly, print_table

PEERS = Path(__file__).parent / "peers"
CORES = len(os.sched_getaffinity(0))
STATE_BYTES = 2 * 19 * 8  # what a step must read and write
OPERATIONS = 460  # of an update, as Callgrind counts the vector arithmetic of the step's loops


@functools.cache
def python_with(packages: str, folder: Path, base_python: str) -> Path:
    """Installs the packages into an environment of its own, unless they are there already."""
    python = folder / "environment/bin/python"
    if not python.exists():
        output_of([base_python, "-m", "venv", python.parents[1]])
    output_of([python, "-m", "pip", "install", "--quiet", *packages.split()])
    return python


def python_peer(options: argparse.Namespace, packages: str, script: str, *words: str) -> float:
    python = python_with(packages, options.output, options.python)
    return float(output_of([python, "-P", PEERS / script, *words], CORES).split()[-1])


def jax_lab(options: argparse.Namespace) -> float:
    return max(python_peer(options, "jax-lab", "jax_lab_thermal.py", str(devices)) for devices in {1, CORES})


def lbmpy(options: argparse.Namespace) -> float:
    return python_peer(options, "lbmpy py-cpuinfo", "lbmpy_d3q19.py")


def compare_phase_fields(options: argparse.Namespace) -> None:
    """Without heat, which the peer has none of."""
    words = ("--model", "phase-field", "--set", 'model.thermal="none"')
    pairs = [
        (
            python_peer(options, "lbmpy py-cpuinfo", "lbmpy_allen_cahn.py"),
            bench(options, "128,128,128", *words)["mlups"],
        )
        for _ in range(options.rounds)
    ]
    theirs, ours = (statistics.median(column) for column in zip(*pairs, strict=True))
    print_table(
        ["lbmpy's Allen-Cahn, MLUPS", "Ebullio's phase field", "Ebullio is faster by"], [[theirs, ours, ours / theirs]]
    )


@functools.cache
def built_palabos(folder: Path) -> Path:
    program = folder / "palabos"
    flags = [
        "-std=c++14",
        "-O3",
        "-march=native",
        "-w",
        "-DPLB_MPI_PARALLEL",
        "-I/usr/include/palabos",
        "-I/usr/include/eigen3",
    ]
    output_of(["mpicxx", *flags, PEERS / "palabos.cpp", "-o", program, "-lplb", "-ltinyxml"])
    return program


def palabos(options: argparse.Namespace) -> float:
    program = built_palabos(options.output)
    return float(output_of([*launcher(options, CORES, 1), program], 1).split()[-1])


def main() -> None:
    from ebullio_plot.figures import Curve, Panel, plot_panels, to_png, write_whole

    parser = make_parser(__doc__, "peers")
    parser.add_argument("--python", default=sys.executable, help="for the peers; JAX-LaB needs 3.12 or later")
    parser.add_argument("--skip", nargs="*", default=[], metavar="PEER")
    add_model(parser)
    add_rounds(parser)
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    if options.model == "phase-field":
        compare_phase_fields(options)
        return

    # The bytes of each one's own limit.
    peers = {
        "lbmpy": (lbmpy, 304, "isothermal, one phase"),
        "Palabos": (palabos, 304, "isothermal Shan-Chen"),
        "JAX-LaB": (jax_lab, 416, "thermal pseudopotential"),
    }
    reports = []
    speeds: dict[str, list[float]] = {name: [] for name in peers if name not in options.skip}
    for _ in range(options.rounds):
        for name in list(speeds):
            reports.append(bench(options, "128,128,128"))  # beside each peer, since a machine's speed drifts
            try:
                speeds[name].append(peers[name][0](options))
            except (OSError, subprocess.CalledProcessError) as error:
                print(f"{name} is skipped, since it is not installed or did not run: {error}", file=sys.stderr)
                del speeds[name]
    ours = medians(reports or [bench(options, "128,128,128")])
    bandwidth = ours["bandwidth_gbs"]
    results = [("Ebullio", "boiling, with walls and diagnostics", ours["mlups"], 416)]
    results += [(name, peers[name][2], statistics.median(own), peers[name][1]) for name, own in speeds.items()]
    print(f"{ours['processor']}, {CORES} cores, {bandwidth:.1f} GB/s, {ours['arithmetic_gflops']:.1f} GFLOP/s\n")
    print_table(
        ["Code", "Job", "MLUPS", "Bytes in its limit", "Share of it", "Ebullio is faster by"],
        [
            [name, job, mlups, size, round(mlups * size / bandwidth / 1e3, 3), ours["mlups"] / mlups]
            for name, job, mlups, size in results
        ],
    )
    curves = [Curve(f"memory, {bandwidth:.0f} GB/s", [2, 5], [2 * bandwidth, 5 * bandwidth], "k-")]
    gflops = ours["arithmetic_gflops"]
    curves.append(Curve(f"Ebullio's arithmetic, {gflops:.0f} GFLOP/s", [2, 5], [1e3 * gflops / OPERATIONS] * 2, "k--"))
    curves += [
        Curve(name, [1e3 / (STATE_BYTES if name == "Ebullio" else size)], [mlups], "o")
        for name, _, mlups, size in results
    ]
    figure = plot_panels(
        [Panel("Roofline", "updates for each kB that the scheme must move", "MLUPS", curves, "xy")], size=(6, 4.2)
    )
    write_whole(options.output / "roofline.png", to_png(figure, 80))


if __name__ == "__main__":
    plainly(main)
