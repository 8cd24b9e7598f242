"""Reading an output folder, which may still be growing."""

import csv
import io
import json
import re
import tomllib
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .units import Scale, Units

Array = NDArray[Any]
Table = dict[str, Array]


def read_table(path: Path) -> Table:
    """The columns by name: numbers where they are, text otherwise. A half-written last line is left out."""
    text = path.read_text(encoding="utf-8-sig", errors="replace") if path.exists() else ""
    names, *rows = list(csv.reader(io.StringIO(text[: text.rfind("\n") + 1], newline=""))) or [[]]
    table = {}
    for index, name in enumerate(names):
        cells = [row[index] for row in rows if len(row) == len(names)]
        try:
            table[name] = np.array(cells, dtype=float)
        except ValueError:
            table[name] = np.array(cells)
    return table


class Run:
    """A run's folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.case_text = (folder / "case.toml").read_text(encoding="utf-8-sig", errors="replace")
        self.case = tomllib.loads(self.case_text)
        self.cells: list[int] = self.case["domain"]["cells"]
        report = folder / "run.json"
        self.report: dict[str, Any] = json.loads(report.read_text(encoding="utf-8")) if report.exists() else {}
        self.properties: dict[str, float] = self.report.get("properties", {})

    @property
    def is_physical(self) -> bool:
        return "cell_size" in self.case["domain"]

    @property
    def is_axisymmetric(self) -> bool:
        return bool(self.case["domain"].get("axisymmetric"))

    @property
    def has_surface_maps(self) -> bool:
        asked = self.case.get("output", {}).get("surface_maps", "auto")
        return bool(self.case.get("model", {}).get("microlayer", False) is not False if asked == "auto" else asked)

    @property
    def steps(self) -> int:
        """That the run is to take. If the step adapts, those that it would take with a fixed one."""
        return int(self.report.get("steps", self.case.get("run", {}).get("steps", 0)))

    @cached_property
    def units(self) -> Units:
        if not self.is_physical:
            return Units(len(self.cells))
        size, step = self.case["domain"]["cell_size"], self.properties.get("time_step", np.nan)
        length, time = Scale.fitting(size * max(self.cells), "m"), Scale.fitting(step * max(self.steps, 1), "s")
        return Units(3 if self.is_axisymmetric else len(self.cells), size, step, length, time, self._clock())

    def _clock(self) -> dict[float, float]:
        if self.case.get("model", {}).get("time_step") != "adaptive":
            return {}
        known = {0.0: 0.0, self.report.get("step", 0): self.report.get("time", 0)}
        for table in (self.series, self.bubbles):
            known.update(zip(table.get("step", []), table.get("time", []), strict=True))
        for step in set(self.snapshot_steps) - set(known):
            with h5py.File(self.folder / f"fields_{step:09}.vtkhdf", "r") as file:
                known[step] = np.asarray(file.attrs["time"]).item()
        return dict(sorted(known.items()))

    @property
    def snapshot_times(self) -> Array:
        """In seconds for a physical case, and otherwise in steps."""
        return np.asarray(self.units.seconds(self.snapshot_steps))

    @cached_property
    def series(self) -> Table:
        return read_table(self.folder / "series.csv")

    @cached_property
    def bubbles(self) -> Table:
        return read_table(self.folder / "bubbles.csv")

    @cached_property
    def sites(self) -> Table:
        """A row for each departure from a nucleation site. It is empty if the case has none."""
        return read_table(self.folder / "sites.csv")

    def events(self, kind: str) -> Table:
        """The rows of bubbles.csv for "nucleation" or "departure"."""
        table = self.bubbles
        chosen = np.array([event == kind for event in table.get("event", [])], dtype=bool)
        return {name: table.get(name, np.empty(0))[chosen] for name in ("step", "diameter", "x", "y", "z")}

    @cached_property
    def snapshot_steps(self) -> list[int]:
        matches = (re.fullmatch(r"fields_(\d{9,})\.vtkhdf", path.name) for path in self.folder.iterdir())
        return sorted(int(match[1]) for match in matches if match)

    @property
    def mid_density(self) -> float:
        return (self.properties.get("liquid_density", np.nan) + self.properties.get("vapor_density", np.nan)) / 2

    @property
    def floor(self) -> tuple[int, bool]:
        """The axis that points up, and whether it does so by falling: from gravity, or else from a wall."""
        gravity = self.case.get("fluid", {}).get("gravity", [0])
        if any(gravity):
            axis = int(np.argmax(np.abs(gravity)))
            return axis, gravity[axis] > 0
        faces = self.case.get("boundary", {})
        walls = [axis for axis in range(len(self.cells)) if faces.get("xyz"[axis] + "_min", {}).get("flow") == "wall"]
        return (walls[-1] if walls else len(self.cells) - 1), False

    def field(self, name: str, step: int | None = None, where: tuple[int | slice, ...] | None = None) -> Array:
        """A field of a snapshot, by default the last, as ([z,] y, x). Only the part at `where` is read."""
        step = self.snapshot_steps[-1] if step is None else step
        where = tuple(slice(0, size) for size in reversed(self.cells)) if where is None else where
        with h5py.File(self.folder / f"fields_{step:09}.vtkhdf", "r") as file:
            return np.asarray(file["VTKHDF/PointData"][name][where if len(self.cells) == 3 else (0, *where)], float)

    def solid(self, step: int, where: tuple[int | slice, ...]) -> Array:
        return self.field("solid", step, where) > 0 if self.case.get("solid") else np.zeros(1, dtype=bool)
