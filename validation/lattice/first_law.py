"""Energy is neither made nor lost, at rest and in boiling."""

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import Keys, ball, faces, lattice_case, with_keys
from ..lab import Lab, Outcome, absolute, relative

SOURCES = ("conservative", "paper")


def mean_temperature(run: Run, step: int) -> float:
    return float(np.average(run.field("temperature", step), weights=run.field("density", step)))


def resting(dims: int, size: int, radius: int, phase: str, steps: int) -> Keys:
    start: Keys = {"initial.phase": "vapor" if phase == "liquid" else "liquid", "initial.relax_steps": 5000}
    start |= {"initial.region": [ball([0] * dims, radius, phase=phase)]}
    output = {"output.fields_every": steps // 10, "output.bubbles_every": 0}
    return lattice_case([size] * dims, steps, faces(dims, "symmetry") | start | output)


def boiling_box(steps: int) -> Keys:
    """Half of a closed box, heated on a patch below and cooled above."""
    keys: Keys = faces(2, "symmetry", "x") | {"fluid.conductivity": 0.66667, "fluid.gravity": [0, -6e-5]}
    keys["fluid.resting_phase"] = "mean"  # under its own weight this pool is too subcooled to boil
    keys["initial"] = {"phase": "vapor", "relax_steps": 2000}
    keys["initial.region"] = [{"shape": "box", "min": [0, 0], "max": [80, 80], "phase": "liquid"}]
    keys["boundary.y_min"] = {"flow": "wall", "contact_angle": 60, "patch": [ball([0, 0], 12, temperature=1.03)]}
    keys["boundary.y_max"] = {"flow": "wall", "contact_angle": 60, "temperature": 0.84}
    return lattice_case([80, 120], steps, keys | {"output.series_every": 100, "output.bubbles_every": 0})


def first_law(lab: Lab) -> Outcome:
    steps = 40000 if lab.quick else 200000
    bodies = {"2D drop": resting(2, 24, 12, "liquid", steps), "2D bubble": resting(2, 24, 14, "vapor", steps)}
    if not lab.quick:
        bodies["2D drop with half the mass in its vapor"] = resting(2, 48, 14, "liquid", steps)
        bodies["3D drop"] = resting(3, 18, 12, "liquid", steps)
    cases = bodies | ({} if lab.quick else {"boiling": boiling_box(400000)})
    points = [(name, source) for name in cases for source in SOURCES[: 2 if name in ("2D drop", "boiling") else 1]]
    runs = lab.run_all({(name, own): with_keys(cases[name], {"model.energy_source": own}) for name, own in points})
    rows, panels = [], [Panel("At rest, insulated", "step", "mean temperature / Tc")]
    for (name, source), run in runs.items():
        is_default = source == "conservative"
        if name in bodies:
            means = [mean_temperature(run, step) for step in run.snapshot_steps]
            worst = max(means, key=lambda mean: abs(mean - 0.86))
            quantity = f"{name}, {source}: mean temperature, at its worst in {steps:,} steps"
            rows.append(absolute(quantity, 0.86, worst, 0.002 if is_default else None, " Tc"))
            panels[0].curves.append(Curve(f"{name}, {source}", run.snapshot_steps, means))
        else:
            late = run.series["step"] >= 100000
            heat_in, heat_out = (run.series[f"heat_flow_y_{end}"][late].mean() for end in ("min", "max"))
            quantity = f"steady boiling, {source}: heat out beside heat in"
            rows.append(relative(quantity, heat_in, -heat_out, 2 if is_default else None))
            held = run.series["energy"] - run.series["energy"][0]
            curves = [Curve("energy, less its first value", run.series["step"], held)]
            curves.append(Curve("energy_in", run.series["step"], run.series["energy_in"], "--"))
            panels.append(Panel(f"Boiling in a closed box, {source}", "step", "", curves))
    return Outcome(rows, plot_panels(panels, size=(5, 4.2)))
