"""Speed, efficiency and the division of time in a scaling study."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.ticker import NullLocator, PercentFormatter

from ..run import Table
from ..scaling.study import KINDS_OF_WORKER, Point
from .figures import COLOURS, Figure, Panel, plot_panels, styled

PARTS = {"compute": "compute", "halo": "exposed waits", "output": "output"}


def draw_curves(panels: Any, table: Table, over: str) -> None:
    own = {name: values[table["over"] == over] for name, values in table.items()}
    workers, speed = own["workers"], own["mlups"]
    # The spread is of the speed, and the rest follow from that. Tables of release 2.0 have none.
    low, high, ideal = own.get("mlups_min", speed), own.get("mlups_max", speed), speed[0] * workers / workers[0]
    name = "separate runs" if over == "copies" else over
    colour = COLOURS[KINDS_OF_WORKER.index(over)]
    speeds = np.array([speed, low, high, ideal])
    for axes, values in zip(panels, (speeds, own["cells"] / speeds / 1e6, speeds / ideal), strict=True):
        bars = np.abs(np.sort(values[1:3], axis=0) - values[0])
        axes.errorbar(workers, values[0], bars, fmt="o-", color=colour, label=name, ms=4.5, capsize=3)
        if over == max(table["over"], key=list(table["over"]).count):
            axes.plot(workers, values[3], "k--", linewidth=1, label="ideal")


def draw_shares(axes: Any, table: Table) -> None:
    parts = np.array([table.get(f"{part}_share", table.get(f"{part}_seconds")) for part in PARTS])
    shares, places = parts / parts.sum(0), np.arange(parts.shape[1])
    for share, below, label, colour in zip(
        shares, shares.cumsum(0) - shares, PARTS.values(), ("0.75", COLOURS[3], "0.25"), strict=True
    ):
        axes.bar(places, share, bottom=below, label=label, color=colour)
    kinds = table["over"] if len(set(table["over"])) > 1 else [""] * len(places)
    axes.set_xticks(
        places,
        [
            str(Point(over, int(n))).replace(" ", "\n") if over else f"{n:.0f}"
            for n, over in zip(table["workers"], kinds, strict=True)
        ],
    )
    axes.set(ylim=(0, 1.18), yticks=np.linspace(0, 1, 6))
    axes.grid(visible=False)
    axes.legend(ncols=3, loc="upper center")


@styled()
def plot_scaling(table: Table) -> Figure:
    kinds = [over for over in KINDS_OF_WORKER if over in table["over"]]
    is_gpu = "GPU" in table.get("device", []) and np.array_equal(table["devices"], table["workers"])
    label = "GPUs" if is_gpu else kinds[0] if len(kinds) == 1 else "workers"
    panels = [
        Panel("Speed", label, "MLUPS"),
        Panel("Time", label, "seconds a step"),
        Panel("Efficiency", label, ""),
        Panel("Where the time goes", label, ""),
    ]
    figure = plot_panels(panels, 2)
    for over in kinds:
        draw_curves(figure.axes[:3], table, over)
    counts = np.unique(table["workers"])
    for axes in figure.axes[:3]:
        axes.set_xscale("log")
        axes.set_xticks(counts, [f"{count:.0f}" for count in counts])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.legend()
    for axes in figure.axes[:2]:
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        axes.set_ylim(low / 1.4, high * 1.4)  # or noise would fill a weak study's panel of time
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        axes.yaxis.set_minor_formatter(lambda value, _, few=high < 6 * low: f"{value:g}" if few else "")
    figure.axes[2].set_ylim(0, max(1.1, figure.axes[2].get_ylim()[1]))
    draw_shares(figure.axes[3], table)
    for axes in figure.axes[2:]:
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    title = f"{table['kind'][0].capitalize()} scaling"
    if "hardware" in table:
        last = {name: values[-1] for name, values in table.items()}
        title += f": {last['model']}, {last['precision']} precision, {last['backend']} on {last['hardware']}"
    figure.suptitle(textwrap.fill(title, 100), fontsize=11)
    return figure
