"""Fluid at rest: coexistence, surface tension, and the range in which a drop is stable."""

import itertools

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import Keys, ball, faces, lattice_case, slab, with_keys
from ..lab import Lab, Outcome, absolute, at_worst, holds, one_panel, relative
from ..measures import along_x, diameters, line_fit

ISOTHERMAL = {"model.thermal": "none", "initial.phase": "vapor"}


def resting_drop(dims: int, radius: float, steps: int) -> Keys:
    """One quarter or one eighth of it."""
    drop = {"initial.region": [ball([0] * dims, radius, phase="liquid")]}
    return lattice_case([int(radius + 14)] * dims, steps, ISOTHERMAL | faces(dims, "symmetry") | drop)


def maxwell(lab: Lab) -> Outcome:
    def flat(eos: str, temperature: float, dims: int) -> Keys:
        keys: Keys = {"initial.region": [slab(dims, 32, 96, phase="liquid")], "fluid.eos": eos}
        keys["fluid.saturation_temperature"] = temperature
        keys["fluid.a"] = 2 / 49 if eos == "peng-robinson" and temperature < 0.8 else None
        return lattice_case([128] + [1] * (dims - 1), 30000, ISOTHERMAL | keys)

    temperatures = [0.7, 0.75, 0.8, 0.86, 0.9, 0.95][:: 5 if lab.quick else 1]
    equations = ("peng-robinson", "carnahan-starling", "van-der-waals")
    cases = {point: flat(*point) for point in itertools.product(equations, temperatures, lab.dimensions)}
    runs = lab.run_all(cases)
    rows, panels = [], []
    for eos in equations:
        own = [runs[eos, t, dims] for dims in lab.dimensions for t in temperatures]
        found = {
            "vapor": [along_x(run, "density")[0] for run in own],
            "liquid": [along_x(run, "density")[64] for run in own],
        }
        exact = {phase: [run.properties[f"{phase}_density"] for run in own] for phase in found}
        rows.append(at_worst(f"{eos}: worst vapor density, 0.70 to 0.95 Tc", exact["vapor"], found["vapor"], 2))
        count, both = len(temperatures), temperatures + temperatures[::-1]
        curves = [
            Curve(label, values["vapor"][:count] + values["liquid"][:count][::-1], both, style)
            for label, values, style in (("Maxwell", exact, "k:"), ("lattice", found, "o"))
        ]
        panels.append(Panel(eos, "density", "T / Tc", curves, "x"))

    return Outcome(rows, plot_panels(panels))


def pressure_jump(run: Run) -> tuple[float, float]:
    """The curvature of the drop, and the pressure inside less that outside."""
    dims, pressure = len(run.cells), run.field("pressure").ravel()
    return (dims - 1) * 2 / float(diameters(run, 2**dims)[-1]), float(pressure[0] - pressure[-1])


def laplace(lab: Lab) -> Outcome:
    radii = {2: [14, 20, 30, 40], 3: [12, 16, 20]}
    groups = [(dims, kappa) for dims in lab.dimensions for kappa in (0.0, 0.5)] + [(2, -0.5)]

    def case(dims: int, kappa: float, radius: int) -> Keys:
        return with_keys(resting_drop(dims, radius, (12 if dims == 2 else 10) * radius**2), {"model.kappa": kappa})

    runs = lab.run_all({(dims, kappa, r): case(dims, kappa, r) for dims, kappa in groups for r in radii[dims]})
    rows, panel = [], Panel("Laplace's law", "curvature", "pressure jump")
    for dims, kappa in groups:
        own = [runs[dims, kappa, radius] for radius in radii[dims]]
        curvature, jump = np.array([pressure_jump(run) for run in own]).T
        # The tension of a diffuse interface depends on its curvature: the flat value is the limit.
        tension = line_fit(curvature, jump / curvature)[1]
        label = f"{dims}D, kappa {kappa:g}"
        flat = own[0].properties["surface_tension"]
        rows.append(relative(f"{label}: surface tension, beside the flat interface's", flat, tension, 5))
        rows.append(absolute(f"{label}: R² of a line", 1, line_fit(curvature, jump)[2], 0.002))
        panel.curves.append(Curve(label, curvature, jump, "o-"))
    return one_panel(rows, panel)


def stability(lab: Lab) -> Outcome:
    """Drops with the default heat scheme, over the saturation temperature and one other key at a time."""
    cold = [0.6, 0.65, 0.7, 0.725, 0.75, 0.775, 0.8, 0.825, 0.86, 0.95][:: 3 if lab.quick else 1]
    warm = [0.8, 0.86, 0.9]
    maps: dict[tuple[int, str], tuple[list[float], list[float]]] = {
        (2, "fluid.a"): ([0.01, 0.02, 0.04, 3 / 49, 0.08], cold),
        (3, "fluid.a"): ([0.02, 3 / 49], [] if lab.quick else cold),
        (2, "fluid.viscosity"): ([0.003, 0.006, 0.01, 0.02, 0.03, 0.05, 0.3, 1], warm),
        (2, "fluid.specific_heat"): ([1, 1.5, 2, 3, 4, 10], warm),
    }
    cases = {
        (dims, key, value, t): with_keys(
            resting_drop(dims, 14, 1500 if dims == 2 else 400),
            {key: value, "fluid.saturation_temperature": t, "model.thermal": "mrt"},
        )
        for (dims, key), (values, temperatures) in maps.items()
        for value in values
        for t in temperatures
    }
    marks = {"stable": "o", "stable, but warned of": "s", "diverges": "x"}
    runs = lab.run_all(cases, may_diverge=True)
    warned = {point for point, run in runs.items() if any("diverge" in text for text in run.report["warnings"])}
    fate = {
        point: list(marks)[2 if run.report["status"] == "diverged" else point in warned] for point, run in runs.items()
    }
    unwarned = [point for point in runs if fate[point] == "diverges" and point not in warned]
    stable = [point for point in runs if fate[point] != "diverges"]
    needless = 100 * len(warned.intersection(stable)) / len(stable)
    panels = []
    for dims, key in maps:
        groups = {name: [point for point in runs if point[:2] == (dims, key) and fate[point] == name] for name in marks}
        curves = [
            Curve("", [p[2] for p in points], [p[3] for p in points], marks[name]) for name, points in groups.items()
        ]
        logarithmic = "x" * (key == "fluid.viscosity")
        panels.append(Panel(f"A drop in {dims}D", key, "saturation temperature", curves, logarithmic))
    figure = plot_panels(panels, columns=2, size=(5, 3.4))
    figure.legend(figure.axes[0].lines, list(marks), loc="upper center", ncols=3, bbox_to_anchor=(0.5, 1.005))
    figure.suptitle(" ")
    quantity = f"of {len(runs)} drops, those that diverge without a warning"
    row = holds(quantity, "none", str(unwarned or "none"), not unwarned)
    return Outcome([row, absolute("share of the stable drops that are warned of", 0, needless, 33, "%")], figure)
