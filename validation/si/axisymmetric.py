"""Bodies of revolution: tension, viscosity and conduction about an axis."""

import numpy as np

from ebullio.plot.figures import Curve, Panel, plot_panels
from ebullio.run import Array, Run

from ..builders import NO_HEAT, Keys, ball, centres, faces, liquid_fraction, si_case
from ..exact import lamb_period
from ..fluids import WATER_1_ATM, WATER_70_BAR, WELCH_WILSON
from ..lab import Lab, Outcome, one_panel, relative
from ..measures import oscillation_period
from .interfaces import SYRUP_BUBBLE, in_syrup, reynolds_of
from .measures import energy_row, late_mean, pressure_jumps

TURNED: Keys = {"domain.axisymmetric": True}


def stretched_drop(lab: Lab, cells: list[int], radius: int) -> Keys:
    """Of that many cells about the origin, and 3% longer along the axis: Lamb's second mode."""
    r, z = centres(cells)
    depth = radius * (1 + 0.03 * (3 * z**2 / (r**2 + z**2) - 1) / 2) - np.hypot(r, z)
    return {"initial.phase": "vapor", "initial.file": lab.initial_file(liquid_fraction=liquid_fraction(depth))}


def stretch_of(run: Run) -> Array:
    """That mode of the liquid, at each snapshot."""
    r, z = centres(run.cells)
    return np.array([(run.field("liquid_fraction", step) * r * (2 * z**2 - r**2)).sum() for step in run.snapshot_steps])


def axisymmetric(lab: Lab) -> Outcome:
    """A resting bubble, a swinging drop, and a heated pipe."""
    mirrors = TURNED | faces(2, "symmetry") | NO_HEAT
    bubble = mirrors | {"initial.region": [ball([0, 0], 2e-5, phase="vapor")], "output.fields_every": "0.5 us"}
    # At a Péclet number of 10, conduction along the pipe does not carry the outlet's effect far upstream.
    speed, flux, radius = 2, 1e4, 1.2e-3
    pipe = TURNED | {
        "initial.velocity": [0, speed],
        "boundary.x_max": {"flow": "wall", "heat_flux": flux},
        "boundary.y_min": {"flow": "inlet", "velocity": [0, speed], "temperature": "saturation"},
        "boundary.y_max.flow": "open",
    }
    cases = {
        "bubble": si_case([36, 36], 1e-6, 2e-5, WATER_1_ATM, bubble),
        "pipe": si_case([12, 72], radius / 12, 0.02, WELCH_WILSON, pipe),
    }
    p, cells, size = lab.properties_of(WATER_70_BAR), 32, 2e-6
    period = lamb_period(3, cells * size, p["surface_tension"], *p["density"].values())
    if not lab.quick:
        drop = mirrors | stretched_drop(lab, [2 * cells] * 2, cells) | {"output.fields_every": f"{period / 60} s"}
        cases["drop"] = si_case([2 * cells] * 2, size, 1.45 * period, WATER_70_BAR, drop)
    runs = lab.run_all(cases)

    exact, jumps = 2 * runs["bubble"].properties["surface_tension"] / 2e-5, pressure_jumps(runs["bubble"], 20)
    rows = [relative("a bubble of 20 cells: pressure jump, Pa", exact, late_mean(jumps), 0.5)]

    run, r = runs["pipe"], (np.arange(12) + 0.5) / 12
    along, temperature = run.field("velocity")[44, :, 1], run.field("temperature")[44]
    slope = np.diff(run.field("pressure")[[36, 52], 0])[0] / (16 * radius / 12)
    excess = temperature[-1] + flux * radius / 24 / 40 - np.average(temperature, weights=along * r)
    rows.append(relative("a pipe: speed on the axis, m/s", 2 * speed * (1 - r[0] ** 2), along[0], 2))
    rows.append(relative("a pipe: pressure gradient, Pa/m", -8 * 0.1 * speed / radius**2, slope, 2))
    rows.append(relative("a pipe: Nusselt number at a uniform flux", 48 / 11, flux * 2 * radius / (40 * excess), 2))
    heat_flow = flux * 2 * np.pi * radius * 6 * radius
    rows.append(relative("a pipe: heat flow, W", heat_flow, run.series["heat_flow_x_max"][-1], 1e-3))
    rows.append(energy_row("a pipe", run))
    curves = [Curve("", r, along, "o"), Curve("", r, 2 * speed * (1 - r**2), "k:")]
    panels = [Panel("A pipe", "radius", "speed", curves)]

    if "drop" in runs:
        times, stretch = runs["drop"].snapshot_times, stretch_of(runs["drop"])
        found = oscillation_period(times, stretch)
        # From swing to swing, since the mean shape is not quite a sphere.
        swings = stretch[0] - stretch.min(), stretch[times > 0.75 * period].max() - stretch.min()
        decay = np.log(swings[0] / swings[1]) / (found / 2)
        viscosity = p["dynamic_viscosity"]["liquid"] / p["density"]["liquid"]
        rows.append(relative("a drop of 32 cells: period, µs", 1e6 * period, 1e6 * found, 3))
        damping = 5 * viscosity / (cells * size) ** 2
        rows.append(relative("that drop: damping, beside Lamb's in a vacuum, 1/s", damping, decay, None))
        curves = [Curve("", times / period, stretch / stretch[0])]
        panels.append(Panel("A drop", "time, over Lamb's period", "stretch", curves))
    return Outcome(rows, plot_panels(panels))


def rising(lab: Lab) -> Outcome:
    """Bubbles at Eo = 116, beside the drag law of Bhaga and Weber (1981)."""
    measured = {848: 2.39, 41.1: 6.96, 1.31: 19.8}
    keys = faces(2, "open") | {"boundary.x_min.flow": None, "output.fields_every": "25 ms"} | TURNED | NO_HEAT
    keys["initial.region"] = [ball([0, 2.5 * SYRUP_BUBBLE], SYRUP_BUBBLE / 2, phase="vapor")]
    cases = {morton: si_case([96, 192], SYRUP_BUBBLE / 24, 0.3, in_syrup(morton, 2), keys) for morton in measured}
    rows, panel = [], Panel("Bhaga and Weber's bubbles", "time / s", "Re, over the measured one")
    for morton, run in lab.run_all(cases).items():
        reynolds = reynolds_of(run)
        rows.append(relative(f"Mo = {morton}: Re in the last quarter", measured[morton], reynolds[-3:].mean(), 5))
        panel.curves.append(Curve(f"Mo = {morton}", run.snapshot_times[1:], reynolds / measured[morton]))
    return one_panel(rows, panel)
