#!/usr/bin/python3
"""Ebullio beside JAX-LaB, lbmpy and Palabos, on the same cores or the same GPU, with a roofline.

It fails if a peer that was asked for did not run.
"""

import argparse
import contextlib
import importlib.util
import io
import os
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from launch import add_model, add_rounds, bench, make_parser, medians, output_of, plainly, print_table

# isort: split
from ebullio.scaling.measuring import launcher

FOLDER = Path(__file__).parent / "peers"
CORES = len(os.sched_getaffinity(0))
OPERATIONS = 460  # of an update, as Callgrind counts the vector arithmetic of the step's loops
WIDTHS = {"double": 8, "single": 4}
PALABOS = "1.5"
CUPY = "14.2.0"  # the newest that has a wheel for ROCm
# CUDA 12's wheels also run on the drivers of CUDA 13.
GPU_PACKAGES = {
    "Cuda": {"lbmpy": f"cupy-cuda12x[ctk]=={CUPY}", "JAX-LaB": "jax-lab[cuda12]"},
    "HIP": {"lbmpy": f"cupy-rocm-7-0=={CUPY}", "JAX-LaB": "jax-lab[rocm]"},
}
# Prints a Python's version, and those that it can find of its headers and the modules in the arguments.
PROBE = """
import importlib.util, os, sys, sysconfig
print(sys.version_info.minor, *filter(importlib.util.find_spec, sys.argv[1:]))
print(*{"Python.h"} & set(os.listdir(folder) if os.path.isdir(folder := sysconfig.get_path("include")) else ()))
"""


class Peer(NamedTuple):
    source: str
    job: str
    populations: int  # which a plain form of the job reads and writes once


PEERS = {
    "pseudopotential": {
        "lbmpy": Peer("lbmpy_d3q19.py", "isothermal, one phase", 19),
        "Palabos": Peer("palabos.cpp", "isothermal Shan-Chen", 19),
        "JAX-LaB": Peer("jax_lab_thermal.py", "thermal pseudopotential", 19 + 7),
    },
    "phase-field": {"lbmpy": Peer("lbmpy_allen_cahn.py", "conservative Allen-Cahn", 19 + 15)},
}
FAILURES = (OSError, ValueError, subprocess.CalledProcessError)


def answer_of(command: list[Any]) -> str | None:
    """What it prints, or None if it is missing or fails."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except FAILURES:
        return None


def pythons() -> Iterator[str]:
    """Those on PATH, and then pyenv's, whose shims refuse all but the selected one."""
    yield from ("python3", *(f"python3.{minor}" for minor in range(12, 20)))
    root = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield from map(str, sorted(root.glob("versions/3.*/bin/python3")))


def choose_python(name: str, options: argparse.Namespace) -> tuple[str, list[str]]:
    """The Python that lacks the least for this peer, and what it lacks."""
    compiles = name == "lbmpy" and options.device == "cpu"
    modules = ["jax_lab"] if name == "JAX-LaB" else ["lbmpy", "cpuinfo" if compiles else "cupy"]
    found = []
    for python in [options.python] if options.python else pythons():
        minor, *present = (answer_of([python, "-c", PROBE, "ensurepip", *modules]) or "0").split()
        if int(minor) < (10 if options.installed else 12):
            continue
        needs = {"ensurepip": f"venv for {python}: apt install python3.{minor}-venv"}
        if options.installed:
            needs = {module: f"the module {module} in {python}: install it, or drop --installed" for module in modules}
        if compiles:
            needs["Python.h"] = f"the headers of {python}: apt install python3.{minor}-dev"
        found.append((python, [advice for need, advice in needs.items() if need not in present]))
    advice = "Python 3.12 or later: conda create -p DIR python=3.12, then --python DIR/bin/python"
    python, missing = min(found, key=lambda choice: len(choice[1]), default=("", [advice]))
    return python, missing + (["g++: apt install g++"] if compiles and not shutil.which("g++") else [])


def palabos_version() -> str:
    return answer_of(["dpkg-query", "--show", "--showformat=${Version}", "libplb-dev"]) or ""


def missing_for(name: str, options: argparse.Namespace) -> list[str]:
    """What this script cannot install, each with the way to get it."""
    if name != "Palabos":
        return choose_python(name, options)[1]
    needs = {
        f"Debian's Palabos {PALABOS}: apt install libplb-dev": palabos_version().startswith(PALABOS),
        "mpicxx: apt install g++ mpi-default-dev": shutil.which("mpicxx"),
        f"a launcher that starts {CORES} ranks: apt install mpi-default-bin, and as root or on hyperthreads "
        "--launcher 'mpirun --allow-run-as-root --use-hwthread-cpus -np {ranks}'": (
            answer_of([*launcher(options, CORES, 1), "true"]) is not None
        ),
    }
    return [advice for advice, is_met in needs.items() if not is_met]


def python_for(name: str, options: argparse.Namespace) -> str | Path:
    """Installs the pinned packages into an environment of the peer's own, unless they are there already."""
    python = choose_python(name, options)[0]
    if options.installed:
        return python
    version = output_of([python, "-c", "import sys; print(sys.implementation.cache_tag)"]).strip()
    folder = options.output / f"{name.lower()}-{version}"
    if not (folder / "bin/pip").exists():
        output_of([python, "-m", "venv", folder])
    extras = [] if options.device == "cpu" else [GPU_PACKAGES[options.device][name]]
    output_of([folder / "bin/python", "-m", "pip", "install", "--quiet", "-r", FOLDER / f"{name.lower()}.txt", *extras])
    return folder / "bin/python"


def prepare(name: str, options: argparse.Namespace) -> list[list[Any]]:
    """Installs or builds the peer. Returns a command for each of its forms, of which the fastest counts."""
    source, job = FOLDER / PEERS[options.model][name].source, [options.cells, options.precision]
    if name == "Palabos":
        program = options.output / "palabos"
        flags = "-std=c++14 -O3 -march=native -w -DPLB_MPI_PARALLEL -I/usr/include/palabos -I/usr/include/eigen3"
        output_of(["mpicxx", *flags.split(), source, "-o", program, "-lplb", "-ltinyxml"])
        return [[*launcher(options, CORES, 1), program.resolve(), *job]]
    command = [python_for(name, options), "-B", source, *job, options.device]
    return [[*command, count] for count in {1, CORES}] if (name, options.device) == ("JAX-LaB", "cpu") else [command]


def run_peer(name: str, command: list[Any]) -> tuple[float, str]:
    """Its MLUPS and its version."""
    last_line = output_of(command, 1 if name == "Palabos" else CORES).strip().rpartition("\n")[2]
    speed, _, version = last_line.partition(" ")
    return float(speed), version or palabos_version()


def measure(names: list[str], options: argparse.Namespace) -> tuple[dict[str, Any], dict[str, tuple[float, str]]]:
    """Ebullio's report, and the MLUPS and version of each peer that ran in every round."""
    runs: dict[str, list[tuple[float, str]]] = {name: [] for name in names}

    @contextlib.contextmanager
    def dropped_on_failure(name: str) -> Iterator[None]:
        try:
            yield
        except FAILURES as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            del runs[name]

    words = ["--precision", options.precision]
    if options.model == "phase-field":
        words += ["--model", "phase-field", "--set", 'model.thermal="none"']  # the peer has no heat
    commands, reports = {}, []
    for name in names:
        with dropped_on_failure(name):
            commands[name] = prepare(name, options)
    for _ in range(options.rounds):
        for name in list(runs):
            reports.append(bench(options, options.cells, *words))  # beside each peer, since a machine's speed drifts
            with dropped_on_failure(name):
                runs[name].append(max(run_peer(name, command) for command in commands[name]))
    theirs = {name: (statistics.median(speed for speed, _ in own), own[0][1]) for name, own in runs.items()}
    return medians(reports or [bench(options, options.cells, *words)]), theirs


def write_table(ours: dict[str, Any], rows: list[tuple[str, str, float, int]], options: argparse.Namespace) -> None:
    bandwidth = ours["bandwidth_gbs"]
    machine = f"{CORES} cores of" if options.device == "cpu" else f"One GPU by {options.device}, beside"
    with contextlib.redirect_stdout(io.StringIO()) as text:
        print(f"{machine} {ours['processor']}, {bandwidth:.1f} GB/s, {ours['arithmetic_gflops']:.1f} GFLOP/s")
        print(f"{options.cells} cells in {options.precision} precision\n")
        print_table(
            ["Code", "Job", "MLUPS", "Bytes in its limit", "Share of it", "Ebullio is faster by"],
            [
                [code, job, mlups, size, round(mlups * size / bandwidth / 1e3, 3), ours["mlups"] / mlups]
                for code, job, mlups, size in rows
            ],
        )
    print(text.getvalue(), end="", flush=True)
    (options.output / f"{options.model}.md").write_text(text.getvalue())


def draw_roofline(ours: dict[str, Any], rows: list[tuple[str, str, float, int]], options: argparse.Namespace) -> None:
    from ebullio.files import write_whole
    from ebullio.plot.figures import Curve, Panel, plot_panels, to_png

    bandwidth, gflops, width = ours["bandwidth_gbs"], ours["arithmetic_gflops"], WIDTHS[options.precision]
    ends = [16 / width, 40 / width]
    curves = [Curve(f"memory, {bandwidth:.0f} GB/s", ends, [end * bandwidth for end in ends], "k-")]
    if options.precision == "double":  # in which the arithmetic is measured
        curves.append(
            Curve(f"Ebullio's arithmetic, {gflops:.0f} GFLOP/s", ends, [1e3 * gflops / OPERATIONS] * 2, "k--")
        )
    # Ebullio's state is 19 numbers, which is less than its limit counts.
    sizes = [2 * 19 * width, *(size for *_, size in rows[1:])]
    curves += [Curve(row[0].split()[0], [1e3 / size], [row[2]], "o") for row, size in zip(rows, sizes, strict=True)]
    figure = plot_panels(
        [Panel("Roofline", "updates for each kB that the scheme must move", "MLUPS", curves, "xy")], size=(6, 4.2)
    )
    write_whole(options.output / "roofline.png", to_png(figure, 80))


def parse_options() -> argparse.Namespace:
    parser = make_parser(__doc__, "peers")
    names = list(PEERS["pseudopotential"])
    parser.add_argument("--peers", nargs="+", choices=names, help="by default all, but not Palabos beside a GPU")
    parser.add_argument("--skip", nargs="*", choices=names, default=[])
    parser.add_argument("--python", help="for the peers; by default one of 3.12 or later is looked for")
    parser.add_argument("--installed", action="store_true", help="use that Python's own packages, and install none")
    parser.add_argument("--cells", default="128,128,128", metavar="NX,NY,NZ", help="a GPU wants 256,256,256")
    parser.add_argument("--precision", choices=list(WIDTHS), default="double")
    add_model(parser)
    add_rounds(parser)
    options = parser.parse_args()
    if not re.fullmatch(r"[1-9]\d*(,[1-9]\d*){2}", options.cells):
        parser.error("--cells: expected three sizes, as in 128,128,128")
    if strangers := set(options.peers or ()) - set(PEERS[options.model]):
        parser.error(f"--peers: there is no {options.model} model of {', '.join(sorted(strangers))}")
    return options


def main() -> None:
    options = parse_options()
    options.output.mkdir(parents=True, exist_ok=True)
    backend = bench(options, "16,16,16", "--seconds", "0.01")["backend"]
    options.device = backend if backend in GPU_PACKAGES else "cpu"
    peers = PEERS[options.model]
    usual = [name for name in peers if name != "Palabos" or options.device == "cpu"]
    asked = [name for name in peers if name in (options.peers or usual) and name not in options.skip]

    missing = {name: missing_for(name, options) for name in asked}
    has_figure = options.model == "pseudopotential"
    if has_figure and not all(map(importlib.util.find_spec, ("matplotlib", "h5py"))):
        missing["the roofline"] = ["matplotlib and h5py: apt install python3-matplotlib python3-h5py"]
    for name, needs in missing.items():
        for need in needs:
            print(f"{name} needs {need}", file=sys.stderr)

    ours, theirs = measure([name for name in asked if not missing[name]], options)
    job = "boiling, with walls and diagnostics" if has_figure else "phase field without heat"
    size = 2 * WIDTHS[options.precision]
    rows = [(f"Ebullio {ours['version']}", job, ours["mlups"], ours["limit_bytes"])]
    rows += [
        (f"{name} {version}", peers[name].job, mlups, size * peers[name].populations)
        for name, (mlups, version) in theirs.items()
    ]
    write_table(ours, rows, options)
    if has_figure and "the roofline" not in missing:
        draw_roofline(ours, rows, options)
    if absent := [name for name in missing if name not in theirs]:
        raise RuntimeError(f"left out, for the reasons above: {', '.join(absent)}")


if __name__ == "__main__":
    plainly(main)
