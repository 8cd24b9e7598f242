"""Where the published equations are themselves in error, with the setting that lessens each error."""

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel

from ..builders import NO_HEAT, Keys, ball, faces, lattice_case, slab
from ..lab import Lab, Outcome, Row, absolute, one_panel, relative

IN_VAPOR = NO_HEAT | {"initial.phase": "vapor"}


def kelvin(lab: Lab) -> list[Row]:
    def shift(run: Run, is_drop: bool) -> float:
        inside, outside = run.field("pressure").ravel()[[0, -1]]
        vapor, liquid = (outside, inside) if is_drop else (inside, outside)
        known = run.properties
        exact = (liquid - vapor) * known["vapor_density"] / (known["liquid_density"] - known["vapor_density"])
        return float((vapor - known["open_pressure"]) / exact)

    def case(kappa: float | str, is_drop: bool) -> Keys:
        inside, outside = ("liquid", "vapor") if is_drop else ("vapor", "liquid")
        keys = {"model.kappa": kappa, "initial": {"phase": outside, "region": [ball([0, 0], 24, phase=inside)]}}
        return lattice_case([40, 40], 12000, NO_HEAT | faces(2, "symmetry") | keys)

    kappas: dict[str, float | str] = {"": 0, ', `kappa = "consistent"`': "consistent"}
    runs = lab.run_all({(name, drop): case(kappa, drop) for name, kappa in kappas.items() for drop in (True, False)})
    return [
        relative(
            f"the vapor's shift of pressure over Kelvin's, for a drop and a bubble{name}",
            1,
            (shift(runs[name, True], True) + shift(runs[name, False], False)) / 2,
            30,
        )
        for name in kappas
    ]


def cooled_tank(lab: Lab) -> list[Row]:
    wall = {"flow": "wall", "temperature": [[0, 0.86], [5000, 0.76]]}
    keys = {"initial": {"phase": "vapor", "region": [slab(2, 0, 20, phase="liquid")]}}
    tank = lattice_case([48, 1], 250000, keys | {"boundary.x_min": wall, "boundary.x_max": wall})
    runs = lab.run_all({"tank": tank, "cold": lattice_case([4, 1], 0, {"fluid.saturation_temperature": 0.76})})
    found = float(runs["tank"].field("density")[0, -3])
    return [relative("a tank cooled to 0.76 Tc: vapor density", runs["cold"].properties["vapor_density"], found, 2)]


def carried_drop(lab: Lab) -> list[Row]:
    """It should come back to its place in each period."""
    length, speed = 48, 0.02
    period = round(length / speed)

    def gain(run: Run) -> float:
        wave = np.exp(2j * np.pi * np.arange(length) / length)
        early, late = ((run.field("density", count * period) * wave).sum() for count in (2, 3))
        return float(np.angle(late / early) / (2 * np.pi))

    keys = IN_VAPOR | faces(2, "symmetry", "y") | {"initial.velocity": [speed, 0], "output.fields_every": period}
    keys["initial.region"] = [ball([24, 0], 12, phase="liquid")]
    settings: dict[str, Keys] = {"": {}, ", `fluid.a = 0.015`": {"fluid.a": 0.015}}
    runs = lab.run_all({name: lattice_case([length, 24], 3 * period, keys | own) for name, own in settings.items()})
    return [relative(f"a carried drop's speed{name}", speed, speed * (1 + gain(run)), 2) for name, run in runs.items()]


def sheared_interface(lab: Lab) -> tuple[list[Row], Panel]:
    speed, fluids = 0.02, {"viscosities of 0.02 and 0.3": (0.02, 0.3), "one viscosity": (0.1, 0.1)}
    keys = IN_VAPOR | {"initial.region": [slab(2, 0, 32, phase="liquid")], "boundary.x_min.flow": "wall"}
    keys["boundary.x_max"] = {"flow": "inlet", "velocity": [0, speed]}
    runs = lab.run_all(
        {
            name: lattice_case([64, 1], 150000, keys | {"fluid.viscosity": {"liquid": liquid, "vapor": vapor}})
            for name, (liquid, vapor) in fluids.items()
        }
    )
    rows, panel = [], Panel("A sheared interface", "x", "speed / the lid's")
    for name, run in runs.items():
        density, along = run.field("density")[0], run.field("velocity")[0, :, 1]
        phases = [run.properties["vapor_density"], run.properties["liquid_density"]]
        viscosity = density * np.interp(density, phases, fluids[name][::-1])
        exact, found = speed / (1 / viscosity).sum(), (along[6] - along[5]) * viscosity[5]
        rows.append(relative(f"the stress on a sheared interface, {name}", exact, found, 1))
        panel.curves.append(Curve(name, np.arange(64) + 0.5, along / speed, "o"))
        panel.curves.append(Curve("", np.arange(64) + 1, exact * np.cumsum(1 / viscosity) / speed, "k:"))
    return rows, panel


def duct(lab: Lab) -> list[Row]:
    """A square one, of which a quarter is run."""
    width, viscosities = 12, (0.02, 0.1, 0.5, 1.5)

    def case(viscosity: float) -> Keys:
        keys = NO_HEAT | faces(3, "symmetry", "yz") | {"boundary.y_min.flow": "wall", "boundary.z_min.flow": "wall"}
        keys |= {"boundary.x_min": {"flow": "inlet", "velocity": [1e-3, 0, 0]}, "boundary.x_max.flow": "open"}
        return lattice_case([48, width // 2, width // 2], 12000, keys | {"fluid.viscosity": viscosity})

    rows = []
    for viscosity, run in lab.run_all({viscosity: case(viscosity) for viscosity in viscosities}).items():
        pressure = run.field("pressure").mean((0, 1))
        exact = 0.035144 * width**4 * (pressure[20] - pressure[28]) / 8 / viscosity
        found = 4 * (run.field("density") * run.field("velocity")[..., 0])[..., 24].sum()
        rows.append(relative(f"the mass flow in a duct 12 cells wide, viscosity {viscosity}", exact, found, 1))
    return rows


def drop_on_nodes(lab: Lab) -> list[Row]:
    keys = IN_VAPOR | faces(2, "symmetry") | {"initial.region": [ball([0, -21], 33, phase="liquid")]}
    walls: dict[str, Keys] = {"an on-node wall": {"wall_rule": "on-node", "temperature": 0.86}}
    walls["a half-way wall"] = {"contact_angle": 49}
    cases = {name: keys | {"boundary.y_min": {"flow": "wall"} | wall} for name, wall in walls.items()}
    runs = lab.run_all({name: lattice_case([60, 24], 8000, own) for name, own in cases.items()})
    return [
        absolute(f"the currents round a drop on {name}", 0, run.series["speed_max"][-1], 0.01)
        for name, run in runs.items()
    ]


def equations(lab: Lab) -> Outcome:
    sheared, panel = sheared_interface(lab)
    return one_panel(
        kelvin(lab) + cooled_tank(lab) + carried_drop(lab) + sheared + duct(lab) + drop_on_nodes(lab), panel
    )
