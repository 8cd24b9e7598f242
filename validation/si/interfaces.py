"""Tension, wetting and buoyancy of real fluids, without heat."""

import numpy as np

from ebullio.plot.figures import Curve, Panel
from ebullio.run import Array, Run

from ..builders import NO_HEAT, Keys, ball, centres, faces, liquid_fraction, si_case
from ..exact import lamb_period
from ..fluids import GRAVITY, VISCOUS, WATER_1_ATM, WATER_70_BAR, per_phase
from ..lab import Lab, Outcome, absolute, one_panel, relative
from ..measures import oscillation_period
from .measures import contact_angle, late_mean, pressure_jumps, sharp_radius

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
        steps, jumps = np.array(run.snapshot_steps), pressure_jumps(run, 20)
        exact = (dims - 1) * run.properties["surface_tension"] / (sharp_radius(run, phase)[-1] * cell_size)
        rows.append(relative(f"{name}: pressure jump, Pa", exact, late_mean(jumps), 1))
        panel.curves.append(Curve(name, steps * run.properties["time_step"] * 1e6, jumps / exact))
    return one_panel(rows, panel)


def lamb(lab: Lab) -> Outcome:
    """A drop of water at 70 bar, stretched by 3%, swings in its second mode."""
    p, cell_size, cases, periods = lab.properties_of(WATER_70_BAR), 2e-6, {}, {}
    for dims, radius in [(2, 32)] if lab.quick else [(2, 32), (2, 64), (3, 24)]:
        cells = [2 * radius] * dims
        position = centres(cells)
        r = np.linalg.norm(position, axis=0)
        mode = (dims * (position[0] / r) ** 2 - 1) / (dims - 1)
        period = periods[dims, radius] = lamb_period(
            dims, radius * cell_size, p["surface_tension"], *p["density"].values()
        )
        keys = faces(dims, "symmetry") | NO_HEAT | {"initial.phase": "vapor"}
        keys["initial.file"] = lab.initial_file(liquid_fraction=liquid_fraction(radius * (1 + 0.03 * mode) - r))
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
    """A viscous drop starts 15 degrees off its angle."""
    cell_size = 1e-5

    def case(dims: int, angle: int) -> Keys:
        start = np.radians(angle + (15 if angle <= 90 else -15))
        radius = (32 if dims == 2 else 20) / np.sin(min(start, np.pi / 2))
        cells = [56, 80] if dims == 2 else [36, 36, 40]
        centre = [0] * (dims - 1) + [-radius * np.cos(start) * cell_size]
        keys = faces(dims, "symmetry") | NO_HEAT | {"initial.phase": "vapor"}
        keys["initial.region"] = [ball(centre, radius * cell_size, phase="liquid")]
        keys[f"boundary.{'xyz'[dims - 1]}_min"] = {"flow": "wall", "contact_angle": angle}
        return si_case(cells, cell_size, 1e-2 if dims == 2 else 3e-3, VISCOUS, keys)

    settings = [(2, 60), (2, 150)] if lab.quick else [*((2, a) for a in range(30, 151, 30)), (3, 45), (3, 120)]
    runs = lab.run_all({setting: case(*setting) for setting in settings})
    rows = [absolute(f"{dims}D, {angle}°", angle, contact_angle(run), 3, "°") for (dims, angle), run in runs.items()]
    errors = Curve("", [row.reference for row in rows], [row.error for row in rows], "o")
    return one_panel(rows, Panel("Contact angles", "asked for / °", "error / °", [errors]))


def rise_of(run: Run) -> tuple[Array, Array, Array]:
    """At each snapshot: the time, and the height and the upward speed of the vapor."""
    up = len(run.cells) - 1
    height, found = centres(run.cells)[up] * run.properties["cell_size"], []
    for step in run.snapshot_steps:
        vapor = (1 - run.field("liquid_fraction", step)) * (centres(run.cells)[0] if run.is_axisymmetric else 1)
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


SYRUP_BUBBLE, SYRUP_DENSITY = 0.026, 1350  # its diameter, and the liquid's density


def in_syrup(morton: float, dims: int) -> Keys:
    """The fluid in which that bubble has Eo = 116 (Bhaga and Weber, 1981)."""
    tension = SYRUP_DENSITY * GRAVITY * SYRUP_BUBBLE**2 / 116
    viscosity = (morton * SYRUP_DENSITY * tension**3 / GRAVITY) ** 0.25
    fluid = {"density": per_phase(SYRUP_DENSITY, 1.2), "dynamic_viscosity": per_phase(viscosity, viscosity / 100)}
    return fluid | {"surface_tension": tension, "gravity": [0] * (dims - 1) + [-GRAVITY]}


def reynolds_of(run: Run) -> Array:
    """Of that bubble, between each two snapshots."""
    times, heights, _ = rise_of(run)
    viscosity = run.case["fluid"]["dynamic_viscosity"]["liquid"]
    return SYRUP_DENSITY * SYRUP_BUBBLE / viscosity * np.diff(heights) / np.diff(times)


def bhaga_weber(lab: Lab) -> Outcome:
    """A quarter of a bubble at Eo = 116 and Mo = 41.1, whose Re is 6.96 by the drag law of Bhaga and Weber (1981)."""
    keys = faces(3, "symmetry") | NO_HEAT | {f"boundary.{axis}_max.flow": "open" for axis in "xyz"}
    keys["output.fields_every"] = "10 ms"
    keys["initial.region"] = [ball([0, 0, 2 * SYRUP_BUBBLE], SYRUP_BUBBLE / 2, phase="vapor")]
    run = lab.run(si_case([48, 48, 120], SYRUP_BUBBLE / 20, 0.2, in_syrup(41.1, 3), keys))
    times, reynolds = run.snapshot_times, reynolds_of(run)
    curves = [Curve("Ebullio", (times[1:] + times[:-1]) / 2, reynolds), Curve("measured", [0, 0.2], [6.96] * 2, "k:")]
    rows = [relative("Re in the last quarter", 6.96, reynolds[-5:].mean(), 5)]
    return one_panel(rows, Panel("Bhaga and Weber's bubble", "time / s", "Re", curves))
