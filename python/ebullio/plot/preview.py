"""A case before it runs: its solids, its heaters and its initial state."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..commands import call_program
from ..run import Array, Run, read_table
from .catalogue import FIGURES
from .figures import Figure, styled
from .page import Page
from .viewer import viewer


@styled()
def plot_heaters(run: Run) -> Figure | None:
    """Every side of a cell that is given a temperature or a flux, at the most that its timeline reaches."""
    table, dims, units = read_table(run.folder / "heaters.csv"), len(run.cells), run.units
    points = np.array([table[axis] for axis in "xyz"[:dims]]) / units.length.size
    sites = np.array([site["position"][:dims] for site in run.report.get("sites", [])]).T / units.length.size
    if not points.size and not sites.size:
        return None
    # Matplotlib's automatic layouts cannot measure 3D axes.
    figure = Figure(figsize=(8, 6))
    axes: Any = figure.add_axes(
        (0.1, 0.24, 0.8, 0.68), **({"projection": "3d", "computed_zorder": False} if dims == 3 else {"aspect": "equal"})
    )
    for name, colours, left in (("temperature", "coolwarm", 0.1), ("heat_flux", "viridis", 0.55)):
        given: Array = np.flatnonzero(np.isfinite(table[name]))
        given = given[:: 1 + len(given) // 20000]
        if len(given):
            dots = axes.scatter(
                *points[:, given],
                c=table[name][given],
                cmap=colours,
                s=6 if dims == 3 else 12,
                marker="s",
                linewidths=0,
                **({"depthshade": False} if dims == 3 else {"clip_on": False}),
            )
            label = units.label(name.replace("_", " "), name.replace("_", " "))
            figure.colorbar(dots, figure.add_axes((left, 0.09, 0.35, 0.025)), orientation="horizontal", label=label)
    if sites.size:
        axes.plot(*sites, "k^", ms=7, clip_on=False, label="nucleation sites", zorder=10)
        figure.legend(loc="upper right")
    for axis, size in zip("xyz", run.cells, strict=False):
        axes.set(**{f"{axis}lim": (0, size * units.per_cell), f"{axis}label": units.length.label(axis)})
    if dims == 3:
        axes.set_box_aspect(run.cells)
        axes.locator_params(nbins=3)
    return figure


def report_case(path: Path, output: Path) -> Path:
    checked = call_program("check", "--", path)
    with tempfile.TemporaryDirectory() as folder:
        call_program("run", "--preview", "--quiet", "--output", folder, "--", path)
        run, page = Run(Path(folder)), Page(f"Ebullio case: {path.name}", output)
        if checked.stderr:
            page.text(checked.stderr, is_note=True)
        if surface := FIGURES["surface"](run, 0):
            page.picture("Solids and interfaces", surface, "surface.png")
            page.embed("The same, to turn", viewer(run, 0))
        page.picture("Heaters and sites", plot_heaters(run), "heaters.png")
        page.picture("Initial state", FIGURES["slices"](run, 0), "slices.png")
        page.heading("What follows from the case")
        page.text(checked.stdout)
        return page.save()
