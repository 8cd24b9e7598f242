"""Density and temperature in a plane. Only that plane is read, and thinned if it is large."""

from typing import Any

import numpy as np

from ..run import Array, Run
from .figures import Figure, styled
from .thinning import Thinned

MOST_POINTS = 800


class Slices:
    """A 2D run, both halves of an axisymmetric one, or an upright plane along a 3D one's middle or its mirror."""

    def __init__(self, run: Run, step: int) -> None:
        self.run, self.snapshot = run, Thinned(run, step)
        usual = ["density"] * self.snapshot.has_phases + ["temperature"] * ("temperature" in self.snapshot.names)
        self.fields = usual or self.snapshot.names[:2]
        cut = 2 if len(run.cells) == 2 or run.floor[0] == 1 or run.cells[2] == 1 else 1
        self.axes = [axis for axis in range(3) if axis != cut]
        low = run.case.get("boundary", {}).get(f"{'xyz'[cut]}_min", {})
        layer = 0 if len(run.cells) == 2 or low.get("flow") == "symmetry" else self.snapshot.points[cut] // 2
        self.where = tuple(
            layer if axis == cut else slice(0, size, -(-size // MOST_POINTS))
            for axis, size in reversed(list(enumerate(self.snapshot.points)))
        )
        self.size = [run.cells[axis] * run.units.per_cell for axis in self.axes]
        self.size[0] *= 1 + run.is_axisymmetric
        self.plane = ""
        if len(run.cells) == 3:
            position = (layer * self.snapshot.stride + 0.5) * run.units.per_cell
            self.plane = f", {'xyz'[cut]} = {position:g} {run.units.length.unit}".rstrip()

    def limits(self, name: str, values: Array) -> tuple[float, float]:
        """The same for every frame. The series' extremes are trimmed, so that one spike does not wash them out."""
        series = self.run.series
        lows, highs = (series.get(f"{name}_{end}", np.empty(0)) for end in ("min", "max"))
        finite = values[np.isfinite(values)]
        if len(lows) and np.all(np.isfinite(lows + highs)):
            low, high = np.percentile(lows, 10), np.percentile(highs, 90)
        else:
            low, high = np.percentile(finite, [0, 100]) if finite.size else (0, 1)
        if name == "density" and np.isfinite(self.run.mid_density):
            low, high = self.run.properties["vapor_density"], self.run.properties["liquid_density"]
        return float(low), float(max(high, low + (1e-9 if name == "velocity" else 1e-3)))

    def plane_of(self, name: str) -> Array:
        values = self.snapshot.field(name, self.where)
        if name == "density":
            values = np.ma.masked_where(np.broadcast_to(self.snapshot.solid(self.where), values.shape), values)
        both_halves = np.r_[values.shape[1] - 1 : -1 : -1, : values.shape[1]]
        return values[:, both_halves] if self.run.is_axisymmetric else values

    def draw(self, axes: Any, name: str) -> Any:
        left = -self.size[0] / 2 if self.run.is_axisymmetric else 0
        extent = (left, left + self.size[0], 0, self.size[1])
        values = self.plane_of(name)
        low, high = self.limits(name, np.asarray(values))
        axes.set_facecolor("0.45")
        colours = "Blues" if name == "density" else "inferno"
        image = axes.imshow(values, origin="lower", extent=extent, cmap=colours, vmin=low, vmax=high)
        fluid = np.ma.masked_invalid(self.plane_of("density") if self.snapshot.has_phases else [np.nan])
        if name != "density" and min(fluid.shape) > 1 and fluid.min() < self.run.mid_density < fluid.max():
            axes.contour(fluid, [self.run.mid_density], colors="white", linewidths=0.8, origin="lower", extent=extent)
        across, up = (self.run.units.length.label("xyz"[axis]) for axis in self.axes)
        axes.set(xlabel=across, ylabel=up, aspect="equal" if self.is_compact else "auto")
        return image

    @property
    def is_compact(self) -> bool:
        return 0.1 < self.size[0] / self.size[1] < 10

    @styled()
    def figure(self) -> Figure:
        aspect = float(np.clip(self.size[0] / self.size[1], 0.2, 6))
        stacked = aspect > 1.7
        width = 8.0 if stacked else min(4.4, 4.8 * aspect)
        rows, columns = (len(self.fields), 1) if stacked else (1, len(self.fields))
        figure = Figure(figsize=((width + 1.5) * columns, (width / aspect + 0.7) * rows + 0.3), layout="constrained")
        for index, name in enumerate(self.fields):
            axes = figure.add_subplot(rows, columns, index + 1)
            shown = "speed" if name == "velocity" else name
            figure.colorbar(self.draw(axes, name), label=self.run.units.label(shown, shown), shrink=0.85)
        figure.suptitle(self.run.units.moment(self.snapshot.step) + self.plane)
        return figure
