"""FC-72 boiling from nucleation sites: beside an experiment, on two grids, and in a channel."""

import numpy as np
from scipy.integrate import trapezoid

from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import ADAPTIVE, Keys, example_keys, faces, si_case, with_keys
from ..fluids import FC_72, GRAVITY, diffusivity
from ..lab import Lab, Outcome, Row, absolute, one_panel, relative
from .measures import beside, departure_of, energy_row, growth_of


def one_site(lab: Lab, cells: list[int], cell_size: float, superheat: float) -> Keys:
    """The first bubble from a site on a held wall, in an open, saturated pool: on the axis, or between mirrors.

    The thermal layer is that of natural convection, by Kays and Crawford. The angle is that of evaporating FC-72, by a
    fit that is credited to Raj and others (2012). The seed is five cells in radius.
    """
    p, dims = lab.properties_of(FC_72), len(cells)
    spread = p["dynamic_viscosity"]["liquid"] / p["density"]["liquid"] * diffusivity(p, "liquid")
    keys = faces(dims, "symmetry") | {f"boundary.{axis}_max.flow": "open" for axis in "xyz"[:dims]}
    keys[f"boundary.{'xyz'[dims - 1]}_min"] = {
        "flow": "wall",
        "contact_angle": 9.37 * superheat**0.54,
        "temperature": f"saturation + {superheat} K",
        "site": [{"position": [0] * dims, "superheat": 1, "radius": 5 * cell_size, "wait": 1}],
    }
    keys["initial.thermal_layer"] = 7.14 * (spread / (GRAVITY * p["thermal_expansion"] * superheat)) ** (1 / 3)
    keys |= ADAPTIVE | {"fluid.gravity": [0] * (dims - 1) + [-GRAVITY], "domain.axisymmetric": dims == 2}
    keys |= {"output.series_every": "50 us", "output.bubbles_every": "50 us"}
    return si_case(cells, cell_size, 2e-3, FC_72, keys)


def refined(case: Keys, factor: float) -> Keys:
    cells = [round(factor * size) for size in case["domain"]["cells"]]
    return with_keys(case, {"domain.cells": cells, "domain.cell_size": case["domain"]["cell_size"] / factor})


def hutter(lab: Lab) -> Outcome:
    """Hutter and others (2009, 2010), as digitised in E. Fogliatto's thesis: D = 0.227 + 0.0389 ΔT mm, ± 0.10.

    Each bubble is about 30 cells across as it leaves. Its bar is how far it moves on a grid 1.5 times as fine.
    """
    sizes = {2: 8e-6, 4: 12e-6, 8: 20e-6, 12: 24e-6, 16: 28e-6, 24: 40e-6}
    cases = {
        (superheat, factor): refined(one_site(lab, [40, 64], size, superheat), factor)
        for superheat, size in sizes.items()
        for factor in (1, 1.5)
    }
    runs, rows = lab.run_to_departure(cases, 0.06), []
    coarse, fine = (np.array([departure_of(runs[superheat, factor]) for superheat in sizes]) for factor in (1, 1.5))
    measured = 0.227 + 0.0389 * np.array(list(sizes))
    for index, superheat in enumerate(sizes):
        rows.append(absolute(f"{superheat} K: departure diameter, mm", measured[index], coarse[index, 0], 0.1))
        row = relative(f"{superheat} K: that on the finer grid", coarse[index, 0], fine[index, 0], None)
        rows.append(row if np.isfinite(fine[index, 0]) else Row(row.quantity, row.reference, "no clean departure"))
    shares, grown = np.array([0.1, 0.2, 0.4, 0.6]), np.array([0.39, 0.58, 0.80, 0.91])
    growth = Panel("Growth", "time, over the growth time", "diameter, over the last")
    growth.curves.append(Curve("measured", shares, grown, "ko"))
    for superheat in (2, 8, 16):
        times, diameters = growth_of(runs[superheat, 1])
        found = np.interp(shares, times / times[-1], diameters / diameters[-1])
        worst = np.abs(found - grown).argmax()
        rows.append(absolute(f"{superheat} K: growth curve, at its worst", grown[worst], found[worst], 0.1))
        growth.curves.append(Curve(f"{superheat} K", times / times[-1], diameters / diameters[-1]))
    rows.append(energy_row("8 K", runs[8, 1]))
    curves = [
        Curve("measured", list(sizes), measured, "k:", 0.1),
        Curve("Ebullio", list(sizes), coarse[:, 0], "o", np.abs(fine - coarse)[:, 0]),
    ]
    return Outcome(rows, plot_panels([Panel("Departure", "superheat / K", "diameter / mm", curves), growth]))


def wall_bubble(lab: Lab) -> Outcome:
    """That bubble at 8 K, which is the example fc72_axisymmetric, with other cells, steps, precision and geometry."""
    base = one_site(lab, [40, 64], 2e-5, 8)
    cases = {
        "the example": base,
        "a quarter of the step": with_keys(base, {"model.time_step_factor": 0.25}),
        "a fixed, automatic step": with_keys(base, {"model.time_step": "auto"}),
        "single precision": with_keys(base, {"model.precision": "single"}),
        "half the cell": refined(base, 2),
        "3D": one_site(lab, [36, 36, 64], 2e-5, 8),
    }
    runs = lab.run_to_departure(cases, 0.03)
    rows: list[Row] = []
    for name, run in list(runs.items())[1:]:
        rows += beside(name, runs["the example"], run, 2 if "single" in name else 5, 10)
    double, single = (runs[name].series["heat_flow_y_min"].mean() for name in ("the example", "single precision"))
    rows.append(relative("single precision: mean heat flow, W", double, single, 2))
    curves = [Curve(name, *growth_of(run)) for name, run in runs.items()]
    return one_panel(rows, Panel("One bubble of FC-72", "time / ms", "diameter / mm", curves), (6, 4.5))


def microchannel(lab: Lab) -> Outcome:
    """The example, over its last three quarters. The equilibrium quality counts the liquid's superheat as vapor."""
    run = lab.run(example_keys("microchannel"))
    series = {name: values[len(values) // 4 :] for name, values in run.series.items()}
    passed = {name: values[-1] - values[0] for name, values in series.items()}
    flows = series["heat_flow_y_min"] + series["heat_flow_y_max"]
    heat = trapezoid(flows, series["time"]) + passed["enthalpy_in_x_min"]
    latent = run.properties["latent_heat"]
    balance = heat / (passed["mass_in_x_min"] * latent)
    enthalpy, vapor, mass = (passed[f"{name}_in_x_max"] for name in ("enthalpy", "vapor", "mass"))
    rows = [
        relative("equilibrium quality at the outlet", balance, enthalpy / (mass * latent), 2),
        relative("the vapor's own share of the mass that leaves", balance, vapor / mass, None),
        energy_row("channel", run),
    ]
    curves = [Curve("", 1e3 * series["time"], flows)]
    return one_panel(rows, Panel("A microchannel", "time / ms", "heat flow / (W/m)", curves))
