"""The plot of converge.csv."""

from pathlib import Path

import numpy as np

from ..run import Run, read_table
from .figures import Curve, Figure, Panel, plot_panels

GRIDS = ("coarse", "medium", "fine")
UNITS = {"departure_diameter": ("mm", 1e-3), "growth_time": ("ms", 1e-3)}


def plot_convergence(folder: Path) -> Figure | None:
    table = read_table(folder / "converge.csv")
    sizes = [1e6 * Run(folder / name).case["domain"]["cell_size"] for name in GRIDS]
    panels = []
    for row, quantity in enumerate(table["quantity"]):
        unit, size = UNITS.get(quantity, ("kW/m²", 1e3))
        value = {name: table[name][row] / size for name in (*GRIDS, "half_step", "estimate", "uncertainty")}
        curves = [
            Curve("runs", sizes, [value[name] for name in GRIDS], "o-"),
            Curve("with half the step", sizes[:1], [value["half_step"]], "s"),
        ]
        if np.isfinite(value["estimate"]):
            curves.append(Curve("estimate", [0], [value["estimate"]], "D", value["uncertainty"]))
        panels.append(Panel(f"{quantity} / {unit}", "cell size / µm", "", curves))
    return plot_panels(panels) if panels else None
