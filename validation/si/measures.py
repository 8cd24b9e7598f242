"""Measurements that the studies in SI share."""

import numpy as np

from ebullio.run import Array, Run

from ..builders import Keys, centres
from ..fluids import diffusivity
from ..lab import Row, relative
from ..measures import contour_points, diameters, sphere_fit


def energy_row(name: str, run: Run) -> Row:
    gained, entered = run.series["energy"] - run.series["energy"][0], run.series["energy_in"]
    error = 100 * float(np.abs(gained - entered).max() / np.abs(entered).max())
    return Row(f"{name}: energy gained, beside what came in", float(entered[-1]), float(gained[-1]), error, 0.1)


def sharp_radius(run: Run, phase: str) -> Array:
    """Over time, of the level one half of a layer, disc or ball of that phase about the origin, in cells.

    The profile of the interface puts a little more volume outside a curved level than it leaves out inside.
    """
    dims = sum(size > 1 for size in run.cells)
    volume = run.series[f"{phase}_volume"] / run.properties["cell_size"] ** len(run.cells)
    if run.is_axisymmetric:  # a half of a ball is four of its corners
        dims, volume = 3, volume / run.properties["cell_size"] / 4
    if dims == 1:
        return np.asarray(volume)
    radius = np.linspace(1, max(run.cells), 10000)
    corner = np.pi / 4 * (radius**2 + np.pi**2 / 3) if dims == 2 else np.pi / 6 * (radius**3 + np.pi**2 * radius)
    return np.asarray(np.interp(volume, corner, radius))


def departure_of(run: Run) -> tuple[float, float]:
    """Of the first bubble from a site: the diameter in mm and the growth time in ms, or NaN."""
    sites = run.sites
    if not len(sites["step"]):
        return np.nan, np.nan
    return 1e3 * sites["departure_diameter"][0], 1e3 * sites["growth_time"][0]


def growth_of(run: Run) -> tuple[Array, Array]:
    """Of a bubble on the axis, or between mirrors, until it leaves: the time in ms, and the diameter in mm."""
    growing = 1e3 * run.series["time"] <= np.nan_to_num(departure_of(run)[1], nan=np.inf) + 1e-9
    copies = 1 if run.is_axisymmetric else 2 ** (len(run.cells) - 1)
    return 1e3 * run.series["time"][growing], 1e3 * diameters(run, copies, "vapor")[growing]


def pressure_jumps(run: Run, radius: float) -> Array:
    """At each snapshot: inside less outside a body of that many cells about the origin, clear of its interface."""
    r = np.linalg.norm(centres(run.cells), axis=0)
    pressures = (run.field("pressure", step) for step in run.snapshot_steps)
    return np.array([pressure[r < radius - 8].mean() - pressure[r > radius + 8].mean() for pressure in pressures])


def late_mean(values: Array) -> float:
    """Over the second half."""
    return float(values[len(values) // 2 :].mean())


def contact_angle(run: Run, step: int | None = None) -> float:
    """Within a body on the floor, between mirrors. A sphere is fitted to it more than three cells from the wall."""
    points = contour_points(run, step)
    centre, radius = sphere_fit(points[points[:, -1] > 3], is_mirrored=True)
    return float(np.degrees(np.arccos(-centre[-1] / radius)))


def touching_flux(run: Run, fluid: Keys, difference: float) -> tuple[float, Array]:
    """An endless warm solid meets endless liquid: the rise of the surface, and the flux at every row but the first."""
    solid = run.case["solid"][0]
    own = np.sqrt(solid["conductivity"] * solid["heat_capacity"])
    liquid = fluid["conductivity"]["liquid"] / np.sqrt(diffusivity(fluid, "liquid"))
    rise = difference * own / (own + liquid)
    return rise, liquid * rise / np.sqrt(np.pi * run.series["time"][1:])


def beside(name: str, first: Run, other: Run, diameter: float | None, time: float | None) -> list[Row]:
    expected, found = departure_of(first), departure_of(other)
    return [
        relative(f"{name}: departure diameter, mm", expected[0], found[0], diameter),
        relative(f"{name}: growth time, ms", expected[1], found[1], time),
    ]
