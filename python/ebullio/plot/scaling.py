"""Speed, efficiency and the division of time in a scaling study."""

import numpy as np

from ..run import Table
from .figures import Curve, Figure, Panel, plot_panels, styled


@styled()
def plot_scaling(table: Table) -> Figure:
    speed, efficiency = Panel("Speed", "workers", "MLUPS"), Panel("Efficiency", "workers", "share of ideal")
    for over in np.unique(table["over"]):
        rows = table["over"] == over
        workers = table["workers"][rows]
        speed.curves.append(Curve(over, workers, table["mlups"][rows], "o-"))
        efficiency.curves.append(Curve(over, workers, table["efficiency"][rows], "o-"))
        efficiency.curves.append(
            Curve(f"{over}, allowing for bandwidth", workers, table["bandwidth_efficiency"][rows], "s--")
        )
    figure = plot_panels([speed, efficiency, Panel("Time", "", "seconds")])
    figure.axes[1].set_ylim(bottom=0)
    bars, stacked = figure.axes[2], np.zeros(len(table["workers"]))
    for part in ("compute", "halo", "output"):
        bars.bar(np.arange(len(stacked)), table[f"{part}_seconds"], bottom=stacked, label=part)
        stacked += table[f"{part}_seconds"]
    bars.set_xticks(
        np.arange(len(stacked)), [f"{n:.0f}\n{over}" for n, over in zip(table["workers"], table["over"], strict=True)]
    )
    bars.set_ylim(top=1.3 * stacked.max())
    bars.legend(ncols=3)
    return figure
