"""Water at 1 atm: one bubble, its site's next ones, and a boiling curve."""

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import Keys, example_keys, faces, with_keys
from ..lab import Lab, Outcome, Row, holds, one_panel
from .measures import beside, departure_of, energy_row, growth_of

# Jones and others (2009), as digitised in UNIST-ITEL's pinn-onb01: by roughness in µm, superheats in K and kW/m².
JONES = {
    0.038: ([11.2, 13.7, 15.7, 17.9, 20.1, 22.1], [18.6, 42.6, 76.1, 152, 231, 380]),
    1.08: ([8.0, 9.2, 10.9, 12.4, 14.0], [18.5, 42.6, 104, 211, 383]),
}


def on_sapphire(size: float, cells: list[int], time: float, changes: Keys | None = None) -> Keys:
    """The example on another grid. Its plate stays whole cells, and its seed at least three in radius."""
    case = example_keys("water_on_sapphire")
    keys: Keys = {"domain": {"cell_size": size, "cells": cells, "axisymmetric": len(cells) == 2}, "run.time": time}
    keys |= {"solid[0].max": [1] * (len(cells) - 1) + [2.5e-4], "solid[0].site[0].radius": max(2.5e-4, 3 * size)}
    if len(cells) == 3:
        case["boundary"] = {}
        keys |= faces(3, "symmetry") | {f"boundary.{axis}_max.flow": "open" for axis in "xyz"}
        keys |= {"boundary.z_min.flow": "wall", "fluid.gravity": [0, 0, -9.81], "solid[0].min": [0, 0, 0]}
        keys["solid[0].site[0].position"] = [0, 0, 2.5e-4]
    return with_keys(case, keys | (changes or {}))


def water_bubble(lab: Lab) -> Outcome:
    """The example water_on_sapphire, on other grids, with a quarter of the step, and as a quarter in 3D."""
    cases = {
        "the example": on_sapphire(5e-5, [92, 137], 0.016),
        "cells of 31 µm": on_sapphire(3.125e-5, [148, 220], 0.016),
        "a quarter of the step": on_sapphire(5e-5, [92, 137], 0.016, {"model.time_step_factor": 0.25}),
        "cells of 125 µm": on_sapphire(1.25e-4, [37, 55], 0.018),
        "3D, cells of 125 µm": on_sapphire(1.25e-4, [36, 36, 55], 0.018),
    }
    runs = lab.run_all(cases)
    first, (diameter, time) = runs["the example"], departure_of(runs["the example"])
    row = np.searchsorted(first.series["time"], 1e-3 * time)
    vapor = first.properties["vapor_density"] * first.series["vapor_volume"][row]
    rows = [Row("the example: departure diameter, mm", "", diameter), Row("the example: growth time, ms", "", time)]
    share = first.series["microlayer_vapor"][row] / vapor
    rows.append(Row("the example: the microlayer's vapor, over the bubble's", "", share))
    for name in ("cells of 31 µm", "a quarter of the step"):
        rows += beside(name, first, runs[name], 5, 10)
    rows += beside("cells of 125 µm", first, runs["cells of 125 µm"], None, None)
    rows += beside("3D beside axisymmetry, on those", runs["cells of 125 µm"], runs["3D, cells of 125 µm"], 10, 10)
    rows.append(energy_row("the example", first))
    curves = [Curve(name, *growth_of(run)) for name, run in runs.items()]
    return one_panel(rows, Panel("Water on sapphire", "time / ms", "diameter / mm", curves))


def water_cycles(lab: Lab) -> Outcome:
    """That site, with no wait of its own, on cells of 125 µm. It fires whenever the plate has recovered."""
    keys = {"solid[0].site[0].wait": 0, "output.fields_every": 0, "output.series_every": "1 ms"}
    run = lab.run(on_sapphire(1.25e-4, [37, 55], 0.6, keys))
    sites = run.sites
    count = len(sites["step"])
    rows = [holds("bubbles in 0.6 s", "at least 3", count, count >= 3)]
    for name, column, unit in (
        ("departure diameter", "departure_diameter", "mm"),
        ("growth time", "growth_time", "ms"),
        ("waiting time", "waiting_time", "ms"),
    ):
        values = 1e3 * sites[column][1:]
        rows.append(Row(f"after the first: {name}, {unit}", "", f"{values.min():.3g} to {values.max():.3g}"))
    rows.append(energy_row("all of them", run))
    times = 1e3 * run.series["time"]
    panels = [
        Panel("The plate", "time / ms", "mean superheat / K", [Curve("", times, run.series["superheat_plate"])]),
        Panel("The vapor", "time / ms", "volume / mm³", [Curve("", times, 1e9 * run.series["vapor_volume"])]),
    ]
    return Outcome(rows, plot_panels(panels, size=(5.5, 3.3)))


def mean_superheat(run: Run) -> tuple[float, str]:
    """Of the plate over the last 60% of a run; and as text, with the standard error of six batches and the cost."""
    late = run.series["time"] > 0.4 * run.series["time"][-1]
    batches = [batch.mean() for batch in np.array_split(run.series["superheat_plate"][late], 6)]
    mean, error = float(np.mean(batches)), np.std(batches, ddof=1) / np.sqrt(6)
    return mean, f"{mean:.1f} ± {error:.1f}, in {run.report['timings']['total']:.0f} s"


def water_curve(lab: Lab) -> Outcome:
    """The example water_boiling_curve. Its middle point is also run in double precision, and on finer cells."""
    case, fluxes = example_keys("water_boiling_curve"), (50, 125, 300)
    points = {flux: with_keys(case, {"solid[1].heat_source": 1e3 * flux / 2.5e-4}) for flux in fluxes}
    finer = {"domain.cell_size": 2.5e-4 / 3, "solid[1].sites.radius": 1e-3 / 3}
    others = {
        "125 kW/m², double precision": with_keys(points[125], {"model.precision": "double"}),
        "125 kW/m², cells of 83 µm": with_keys(points[125], finer),
    }
    runs = lab.run_all({f"{flux} kW/m²": point for flux, point in points.items()} | others)
    rows, superheats = [], []
    for flux in fluxes:
        superheat, found = mean_superheat(runs[f"{flux} kW/m²"])
        most, least = (np.interp(np.log(flux), np.log(JONES[size][1]), JONES[size][0]) for size in JONES)
        outside = superheat - float(np.clip(superheat, least, most))
        rows.append(Row(f"{flux} kW/m²: superheat, K", f"{least:.1f} to {most:.1f}", found, outside, 0, " K"))
        superheats.append(superheat)
    for name in others:
        superheat, found = mean_superheat(runs[name])
        rows.append(Row(f"{name}: superheat, K", f"{superheats[1]:.1f}", found, superheat - superheats[1], None, " K"))
    rows += [energy_row(name, runs[name]) for name in ("125 kW/m²", "125 kW/m², double precision")]
    curves = [
        Curve(f"Jones and others, {size} µm", *JONES[size], style)
        for size, style in zip(JONES, ("k:", "k--"), strict=True)
    ]
    curves.append(Curve("Ebullio", superheats, fluxes, "o-"))
    return one_panel(rows, Panel("Water at 1 atm", "superheat / K", "heat flux / (kW/m²)", curves))
