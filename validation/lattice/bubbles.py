"""Single bubbles and drops against exact solutions, and boiling on finer grids."""

import numpy as np

from ebullio.plot.figures import Curve, Panel
from ebullio.run import Array, Run

from ..builders import Keys, ball, faces, lattice_case, with_keys
from ..exact import lamb_period, scriven_growth
from ..lab import Lab, Outcome, Row, one_panel, relative
from ..measures import diameters, first_departure, line_fit, oscillation_period
from .boiling import corner_heater


def scriven(lab: Lab) -> Outcome:
    """A seed grows in superheated liquid under open faces."""
    superheat, conductivity = 0.035, 1 / 3

    def case(dims: int, size: int, radius: int, steps: int) -> Keys:
        sides: Keys = {f"boundary.{a}_max": {"flow": "open", "temperature": 0.86 + superheat} for a in "xyz"[:dims]}
        start = {"initial.temperature": {"liquid": 0.86 + superheat, "vapor": 0.86}, "output.bubbles_every": 0}
        start["initial.region"] = [ball([0] * dims, radius, phase="vapor")]
        return lattice_case([size] * dims, steps, faces(dims, "symmetry") | sides | start)

    cases = {2: case(2, 80, 20, 8000) if lab.quick else case(2, 200, 30, 40000)}
    cases |= {} if lab.quick else {3: case(3, 72, 28, 4000)}
    rows, panel = [], Panel("A bubble in superheated liquid", "step", "radius²")
    for dims, run in lab.run_all(cases).items():
        p, steps = run.properties, run.series["step"]
        radius = diameters(run, 2**dims, "vapor") / 2
        liquid = p["liquid_density"] * p["liquid_cp"]
        latent = p["vapor_density"] * p["latent_heat"]
        late = steps >= steps[-1] * 0.75
        found = line_fit(steps[late], radius[late] ** 2)[0]
        # This fluid's critical radius is ten cells and more, so its tension takes up a good part of the superheat.
        capillary = 0.86 * (dims - 1) * p["surface_tension"] / (radius[late].mean() * latent)
        for label, drive, tolerance in (("", superheat, 10), (", allowing for tension", superheat - capillary, None)):
            jakob = liquid * drive * p["critical_temperature"] / latent
            growth = scriven_growth(dims, jakob, p["vapor_density"] / p["liquid_density"])
            exact = 4 * growth**2 * conductivity / liquid
            rows.append(relative(f"{dims}D{', small' * lab.quick}: late growth of R²{label}", exact, found, tolerance))
        panel.curves.append(Curve(f"{dims}D", steps, radius**2))
        panel.curves.append(Curve("", steps[late], radius[-1] ** 2 + exact * (steps[late] - steps[-1]), "k:"))
    return one_panel(rows, panel)


def lamb(lab: Lab) -> Outcome:
    """Two spheres a little apart make a drop that swings in its second mode."""

    def case(dims: int, radius: int, steps: int) -> Keys:
        drop = {"initial.region": [ball([0.08 * radius] + [0] * (dims - 1), 0.96 * radius, phase="liquid")]}
        keys: Keys = {
            "model.thermal": "none",
            "initial.phase": "vapor",
            "fluid.viscosity": {"liquid": 0.015, "vapor": 0.05},
        }
        keys["output.fields_every"] = steps // 50
        return lattice_case([int(1.8 * radius)] * dims, steps, faces(dims, "symmetry") | drop | keys)

    def stretch(run: Run) -> Array:
        """The second moment of the mass along x, less that along y."""
        position = np.indices(run.cells[::-1]) + 0.5
        weight = position[-1] ** 2 - position[-2] ** 2
        return np.array([(run.field("density", step) * weight).sum() for step in run.snapshot_steps])

    cases = {2: case(2, 30, 9000)} | ({} if lab.quick else {3: case(3, 22, 5000)})
    rows, panel = [], Panel("An oscillating drop", "step", "stretch along x, over its first value")
    for dims, run in lab.run_all(cases).items():
        p, steps, found = run.properties, np.array(run.snapshot_steps), stretch(run)
        radius = diameters(run, 2**dims)[-1] / 2
        exact = lamb_period(dims, radius, p["surface_tension"], p["liquid_density"], p["vapor_density"])
        rows.append(relative(f"{dims}D: period, beside Lamb's", exact, oscillation_period(steps, found), 5))
        panel.curves.append(Curve(f"{dims}D", steps, found / found[0]))
    return one_panel(rows, panel)


def refinement(lab: Lab) -> Outcome:
    """The 2D example on finer grids, at fixed Bond, Ohnesorge, Prandtl and Jakob numbers and density ratio.

    With lengths times n and the same tension, gravity falls by n^2, viscosity and conductivity rise by the root of n,
    and times rise by n^1.5. Only the interface keeps its width in cells.
    """

    def case(n: float) -> Keys:
        coarse = corner_heater([round(44 * n), round(112 * n)], 8e-5 / n**2, round(40000 * n**1.5), {})
        fluid = {"fluid.viscosity": 0.1 * n**0.5, "fluid.conductivity": 2 / 3 * n**0.5}
        return with_keys(coarse, fluid | {"boundary.y_min.patch[0].radius": 12 * n})

    scales = (1, 1.5, 2)
    runs = lab.run_all({n: case(n) for n in scales})
    found: dict[str, list[float]] = {
        "departure diameter": [],
        "step of the first departure": [],
        "mean heat flow of the wall": [],
    }
    for n, run in runs.items():
        step, diameter = first_departure(run)
        flow = float(run.series["heat_flow_y_min"][len(run.series["step"]) // 4 :].mean())
        for values, scaled in zip(found.values(), (diameter / n, step / n**1.5, flow / n**0.5), strict=True):
            values.append(scaled)
    rows: list[Row] = [
        relative(f"{name}, {n:g} times as fine, in the coarse grid's units", values[0], value, 5 if n == 2 else None)
        for name, values in found.items()
        for n, value in zip(scales[1:], values[1:], strict=True)
    ]
    curves = [Curve(name, scales, np.array(values) / values[0], "o-") for name, values in found.items()]
    return one_panel(rows, Panel("On finer grids", "refinement", "over the coarsest", curves))
