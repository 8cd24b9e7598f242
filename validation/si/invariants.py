"""What must stay still, keep its speed or be paid for, in water at 1 atm. None of it needs a fine grid."""

import numpy as np
from scipy.integrate import trapezoid

from ebullio.plot.figures import Curve, Panel
from ebullio.run import Array, Run

from ..builders import ADAPTIVE, NO_HEAT, Keys, ball, faces, half_space, si_case, with_keys
from ..fluids import GRAVITY, WATER_1_ATM, WATER_70_BAR
from ..lab import Lab, Outcome, absolute, holds, one_panel, relative


def mean_velocity(run: Run, phase: str, step: int | None = None) -> Array:
    share = run.field("liquid_fraction", step)
    weights = (share if phase == "liquid" else 1 - share).ravel()
    return np.asarray(np.average(run.field("velocity", step).reshape(-1, 3), 0, weights))


def free_bodies(lab: Lab) -> Outcome:
    """Drops and bubbles with no heat, and no force on them but in one case their weight."""

    def body(cells: list[int], size: float, time: float, phase: str, centre: list[float], radius: float) -> Keys:
        keys = NO_HEAT | {"initial.phase": "vapor" if phase == "liquid" else "liquid"}
        keys |= {"initial.region": [ball([size * x for x in centre], size * radius, phase=phase)]}
        return si_case(cells, size, time, WATER_1_ATM, keys | {"output.fields_every": f"{time / 10} s"})

    share = 0.3 if lab.quick else 1
    drop = body([64, 64], 2e-5, share * 0.012, "liquid", [32, 32], 15)
    bubble = body([40, 40], 2e-5, share * 0.04, "vapor", [20, 20], 8)
    cases = {
        "carried drop": with_keys(drop, {"initial.velocity": [0.1, 0]}),
        "carried bubble": with_keys(bubble, {"initial.velocity": [0.005, 0]}),
        "drop in a small box": body([32, 32], 1e-5, 0.015 if lab.quick else 0.02, "liquid", [16.3, 16.1], 10),
    }
    if not lab.quick:
        cases["resting drop"] = body([40, 40], 1e-5, 0.035, "liquid", [20.3, 20.1], 10)
        falling = faces(2, "wall", "y") | {"fluid.gravity": [0, -GRAVITY]}
        cases["falling drop"] = with_keys(body([64, 160], 2e-5, 0.018, "liquid", [32, 135], 10), falling)
    rows, panel = [], Panel("Drops and bubbles", "share of the run", "speed / (m/s)")
    for name, run in lab.run_all(cases).items():
        phase = "vapor" if "bubble" in name else "liquid"
        speeds = [float(np.linalg.norm(mean_velocity(run, phase, step))) for step in run.snapshot_steps]
        panel.curves.append(Curve(name, run.snapshot_times / run.report["time"], speeds))
        if "carried" in name:
            rows.append(relative(f"{name}: speed at the end, m/s", run.case["initial"]["velocity"][0], speeds[-1], 2))
        elif "falling" in name:
            ratio = speeds[-1] / (GRAVITY * run.report["time"])
            rows.append(holds(f"{name}: speed, over that of free fall", "0.9 to 1", ratio, 0.9 < ratio < 1))
        else:
            laplace = run.properties["surface_tension"] / 1e-4
            rows.append(absolute(f"{name}: greatest speed of its centre, mm/s", 0, 1e3 * max(speeds), 1))
            rows.append(relative(f"{name}: range of the pressure, Pa", laplace, np.ptp(run.field("pressure")), 2))
    return one_panel(rows, panel)


def films(lab: Lab) -> Outcome:
    """A flat film evaporates from a held wall, toward an open face."""

    def film(fluid: Keys, size: float, thickness: float, superheat: float, time: float) -> Keys:
        keys = {"boundary.x_min": {"flow": "wall", "temperature": f"saturation + {superheat} K"}}
        keys |= {"boundary.x_max": {"flow": "open"}}
        start = {"phase": "vapor", "thermal_layer": thickness, "region": [half_space([thickness, 0], [1, 0], "liquid")]}
        return si_case([32, 1], size, time, fluid, keys | {"initial": start})

    cases = {"paid": film(WATER_1_ATM, 1e-5, 1e-4, 10, 0.1), "dried": film(WATER_70_BAR, 4e-6, 4e-5, 5, 0.5)}
    paid, dried = lab.run_all(cases).values()
    series, p = paid.series, dried.properties
    heat = trapezoid(series["heat_flow_x_min"], series["time"])
    # The film's own heat falls as it thins, and pays too.
    latent = paid.properties["latent_heat"] - paid.properties["liquid_cp"] * 10 / 2
    lost = series["liquid_mass"][0] - series["liquid_mass"][-1]
    exact = 4e-5**2 * p["liquid_density"] * p["latent_heat"] / (2 * p["liquid_conductivity"] * 5)
    left = dried.series["liquid_volume"] / dried.series["liquid_volume"][0]
    times = dried.series["time"]
    rows = [
        relative("water, 1 atm: liquid lost, beside that paid for, kg/m", heat / latent, lost, 1),
        relative("water, 70 bar: time until 1% is left, s", exact, float(np.interp(-0.01, -left, times)), 10),
    ]
    curves = [Curve("Ebullio", times, left), Curve("exact", times, np.sqrt((1 - times / exact).clip(0)), "k:")]
    return one_panel(rows, Panel("A film dries", "time / s", "share left", curves))


def weight(lab: Lab) -> Outcome:
    """Gravity beside open and periodic faces."""
    p, down = lab.properties_of(WATER_1_ATM), {"fluid.gravity": [0, -GRAVITY]}
    density, gap = p["density"]["liquid"], p["density"]["liquid"] - p["density"]["vapor"]

    def case(cells: list[int], size: float, time: float, keys: Keys) -> Keys:
        return si_case(cells, size, time, WATER_1_ATM, NO_HEAT | keys)

    def start(phase: str, point: list[float], normal: list[float]) -> Keys:
        """That phase behind a plane, and the other before it."""
        other = "vapor" if phase == "liquid" else None
        return {"initial.phase": other, "initial.region": [half_space(point, normal, phase)]}

    tube = faces(2, "open", "y") | {"boundary.y_min.pressure": 101325, "boundary.y_max.pressure": 101325}
    tube |= {"boundary.x_min": {"flow": "wall", "contact_angle": 60}, "boundary.x_max.flow": "symmetry"}
    tube |= {"fluid.dynamic_viscosity.liquid": 0.01}
    film = down | ADAPTIVE | {"boundary.x_min.flow": "wall", "boundary.x_max.flow": "symmetry"}
    foot = {"boundary.y_min.pressure": 101325 + density * GRAVITY * 4e-3, "boundary.y_max.pressure": 101325}
    sides = {"boundary.x_min.flow": "wall", "boundary.y_min.flow": "wall"}
    channel = faces(2, "open", "x") | faces(2, "wall", "y") | {"initial.velocity": [1e-3, 0]}
    cases = {
        "Jurin": case([10, 80], 1e-4, 0.3, down | tube | start("liquid", [0, 2e-3], [0, 1])),
        "film, vapor named second": case([40, 1], 5e-6, 0.1, film | start("vapor", [1e-4, 0], [-1, 0])),
        "film, vapor named first": case([40, 1], 5e-6, 0.1, film | start("liquid", [1e-4, 0], [1, 0])),
        "column": case([10, 40], 1e-4, 0.05, down | faces(2, "wall", "x") | faces(2, "open", "y") | foot),
        "pool": case([16, 60], 1e-4, 0.1, down | faces(2, "open") | sides | start("vapor", [0, 5e-3], [0, -1])),
        "layers": case([40, 40], 2e-5, 0.02 if lab.quick else 0.06, channel | start("vapor", [0, 4e-4], [0, -1])),
    }
    if not lab.quick:
        sheared = faces(2, "wall", "x") | ADAPTIVE | {"fluid.gravity": [0, -0.1]}
        cases["steam over water"] = case([40, 1], 5e-6, 0.1, sheared | start("vapor", [1e-4, 0], [-1, 0]))
    runs = lab.run_all(cases)
    heights = 1e6 * runs["Jurin"].series["liquid_volume"]
    nusselt = -gap * GRAVITY * 1e-8 / (3 * p["dynamic_viscosity"]["liquid"])
    jurin = 1e3 * p["surface_tension"] / (gap * GRAVITY * 2e-3)
    rows = [relative("Jurin's height between plates, mm", jurin, heights[-1], 3)]
    rows += [
        relative(f"Nusselt's falling {name}: speed, m/s", nusselt, mean_velocity(run, "liquid")[1], 3)
        for name, run in runs.items()
        if "film" in name
    ]
    speed = 1e3 * runs["column"].series["speed_max"][-1]
    rows.append(absolute("a column that its foot's pressure holds up: speed, mm/s", 0, speed, 0.1))
    for name, where in (("pool", "a pool with an open side"), ("layers", "layers between open ends")):
        volume = runs[name].series["liquid_volume"]
        rows.append(relative(f"{where}: liquid, m²", volume[0], volume[-1], 0.1))
    drift = mean_velocity(runs["layers"], "liquid")[0] / 1e-3
    rows.append(holds("those layers: speed, over its first", "under 1", drift, 0 < drift < 1))
    if "steam over water" in runs:
        liquid, vapor = p["dynamic_viscosity"]["liquid"], p["dynamic_viscosity"]["vapor"]
        exact = gap * 0.1 * 1e-8 * (1 / (12 * vapor) + 1 / (4 * (liquid + vapor)))
        found = mean_velocity(runs["steam over water"], "vapor")[1]
        rows.append(relative("steam over water: its mean speed, m/s", exact, found, 5))
    curves = [Curve("", runs["Jurin"].series["time"], heights)]
    return one_panel(rows, Panel("Capillary rise", "time / s", "height / mm", curves))
