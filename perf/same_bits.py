#!/usr/bin/python3
"""Compares two builds of the program: their output on every example, to the bit, or with --speed their speed."""

import argparse
import statistics
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from launch import ROOT, add_model, bench, plainly, run_case  # it puts our packages on the path

# isort: split
from ebullio.run import Array, Table, read_table


def arrays_of(path: Path) -> Table:
    """The columns of a table, or the fields of a snapshot or a checkpoint."""
    if path.suffix not in (".h5", ".vtkhdf") or not path.exists():
        return read_table(path) if path.suffix == ".csv" else {}
    with h5py.File(path) as file:
        names: list[str] = []
        file.visit(names.append)
        return {name: file[name][...] for name in names if isinstance(file[name], h5py.Dataset) and name != "header"}


def gap(old: Array | None, new: Array | None) -> tuple[float, str]:
    """The largest difference: over the largest value, and in words."""
    if old is None or new is None or old.shape != new.shape:
        return np.inf, "in its shape, or one lacks it"
    if "U" in (old.dtype.kind, new.dtype.kind) or np.any(np.isnan(old) != np.isnan(new)):
        return np.inf, "in what is no number"
    both = np.nan_to_num(np.array([old, new], float))
    difference, largest = np.abs(both[1] - both[0]).max(), np.abs(both).max()
    return difference / (largest or 1), f"by {difference:.2g}, in values of up to {largest:.2g}"


def differences(folders: list[Path]) -> Iterator[tuple[float, str]]:
    """The same for each array whose bits differ, with its name."""
    for file in sorted({path.name for folder in folders for path in folder.iterdir()}):
        old, new = (arrays_of(folder / file) for folder in folders)
        for name in old | new:
            if name not in old or name not in new or old[name].tobytes() != new[name].tobytes():
                share, words = gap(old.get(name), new.get(name))
                yield share, f"{name} of {file}, {words}"


def cut_short(case: Path, steps: int) -> list[str]:
    """Also the steps before step 0. A preheat stays: it takes seconds, and without it no bubble would start."""
    tables = tomllib.loads(case.read_text(encoding="utf-8"))
    before = "settle_steps" if "cell_size" in tables["domain"] else "relax_steps"
    most = tables.get("initial", {}).get(before, steps if before == "settle_steps" else 0)
    return [f"run={{steps={steps}}}", f"initial.{before}={min(steps, most)}"]


def compare_bits(options: argparse.Namespace) -> bool:
    all_same = True
    for case in sorted((ROOT / "configs").glob("*.toml")):
        short = [] if options.steps is None else cut_short(case, options.steps)
        for precision in ("double", "single"):
            words = [f"--set={setting}" for setting in (*short, *options.set, f"model.precision={precision}")]
            with tempfile.TemporaryDirectory() as folder:
                runs = [run_case(getattr(options, age), case, Path(folder, age), *words) for age in ("old", "new")]
                worst = max(differences([run.folder for run in runs]), default=None)
            print(f"{case.stem}, {precision}: {f'DIFFERENT, most in {worst[1]}' if worst else 'the same'}", flush=True)
            all_same = all_same and not worst
    return all_same


def compare_speed(options: argparse.Namespace) -> None:
    def mlups(program: Path) -> float:
        words = [f"--model={options.model}", *(f"--set={setting}" for setting in options.set)]
        return bench(argparse.Namespace(program=program), "128,128,128", *words)["mlups"]

    ratios = [1 / mlups(options.old) * mlups(options.new) for _ in range(options.rounds)]
    print(f"new over old, at 128³: {statistics.median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f})")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--steps", type=int, metavar="COUNT", help="cut every example short, with its settling")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="for every example")
    parser.add_argument("--speed", action="store_true")
    parser.add_argument("--rounds", type=int, default=5, help="in which the two take turns")
    add_model(parser)
    options = parser.parse_args()
    if options.speed:
        compare_speed(options)
        return 0
    return 0 if compare_bits(options) else 1


if __name__ == "__main__":
    plainly(main)
