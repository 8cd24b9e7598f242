#!/usr/bin/python3
"""Compares two builds of the program: their output on every example, to the bit, or with --speed their speed."""

import argparse
import hashlib
import statistics
import tempfile
from pathlib import Path

import h5py

from launch import ROOT, add_model, bench, plainly, run_case


def digest(program: Path, case: Path, settings: list[str]) -> str:
    """Of every table, and of every field in the snapshots and the checkpoint."""
    total = hashlib.sha256()

    def add(name: str, item: h5py.HLObject) -> None:
        if isinstance(item, h5py.Dataset) and name != "header":
            total.update(name.encode() + item[...].tobytes())

    with tempfile.TemporaryDirectory() as folder:
        run_case(program, case, Path(folder), *(f"--set={setting}" for setting in settings))
        for path in sorted(Path(folder).iterdir()):
            if path.suffix in (".h5", ".vtkhdf"):
                with h5py.File(path) as file:
                    file.visititems(add)
            elif path.suffix == ".csv":
                total.update(path.read_bytes())
    return total.hexdigest()


def compare_bits(old: Path, new: Path, settings: list[str]) -> bool:
    all_same = True
    for case in sorted((ROOT / "configs").glob("*.toml")):
        for precision in ("double", "single"):
            own = [*settings, f"model.precision={precision}"]
            same = digest(old, case, own) == digest(new, case, own)
            print(f"{case.stem}, {precision}: {'the same' if same else 'DIFFERENT'}", flush=True)
            all_same = all_same and same
    return all_same


def compare_speed(old: Path, new: Path, settings: list[str], rounds: int, model: str) -> None:
    def mlups(program: Path) -> float:
        words = [f"--model={model}", *(f"--set={setting}" for setting in settings)]
        return bench(argparse.Namespace(program=program), "128,128,128", *words)["mlups"]

    ratios = [1 / mlups(old) * mlups(new) for _ in range(rounds)]
    print(f"new over old, at 128³: {statistics.median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f})")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="such as run.steps=500")
    parser.add_argument("--speed", action="store_true")
    parser.add_argument("--rounds", type=int, default=5, help="in which the two take turns")
    add_model(parser)
    options = parser.parse_args()
    if options.speed:
        compare_speed(options.old, options.new, options.set, options.rounds, options.model)
        return 0
    return 0 if compare_bits(options.old, options.new, options.set) else 1


if __name__ == "__main__":
    plainly(main)
