"""The figures of a run and of a sweep, one by one."""

from collections.abc import Callable
from pathlib import Path

from ..run import Run, read_table
from .boiling_curve import plot_sweep
from .correlations import correlations
from .figures import Figure
from .series import plot_departures, plot_energy, plot_heat, plot_series
from .slices import Slices
from .surface import plot_surface
from .thinning import Thinned
from .wall import plot_wall


def surface_figure(run: Run, step: int | None) -> Figure | None:
    if run.units.dims == 2 or not run.snapshot_steps:
        return None
    step = run.snapshot_steps[-1] if step is None else step
    return plot_surface(run, step) if Thinned(run, step).has_phases else None


def slices_figure(run: Run, step: int | None) -> Figure | None:
    return Slices(run, run.snapshot_steps[-1] if step is None else step).figure() if run.snapshot_steps else None


# Each takes the step of a snapshot, or None for the last. It gives None if the run has nothing for it.
FIGURES: dict[str, Callable[[Run, int | None], Figure | None]] = {
    "surface": surface_figure,
    "slices": slices_figure,
    "wall": plot_wall,
    "departures": lambda run, _: plot_departures(run),
    "heat": lambda run, _: plot_heat(run),
    "energy": lambda run, _: plot_energy(run),
    "series": lambda run, _: plot_series(run),
}


def sweep_figure(folder: Path) -> Figure | None:
    table = read_table(folder / "sweep.csv")
    points = (folder / str(name) for name in table.get("folder", []))
    run = next((Run(point) for point in points if (point / "case.toml").exists()), None)
    is_physical = run is not None and run.is_physical
    return plot_sweep(table, is_physical, correlations(run) if run is not None and is_physical else {})
