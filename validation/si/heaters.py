"""Solids that conduct, the preheat, and the microlayer."""

import numpy as np

from ebullio.plot.figures import Curve, Panel

from ..builders import ADAPTIVE, Keys, ball, faces, si_case, with_keys
from ..fluids import WATER_1_ATM, WATER_70_BAR
from ..lab import Lab, Outcome, absolute, one_panel, relative
from .measures import energy_row


def plates(lab: Lab) -> Outcome:
    """A plate 0.2 mm thick lies on a wall that is suddenly 10 K hotter, under steam that hardly conducts."""
    cases = {}
    for material, time in {"copper": 4e-4, "silicon": 5e-4, "glass": 0.06}.items():
        keys: Keys = {"boundary.x_min": {"flow": "wall", "temperature": "saturation + 10 K"}}
        keys |= {"boundary.x_max.flow": "open", "fluid.conductivity.vapor": 1e-3, "initial.phase": "vapor"}
        plate = {"name": "plate", "shape": "box", "min": [0, 0], "max": [2e-4, 1], "material": material}
        cases[material] = si_case([32, 1], 2e-5, time, WATER_70_BAR, keys | {"solid": [plate]})
    rows, panel = [], Panel("Plates", "Fourier number", "superheat of the far side / K")
    for material, run in lab.run_all(cases).items():
        solid, odd = run.case["solid"][0], np.arange(1, 100, 2)[:, None]
        fourier = solid["conductivity"] / solid["heat_capacity"] * run.series["time"][1:] / 2e-4**2
        modes = 4 / (np.pi * odd) * np.sin(odd * np.pi / 2) * np.exp(-((odd * np.pi / 2) ** 2) * fourier)
        exact = 10 - 10 * modes.sum(0)
        found = run.series["superheat_plate"][1:]
        error = 10 * np.abs(found - exact).max()
        rows.append(absolute(f"{material}: largest error on the far side, % of the step", 0, error, 5))
        panel.curves += [Curve(material, fourier, found, "."), Curve("", fourier, exact, "k:")]
    return one_panel(rows, panel)


def preheat(lab: Lab) -> Outcome:
    """A flux between two half-spaces, and Bucci's heater: 481 kW/m² at its centre, and none from 4 mm out."""
    p, size, sapphire = lab.properties_of(WATER_1_ATM), 2e-5, {"conductivity": 25.1, "heat_capacity": 3980 * 929}

    def heated(cells: list[int], top: float, time: float, rings: list[tuple[float, float, float]], keys: Keys) -> Keys:
        """The flux arises in the plate's last layer of cells."""
        solids: list[Keys] = [{"shape": "box", "min": [0, 0], "max": [1, top]} | sapphire]
        solids += [
            {"shape": "box", "min": [inner, top - size], "max": [outer, top], "heat_source": flux / size} | sapphire
            for inner, outer, flux in rings
        ]
        keys = faces(2, "symmetry") | keys | {"solid": solids, "initial.preheat": time, "output.surface_maps": True}
        return with_keys(si_case(cells, size, 1, WATER_1_ATM, keys), {"run": {"steps": 0}})

    cases = {"flat": heated([1, 400], 6e-3, 0.5, [(0, 1, 5e4)], {})}
    if not lab.quick:
        rings = [(r, r + 1e-4, 481e3 * (1 - (r + 5e-5) / 4e-3)) for r in 1e-4 * np.arange(40)]
        cases["Bucci"] = heated([250, 80], 1e-3, 88.1e-3, rings, {"domain.axisymmetric": True})
    runs = lab.run_all(cases)
    rises = {name: run.wall_maps(0)["surface_temperature"] - p["saturation_temperature"] for name, run in runs.items()}
    water = p["conductivity"]["liquid"] * p["density"]["liquid"] * p["specific_heat"]["liquid"]
    effusivity = np.sqrt(water) + np.sqrt(sapphire["conductivity"] * sapphire["heat_capacity"])
    exact = 2 * 5e4 * np.sqrt(0.5 / np.pi) / effusivity
    rows = [relative("two half-spaces, after 0.5 s: superheat, K", exact, rises["flat"][0], 1)]
    if "Bucci" in runs:
        rows.append(relative("Bucci's heater, after 88.1 ms: superheat at its centre, K", 12.55, rises["Bucci"][0], 3))
    last = list(rises.values())[-1]
    curves = [Curve("", 1e3 * size * (np.arange(len(last)) + 0.5), last, ".")]
    return one_panel(rows, Panel("After the preheat", "radius / mm", "superheat / K", curves))


def microlayer(lab: Lab) -> Outcome:
    """Under a bubble of water on a wall held 6 K hot, the square of the film's thickness falls at a known rate."""
    keys = ADAPTIVE | {"domain.axisymmetric": True, "model.microlayer": True, "initial.thermal_layer": 4e-4}
    keys |= {"boundary.x_max.flow": "open", "boundary.y_max.flow": "open", "output.fields_every": "0.25 ms"}
    keys["boundary.y_min"] = {"flow": "wall", "temperature": "saturation + 6 K", "contact_angle": 25}
    keys["initial.region"] = [ball([0, 1.5e-4], 2.5e-4, phase="vapor")]
    run = lab.run(si_case([48, 56], 5e-5, 1.25e-3, WATER_1_ATM, keys))
    p, (early, late) = run.properties, (run.wall_maps(step)["film_thickness"] for step in run.snapshot_steps[2:4])
    depth = p["liquid_conductivity"] * p["contact_line_resistance"]
    rate = 2 * p["liquid_conductivity"] * 6 / (p["liquid_density"] * p["latent_heat"])
    # The first side that still has film lies well inside the contact line.
    inner = np.flatnonzero(late > 0)[0]
    fall = ((early[inner] + depth) ** 2 - (late[inner] + depth) ** 2) / np.diff(run.snapshot_times)[2]
    series = run.series
    gained = series["mass"] - series["mass"][0] - series["mass_in_x_max"] - series["mass_in_y_max"]
    pushed_out = series["mass"][0] - series["mass"][-1]
    rows = [
        relative("fall of the square of the film's thickness, m²/s", rate, fall, 0.01),
        absolute("mass made, % of that pushed out", 0, 100 * np.abs(gained).max() / pushed_out, 0.1),
        energy_row("the bubble", run),
    ]
    radii = 0.05 * (np.arange(48) + 0.5)
    curves = [
        Curve(run.units.moment(step), radii, 1e6 * run.wall_maps(step)["film_thickness"])
        for step in run.snapshot_steps[1:]
    ]
    return one_panel(rows, Panel("A microlayer", "radius / mm", "thickness / µm", curves))
