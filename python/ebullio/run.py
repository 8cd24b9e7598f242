"""Reading an output folder, which may still be growing."""

import csv
import io
import json
import os
import re
import tomllib
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .units import Scale, Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnyPath = str | os.PathLike[str]
Array = NDArray[Any]
Table = dict[str, Array]
SURFACE_MAPS = ("surface_temperature", "surface_heat_flux", "film_thickness", "dry_share")


def read_table(path: Path, may_grow: bool = False) -> Table:
    """The columns by name: numbers where they are, text otherwise. One that `may_grow` may have half a last line."""
    text = path.read_text(encoding="utf-8-sig", errors="replace") if path.exists() else ""
    reader = csv.reader(io.StringIO(text[: text.rfind("\n") + 1] if may_grow else text, newline=""))

    def changed(cause: object) -> InputError:
        return InputError(f"{path}:{reader.line_num}: this table has been changed: {cause}")

    try:
        lines = (cells for row in reader if any(cells := [cell.strip() for cell in row]))
        names, rows = list(takewhile(bool, next(lines, []))), []
        if text.strip() and not (may_grow and not names) and not (names and all(map(str.isidentifier, names[:2]))):
            raise changed("expected the header, in UTF-8, with commas between its names")
        for row in lines:
            if len(row) < len(names) or any(row[len(names) :]):
                raise changed(f"this row has {len(row)} cells, and the header {len(names)}")
            rows.append(row)
    except csv.Error as error:
        raise changed(error) from None
    table = {}
    for index, name in enumerate(names):
        cells = [row[index] or "nan" for row in rows]
        try:
            table[name] = np.array(cells, dtype=float)
        except ValueError as error:
            if names[0] == "step" and name != "event":
                raise InputError(f"{path}: this table has been changed: {name}: {error}") from None
            table[name] = np.array(cells)
    if names[:1] == ["step"] and not np.all(np.diff(table["step"], prepend=0) >= 0):
        raise InputError(f"{path}: this table has been changed: every row must have a step, in rising order")
    return table


class Run:
    """A run's folder.

    `series`, `bubbles` and `sites` are its tables, as columns by name, which `pandas.DataFrame` takes. `field(name,
    step)` reads one of the `snapshot_steps`. `case`, `report` and `properties` are dicts from case.toml and run.json.
    """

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

    @cached_property
    def has_surface_maps(self) -> bool:
        if "surface_maps" in self.report:
            return bool(self.report["surface_maps"])
        if not self.snapshot_steps:
            return False
        with self._snapshot(None) as file:  # older releases do not report it
            return SURFACE_MAPS[0] in file["VTKHDF/PointData"]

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
            with self._snapshot(step) as file:
                known[step] = np.asarray(file.attrs["time"]).item()
        return dict(sorted(known.items()))

    @property
    def snapshot_times(self) -> Array:
        """In seconds for a physical case, and otherwise in steps."""
        return np.asarray(self.units.seconds(self.snapshot_steps))

    def _table(self, name: str) -> Table:
        return read_table(self.folder / name, self.report.get("status") not in ("done", "stopped", "diverged"))

    @cached_property
    def series(self) -> Table:
        return self._table("series.csv")

    @cached_property
    def bubbles(self) -> Table:
        return self._table("bubbles.csv")

    @cached_property
    def sites(self) -> Table:
        """A row for each departure from a nucleation site. It is empty if the case has none."""
        return self._table("sites.csv")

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

    def _snapshot(self, step: int | None) -> h5py.File:
        return h5py.File(self.folder / f"fields_{self.snapshot_steps[-1] if step is None else step:09}.vtkhdf", "r")

    def stride(self, step: int | None = None) -> int:
        """A snapshot has every so many cells along each axis, from the first."""
        with self._snapshot(step) as file:
            return int(np.asarray(file.attrs.get("stride", 1)).item())

    def field_names(self, step: int | None = None) -> list[str]:
        with self._snapshot(step) as file:
            return list(file["VTKHDF/PointData"])

    def field(self, name: str, step: int | None = None, where: tuple[int | slice, ...] | None = None) -> Array:
        """A field of a snapshot, by default the last, as ([z,] y, x). Only the part at `where` is read."""
        stride = self.stride(step)
        where = tuple(slice(0, -(-size // stride)) for size in reversed(self.cells)) if where is None else where
        with self._snapshot(step) as file:
            fields = file["VTKHDF/PointData"]
            if name not in fields:
                raise InputError(f"{file.filename}: there is no field {name!r}; there are {', '.join(fields)}")
            return np.asarray(fields[name][where if len(self.cells) == 3 else (0, *where)], float)

    def wall_maps(self, step: int | None = None) -> dict[str, Array]:
        """The floor's surface_temperature, surface_heat_flux, film_thickness and dry_share, at a snapshot.

        Each is taken on the lowest wetted surface, with the upright axis left out, and is NaN where there is none.
        """
        if not self.has_surface_maps:
            raise InputError(f"{self.folder}: this run has no maps of its surfaces: set output.surface_maps = true")
        up, flipped = self.floor
        axis = len(self.cells) - 1 - up
        fields = {name: np.moveaxis(self.field(name, step), axis, 0)[:: -1 if flipped else 1] for name in SURFACE_MAPS}
        is_wetted = fields["surface_temperature"] > 0
        lowest = is_wetted.argmax(0)[None]
        return {
            name: np.where(is_wetted.any(0), np.take_along_axis(values, lowest, 0)[0], np.nan)
            for name, values in fields.items()
        }

    def figure(self, name: str, step: int | None = None) -> "Figure":
        """One of the report's figures: surface, slices, wall, departures, heat, energy or series.

        The first three show a snapshot, by default the last.
        """
        from .plot.catalogue import FIGURES

        if name not in FIGURES:
            raise InputError(f"there is no figure {name!r}; there are {', '.join(FIGURES)}")
        if step is not None and step not in self.snapshot_steps:
            raise InputError(f"{self.folder}: there is no snapshot of step {step}")
        figure = FIGURES[name](self, step)
        if figure is None:
            raise InputError(f"{self.folder}: this run has nothing to draw as {name!r}")
        return figure

    def write_film(self, path: AnyPath) -> None:
        """The snapshots as a .gif, or with ffmpeg an .mp4."""
        from .plot.film import write_film

        write_film(self, Path(path))

    def write_report(self) -> Path:
        """What `ebullio-plot` writes. Returns the page."""
        from .plot.reports import report_run

        return report_run(self.folder, self.folder)


def open_run(folder: AnyPath) -> Run:
    """A run that has ended, or what there is so far of one that goes on."""
    if not (Path(folder) / "case.toml").is_file():
        raise InputError(f"{folder}: no run here: expected case.toml")
    return Run(Path(folder))
