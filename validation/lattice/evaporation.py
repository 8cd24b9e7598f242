"""Evaporation: the Stefan problem, and the paper's first two cases."""

import itertools

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import Keys, example_keys, faces, lattice_case, slab, with_keys
from ..exact import stefan_growth
from ..lab import Lab, Outcome, absolute, at_worst, holds, one_panel, relative
from ..measures import diameters, line_fit

SCHEMES = ["weno", "mrt", "bgk", "rk4", "li-2017", "zhang-2021", "li-2022", "gong-cheng"]


def stefan_rate(run: Run, conductivity: float, superheat: float) -> float:
    """The growth of the squared thickness of the vapor, from Neumann's solution."""
    p = run.properties
    growth = stefan_growth(p["vapor_cp"] * superheat * p["critical_temperature"] / p["latent_heat"])
    return 4 * growth**2 * conductivity / (p["vapor_density"] * p["vapor_cp"])


def stefan(lab: Lab) -> Outcome:
    superheat = 0.02

    def case(scheme: str, dims: int) -> Keys:
        keys: Keys = {"initial.region": [slab(dims, 0, 20, phase="vapor")], "initial.relax_steps": 5000}
        keys |= {"boundary.x_min": {"flow": "wall", "temperature": 0.86 + superheat}, "output.bubbles_every": 0}
        keys["boundary.x_max"] = {"flow": "open", "temperature": 0.86}
        return with_scheme(lattice_case([160] + [1] * (dims - 1), 200000 if lab.quick else 800000, keys), scheme)

    points = [("mrt", 2), ("mrt, paper", 2)] + [("mrt", 3), ("rk4", 2)] * (not lab.quick)
    cases = {point: case(*point) for point in points}
    rows, panel = [], Panel("The Stefan problem", "step", "thickness of the vapor")
    for (scheme, dims), run in lab.run_all(cases).items():
        # The exact solution starts with its temperature profile in place, which the run has by its second row.
        steps, found = run.series["step"][1:], run.series["vapor_volume"][1:]
        exact = np.sqrt(found[0] ** 2 + stefan_rate(run, 1 / 3, superheat) * (steps - steps[0]))
        quantity = f"{dims}D {scheme}{', short' * lab.quick}: interface position, at its worst"
        rows.append(at_worst(quantity, exact, found, 3))
        panel.curves.append(Curve(f"{dims}D {scheme}", steps[dims::5], found[dims::5], "o" if scheme == "mrt" else "x"))
    panel.curves.append(Curve("exact", steps, exact, "k-"))
    return one_panel(rows, panel)


def corner_drop(dims: int, half_width: int, radius: int, steps: int) -> Keys:
    """The example's drop, as a quarter or an eighth of it between symmetry faces."""
    corner: Keys = {
        "domain.cells": [half_width] * dims,
        "initial.region[0].center": [0] * dims,
        "initial.region[0].radius": radius,
    }
    corner |= {f"boundary.{axis}_min.temperature": None for axis in "xyz"[:dims]}
    corner |= {"run.steps": steps, "output.series_every": steps // 100, "output.fields_every": 0, "model.sigma": 1.25}
    return example_keys(f"drop_{dims}d", corner | faces(dims, "symmetry"))


def with_scheme(case: Keys, name: str) -> Keys:
    """A name is a value of model.thermal, perhaps followed by ", paper" for the paper's source."""
    scheme, _, source = name.partition(", ")
    return with_keys(case, {"model.thermal": scheme, "model.energy_source": source or None})


def d2_law(lab: Lab) -> Outcome:
    """At the paper's size and for its full length. WENO would take three times as long as rk4, to give the same."""
    if lab.quick:
        return compare_drops(lab, {"2D, small": (corner_drop(2, 50, 15, 20000), ["rk4", "mrt", "gong-cheng"])}, "rk4")
    return compare_drops(lab, {"2D": (corner_drop(2, 100, 30, 200000), ["rk4", "mrt"])}, "rk4")


def d2_schemes(lab: Lab) -> Outcome:
    cases = {"2D, half size": corner_drop(2, 50, 15, 100000), "3D": corner_drop(3, 24, 12, 4000)}
    return compare_drops(lab, {label: (case, list(SCHEMES)) for label, case in cases.items()}, "weno")


def compare_drops(lab: Lab, settings: dict[str, tuple[Keys, list[str]]], reference: str) -> Outcome:
    rows, panels = [], []
    for label, (case, schemes) in settings.items():
        cases = {scheme: with_scheme(case, scheme) for scheme in [*schemes, "mrt, paper"]}
        runs = lab.run_all(cases, may_diverge=True)
        found = {scheme: diameters(run, 2 ** len(run.cells)) for scheme, run in runs.items()}
        steps, mrt, expected = runs["mrt"].series["step"], found["mrt"], found[reference]
        for name in ("mrt", "mrt, paper"):
            quantity = f"{label}, {name}: diameter beside {reference}'s, at its worst"
            rows.append(at_worst(quantity, expected, found[name], 1))
        lost = mrt[0] ** 2 - np.array([expected[-1], mrt[-1]]) ** 2
        rows.append(relative(f"{label}, mrt: D² lost in all, beside {reference}'s", lost[0], lost[1], None))
        # The first tenth is the drop's answer to the sudden heating, not yet the law.
        straightness = line_fit(steps[10:], mrt[10:] ** 2)[2]
        rows.append(absolute(f"{label}: R² of a line through D², after the first tenth", 1, straightness, 0.005))

        if "gong-cheng" in found:
            # Leaving out the gradient of the heat capacity lets more heat in, as the paper's section 4.1 finds.
            ratio = (mrt[0] ** 2 - found["gong-cheng"][10] ** 2) / (mrt[0] ** 2 - mrt[10] ** 2)
            is_faster = ratio > 1.2 and runs["gong-cheng"].report["status"] == "done"
            rows.append(holds(f"{label}: gong-cheng's early loss of D² over mrt's", "over 1.2", ratio, is_faster))
        curves = []
        for scheme, run in runs.items():
            name = scheme + " (diverges)" * (run.report["status"] != "done")
            style = "-" if scheme == reference else "--"
            curves.append(Curve(name, run.series["step"], (found[scheme] / mrt[0]) ** 2, style))
        panels.append(Panel(label, "step", "(D / D0)²", curves))
    return Outcome(rows, plot_panels(panels, size=(4.8, 4.2)))


def half_drop(dims: int, cells: list[int], changes: Keys) -> Keys:
    """The example's drop on its heated wall, as a half or a quarter of it between mirrors."""
    half = {"domain.cells": cells, "initial.region[0].center": [0] * dims, "output.fields_every": 0}
    return example_keys(f"sessile_drop_{dims}d", faces(dims, "symmetry", "xy"[: dims - 1]) | half | changes)


def share_lost(run: Run) -> float:
    return float(1 - run.series["liquid_mass"][-1] / run.series["liquid_mass"][0])


def sessile_range(lab: Lab) -> Outcome:
    """Smaller drops than the examples', over diffusivities and wall temperatures."""
    sizes = {2: ([56, 52], 24, 8000), 3: ([22, 22, 24], 13, 1200)}
    settings = [(0.02, 0.95), (0.04, 0.95), (0.12, 0.95), (0.08, 0.9), (0.08, 1.0)]
    rows, panel = [], Panel("Drops on a heated wall", "share lost by finite differences", "error / %")
    for dims, (cells, radius, steps) in sizes.items():
        cases = {}
        for (diffusivity, wall), scheme in itertools.product(settings, ("rk4", "mrt")):
            keys = {"fluid.diffusivity": diffusivity, f"boundary.{'xyz'[dims - 1]}_min.temperature": wall}
            keys |= {"initial.region[0].radius": radius, "run.steps": steps}
            cases[diffusivity, wall, scheme] = with_scheme(half_drop(dims, cells, keys), scheme)
        runs = lab.run_all(cases)
        lost = np.array([share_lost(run) for run in runs.values()]).reshape(-1, 2)
        for (diffusivity, wall), (expected, found) in zip(settings, lost, strict=True):
            name = f"{dims}D, radius {radius}, diffusivity {diffusivity}, wall at {wall}"
            rows.append(relative(f"{name}: share evaporated, beside rk4's", expected, found, 3))
        excess = max(run.series["temperature_max"].max() - key[1] for key, run in runs.items() if "mrt" in key)
        rows.append(holds(f"{dims}D: the hottest cell, less the wall", "under 0", excess, excess < 0))
        panel.curves.append(Curve(f"{dims}D", lost[:, 0], 100 * (lost[:, 1] / lost[:, 0] - 1), "o"))
    return one_panel(rows, panel)


def sessile_drop(lab: Lab) -> Outcome:
    rows, panels = [], []
    for dims in lab.dimensions:
        small = {"domain.cells": [40, 40], "initial.region[0].radius": 18, "run.steps": 4000} if lab.quick else {}
        case = half_drop(dims, [100, 100] if dims == 2 else [32, 32, 40], small)
        cases = {name: with_scheme(case, name) for name in ("weno", "mrt", "mrt, paper", "rk4")}
        if dims == 2:
            cases["mrt, half the capacity scale"] = with_keys(case, {"model.capacity_scale": 0.63})
        runs = lab.run_all(cases)
        mass = {scheme: run.series["liquid_mass"] / run.series["liquid_mass"][0] for scheme, run in runs.items()}
        for name in list(runs)[1:]:
            tolerance = None if "half" in name else 3
            quantity = f"{dims}D{', small' * lab.quick}, {name}: share of the mass evaporated, beside weno's"
            rows.append(relative(quantity, share_lost(runs["weno"]), share_lost(runs[name]), tolerance))
        curves = [
            Curve(scheme, run.series["step"], mass[scheme], "-" if scheme == "weno" else "--")
            for scheme, run in runs.items()
        ]
        panels.append(Panel(f"A drop on a heated wall, {dims}D", "step", "mass / initial mass", curves))
    return Outcome(rows, plot_panels(panels))
