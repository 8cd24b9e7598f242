"""Bubbles and drops on the grids that boiling is run on, where the thermal layer is under a cell thick."""

import numpy as np

from ebullio.plot.figures import Curve, Panel

from ..builders import ADAPTIVE, Keys, ball, corner_faces, si_case
from ..fluids import FC_72, WATER_1_ATM, WATER_70_BAR, jakob_of
from ..lab import Lab, Outcome, Row, absolute, holds, one_panel, relative
from ..measures import diameters
from .phase_change import scriven_rate

GRIDS = {"2D": [64, 64], "axisymmetric": [56, 56], "3D": [44, 44, 44]}
# The fluid, its superheat, and the cell size in µm.
BUBBLES = [(WATER_1_ATM, 5, 20), (WATER_1_ATM, 10, 50), (WATER_1_ATM, 20, 100), (FC_72, 8, 20), (FC_72, 20, 40)]
OTHER_BUBBLES = [({"name": "nitrogen", "pressure": 101325}, 6, 15), ({"name": "R134a", "pressure": 3e5}, 12, 12)]


def body_in_corner(
    grid: str, cells: list[int], fluid: Keys, size: float, time: float, phase: str, excess: float
) -> Keys:
    """Ten cells in radius and saturated, in the other phase at a uniform temperature."""
    other, around = "liquid" if phase == "vapor" else "vapor", f"saturation {excess:+} K"
    keys = corner_faces(cells, around) | {"domain.axisymmetric": grid == "axisymmetric", "initial.phase": other}
    keys["initial.temperature"] = {phase: "saturation", other: around}
    keys["initial.region"] = [ball([0] * len(cells), 10 * size, phase=phase)]
    return si_case(cells, size, time, fluid, keys)


def growth(lab: Lab, grids: list[str]) -> Outcome:
    """From a radius of 10 cells to 30. The growth constant is fitted over the second half, and set beside Scriven's."""
    cases, rates = {}, {}
    for grid in grids:
        bubbles = BUBBLES + OTHER_BUBBLES * (grid == "axisymmetric")
        for fluid, superheat, size in bubbles[1:2] if lab.quick else bubbles:
            p = lab.properties_of(fluid)
            name = f"{grid}, {fluid['name']}, {superheat} K, {size} µm, Ja = {jakob_of(p, superheat)[0]:.0f}"
            rates[name] = scriven_rate(p, 2 if grid == "2D" else 3, superheat, 1e-6 * size)
            cases[name] = body_in_corner(grid, GRIDS[grid], fluid, 1e-6 * size, 800 / rates[name], "vapor", superheat)
    rows, panel = [], Panel("Growth on coarse grids", "time, as the exact rise of R² in cells", "radius / cells")
    for name, run in lab.run_all(cases).items():
        exact, copies = rates[name] * run.series["time"], 2 if run.is_axisymmetric else 2 ** len(run.cells)
        radii = diameters(run, copies, "vapor") / 2 / run.properties["cell_size"]
        late = exact >= exact[-1] / 2
        constant = float(np.sqrt(np.polyfit(exact[late], radii[late] ** 2, 1)[0]))
        rows.append(relative(f"{name}: growth constant", 1, constant, 10))
        panel.curves.append(Curve(name.rpartition(",")[0] * (len(cases) <= 10), exact, radii))
    panel.curves.append(Curve("", np.arange(800), np.sqrt(100 + np.arange(800)), "k:"))
    return one_panel(rows, panel, (7, 5))


def coarse(lab: Lab) -> Outcome:
    return growth(lab, ["2D", "axisymmetric"])


def coarse_3d(lab: Lab) -> Outcome:
    return growth(lab, ["3D"])


def vanishing(lab: Lab) -> Outcome:
    """Spheres of ten cells. The bubbles' lives are from radial conduction, and the drop's from the D² law."""
    p = lab.properties_of(WATER_70_BAR)
    transfer = np.log1p(p["specific_heat"]["vapor"] * 300 / p["latent_heat"])
    life = p["density"]["liquid"] * p["specific_heat"]["vapor"] * 1e-10 / (2 * p["conductivity"]["vapor"] * transfer)
    settings = {
        "a bubble of water, 1 atm, 10 K below, 50 µm": (WATER_1_ATM, 5e-5, 5.6e-3, "vapor", -10),
        "a bubble of FC-72, 8 K below, 20 µm": (FC_72, 2e-5, 15.9e-3, "vapor", -8),
        "a bubble of water, 70 bar, 10 K below, 1 µm": (WATER_70_BAR, 1e-6, 0.286e-3, "vapor", -10),
        "a drop of water, 70 bar, in steam 300 K above, 1 µm": (WATER_70_BAR, 1e-6, life, "liquid", 300),
    }
    chosen = list(settings)[1:2] if lab.quick else list(settings)
    cases = {name: body_in_corner("axisymmetric", [32, 32], *settings[name]) for name in chosen}
    rows: list[Row] = []
    panel = Panel("Bodies that vanish", "time, over the exact life", "share of the volume left")
    for name, run in lab.run_all(cases).items():
        volume = run.series[f"{settings[name][3]}_volume"]
        rows.append(absolute(f"{name}: % left when it should be gone", 0, 100 * volume[-1] / volume[0], 1))
        panel.curves.append(Curve(name, run.series["time"] / run.series["time"][-1], volume / volume[0]))
    if not lab.quick:
        wall = {"flow": "wall", "contact_angle": 42, "temperature": "saturation + 16 K"}
        wall |= {"site": [{"position": [0, 0], "superheat": 1, "wait": 10}]}
        keys = ADAPTIVE | {"domain.axisymmetric": True, "fluid.gravity": [0, -9.81], "initial.thermal_layer": 2.3e-4}
        keys |= {"boundary": {"x_max": {"flow": "open"}, "y_max": {"flow": "open"}, "y_min": wall}}
        run = lab.run(si_case([48, 64], 2.5e-5, 0.15, FC_72, keys | {"output.bubbles_every": "0.2 ms"}))
        left = run.series["vapor_volume"][-1] / run.series["vapor_volume"].max()
        quantity = "a wall 16 K hot, long after its one bubble has left: vapor, over the most"
        rows.append(holds(quantity, "under 1e-4", left, left < 1e-4))
    return one_panel(rows, panel, (7, 4.5))
