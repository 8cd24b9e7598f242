#!/usr/bin/python3
"""Registers and spills of the 3D kernels, as a GPU's compiler reports them. Give it a configured cuda or hip build."""

import argparse
import json
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from launch import ROOT, plainly, print_table

SOURCES = {"The paper's": "pseudopotential/lattice_3d.cpp", "Phase field": "phase_field/phase_field_3d.cpp"}
STEP = r".*?Step<3, (\w+)(?:, (true|false))?"
KERNELS = {rf"Stage\)0{STEP}": "collide", rf"Stage\)1{STEP}": "stream", rf"FusedKernel{STEP}": "fused"}
FLAGS = {"cuda": ["--resource-usage"], "hip": ["--cuda-device-only", "-Rpass-analysis=kernel-resource-usage"]}
REPORTS = {
    "cuda": r"entry function '(?P<name>\w+)'.*?(?P<stack>\d+) bytes stack frame, (?P<spills>\d+) bytes spill stores"
    r".*?Used (?P<registers>\d+) registers",
    "hip": r"Function Name: (?P<name>\w+).*? VGPRs: (?P<registers>\d+).*?ScratchSize[^:]*: (?P<stack>\d+)"
    r".*?VGPRs Spill: (?P<spills>\d+)",
}


def worst_counts(build: Path, source: Path) -> dict[tuple[str, str], list[int]]:
    """Registers, spills and bytes of stack, by kernel and number type."""
    entries = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    compiler, *words = shlex.split(next(entry["command"] for entry in entries if "ebullio_kernels" in entry["command"]))
    backend = "hip" if "hipcc" in compiler else "cuda"
    wrapper = re.search(r"Kokkos_NVCC_WRAPPER:FILEPATH=(.*)", (build / "CMakeCache.txt").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        command = [wrapper[1] if wrapper else compiler, *words[: words.index("-o")], "-O3", "-DNDEBUG", *FLAGS[backend]]
        command += ["-c", str(source), "-o", f"{folder}/kernels.o"]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    worst: dict[tuple[str, str], list[int]] = {}
    for found in re.finditer(REPORTS[backend], report, re.DOTALL):
        name = subprocess.check_output(["c++filt", "--no-recurse-limit", found["name"]], text=True)
        for pattern, kernel in KERNELS.items():
            if match := re.search(pattern, name):
                key = (kernel + ", any rates" * (match[2] == "true"), match[1])
                counts = [int(found[column]) for column in ("registers", "spills", "stack")]
                worst[key] = [max(pair) for pair in zip(counts, worst.get(key, counts), strict=True)]
    return worst


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    build, rows = parser.parse_args().build, []
    for model, source in SOURCES.items():
        worst = worst_counts(build, ROOT / "src/solver/models" / source)
        rows += [[model, *key, *worst[key]] for key in sorted(worst)]
    print_table(["Model", "Kernel", "Type", "Registers", "Spills", "Stack bytes"], rows)


if __name__ == "__main__":
    plainly(main)
