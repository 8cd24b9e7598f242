"""Tension, wetting and buoyancy of real fluids, without heat."""

import numpy as np

from ebullio.plot.figures import Curve, Panel
from ebullio.run import Array, Run

from ..builders import (
    NO_HEAT,
    WATER_1_ATM,
    WATER_70_BAR,
    Keys,
    ball,
    centres,
    faces,
    liquid_fraction,
    per_phase,
    si_case,
)
from ..exact import lamb_period
from ..lab import Lab, Outcome, absolute, one_panel, relative
from ..measures import contour_points, oscillation_period, sphere_fit
from .common import initial_file, properties_of, sharp_radius

OTHER = {"liquid": "vapor", "vapor": "liquid"}


def laplace(lab: Lab) -> Outcome:
    """Bubbles and drops of water at 1 atm, 20 cells in radius, over the last half of 20 microseconds."""
    cell_size, cases = 1e-6, {}
    for dims in lab.dimensions:
        for phase in ("vapor", "liquid")[: 4 - dims]:
            keys = faces(dims, "symmetry") | NO_HEAT | {"initial.phase": OTHER[phase], "output.fields_every": "0.5 us"}
            keys["initial.region"] = [ball([0] * dims, 20 * cell_size, phase=phase)]
            cases[dims, phase] = si_case([36] * dims, cell_size, 2e-5, WATER_1_ATM, keys)
    rows, panel = [], Panel("Laplace's law", "time / µs", "pressure jump, over the exact one")
    for (dims, phase), run in lab.run_all(cases).items():
        name = f"{dims}D {'bubble' if phase == 'vapor' else 'drop'}"
        steps = np.array(run.snapshot_steps)
        r = np.linalg.norm(centres(run.cells), axis=0)
        pressures = (run.field("pressure", step) for step in steps)
        jumps = np.array([pressure[r < 12].mean() - pressure[r > 28].mean() for pressure in pressures])
        exact = (dims - 1) * run.properties["surface_tension"] / (sharp_radius(run, phase)[-1] * cell_size)
        rows.append(relative(f"{name}: pressure jump, Pa", exact, jumps[len(jumps) // 2 :].mean(), 1))
        panel.curves.append(Curve(name, steps * run.properties["time_step"] * 1e6, jumps / exact))
    return one_panel(rows, panel)


def lamb(lab: Lab) -> Outcome:
    """A drop of water at 70 bar, stretched by 3%, swings in its second mode."""
    p, cell_size, cases, periods = properties_of(lab, WATER_70_BAR), 2e-6, {}, {}
    for dims, radius in [(2, 32)] if lab.quick else [(2, 32), (2, 64), (3, 24)]:
        cells = [2 * radius] * dims
        position = centres(cells)
        r = np.linalg.norm(position, axis=0)
        mode = (dims * (position[0] / r) ** 2 - 1) / (dims - 1)
        period = periods[dims, radius] = lamb_period(
            dims, radius * cell_size, p["surface_tension"], *p["density"].values()
        )
        keys = faces(dims, "symmetry") | NO_HEAT | {"initial.phase": "vapor"}
        keys["initial.file"] = initial_file(lab, liquid_fraction=liquid_fraction(radius * (1 + 0.03 * mode) - r))
        keys["output.fields_every"] = f"{period / 30} s"
        cases[dims, radius] = si_case(cells, cell_size, 1.45 * period, WATER_70_BAR, keys)
    rows, panel = [], Panel("An oscillating drop", "time, over Lamb's period", "stretch, over its first value")
    for (dims, radius), run in lab.run_all(cases).items():
        name, period = f"{dims}D, {radius} cells in radius", periods[dims, radius]
        x, y = centres(run.cells)[:2]
        stretch = np.array([(run.field("liquid_fraction", step) * (x**2 - y**2)).sum() for step in run.snapshot_steps])
        times = run.snapshot_times
        rows.append(relative(f"{name}: period, µs", 1e6 * period, 1e6 * oscillation_period(times, stretch), 3))
        panel.curves.append(Curve(name, times / period, stretch / stretch[0]))
    return one_panel(rows, panel)


def wetting(lab: Lab) -> Outcome:
    """A viscous drop starts 15 degrees off its angle. A sphere is fitted to it more than three cells from the wall."""
    cell_size = 1e-5
    fluid = {"density": per_phase(1000, 50), "dynamic_viscosity": per_phase(0.01, 0.001), "surface_tension": 0.03}

    def case(dims: int, angle: int) -> Keys:
        start = np.radians(angle + (15 if angle <= 90 else -15))
        radius = (32 if dims == 2 else 20) / np.sin(min(start, np.pi / 2))
        cells = [56, 80] if dims == 2 else [36, 36, 40]
        centre = [0] * (dims - 1) + [-radius * np.cos(start) * cell_size]
        keys = faces(dims, "symmetry") | NO_HEAT | {"initial.phase": "vapor"}
        keys["initial.region"] = [ball(centre, radius * cell_size, phase="liquid")]
        keys[f"boundary.{'xyz'[dims - 1]}_min"] = {"flow": "wall", "contact_angle": angle}
        return si_case(cells, cell_size, 1e-2 if dims == 2 else 3e-3, fluid, keys)

    settings = [(2, 60), (2, 150)] if lab.quick else [*((2, a) for a in range(30, 151, 30)), (3, 45), (3, 120)]
    rows = []
    for (dims, angle), run in lab.run_all({setting: case(*setting) for setting in settings}).items():
        points = contour_points(run)
        points = points[points[:, -1] > 3]
        centre, radius = sphere_fit(np.vstack([points, points * ([-1] * (dims - 1) + [1])]))
        rows.append(absolute(f"{dims}D, {angle}°", angle, np.degrees(np.arccos(-centre[-1] / radius)), 3, "°"))
    errors = Curve("", [row.reference for row in rows], [row.error for row in rows], "o")
    return one_panel(rows, Panel("Contact angles", "asked for / °", "error / °", [errors]))


def rise_of(run: Run) -> tuple[Array, Array, Array]:
    """At each snapshot: the time, and the height and the upward speed of the vapor."""
    up = len(run.cells) - 1
    height, found = centres(run.cells)[up] * run.properties["cell_size"], []
    for step in run.snapshot_steps:
        vapor = 1 - run.field("liquid_fraction", step)
        speed = run.field("velocity", step)[..., up]
        found.append([np.average(values, weights=vapor) for values in (height, speed)])
    heights, speeds = np.array(found).T
    return run.snapshot_times, heights, speeds


def hysing_case(number: int, across: int) -> Keys:
    """The right half of a case of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009) 1259."""
    density, viscosity, tension = {1: (100, 1, 24.5), 2: (1, 0.1, 1.96)}[number]
    fluid = {"density": per_phase(1000, density), "dynamic_viscosity": per_phase(10, viscosity)}
    keys = faces(2, "symmetry", "x") | faces(2, "wall", "y") | NO_HEAT
    keys |= {"fluid.surface_tension": tension, "fluid.gravity": [0, -0.98], "output.fields_every": "0.04 s"}
    keys["initial.region"] = [ball([0, 0.5], 0.25, phase="vapor")]
    return si_case([across // 2, 2 * across], 1 / across, 3, fluid, keys)


# By case: the centre's height at the end, the peak speed, and the tolerance.
HYSING = {1: (1.0817, 0.2417, 2), 2: (1.138, 0.2502, 2)}


def hysing(lab: Lab) -> Outcome:
    cases = {1: hysing_case(1, 96 if lab.quick else 160)} | ({} if lab.quick else {2: hysing_case(2, 160)})
    rows, panel = [], Panel("Hysing's bubbles", "time", "speed of rise")
    for number, run in lab.run_all(cases).items():
        (times, heights, speeds), (height, speed, tolerance) = rise_of(run), HYSING[number]
        rows.append(relative(f"case {number}: height gained", height - 0.5, heights[-1] - 0.5, tolerance))
        rows.append(relative(f"case {number}: peak speed", speed, speeds.max(), tolerance))
        panel.curves.append(Curve(f"case {number}", times, speeds))
    return one_panel(rows, panel)


def bhaga_weber(lab: Lab) -> Outcome:
    """A quarter of a bubble at Eo = 116 and Mo = 41.1, whose Re is 6.96 by the drag law of Bhaga and Weber (1981)."""
    diameter, across, density, gravity = 0.026, 20, 1350, 9.81
    tension = density * gravity * diameter**2 / 116
    viscosity = (41.1 * density * tension**3 / gravity) ** 0.25
    fluid = {"density": per_phase(density, 1.2), "dynamic_viscosity": per_phase(viscosity, viscosity / 100)}
    keys = faces(3, "symmetry") | NO_HEAT | {f"boundary.{axis}_max.flow": "open" for axis in "xyz"}
    keys |= {"fluid.surface_tension": tension, "fluid.gravity": [0, 0, -gravity], "output.fields_every": "10 ms"}
    keys["initial.region"] = [ball([0, 0, 2 * diameter], diameter / 2, phase="vapor")]
    run = lab.run(si_case([48, 48, 6 * across], diameter / across, 0.2, fluid, keys))
    times, heights, _ = rise_of(run)
    reynolds = density * diameter / viscosity * np.diff(heights) / np.diff(times)
    curves = [Curve("Ebullio", (times[1:] + times[:-1]) / 2, reynolds), Curve("measured", [0, 0.2], [6.96] * 2, "k:")]
    rows = [relative("Re in the last quarter", 6.96, reynolds[-5:].mean(), 5)]
    return one_panel(rows, Panel("Bhaga and Weber's bubble", "time / s", "Re", curves))
