"""Evaporation and condensation of real fluids, against exact solutions and published results."""

import math

import numpy as np

from ebullio.plot.figures import Curve, Panel
from ebullio.run import Array, Run

from ..builders import Keys, ball, centres, corner_faces, faces, liquid_fraction, si_case
from ..exact import condensing_bubble, evaporating_drop, scriven_growth, scriven_profile, stefan_growth
from ..fluids import WATER_1_ATM, WATER_70_BAR, WELCH_WILSON, diffusivity, jakob_of, per_phase
from ..lab import Lab, Outcome, Row, holds, one_panel, relative
from .measures import energy_row, sharp_radius


def outward(cells: list[int]) -> tuple[Array, Array]:
    """The distance from the origin in cells, and the unit vector along it."""
    position = centres(cells) * (np.array(cells) > 1).reshape(-1, *[1] * len(cells))
    distance = np.linalg.norm(position, axis=0)
    return distance, np.stack([*position / distance, 0 * distance][:3], -1)


def draw_sizes(name: str, run: Run, exact: Array, phase: str, panel: Panel) -> tuple[Array, Array]:
    """Gives the radius in cells, and the share of the run, at the rows of the series."""
    found, share = sharp_radius(run, phase), run.series["time"] / run.series["time"][-1]
    panel.curves += [Curve(name, share, found / exact[0]), Curve("", share, exact / exact[0], "k:")]
    return found, share


def growth_rows(name: str, run: Run, exact: Array, phase: str, tolerance: float | None, panel: Panel) -> list[Row]:
    """The change of the radius over the run, beside that of `exact`, which is in cells at the rows of the series."""
    found, _ = draw_sizes(name, run, exact, phase, panel)
    change = relative(f"{name}: change of size, in cells", exact[-1] - exact[0], found[-1] - found[0], tolerance)
    return [change, energy_row(name, run)]


def scriven_rate(fluid: Keys, dims: int, superheat: float, cell_size: float) -> float:
    """At which the square of a bubble's radius in cells grows."""
    return 4 * scriven_growth(dims, *jakob_of(fluid, superheat)) ** 2 * diffusivity(fluid, "liquid") / cell_size**2


def condensed_radius(run: Run, fluid: Keys, subcooling: float, first: float) -> Array:
    """The exact one of a bubble in cold liquid, in cells, at the rows of the series."""
    times = run.series["time"] * diffusivity(fluid, "liquid") / run.properties["cell_size"] ** 2
    return condensing_bubble(run.units.dims, first, *jakob_of(fluid, subcooling), times)


class Bubble:
    """Scriven's solution, between two radii in cells."""

    def __init__(
        self, lab: Lab, fluid: Keys, superheat: float, cell_size: float, radii: Array, cells: list[int]
    ) -> None:
        p, dims = lab.properties_of(fluid), sum(size > 1 for size in cells)
        jakob, ratio = jakob_of(p, superheat)
        growth = scriven_growth(dims, jakob, ratio)
        self.first, self.rate = radii[0], 4 * growth**2 * diffusivity(p, "liquid") / cell_size**2
        r, direction = outward(cells)
        x, integral = scriven_profile(dims, growth, ratio)
        share = liquid_fraction(r - self.first)
        speed = (1 - ratio) * self.rate * cell_size / (2 * self.first) * (self.first / r) ** (dims - 1) * share
        saturation = p["saturation_temperature"]
        start = lab.initial_file(
            liquid_fraction=share,
            temperature=saturation + superheat * np.interp(growth * r / self.first, x, integral / integral[-1]),
            velocity=speed[..., None] * direction,
        )
        keys = corner_faces(cells, saturation + superheat) | {"initial.file": start}
        self.case = si_case(cells, cell_size, (radii[1] ** 2 - radii[0] ** 2) / self.rate, fluid, keys)

    def radius(self, run: Run) -> Array:
        return np.asarray(np.sqrt(self.first**2 + self.rate * run.series["time"]))


def size_panel(title: str) -> Panel:
    return Panel(title, "share of the run", "size, over its first; dotted where exact")


def stefan_layer(
    lab: Lab, fluid: Keys, superheat: float, cell_size: float, first: int, last: int
) -> tuple[Keys, float]:
    """Vapor on a hot wall, between two thicknesses in cells; and the exact rate at which the square of that grows."""
    p = lab.properties_of(fluid)
    growth = stefan_growth(p["specific_heat"]["vapor"] * superheat / p["latent_heat"])
    rate = 4 * growth**2 * diffusivity(p, "vapor") / cell_size**2
    x, saturation = centres([48, 1])[0], p["saturation_temperature"]
    excess = superheat * np.maximum(1 - np.vectorize(math.erf)(growth * x / first) / math.erf(growth), 0)
    keys = {
        "boundary.x_min": {"flow": "wall", "temperature": saturation + superheat},
        "boundary.x_max.flow": "open",
        "initial.file": lab.initial_file(liquid_fraction=liquid_fraction(x - first), temperature=saturation + excess),
    }
    return si_case([48, 1], cell_size, (last**2 - first**2) / rate, fluid, keys), rate


def flat_interfaces(lab: Lab) -> Outcome:
    """Water at 70 bar. Heat reaches the interface through the vapor (Stefan), or through the liquid (sucking)."""
    cell_size, first, last = 1e-6, 8, 16
    stefan, rate = stefan_layer(lab, WATER_70_BAR, 10, cell_size, first, last)
    sucking = Bubble(lab, WATER_70_BAR, 5, cell_size, np.array([first, last]), [256, 1])
    runs, panel = lab.run_all({0: stefan, 1: sucking.case}), size_panel("Flat interfaces")
    rows = growth_rows("Stefan", runs[0], np.sqrt(first**2 + rate * runs[0].series["time"]), "vapor", 1, panel)
    rows += growth_rows("sucking interface", runs[1], sucking.radius(runs[1]), "vapor", 1, panel)
    return one_panel(rows, panel)


def scriven(lab: Lab) -> Outcome:
    """Bubbles in superheated water, each also on a grid with three quarters as many cells."""

    def pair(name: str, fluid: Keys, superheat: float, size: float, radii: list[int], cells: list[int]) -> None:
        for label, n in ((f"{name}, coarser", 0.75), (name, 1))[lab.quick :]:
            bubbles[label] = Bubble(lab, fluid, superheat, size / n, n * np.array(radii), [int(n * c) for c in cells])

    bubbles: dict[str, Bubble] = {}
    if lab.quick:
        pair("2D, 70 bar, 10 K", WATER_70_BAR, 10, 1e-6, [12, 16], [64, 64])
    else:
        pair("3D, 70 bar, 10 K", WATER_70_BAR, 10, 1e-6, [8, 16], [40] * 3)
        pair("2D, 1 atm, 5 K", WATER_1_ATM, 5, 0.25e-6, [80, 106], [160] * 2)
    rows: list[Row] = []
    panel = size_panel("Bubbles in superheated water")
    for name, run in lab.run_all({name: bubble.case for name, bubble in bubbles.items()}).items():
        rows += growth_rows(name, run, bubbles[name].radius(run), "vapor", None if "coarser" in name else 3, panel)
        if f"{name}, coarser" in bubbles:
            share = abs((rows[-2].error or 0) / (rows[-4].error or np.nan))
            rows.append(holds(f"{name}: error, over that on the coarser grid", "under 1", share, share < 1))
    return one_panel(rows, panel)


def drop(lab: Lab) -> Outcome:
    """A saturated drop in its hot vapor, beside a radial finite-difference solution."""
    cases, exact = {}, {}

    def add(
        name: str, fluid: Keys, cell_size: float, superheat: float, radius: int, cells: list[int], last: int
    ) -> None:
        """Times are in the square of a cell over the vapor's diffusivity. The run starts once the layer is resolved."""
        p, dims = lab.properties_of(fluid) if "name" in fluid else fluid, len(cells)
        first = 20 if dims == 2 else 10
        ratio = p["density"]["vapor"] / p["density"]["liquid"]
        transfer = p["specific_heat"]["vapor"] * superheat / p["latent_heat"]
        per_second = diffusivity(p, "vapor") / cell_size**2
        _, early, gap, profile = evaporating_drop(dims, radius, transfer, ratio, first)
        times, radii, _, _ = evaporating_drop(dims, radius, transfer, ratio, last)
        exact[name] = ((times - first) / per_second, radii)
        depth = early[-1] - outward(cells)[0]
        temperature = p["saturation_temperature"] + superheat * np.interp(-depth, gap, profile)
        keys = corner_faces(cells, p["saturation_temperature"] + superheat) | {"initial.phase": "vapor"}
        keys["initial.file"] = lab.initial_file(liquid_fraction=liquid_fraction(depth), temperature=temperature)
        cases[name] = si_case(cells, cell_size, (last - first) / per_second, fluid, keys)

    add("2D, water at 70 bar", WATER_70_BAR, 1e-6, 100, 16, [56] * 2, 100)
    if not lab.quick:
        add("3D, water at 70 bar", WATER_70_BAR, 1e-6, 100, 10, [32] * 3, 45)
        add("2D, Welch and Wilson's fluid", WELCH_WILSON, 1e-4, 25, 20, [112] * 2, 420)
    rows, panel = [], size_panel("A drop in its hot vapor")
    for name, run in lab.run_all(cases).items():
        rows += growth_rows(name, run, np.interp(run.series["time"], *exact[name]), "liquid", 5, panel)
    return one_panel(rows, panel)


def condensing(lab: Lab) -> Outcome:
    """A bubble that starts as a region in water at 70 bar, 20 K under saturation, beside a radial solution."""
    p, subcooling, radius = lab.properties_of(WATER_70_BAR), 20, 1e-5
    cold, cases = p["saturation_temperature"] - subcooling, {}
    for dims, cells in [(2, 10), (2, 20), (3, 14)][: 2 if lab.quick else None]:
        keys = corner_faces([2 * cells] * dims, cold) | {"initial.region": [ball([0] * dims, radius, phase="vapor")]}
        keys["initial.temperature"] = {"liquid": cold, "vapor": "saturation"}
        cases[dims, cells] = si_case([2 * cells] * dims, radius / cells, 1.2e-4 / dims, WATER_70_BAR, keys)
    rows, panel = [], size_panel("A bubble in cold water")
    for (dims, cells), run in lab.run_all(cases).items():
        exact = condensed_radius(run, p, subcooling, cells)
        rows += growth_rows(f"{dims}D, {cells} cells in radius", run, exact, "vapor", 5 if cells > 10 else None, panel)
    return one_panel(rows, panel)


def nusselt(lab: Lab) -> Outcome:
    """A viscous film condenses on a cold upright wall. It starts a fifth thicker than Nusselt's, and drains.

    His film begins with no thickness, where this one would break and leave the wall dry. So it is fed from where his
    is six cells thick.
    """
    cells, cell_size, subcooling, gravity, first = [24, 256], 1e-5, 17, 9.81, 6e-5
    fluid: Keys = {
        "density": per_phase(1000, 25),
        "dynamic_viscosity": per_phase(2.7e-3, 2.7e-5),
        "conductivity": per_phase(2, 0.03),
        "specific_heat": per_phase(3700, 2000),
        "latent_heat": 1e6,
        "surface_tension": 1e-3,
        "saturation_temperature": 400,
        "gravity": [0, -gravity],
    }
    liquid = {name: values["liquid"] for name, values in fluid.items() if isinstance(values, dict)}
    latent = fluid["latent_heat"] + 0.68 * liquid["specific_heat"] * subcooling  # Rohsenow's allowance
    weight = gravity * liquid["density"] * (liquid["density"] - fluid["density"]["vapor"])
    spread = 4 * liquid["dynamic_viscosity"] * liquid["conductivity"] * subcooling / (weight * latent)
    x, y = centres(cells)
    exact = (first**4 + spread * (cells[1] - y) * cell_size) ** 0.25 / cell_size
    drainage = weight / (3 * liquid["dynamic_viscosity"])  # the mass that flows, over the cube of the thickness
    saturation = fluid["saturation_temperature"]
    keys = {
        "boundary.x_min": {"flow": "wall", "temperature": saturation - subcooling},
        "boundary.x_max": {"flow": "open", "temperature": saturation},
        "boundary.y_min.flow": "open",
        "boundary.y_max": {"flow": "open", "phase": "vapor"},  # or the film's first thickness would go on feeding it
        "boundary.y_max.patch": [
            {"shape": "box", "min": [0, 0], "max": [first, 1], "flow": "inlet", "phase": "liquid"}
            | {
                "velocity": [0, -drainage * first**2 / liquid["density"]],
                "temperature": saturation - 3 / 8 * subcooling,
            }
        ],
        "initial.phase": "vapor",
        "initial.file": lab.initial_file(
            liquid_fraction=liquid_fraction(1.2 * exact - x),
            temperature=saturation - subcooling * np.maximum(1 - x / (1.2 * exact), 0),
        ),
    }
    run = lab.run(si_case(cells, cell_size, 0.15, fluid, keys))
    found, middle = run.field("liquid_fraction").sum(1), cells[1] // 2
    heat_flow = latent * drainage * ((first**4 + spread * cells[1] * cell_size) ** 0.75 - first**3)
    rows = [
        relative("thickness half way down, in cells", exact[middle, 0], found[middle], 3),
        relative("heat flow into the wall, W/m", heat_flow, -run.series["heat_flow_x_min"][-1], 3),
        energy_row("film", run),
    ]
    down = cells[1] - y[:, 0]
    curves = [Curve("Ebullio", down, found), Curve("Nusselt", down, exact[:, 0], "k:")]
    return one_panel(rows, Panel("A condensing film", "cells from the top", "thickness", curves))


def film_boiling(lab: Lab) -> Outcome:
    """Half of the most unstable wavelength, 5 K above saturation. Sun, Xu and Chen (2014) found Nu = 1.83."""
    fluid, superheat, gravity, cells = WELCH_WILSON, 5, 9.81, [64, 256]
    gap = fluid["density"]["liquid"] - fluid["density"]["vapor"]
    capillary = math.sqrt(fluid["surface_tension"] / (gravity * gap))
    width = math.pi * math.sqrt(3) * capillary
    x, y = centres(cells)
    film = cells[0] / 64 * (4 + np.cos(np.pi * x / cells[0]))
    saturation = fluid["saturation_temperature"]
    temperature = saturation + superheat * np.maximum(1 - y / film, 0)
    keys = faces(2, "symmetry", "x") | {
        "fluid.gravity": [0, -gravity],
        "boundary.y_min": {"flow": "wall", "temperature": saturation + superheat},
        "boundary.y_max": {"flow": "open", "temperature": saturation},
        "initial.file": lab.initial_file(liquid_fraction=liquid_fraction(y - film), temperature=temperature),
        "output.series_every": "2 ms",
        "output.fields_every": "0.1 s",
    }
    run = lab.run(si_case(cells, width / cells[0], 1.6, fluid, keys))
    times = run.series["time"]
    number = run.series["heat_flow_y_min"] / width * capillary / (fluid["conductivity"]["vapor"] * superheat)
    rows = [relative("mean Nu from 0.5 to 1.6 s", 1.83, number[times >= 0.5].mean(), 8), energy_row("film", run)]
    curves = [Curve("Ebullio", times, number), Curve("Sun et al., mean", [0.5, 1.6], [1.83] * 2, "k:")]
    return one_panel(rows, Panel("Film boiling", "time / s", "Nu", curves))
