"""Running cases for a study: several at once, and never one that has already ended."""

import hashlib
import json
import tomllib
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TypeVar

import h5py
import numpy as np
from numpy.typing import ArrayLike

from ebullio import DivergedError, Error, Run, open_run
from ebullio.commands import call_program
from ebullio.plot.figures import Figure, Panel, plot_panels
from ebullio.run import Array
from ebullio.toml_text import Overrides, to_toml

from .builders import Keys, with_keys

Key = TypeVar("Key")


@cache
def digest_of(program: Path) -> bytes:
    """A finished run is reused only if this very program made it."""
    return hashlib.sha256(program.read_bytes()).digest()


def settings_of(case: Keys) -> set[str]:
    """What it takes that a user would not get by default."""
    case = tomllib.loads(to_toml(case))
    initial, found = case.get("initial", {}), set()
    for key, value in case.get("model", {}).items():
        found.add(f"`{key} = {to_toml(value, False)}`")
    if "relax_steps" in initial:
        found.add(f"`relax_steps = {initial['relax_steps']}`")
    if "resting_phase" in case.get("fluid", {}):
        found.add(f"`resting_phase = {to_toml(case['fluid']['resting_phase'], False)}`")
    if "file" in initial:
        found.add("a computed start")
    if "cell_size" in case["domain"] and "name" not in case["fluid"]:
        found.add("its own fluid")
    return found - {'`thermal = "mrt"`'}


@dataclass
class Row:
    """A line of the table. Without a tolerance it is reported, not judged."""

    quantity: str
    reference: float | str
    result: float | str
    error: float | None = None
    tolerance: float | None = None
    unit: str = "%"

    @property
    def passed(self) -> bool:
        return self.tolerance is None or (self.error is not None and abs(self.error) <= self.tolerance)


def relative(quantity: str, reference: float, result: float, percent: float | None) -> Row:
    return Row(quantity, reference, result, 100 * (result / reference - 1), percent)


def at_worst(quantity: str, reference: ArrayLike, result: ArrayLike, percent: float | None) -> Row:
    """Of two curves, where they are farthest apart."""
    worst = int(np.argmax(np.abs(np.divide(result, reference) - 1)))
    return relative(quantity, np.take(reference, worst), np.take(result, worst), percent)


def absolute(quantity: str, reference: float, result: float, tolerance: float | None, unit: str = "") -> Row:
    return Row(quantity, reference, result, result - reference, tolerance, unit)


def holds(quantity: str, expected: str, found: float | str, condition: bool) -> Row:
    return Row(quantity, expected, found, 0 if condition else 1, 0, "condition")


@dataclass
class Outcome:
    rows: list[Row]
    figure: Figure


def one_panel(rows: list[Row], panel: Panel, size: tuple[float, float] = (6, 4)) -> Outcome:
    return Outcome(rows, plot_panels([panel], size=size))


@dataclass
class Lab:
    program: Path
    folder: Path
    pool: Executor
    quick: bool = False  # the small version that the tests run
    seconds: float = 0  # of all its runs, each on one core
    used: set[Path] = field(default_factory=set)
    settings: set[str] | None = None  # those that all its runs share

    @property
    def dimensions(self) -> tuple[int, ...]:
        return (2,) if self.quick else (2, 3)

    def properties_of(self, fluid: Keys) -> Keys:
        """Of a built-in fluid, under the keys that a case has for them."""
        ended = call_program("fluids", fluid["name"], "--pressure", fluid["pressure"], "--json", program=self.program)
        return dict(json.loads(ended.stdout))

    def initial_file(self, **fields: Array) -> str:
        """Named by its content, so that a changed field is a changed case."""
        digest = hashlib.sha256(b"".join(values.tobytes() for values in fields.values())).hexdigest()[:12]
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / f"{digest}.h5"
        if not path.exists():
            with h5py.File(path, "w") as file:
                file.update(fields)
        return path.name

    def run(self, case: Keys) -> Run:
        return self.run_all({0: case})[0]

    def run_all(self, cases: Mapping[Key, Keys], may_diverge: bool = False) -> dict[Key, Run]:
        self._note_settings(cases.values())
        return self._collect({key: self.pool.submit(self._run, case, may_diverge) for key, case in cases.items()})

    def run_to_departure(self, cases: Mapping[Key, Keys], longest: float) -> dict[Key, Run]:
        """Extends each physical case by its own length until a bubble leaves, or it has run for that many seconds."""

        def extended(case: Keys) -> Run:
            run = self._run(with_keys(case, {"output.final_checkpoint": True}), False)
            while not len(run.events("departure")["step"]) and run.report["time"] < longest:
                run = self._start(run.folder, "--resume", {"run.time": run.report["time"] + case["run"]["time"]})
            # A resumed run reports only its last stretch.
            run.report["timings"]["total"] *= run.report["step"] / (run.report["step"] - run.report["first_step"])
            return run

        self._note_settings(cases.values())
        return self._collect({key: self.pool.submit(extended, case) for key, case in cases.items()})

    def _note_settings(self, cases: Iterable[Keys]) -> None:
        for own in map(settings_of, cases):
            self.settings = own if self.settings is None else self.settings & own

    def _collect(self, pending: Mapping[Key, Future[Run]]) -> dict[Key, Run]:
        runs = {key: future.result() for key, future in pending.items()}
        for run in runs.values():
            self.seconds += 0 if run.folder in self.used else run.report["timings"]["total"]
            self.used.add(run.folder)
        return runs

    def _run(self, case: Keys, may_diverge: bool) -> Run:
        text = to_toml(case)
        output = self.folder / hashlib.sha256(digest_of(self.program) + text.encode()).hexdigest()[:12]
        endings = ("done", "diverged") if may_diverge else ("done",)
        if (output / "run.json").exists() and (run := open_run(output)).report["status"] in endings:
            return run
        self.folder.mkdir(parents=True, exist_ok=True)
        output.with_suffix(".toml").write_text(text, encoding="utf-8")
        how = "--resume" if (output / "checkpoint.h5").exists() else "--overwrite"
        return self._start(output, how, {}, may_diverge)

    def _start(self, output: Path, how: str, overrides: Overrides, may_diverge: bool = False) -> Run:
        words = ("run", output.with_suffix(".toml"), "--output", output, "--quiet", how)
        try:
            call_program(*words, overrides=overrides, program=self.program, threads=1)
        except Error as error:
            if not (may_diverge and isinstance(error, DivergedError)):
                raise RuntimeError(f"{output}.toml: {error}") from None
        return open_run(output)
