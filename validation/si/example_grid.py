"""One case of each kind with the fluid, the cells and the step of `fc72_axisymmetric`, and the usual tolerances."""

import math

import numpy as np

from ebullio.plot.figures import Curve, Panel, plot_panels
from ebullio.run import Array, Run

from ..builders import ADAPTIVE, NO_HEAT, Keys, ball, corner_faces, faces, half_space, si_case, with_keys
from ..exact import lamb_period
from ..fluids import FC_72
from ..lab import Lab, Outcome, Row, absolute, relative
from ..measures import oscillation_period
from .axisymmetric import stretch_of, stretched_drop
from .measures import contact_angle, late_mean, pressure_jumps, sharp_radius, touching_flux
from .phase_change import condensed_radius, draw_sizes, scriven_rate, size_panel, stefan_layer

# The example's, with the radius in cells at which its bubble leaves.
CELLS, CELL_SIZE, SUPERHEAT, ANGLE, TIME, RADIUS = [40, 64], 2e-5, 8, 28.8, 15e-3, 15


def round_case(time: float, keys: Keys) -> Keys:
    """Half of a body at the origin, with fifty snapshots."""
    rest = {"domain.axisymmetric": True, "output.fields_every": f"{time / 50} s"}
    return si_case(CELLS, CELL_SIZE, time, FC_72, ADAPTIVE | rest | keys)


def still_case(time: float, keys: Keys) -> Keys:
    return round_case(time, NO_HEAT | faces(2, "symmetry") | keys)


def laplace(lab: Lab) -> Row:
    bubble = {"initial.region": [ball([0, 0], RADIUS * CELL_SIZE, phase="vapor")]}
    run = lab.run(still_case(TIME, bubble))
    exact = 2 * run.properties["surface_tension"] / (sharp_radius(run, "vapor")[-1] * CELL_SIZE)
    return relative("a bubble: pressure jump, Pa", exact, late_mean(pressure_jumps(run, RADIUS)), 1)


def lamb(lab: Lab, p: Keys) -> Row:
    period = lamb_period(3, RADIUS * CELL_SIZE, p["surface_tension"], *p["density"].values())
    run = lab.run(still_case(1.6 * period, stretched_drop(lab, CELLS, RADIUS)))
    found = oscillation_period(run.snapshot_times, stretch_of(run))
    return relative("a drop: period, ms", 1e3 * period, 1e3 * found, 3)


def wetting(lab: Lab) -> Row:
    """The bubble starts 15 degrees off. It rings, so the angle is a mean over the second half of the run."""
    height = RADIUS * CELL_SIZE * math.cos(math.radians(ANGLE + 15))
    keys = {"boundary.y_min": {"flow": "wall", "contact_angle": ANGLE}}
    keys["initial"] = {"region": [ball([0, height], RADIUS * CELL_SIZE, phase="vapor")]}
    run = lab.run(still_case(2 * TIME, keys))
    angles = 180 - np.array([contact_angle(run, step) for step in run.snapshot_steps])
    return absolute("a bubble on a wall: contact angle", ANGLE, late_mean(angles), 3, "°")


def size_row(name: str, run: Run, exact: Array, tolerance: float, panel: Panel) -> Row:
    """A mean over the second half of the run, since a layer of vapor rings, and its last size is a matter of luck."""
    found, share = draw_sizes(name, run, exact, "vapor", panel)
    expected, change = (float(sizes[share >= 0.5].mean() - sizes[0]) for sizes in (exact, found))
    return relative(f"{name}: mean change of size, in cells", expected, change, tolerance)


def flat_interfaces(lab: Lab, p: Keys, panel: Panel) -> list[Row]:
    first, last, saturation = 8, 16, p["saturation_temperature"]
    stefan, rate = stefan_layer(lab, FC_72, SUPERHEAT, CELL_SIZE, first, last)
    # The liquid's thermal layer is under a cell thick, which no initial field can hold. So it starts from none.
    hot = saturation + SUPERHEAT
    sucking_rate = scriven_rate(p, 1, SUPERHEAT, CELL_SIZE)
    keys = ADAPTIVE | corner_faces([48, 1], hot) | {"initial.temperature": {"liquid": hot, "vapor": saturation}}
    keys["initial.region"] = [half_space([first * CELL_SIZE, 0], [1, 0], "vapor")]
    sucking = si_case([48, 1], CELL_SIZE, last**2 / sucking_rate, FC_72, keys)
    runs = lab.run_all({0: with_keys(stefan, ADAPTIVE), 1: sucking})
    exact = {
        "Stefan": np.sqrt(first**2 + rate * runs[0].series["time"]),
        "sucking interface": first + np.sqrt(sucking_rate * runs[1].series["time"]),
    }
    return [size_row(name, runs[index], exact[name], 1, panel) for index, name in enumerate(exact)]


def condensing(lab: Lab, p: Keys, panel: Panel) -> Row:
    cold = f"saturation - {SUPERHEAT} K"
    keys = corner_faces(CELLS, cold) | {"initial.temperature": {"liquid": cold, "vapor": "saturation"}}
    keys["initial.region"] = [ball([0, 0], RADIUS * CELL_SIZE, phase="vapor")]
    run = lab.run(round_case(TIME / 3, keys))
    exact = condensed_radius(run, p, SUPERHEAT, RADIUS)
    return size_row("a bubble in cold liquid", run, exact, 5, panel)


def conjugate(lab: Lab, p: Keys) -> tuple[Row, Panel]:
    """Warm glass meets the liquid. In this time heat goes about one cell into that."""
    glass = {"shape": "box", "min": [0, 0], "max": [32 * CELL_SIZE, 1], "material": "glass"}
    glass["initial_temperature"] = f"saturation + {SUPERHEAT} K"
    keys = ADAPTIVE | faces(2, "wall", "x") | {"solid": [glass]}
    run = lab.run(si_case([48, 1], CELL_SIZE, TIME, FC_72, keys))
    times, exact = run.series["time"][1:], touching_flux(run, p, SUPERHEAT)[1]
    found = run.series["heat_flux_solid_0"][1:]
    panel = Panel("Glass meets the liquid", "time / ms", "heat flux, over the exact one")
    panel.curves.append(Curve("", 1e3 * times, found / exact))
    worst = np.argmax(np.abs(found / exact - 1) * (times >= TIME / 10))
    return relative("warm glass: heat flux at its worst after 1.5 ms, W/m²", exact[worst], found[worst], 1), panel


def example_grid(lab: Lab) -> Outcome:
    p, sizes = lab.properties_of(FC_72), size_panel("Phase change")
    rows = [laplace(lab), lamb(lab, p), wetting(lab), *flat_interfaces(lab, p, sizes), condensing(lab, p, sizes)]
    flux, fluxes = conjugate(lab, p)
    return Outcome([*rows, flux], plot_panels([sizes, fluxes], size=(5.5, 4)))
