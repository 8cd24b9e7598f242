"""Fits and measurements that studies share."""

import numpy as np

from ebullio.run import Array, Run


def line_fit(x: Array, y: Array) -> tuple[float, float, float]:
    """Slope, intercept and R²."""
    slope, intercept = np.polyfit(x, y, 1)
    return float(slope), float(intercept), float(np.corrcoef(x, y)[0, 1] ** 2)


def order_of(sizes: list[int], errors: list[float]) -> float:
    """Of convergence, between the two finest grids."""
    return float(np.log(errors[-2] / errors[-1]) / np.log(sizes[-1] / sizes[-2]))


def diameters(run: Run, copies: int = 1, phase: str = "liquid") -> Array:
    """Over time, of the drop or bubble that `copies` mirror images of that phase make."""
    volume = copies * run.series[f"{phase}_volume"]
    return np.asarray(np.sqrt(4 * volume / np.pi) if run.units.dims == 2 else np.cbrt(6 * volume / np.pi))


def oscillation_period(times: Array, values: Array) -> float:
    """From the first three crossings of zero."""
    before = np.flatnonzero(values[:-1] * values[1:] < 0)[:3]
    crossings = times[before] + np.diff(times)[before] * values[before] / (values[before] - values[before + 1])
    return float(crossings[2] - crossings[0])


def first_departure(run: Run) -> tuple[float, float]:
    """Step and diameter, or NaN."""
    events = run.events("departure")
    return (float(events["step"][0]), float(events["diameter"][0])) if len(events["step"]) else (np.nan, np.nan)


def along_x(run: Run, name: str) -> Array:
    values = run.field(name)
    return np.asarray(values[(0,) * (len(run.cells) - 1)])


def contour_points(run: Run, step: int | None = None) -> Array:
    """Where a snapshot crosses the mid density between fluid cells, as rows of (x, y[, z])."""
    density = run.field("density", step).T

    points = []
    for axis, along in enumerate(np.eye(density.ndim)):
        low, high = np.delete(density, -1, axis), np.delete(density, 0, axis)
        crossing = ((low > run.mid_density) != (high > run.mid_density)) & (low * high > 0)
        share = (run.mid_density - low[crossing]) / (high - low)[crossing]
        points.append(np.argwhere(crossing) + 0.5 + share[:, None] * along)
    return np.concatenate(points)


def sphere_fit(points: Array, is_mirrored: bool = False) -> tuple[Array, float]:
    """Centre and radius, by linear least squares. Mirrored points have their images across the upright axis too."""
    if is_mirrored:
        points = np.vstack([points, points * ([-1] * (points.shape[1] - 1) + [1])])
    solution = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(1), rcond=None)[0]
    return solution[:-1], float(np.sqrt(solution[-1] + solution[:-1] @ solution[:-1]))
