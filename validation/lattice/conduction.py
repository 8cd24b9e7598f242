"""Conduction alone, with the flow frozen, across changes of heat capacity and conductivity."""

import math

import h5py
import numpy as np

from ebullio.plot.figures import Curve, Panel, plot_panels
from ebullio.run import Array, Run

from ..builders import Keys, faces, lattice_case, slab
from ..lab import Lab, Outcome, Row, absolute, holds, one_panel, relative
from ..measures import along_x, order_of

SPECIFIC_HEAT = 5
LIQUID, VAPOR = 0.8, 0.2  # conductivities
FROZEN = {"model.frozen_flow": True, "fluid.conductivity": {"liquid": LIQUID, "vapor": VAPOR}}
erf = np.vectorize(math.erf)


def conductivity(run: Run, density: Array) -> Array:
    ends = [run.properties["vapor_density"], run.properties["liquid_density"]]
    return np.interp(density, ends, [VAPOR, LIQUID])


def smooth_start(x: Array) -> tuple[Array, Array]:
    """Density and temperature, for x from 0 to 1."""
    return 2.5 + 1.8 * np.sin(2 * np.pi * x), 0.9 + 0.04 * np.cos(2 * np.pi * x)


def spectral_solution(run: Run, x: Array, time: float) -> Array:
    """By Fourier collocation and the exponential of its matrix: exact to round-off for this smooth medium."""
    nodes = np.arange(65) / 65
    density, start = smooth_start(nodes)
    waves = 2j * np.pi * np.fft.fftfreq(65, 1 / 65)
    derivative = np.fft.ifft(waves[:, None] * np.fft.fft(np.eye(65), axis=0), axis=0).real
    root = np.sqrt(SPECIFIC_HEAT * density)
    rates, modes = np.linalg.eigh(derivative @ np.diag(conductivity(run, density)) @ derivative / np.outer(root, root))
    end = modes @ (np.exp(rates * time) * (modes.T @ (root * start))) / root
    return np.asarray((np.exp(np.outer(x, waves)) @ np.fft.fft(end)).real / 65)


def smooth_conduction(lab: Lab) -> Outcome:
    sizes, time = [64, 128, 256], 0.5
    schemes = ["mrt", "bgk", "rk4", "weno", "li-2017", "zhang-2021", "li-2022", "gong-cheng"]
    lab.folder.mkdir(parents=True, exist_ok=True)
    cases = {}
    for dims in lab.dimensions:
        for size in sizes:
            with h5py.File(lab.folder / f"smooth_{dims}_{size}.h5", "w") as file:
                for name, values in zip(
                    ("density", "temperature"), smooth_start((np.arange(size) + 0.5) / size), strict=True
                ):
                    file[name] = values.reshape((1,) * (dims - 1) + (size,))
            for scheme in schemes:
                changes = FROZEN | {"model.thermal": scheme, "initial.file": f"smooth_{dims}_{size}.h5"}
                cases[scheme, dims, size] = lattice_case([size] + [1] * (dims - 1), int(time * size**2), changes)
    errors: dict[tuple[str, int], list[float]] = {}
    for (scheme, dims, size), run in lab.run_all(cases).items():
        exact = spectral_solution(run, (np.arange(size) + 0.5) / size, time)
        errors.setdefault((scheme, dims), []).append(float(np.abs(along_x(run, "temperature") - exact).max() / 0.04))
    rows: list[Row] = []
    for dims in lab.dimensions:
        finest = 100 * errors["mrt", dims][-1]
        rows.append(absolute(f"{dims}D mrt: largest error on 256 cells, of the amplitude", 0, finest, 0.1, "%"))
        rows.append(absolute(f"{dims}D mrt: order", 2, order_of(sizes, errors["mrt", dims]), 0.2))
    orders = [order_of(sizes, values) for (scheme, _), values in errors.items() if scheme != "gong-cheng"]
    farthest = max(orders, key=lambda order: abs(order - 2))
    rows.append(absolute("every scheme but gong-cheng: the order farthest from 2", 2, farthest, 0.2))
    order = order_of(sizes, errors["gong-cheng", 2])
    rows.append(holds("gong-cheng: order", "does not converge", order, abs(order) < 0.2))
    curves = [Curve(scheme, sizes, errors[scheme, 2], "o-") for scheme in schemes]
    panel = Panel("Conduction in a smooth medium", "cells", "largest error / amplitude", curves, "xy")
    return one_panel(rows, panel, (6.5, 4.5))


def touching_bodies(x: Array, time: float, left: tuple[float, float], right: tuple[float, float]) -> Array:
    """Two half-spaces of (conductivity, capacity), from 1 on the left and 0 on the right."""
    effusivities = np.sqrt([left[0] * left[1], right[0] * right[1]])
    contact = effusivities[0] / effusivities.sum()
    depth = 2 * np.sqrt(time * np.where(x < 0, left[0] / left[1], right[0] / right[1]))
    return np.asarray(contact - np.where(x < 0, 1 - contact, contact) * erf(x / depth))


def layered_conduction(lab: Lab) -> Outcome:
    def layers(dims: int, size: int, steps: int, changes: Keys) -> Keys:
        vapor = {
            "initial.region": [slab(dims, 0, size / 2, phase="vapor", temperature=0.96)],
            "initial.interface_width": 0,
        }
        return lattice_case([size] + [1] * (dims - 1), steps, FROZEN | faces(dims, "wall", "x") | vapor | changes)

    sizes = [128, 256, 512]
    ends = {"boundary.x_min.temperature": 0.96, "boundary.x_max.temperature": 0.86, "initial.interface_width": 5}
    rows, panels = [], [Panel("Vapor meets liquid", "x / length", "T / Tc"), Panel("Steady layers", "x", "T / Tc")]
    for dims in lab.dimensions:
        errors = []
        for size, run in lab.run_all({size: layers(dims, size, size**2 // 16, {}) for size in sizes}).items():
            x = np.arange(size) + 0.5 - size / 2
            capacities = [SPECIFIC_HEAT * run.properties[f"{phase}_density"] for phase in ("vapor", "liquid")]
            exact = 0.86 + 0.1 * touching_bodies(x, size**2 / 16, (VAPOR, capacities[0]), (LIQUID, capacities[1]))
            middle = slice(size // 4, 3 * size // 4)
            errors.append(float(np.abs(along_x(run, "temperature") - exact)[middle].max() / 0.1))
            if size == sizes[0]:
                found = along_x(run, "temperature")
                panels[0].curves = [Curve("exact", x / size, exact, "k-"), Curve("mrt", x[::3] / size, found[::3], "o")]
        quantity = f"{dims}D, across a jump: largest error on 512 cells, of the step"
        rows.append(absolute(quantity, 0, 100 * errors[-1], 0.1, "%"))
        rows.append(absolute(f"{dims}D, across a jump: order", 2, order_of(sizes, errors), 0.2))

        run = lab.run(layers(dims, 40, 100000, ends))
        resistance = 1 / conductivity(run, along_x(run, "density"))
        flux = 0.1 * run.properties["critical_temperature"] / resistance.sum()
        rows.append(relative(f"{dims}D, steady layers: heat flux", flux, run.series["heat_flow_x_min"][-1], 0.01))
        exact = 0.96 - 0.1 * (np.cumsum(resistance) - resistance / 2) / resistance.sum()
        x = np.arange(40) + 0.5
        panels[1].curves = [Curve("exact", x, exact, "k-"), Curve("mrt", x, along_x(run, "temperature"), "o")]
    return Outcome(rows, plot_panels(panels))


def heated_slab(
    x: Array, time: float, thickness: float, first: tuple[float, float], second: tuple[float, float]
) -> Array:
    """Two layers of (conductivity, capacity) from 0, with the faces at 1 and 0. Talbot's inversion of its transform."""
    angle = (np.arange(24) + 0.5) * np.pi / 24
    s = 9.6 / time * angle * (1 / np.tan(angle) + 1j)
    ds = 9.6 / time * (1 / np.tan(angle) - angle / np.sin(angle) ** 2 + 1j)
    p, q = (np.sqrt(s * capacity / conducts) for conducts, capacity in (first, second))
    both = first[0] * p / np.tanh(p * thickness) + second[0] * q / np.tanh(q * thickness)
    between = first[0] * p / np.sinh(p * thickness) / both
    near, far = np.minimum(x, thickness)[:, None], np.maximum(x, thickness)[:, None]
    transform = np.where(
        x[:, None] < thickness,
        (np.sinh(p * (thickness - near)) + between * np.sinh(p * near)) / np.sinh(p * thickness),
        between * np.sinh(q * (2 * thickness - far)) / np.sinh(q * thickness),
    )
    return np.asarray((np.exp(s * time) * transform * ds / s).imag.sum(1) / 24)


def conjugate(lab: Lab) -> Outcome:
    fluid, capacity, thickness, early, late = 1 / 3, 20, 24, 8000, 160000

    def case(ratio: int, dims: int) -> Keys:
        keys = faces(dims, "wall", "x")
        keys |= {"model.frozen_flow": True, "fluid.conductivity": fluid, "output.fields_every": early}
        keys |= {"boundary.x_min.temperature": 0.96, "boundary.x_max.temperature": 0.86}
        keys["solid"] = [slab(dims, 0, thickness, name="slab", conductivity=ratio * fluid, heat_capacity=capacity)]
        return lattice_case([2 * thickness] + [1] * (dims - 1), late, keys)

    cases = {(ratio, dims): case(ratio, dims) for ratio in (1, 10, 100) for dims in lab.dimensions}
    rows, panel = [], Panel(f"A solid and a liquid layer, step {early}", "x", "T / Tc")
    x = np.arange(2 * thickness) + 0.5
    for (ratio, dims), run in lab.run_all(cases).items():
        liquid = (fluid, SPECIFIC_HEAT * run.properties["liquid_density"])
        exact = 0.86 + 0.1 * heated_slab(x, early, thickness, (ratio * fluid, capacity), liquid)
        found = run.field("temperature", early).ravel()
        flux = 0.1 * run.properties["critical_temperature"] * fluid / (thickness * (1 + 1 / ratio))
        label, error = f"{dims}D, ratio {ratio}", 1000 * np.abs(found - exact).max()
        rows.append(absolute(f"{label}: largest transient error, of the step", 0, error, 1, "%"))
        rows.append(relative(f"{label}: steady heat flow of the solid", flux, run.series["heat_flow_slab"][-1], 1))
        if dims == 2:
            panel.curves.append(Curve("exact" * (ratio == 1), x, exact, "k-"))
            panel.curves.append(Curve(f"conductivity ratio {ratio}", x, found, "o"))
    return one_panel(rows, panel)
