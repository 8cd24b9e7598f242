"""Nucleate boiling: the paper's third case."""

import itertools

import numpy as np

from ebullio.plot.figures import Curve, Figure, Panel, plot_panels
from ebullio.plot.slices import Slices
from ebullio.run import Run

from ..builders import Keys, ball, example_keys, faces, lattice_case, with_keys
from ..lab import Lab, Outcome, Row, absolute, at_worst, holds, one_panel, relative
from ..measures import diameters, first_departure, line_fit
from .evaporation import corner_drop


def corner_heater(cells: list[int], gravity: float, steps: int, changes: Keys) -> Keys:
    """The example, as a half or a quarter of it between symmetry faces."""
    dims = len(cells)
    wall = f"boundary.{'xyz'[dims - 1]}_min"
    corner = {"domain.cells": cells, f"{wall}.patch": [ball([0] * dims, 11, temperature=1.05 if dims == 2 else 1.1)]}
    rest = {"fluid.gravity": [0] * (dims - 1) + [-gravity], "run.steps": steps, "output.fields_every": 0}
    mirrors = faces(dims, "symmetry", "xy"[: dims - 1])
    return example_keys(f"boiling_{dims}d", mirrors | corner | rest | changes)


def departure(lab: Lab) -> Outcome:
    def case(dims: int, source: str) -> Keys:
        steps = {2: 120000 if source == "conservative" and not lab.quick else 25000, 3: 6600}[dims]
        keys = {"run.steps": steps, "output.fields_every": 0, "model.energy_source": source}
        return example_keys(f"boiling_{dims}d", keys)

    sources = ("conservative", "paper")[: 1 if lab.quick else 2]
    runs = lab.run_all({(dims, source): case(dims, source) for dims in lab.dimensions for source in sources})
    rows = []
    for (dims, source), run in runs.items():
        step, diameter = first_departure(run)
        found = f"at step {step:.0f}, {diameter:.1f} across"
        rows.append(holds(f"{dims}D, {source}: the first bubble", "departs", found, bool(np.isfinite(step))))
    long = runs[2, "conservative"]
    series = long.series
    if not lab.quick:
        count = int((long.events("departure")["diameter"] > 20).sum())
        rows.append(holds("2D, 120,000 steps: bubbles shed", "at least 5", count, count >= 5))
        early, late = (
            series["pressure_mean"][(series["step"] > start) & (series["step"] <= start + 45000)].mean()
            for start in (30000, 75000)
        )
        rows.append(relative("2D: mean pressure of the last 45,000 steps, beside the 45,000 before", early, late, 2))
    panels = [
        Panel(title, "step", "", [Curve("", series["step"], series[name])])
        for title, name in (("Vapor in the domain, 2D", "vapor_volume"), ("Mean pressure", "pressure_mean"))
    ]
    return Outcome(rows, plot_panels(panels, size=(5.5, 3.3)))


def gravity(lab: Lab) -> Outcome:
    slow = {"boundary.y_min.patch[0].temperature": 1.0, "boundary.y_min.contact_angle": 75}
    families: dict[str, dict[float, Keys]] = {
        "2D, the example": {
            g: corner_heater([75, 200], g * 1e-5, steps, {})
            for g, steps in ((2, 44000), (3, 26000), (4, 21000), (5, 18000), (8, 14000))
        },
        "2D, slow growth": {
            g: corner_heater([90, 240], g * 1e-5, steps, slow)
            for g, steps in ((1.7, 85000), (2, 60000), (2.8, 38000), (4, 30000), (5.6, 14000))
        },
        "3D": {
            g: corner_heater([28, 28, 72], g * 1e-5, steps, {})
            for g, steps in ((6, 11000), (8, 8500), (10, 7000), (14, 5600), (20, 4600))
        },
    }
    if lab.quick:
        families = {"2D, the example": {g: corner_heater([50, 130], g * 1e-5, 15000, {}) for g in (8, 16)}}
    rows, panel = [], Panel("Departure diameter", "gravity x 1e5", "diameter", logarithmic="xy")
    for label, cases in families.items():
        found = np.array([first_departure(run)[1] for run in lab.run_all(cases).values()])
        levels = np.array(list(cases), float)
        exponent = line_fit(np.log(levels), np.log(found))[0]
        rows.append(absolute(f"{label}: exponent of gravity, beside Fritz's", -0.5, exponent, 0.07))
        listed, is_falling = ", ".join(f"{d:.1f}" for d in found), bool(np.all(np.diff(found) < 0))
        rows.append(holds(f"{label}: diameters", "fall as gravity rises", listed, is_falling))
        panel.curves.append(Curve(f"{label}: {exponent:.2f}", levels, found, "o-"))
    panel.curves.append(Curve("Fritz: -0.5", [1, 20], [70, 70 / 20**0.5], "k:"))
    return one_panel(rows, panel, (6, 4.2))


def as_in_the_paper(runs: dict[int, Run], own: int, shed: Row, label: str) -> Outcome:
    """Of runs by gravity x 1e5: the density as the example's first bubble leaves, and then the diameters."""
    run, gravities = runs[own], np.array(list(runs))
    found = [first_departure(each)[1] for each in runs.values()]
    exponent = line_fit(np.log(gravities), np.log(found))[0]
    figure, steps = Figure(figsize=(12, 4.2), layout="constrained"), np.array(run.snapshot_steps)
    grid = figure.add_gridspec(1, 6)
    for index, share in enumerate((0.3, 0.7, 0.95, 1.15)):
        step = int(steps[np.abs(steps - share * first_departure(run)[0]).argmin()])
        Slices(run, step).draw(figure.add_subplot(grid[index], title=f"step {step}"), "density")
    axes = figure.add_subplot(grid[4:], xlabel="gravity x 1e5", ylabel="departure diameter")
    axes.plot(gravities, found, "o", label=f"exponent {exponent:.2f}")
    levels = np.linspace(gravities[0], gravities[-1])
    axes.plot(levels, found[-2] * np.sqrt(gravities[-2] / levels), "k:", label="Fritz: -0.5")
    axes.legend()
    return Outcome([shed, absolute(f"{label}: its exponent, beside Fritz's", -0.5, exponent, 0.05)], figure)


def five_cells(lab: Lab) -> Outcome:
    """The example with the paper's own heater, and over a factor of four in gravity."""
    steps = {2: 58000, 3: 70000, 4: 31000, 8: 18000}
    keys = {g: {"fluid.gravity": [0, -g * 1e-5], "run.steps": count} for g, count in steps.items()}
    runs = lab.run_all({g: example_keys("boiling_five_cells", own) for g, own in keys.items()})
    count = int((runs[3].events("departure")["diameter"] > 20).sum())
    shed = holds("2D, the example: bubbles shed", "at least 2", count, count >= 2)
    return as_in_the_paper(runs, 3, shed, "2D, gravity from 2 to 8e-5")


def five_cells_3d(lab: Lab) -> Outcome:
    """A quarter of the 3D twin of that example, over a factor of four in gravity."""
    steps = {5: 23000, 10: 16000, 20: 8000}
    quarter = faces(3, "symmetry", "xy") | {"domain.cells": [24, 24, 76], "boundary.z_min.patch[0].center": [0, 0, 0]}
    keys = {g: quarter | {"fluid.gravity": [0, 0, -g * 1e-5], "run.steps": count} for g, count in steps.items()}
    runs = lab.run_all({g: example_keys("boiling_five_cells_3d", own) for g, own in keys.items()})
    count = len(runs[10].events("departure")["step"])
    shed = holds("the example: bubbles shed", "at least 2", count, count >= 2)
    return as_in_the_paper(runs, 10, shed, "gravity from 0.5 to 2e-4")


def as_printed(lab: Lab) -> Outcome:
    insulated = {"boundary.y_min.temperature": None}
    readings: dict[str, Keys] = {
        "as printed": {},
        "with the paper's source": {"model.energy_source": "paper"},
        "on-node wall": {"boundary.y_min.wall_rule": "on-node", "boundary.y_min.contact_angle": None},
        "rest of the wall insulated": insulated,
        "insulated, truncated derivative": insulated | {"model.pressure_derivative": "truncated"},
        "1.05 as 1.25 Tc": {"boundary.y_min.patch[0].temperature": 1.25},
    }
    small = {"domain.cells": [150, 40], "run.steps": 4000} if lab.quick else {}
    chosen = list(readings)[: 1 if lab.quick else None]
    cases = {name: example_keys("boiling_as_printed", readings[name] | small) for name in chosen}
    runs = lab.run_all(cases, may_diverge=True)
    rows: list[Row] = []
    figure = Figure(figsize=(2.6 * len(runs), 4.8), layout="constrained")
    for index, (name, run) in enumerate(runs.items()):
        step, vapor = first_departure(run)[0], run.series["vapor_volume"][-1]
        found = f"departs at step {step:.0f}" if np.isfinite(step) else f"no departure; vapor area {vapor:.0f}"
        found = found if run.report["status"] == "done" else f"diverges at step {run.report['step']}"
        rows.append(Row(name, "departs by step 16,000", found))
        if index == 0:
            warmest = float(run.series["temperature_max"][-1])
            is_warm_liquid = vapor < 1 and 0.95 < warmest < 1.05
            rows.append(holds(f"{name}: hottest cell, with no vapor", "0.95 to 1.05", warmest, is_warm_liquid))
        axes = figure.add_subplot(1, len(runs), index + 1, title=name)
        Slices(run, run.snapshot_steps[-1]).draw(axes, "temperature")
    return Outcome(rows, figure)


def single_precision(lab: Lab) -> Outcome:
    box: Keys = faces(2, "wall") | {"initial.phase": "vapor", "initial.region": [ball([24, 0], 14, phase="liquid")]}
    box |= {"boundary.y_min.temperature": 0.9, "boundary.y_max.temperature": 0.86, "fluid.gravity": [0, -1e-5]}
    drop = corner_drop(2, 50, 15, 20000 if lab.quick else 100000)
    slow = {"initial.temperature": 0.86, "boundary.x_max.temperature": 0.87, "boundary.y_max.temperature": 0.87}
    cases = {"drop": drop, "slow drop": with_keys(drop, slow), "box": lattice_case([48, 32], 100000, box)}
    cases |= {} if lab.quick else {"bubble": corner_heater([75, 200], 3e-5, 26000, {})}
    points = itertools.product(cases, ("double", "single"))
    runs = lab.run_all({(name, kind): with_keys(cases[name], {"model.precision": kind}) for name, kind in points})
    rows, sizes = [], Panel("Diameter, single over double", "step", "difference, %")
    masses = Panel("Mass in a closed box", "step", "drift")
    for name in ("drop", "slow drop"):
        double, single = (diameters(runs[name, kind], 4) for kind in ("double", "single"))
        rows.append(at_worst(f"{name}: diameter beside double's, at its worst", double, single, 0.5))
        sizes.curves.append(Curve(name, runs[name, "single"].series["step"], 100 * (single / double - 1)))
    # In single precision the solver gives back what rounding loses, so that row checks only that it does.
    for kind, tolerance in (("single", 1e-5), ("double", 1e-12)):
        series = runs["box", kind].series
        drift = series["mass"] / series["mass"][0] - 1
        quantity = f"{kind}{', as corrected' * (kind == 'single')}: drift of a closed box's mass in 100,000 steps"
        rows.append(absolute(quantity, 0, np.abs(drift).max(), tolerance))
        masses.curves.append(Curve(kind, series["step"], drift))
    if not lab.quick:
        double_size, single_size = (first_departure(runs["bubble", kind])[1] for kind in ("double", "single"))
        rows.append(relative("departure diameter beside double's", double_size, single_size, 2))
    return Outcome(rows, plot_panels([sizes, masses]))
