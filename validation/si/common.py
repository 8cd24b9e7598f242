"""What the studies of real fluids share."""

import hashlib
import json

import h5py
import numpy as np

from ebullio.commands import call_program
from ebullio.run import Array, Run

from ..builders import Keys
from ..lab import Lab, Row
from ..measures import diameters


def properties_of(lab: Lab, fluid: Keys) -> Keys:
    """Of a built-in fluid, under the keys that a case has for them."""
    ended = call_program("fluids", fluid["name"], "--pressure", fluid["pressure"], "--json", program=lab.program)
    return dict(json.loads(ended.stdout))


def diffusivity(fluid: Keys, phase: str) -> float:
    return float(fluid["conductivity"][phase] / (fluid["density"][phase] * fluid["specific_heat"][phase]))


def initial_file(lab: Lab, **fields: Array) -> str:
    """Named by its content, so that a changed field is a changed case."""
    digest = hashlib.sha256(b"".join(values.tobytes() for values in fields.values())).hexdigest()[:12]
    lab.folder.mkdir(parents=True, exist_ok=True)
    path = lab.folder / f"{digest}.h5"
    if not path.exists():
        with h5py.File(path, "w") as file:
            file.update(fields)
    return path.name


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
    return (
        (1e3 * sites["departure_diameter"][0], 1e3 * sites["growth_time"][0]) if len(sites["step"]) else (np.nan,) * 2
    )


def growth_of(run: Run) -> tuple[Array, Array]:
    """Of a bubble on the axis, or between mirrors, until it leaves: the time in ms, and the diameter in mm."""
    growing = 1e3 * run.series["time"] <= np.nan_to_num(departure_of(run)[1], nan=np.inf) + 1e-9
    copies = 1 if run.is_axisymmetric else 2 ** (len(run.cells) - 1)
    return 1e3 * run.series["time"][growing], 1e3 * diameters(run, copies, "vapor")[growing]
