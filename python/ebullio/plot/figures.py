"""One look for every picture."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import Any

import matplotlib.figure

from ..files import SIGNATURE

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F", "#000000"]
# A long legend finds no free place among the curves, so it goes under them, unless it would squeeze them out.
CROWDED_LEGEND: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17), "ncols": 2}
STYLE = {
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "axes.formatter.limits": (-3, 6),
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,  # users' text stays text
}


@contextmanager
def styled() -> Iterator[None]:
    """Goes around all that builds a figure. Afterwards the user's settings are as they were."""
    with matplotlib.rc_context(STYLE):
        yield


class Figure(matplotlib.figure.Figure):
    """It keeps its fonts, which matplotlib chooses only as it saves."""

    def savefig(self, fname: Any, **options: Any) -> None:
        # A PdfPages embeds its fonts later, by the user's settings, and each page must agree with those.
        with nullcontext() if hasattr(fname, "savefig") else styled():
            super().savefig(fname, **options)


@dataclass
class Curve:
    label: str
    x: Any
    y: Any
    style: str = "-"
    scatter: Any = None


@dataclass
class Panel:
    title: str
    x_label: str
    y_label: str
    curves: list[Curve] = field(default_factory=list)
    logarithmic: str = ""  # the axes that are: "x", "y" or "xy"


@styled()
def plot_panels(panels: Sequence[Panel], columns: int = 3, size: tuple[float, float] = (4.4, 3.3)) -> Figure:
    columns = min(columns, len(panels))
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    for index, panel in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        for curve in panel.curves:
            axes.errorbar(curve.x, curve.y, curve.scatter, fmt=curve.style, label=curve.label, ms=4.5, capsize=2)
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
        for name in panel.logarithmic:
            axes.set(**{f"{name}scale": "log"})
            axis = getattr(axes, f"{name}axis")
            low, high = axis.get_view_interval()
            axis.set_major_formatter(lambda value, _: f"{value:g}")
            axis.set_minor_formatter(lambda value, _, few=high < 12 * low: f"{value:g}" if few else "")
        axes.locator_params(axis="x", **({} if "x" in panel.logarithmic else {"nbins": 6}))
        axes.grid(alpha=0.25)
        if labels := sum(bool(curve.label) for curve in panel.curves):
            axes.legend(**(CROWDED_LEGEND if 4 < labels <= 10 else {}))
    return figure


def to_png(figure: Figure, dpi: int = 100) -> bytes:
    return to_bytes(figure, "png", dpi)


def to_bytes(figure: Figure, kind: str, dpi: int = 300) -> bytes:
    """As "png", "pdf" or "svg"."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A name may be in a script that the font lacks. The page and an SVG still have it as text.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=kind, dpi=dpi, metadata={"Software" if kind == "png" else "Creator": SIGNATURE})
    return buffer.getvalue()
