"""The folders that `ebullio run` and `ebullio sweep` write."""

import os
from pathlib import Path

from matplotlib.figure import Figure

from ebullio_plot import data
from ebullio_plot.catalogue import FIGURES, sweep_figure
from ebullio_plot.film import write_film
from ebullio_plot.reports import report_run, report_sweep
from ebullio_plot.wall import wall_maps

from .errors import InputError

AnyPath = str | os.PathLike[str]


class Run(data.Run):
    """A run's folder.

    `series`, `bubbles` and `sites` are its tables, as columns by name, which `pandas.DataFrame` takes. `field(name,
    step)` reads one of the `snapshot_steps`. `case`, `report` and `properties` are dicts from case.toml and run.json.
    """

    def figure(self, name: str, step: int | None = None) -> Figure:
        """One of the report's figures: surface, slices, wall, departures, heat, energy or series.

        The first three show a snapshot, by default the last.
        """
        if name not in FIGURES:
            raise InputError(f"there is no figure {name!r}; there are {', '.join(FIGURES)}")
        if step is not None and step not in self.snapshot_steps:
            raise InputError(f"{self.folder}: there is no snapshot of step {step}")
        figure = FIGURES[name](self, step)
        if figure is None:
            raise InputError(f"{self.folder}: this run has nothing to draw as {name!r}")
        return figure

    def wall_maps(self, step: int | None = None) -> dict[str, data.Array]:
        """The floor's surface_temperature, surface_heat_flux, film_thickness and dry_share, at a snapshot."""
        if not self.has_surface_maps:
            raise InputError(f"{self.folder}: this run has no maps of its surfaces: set output.surface_maps = true")
        return wall_maps(self, self.snapshot_steps[-1] if step is None else step)

    def write_film(self, path: AnyPath) -> None:
        """The snapshots as a .gif, or with ffmpeg an .mp4."""
        write_film(self, Path(path))

    def write_report(self) -> Path:
        """What `ebullio-plot` writes. Returns the page."""
        return report_run(self.folder, self.folder)


class Sweep:
    """A sweep's folder. `table` has the columns of sweep.csv, and `runs` a `Run` for each of its rows."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.table = data.read_table(folder / "sweep.csv")
        self.runs = [open_run(folder / str(name)) for name in self.table["folder"]]

    def figure(self) -> Figure:
        """The boiling curve, or the averages against the value that was varied."""
        figure = sweep_figure(self.folder)
        if figure is None:
            raise InputError(f"{self.folder}: no point of this sweep has a heater's averages")
        return figure

    def write_report(self) -> Path:
        """What `ebullio-plot` writes. Returns the page."""
        return report_sweep(self.folder, self.folder)


def _folder_with(folder: AnyPath, marker: str, kind: str) -> Path:
    if not (Path(folder) / marker).is_file():
        raise InputError(f"{folder}: no {kind} here: expected {marker}")
    return Path(folder)


def open_run(folder: AnyPath) -> Run:
    """A run that has ended, or what there is so far of one that goes on."""
    return Run(_folder_with(folder, "case.toml", "run"))


def open_sweep(folder: AnyPath) -> Sweep:
    """The points of a sweep that have ended."""
    return Sweep(_folder_with(folder, "sweep.csv", "sweep"))
