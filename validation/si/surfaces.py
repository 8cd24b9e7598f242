"""Real fluids at walls and solids: convection, conjugate heat, wetting and hysteresis."""

import math

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel

from ..builders import NO_HEAT, Keys, ball, centres, faces, si_case
from ..fluids import VISCOUS, WATER_1_ATM, per_phase
from ..lab import Lab, Outcome, Row, absolute, holds, one_panel, relative
from ..measures import contour_points, sphere_fit
from .measures import touching_flux


def cavity(lab: Lab) -> Outcome:
    """A square with a hot and a cold side, at Pr = 0.71: de Vahl Davis, Int. J. Numer. Meth. Fluids 3 (1983) 249."""
    side, difference, expansion, gravity = 0.01, 10, 0.01, 9.81

    def case(rayleigh: float, cells: int) -> Keys:
        alpha = math.sqrt(gravity * expansion * difference * side**3 / (rayleigh * 0.71))
        # There is no vapor. One that is much like the liquid leaves the time step to the liquid.
        fluid: Keys = {"density": per_phase(1000, 900), "dynamic_viscosity": 710 * alpha, "conductivity": 1e6 * alpha}
        fluid |= {"specific_heat": 1000, "latent_heat": 1e6, "surface_tension": 0, "saturation_temperature": 300}
        keys = faces(2, "wall") | {"fluid.thermal_expansion": expansion, "fluid.gravity": [0, -gravity]}
        keys |= {"boundary.x_min.temperature": 300 + difference / 2, "boundary.x_max.temperature": 300 - difference / 2}
        return si_case([cells] * 2, side / cells, 30 / math.sqrt(rayleigh) * side**2 / alpha, fluid, keys)

    cases = {(1e4, 2.243): case(1e4, 32)} | ({} if lab.quick else {(1e5, 4.519): case(1e5, 64)})
    rows, panel = [], Panel("A heated cavity", "share of the run", "Nu")
    for (rayleigh, reference), run in lab.run_all(cases).items():
        number = run.series["heat_flow_x_min"] / (run.properties["liquid_conductivity"] * difference)
        rows.append(relative(f"Ra = {rayleigh:.0e}, {run.cells[0]} cells: mean Nu", reference, number[-1], 2))
        panel.curves.append(Curve(f"Ra = {rayleigh:.0e}", np.linspace(0, 1, len(number))[3:], number[3:]))
    return one_panel(rows, panel)


def conjugate(lab: Lab) -> Outcome:
    """A warm solid meets cold water. Both are as good as endless, so each has the profile of an error function."""
    p, cell_size, time, water, warm = lab.properties_of(WATER_1_ATM), 1e-5, 0.01 if lab.quick else 0.04, 300, 350

    def case(material: str, thickness: int) -> Keys:
        solid = {"shape": "box", "min": [0, 0], "max": [thickness * cell_size, 1], "material": material}
        keys = faces(2, "wall", "x") | {"initial.temperature": water, "solid": [solid | {"initial_temperature": warm}]}
        return si_case([thickness + 40, 1], cell_size, time, WATER_1_ATM, keys)

    rows, panel = [], Panel("A solid meets water", "time / ms", "heat flux, over the exact one")
    cases = {"copper": case("copper", 450 if lab.quick else 900), "glass": case("glass", 80)}
    for name, run in lab.run_all(cases).items():
        rise, exact = touching_flux(run, p, warm - water)
        times, found = run.series["time"][1:], run.series["heat_flux_solid_0"][1:]
        rows.append(relative(f"{name}: last heat flux, W/m²", exact[-1], found[-1], 1))
        surface = run.series["surface_temperature_solid_0"][-1] - water
        rows.append(relative(f"{name}: rise of the surface over the water, K", rise, surface, 1))
        panel.curves.append(Curve(name, 1e3 * times, found / exact))
    return one_panel(rows, panel)


def curved_wetting(lab: Lab) -> Outcome:
    """A drop starts 15 degrees off its angle on a cylinder or a sphere. The angle is that of the fitted surfaces."""
    cell_size = 1e-5

    def case(dims: int, solid: int, angle: int) -> Keys:
        drop = 22 if dims == 2 else 15
        start = math.radians(angle + (15 if angle <= 90 else -15))
        below = [0.0] * (dims - 1) + [(solid + 4 if dims == 2 else 4) * cell_size]
        lift = cell_size * math.sqrt(solid**2 + drop**2 - 2 * solid * drop * math.cos(start))
        above = [*below[:-1], below[-1] + lift]
        keys = faces(dims, "symmetry") | NO_HEAT | {"initial.phase": "vapor"}
        keys["solid"] = [ball(below, solid * cell_size, contact_angle=angle)]
        keys["initial.region"] = [ball(above, drop * cell_size, phase="liquid")]
        cells = [40, 2 * solid + 56] if dims == 2 else [28, 28, 54]
        return si_case(cells, cell_size, 6e-3 if dims == 2 else 2e-3, VISCOUS, keys)

    full = [*((2, solid, angle) for solid in (20, 33) for angle in (30, 60, 90, 120, 150)), (3, 20, 60), (3, 20, 120)]
    rows, cases = [], {key: case(*key) for key in (full[1:2] if lab.quick else full)}
    for (dims, solid, angle), run in lab.run_all(cases).items():
        points = contour_points(run) - np.array(run.case["solid"][0]["center"]) / cell_size
        centre, radius = sphere_fit(points[np.linalg.norm(points, axis=1) > solid + 2], is_mirrored=True)
        found = np.degrees(np.arccos((solid**2 + radius**2 - centre[-1] ** 2) / (2 * solid * radius)))
        rows.append(absolute(f"{dims}D, a solid {solid} cells in radius, {angle}°", angle, found, 5, "°"))
    errors = Curve("", [row.reference for row in rows], [row.error for row in rows], "o")
    return one_panel(rows, Panel("On curved solids", "asked for / °", "error / °", [errors]))


def hysteresis(lab: Lab) -> Outcome:
    """A drop on a 45 degree slope, in 2D. Its weight along the wall is a share of σ (cos receding - cos advancing)."""
    cell_size, radius, advancing, receding = 1e-5, 20, 110, 70
    hold = VISCOUS["surface_tension"] * (math.cos(math.radians(receding)) - math.cos(math.radians(advancing)))
    mass = 950 * np.pi / 2 * (radius**2 + np.pi**2 / 3) * cell_size**2

    def case(share: float) -> Keys:
        keys = NO_HEAT | {"initial.phase": "vapor", "fluid.gravity": [share * hold / mass, -share * hold / mass]}
        keys |= {"boundary.y_max.flow": "symmetry", "output.fields_every": "1 ms"}
        keys["boundary.y_min"] = {"flow": "wall", "contact_angle": {"advancing": advancing, "receding": receding}}
        keys["initial.region"] = [ball([32 * cell_size, 0], radius * cell_size, phase="liquid")]
        return si_case([128, 36], cell_size, 0.008 if lab.quick else 0.02, VISCOUS, keys)

    def travel(run: Run) -> list[float]:
        """Of the centre of mass, in cells, round the periodic faces."""
        turn = np.exp(2j * np.pi * centres(run.cells)[0] / run.cells[0])
        angles = np.unwrap([np.angle((run.field("liquid_fraction", step) * turn).sum()) for step in run.snapshot_steps])
        return list((angles - angles[0]) * run.cells[0] / (2 * np.pi))

    rows: list[Row] = []
    panel = Panel("A drop on a slope", "time / ms", "travel / cells")
    for share, run in lab.run_all({share: case(share) for share in (0.85, 1.15)}).items():
        moved = travel(run)
        late = moved[-1] - moved[len(moved) // 2]
        name = f"at {share} of the threshold: cells moved in the second half"
        expected, is_so = ("under 0.1", abs(late) < 0.1) if share < 1 else ("over 1", late > 1)
        rows.append(holds(name, expected, late, is_so))
        panel.curves.append(Curve(f"{share} of the threshold", range(len(moved)), moved))
    return one_panel(rows, panel)
