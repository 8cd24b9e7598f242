"""Fluid in motion, without a change of phase."""

import numpy as np

from ebullio.plot.figures import Curve, Panel

from ..builders import Keys, ball, faces, lattice_case
from ..lab import Lab, Outcome, absolute, one_panel, relative
from ..measures import order_of


def poiseuille(lab: Lab) -> Outcome:
    widths, viscosity = [6, 12, 24], 0.1

    def case(dims: int, width: int) -> Keys:
        keys = faces(dims, "wall", "y") | {"model.thermal": "none", "boundary.x_max.flow": "open"}
        keys["boundary.x_min"] = {"flow": "inlet", "velocity": [0.01 / width] + [0] * (dims - 1)}
        return lattice_case([5 * width, width] + [1] * (dims - 2), 40 * width**2, keys)

    cases = {(dims, width): case(dims, width) for dims in lab.dimensions for width in widths}
    runs = lab.run_all(cases)
    rows, panel = [], Panel("Flow between plates", "y / width", "speed / mean speed")
    for dims in lab.dimensions:
        errors = []
        for width in widths:
            run, middle, mean = runs[dims, width], 5 * width // 2, 0.01 / width
            y = (np.arange(width) + 0.5) / width
            speed = run.field("velocity")[..., middle, 0].ravel() / mean
            errors.append(float(np.abs(speed - 6 * y * (1 - y)).max() / 1.5))
            panel.curves += [Curve(f"{width} cells", y, speed, "o")] * (dims == 2)
        pressure = run.field("pressure").reshape(width, -1).mean(0)
        gradient = 12 * viscosity * run.properties["liquid_density"] * mean / width**2
        rows.append(absolute(f"{dims}D: largest error on 24 cells, of the top speed", 0, 100 * errors[-1], 0.5, "%"))
        rows.append(absolute(f"{dims}D: order", 2, order_of(widths, errors), 0.2))
        found = (pressure[middle - 6] - pressure[middle + 6]) / 12
        rows.append(relative(f"{dims}D: pressure gradient", gradient, found, 1))
    y = np.linspace(0, 1, 50)
    panel.curves.append(Curve("exact", y, 6 * y * (1 - y), "k-"))
    return one_panel(rows, panel)


def galilean(lab: Lab) -> Outcome:
    variants: dict[str, Keys] = {
        "central": {},
        "local": {"model.temperature_gradient": "local"},
        "local, no flux lag": {"model.temperature_gradient": "local", "model.flux_lag": False},
    }

    def case(name: str, dims: int, speed: float) -> Keys:
        cells, steps = ([64, 32], 3000) if dims == 2 else ([48, 24, 24], 1500)
        keys = faces(dims, "symmetry", "yz")
        keys |= {"initial.phase": "vapor", "initial.region": [ball([24] + [0] * (dims - 1), 15, phase="liquid")]}
        keys |= {"initial.relax_steps": 1000, "initial.velocity": [speed] + [0] * (dims - 1)}
        return lattice_case(cells, steps, keys | variants[name])

    groups = [(name, dims) for name in variants for dims in lab.dimensions if dims == 2 or name == "central"]
    cases = {(name, dims, speed): case(name, dims, speed) for name, dims in groups for speed in (0, 0.05)}
    runs = lab.run_all(cases, may_diverge=True)
    rows, panel = [], Panel("A drop carried at 0.05, in 2D", "step", "lowest temperature / Tc")
    for (name, dims, speed), run in runs.items():
        if speed > 0:
            lowest, at_rest = run.series["temperature_min"], runs[name, dims, 0].series["temperature_min"][-1]
            quantity = f"{dims}D, {name}: lowest temperature, beside the drop at rest"
            rows.append(absolute(quantity, at_rest, lowest[-1], 0.003 if name == "central" else None, " Tc"))
            panel.curves += [Curve(name, run.series["step"], lowest)] * (dims == 2)
    return one_panel(rows, panel)
