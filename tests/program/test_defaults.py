"""The paper's model with its defaults, away from the examples."""

import json
import re

import numpy as np
import pytest

from cases import boiling
from validation.builders import ball, faces, half_space, lattice_case, slab, with_keys
from validation.reference.pseudopotential import Reference

HELD = {"flow": "wall", "temperature": 0.86}


def checked(ebullio, case):
    return json.loads(ebullio("check", ebullio.write(case), "--json"))


@pytest.mark.parametrize("across", [[1], [1, 1]])
def test_a_film_falls_as_nusselt_s(ebullio, across):
    dims = len(across) + 1
    keys = {"fluid.gravity": [0, -1e-6, 0][:dims], "model.thermal": "none", "initial.phase": "vapor"}
    keys |= {"initial.region": [slab(dims, 0, 30, phase="liquid")], "boundary.x_min.flow": "wall"}
    run = ebullio.run(lattice_case([60, *across], 60000, keys | {"boundary.x_max.flow": "symmetry"}))
    p, x = run.properties, np.arange(28) + 0.5
    exact = -1e-6 * (1 - p["vapor_density"] / p["liquid_density"]) * (30 * x - x**2 / 2) / 0.1
    assert run.field("velocity")[..., 1].ravel()[:28] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("floor", [HELD, {"flow": "open"}])
def test_vapor_under_a_lid_has_one_density_and_the_pool_starts_under_its_weight(ebullio, floor):
    keys = {"fluid.gravity": [0, -8e-5], "initial.phase": "vapor", "boundary.y_min": floor, "boundary.y_max": HELD}
    keys["initial.region"] = [{"shape": "box", "min": [0, 0], "max": [1, 150], "phase": "liquid"}]
    run = ebullio.run(lattice_case([1, 300], 20000, keys))
    p = run.properties
    assert run.field("density")[160:] == pytest.approx(p["vapor_density"], rel=0.005)
    assert run.field("temperature") == pytest.approx(0.86, abs=0.002)
    assert run.series["speed_max"].max() < 1e-3
    weight = 8e-5 * (run.field("density")[:150] - p["vapor_density"]).sum()
    assert run.field("pressure")[0, 0] - p["open_pressure"] == pytest.approx(weight, rel=0.02)


def test_the_mean_density_can_rest_as_in_the_paper(ebullio):
    keys = {"fluid": {"gravity": [0, -1e-5], "resting_phase": "mean"}, "model.thermal": "none"}
    run = ebullio.run(lattice_case([32, 32], 1000, keys | {"initial.region": [ball([16, 16], 9, phase="vapor")]}))
    assert abs((run.field("density") * run.field("velocity")[..., 1]).sum()) < 1e-6


@pytest.mark.parametrize("cells", [[40, 10], [24, 8, 1]])
def test_an_inlet_lets_in_the_initial_temperature(ebullio, cells):
    speed, wall = [0.002] + [0] * (len(cells) - 1), {"flow": "wall", "temperature": 0.85}
    keys = {"initial": {"temperature": 0.82, "velocity": speed}, "boundary.x_max.flow": "open"}
    keys |= {"boundary.x_min": {"flow": "inlet", "velocity": speed}, "boundary.y_min": wall, "boundary.y_max": wall}
    bare = ebullio.run(lattice_case(cells, 3000, keys), "bare")
    held = ebullio.run(lattice_case(cells, 3000, keys | {"boundary.x_min.temperature": 0.82}), "held")
    assert np.array_equal(bare.field("temperature"), held.field("temperature"))


@pytest.mark.parametrize("scheme", ["mrt", "rk4"])
def test_what_an_open_face_lets_in_has_the_initial_temperature(ebullio, scheme):
    """Far from the outlet it has taken up just the heat of the walls."""
    wall = {"flow": "wall", "heat_flux": 1e-5}
    keys = {"initial.temperature": 0.83, "model.thermal": scheme, "boundary.y_min": wall, "boundary.y_max": wall}
    keys |= {"boundary.x_min.flow": "open", "boundary.x_max": {"flow": "inlet", "velocity": [5e-4, 0]}}
    run = ebullio.run(lattice_case([24, 6], 250000 if scheme == "mrt" else 150000, keys))
    flow = run.series["mass_in_x_min"][-1] / run.series["step"][-1]
    rise = 2 * 24 * 1e-5 / (flow * run.properties["liquid_cp"] * run.properties["critical_temperature"])
    assert run.field("temperature")[:, -1].mean() - 0.83 == pytest.approx(rise, rel=0.15)


@pytest.mark.parametrize("way", [1, -1])
def test_a_vent_has_sampson_s_pressure_and_makes_no_heat(ebullio, way):
    radius, speed = 8, 0.01
    flow = np.pi * radius**2 * speed
    keys = faces(3, "symmetry", "xy") | {"boundary.z_min": {"flow": "inlet", "velocity": [0, 0, way * flow / 1600]}}
    keys["boundary.z_max"] = {"flow": "wall", "patch": [ball([0, 0, 20], radius, flow="open")]}
    run = ebullio.run(lattice_case([20, 20, 20], 2500, keys))
    p = run.properties
    exact = way * 1.5 * 0.1 * p["liquid_density"] * flow / radius**3
    assert run.field("pressure")[5].mean() - p["open_pressure"] == pytest.approx(exact, rel=0.2)
    assert run.field("temperature") == pytest.approx(0.86, abs=0.003)


@pytest.mark.parametrize("speed", [0.003, -0.003])
def test_vapor_keeps_its_temperature_through_a_vent(ebullio, speed):
    keys = {"initial": {"phase": "vapor", "temperature": 0.95}, "fluid.conductivity": 0.05}
    keys["boundary.y_min"] = {"flow": "wall", "patch": [ball([6, 0], 3, flow="open")]}
    run = ebullio.run(
        lattice_case([12, 30], 40000, keys | {"boundary.y_max": {"flow": "inlet", "velocity": [0, speed]}})
    )
    assert run.field("temperature") == pytest.approx(0.95, abs=0.001)


def test_a_steady_channel_has_no_warning(ebullio):
    keys = faces(2, "wall") | {"initial.temperature": 0.82, "boundary.x_min.flow": "open"}
    run = ebullio.run(
        lattice_case([28, 10], 10000, keys | {"boundary.x_max": {"flow": "inlet", "velocity": [-0.02, 0]}})
    )
    assert run.report["warnings"] == []


@pytest.mark.parametrize("viscosity", [0.3, 1, 2])
def test_thick_cold_liquid_flows_quietly_through_open_faces(ebullio, viscosity):
    keys = faces(3, "wall") | {"fluid.viscosity": viscosity, "initial.temperature": 0.8}
    keys |= {f"boundary.z_{end}": {"flow": "open", "pressure": p} for end, p in (("min", 0.03), ("max", 0.06))}
    run = ebullio.run(lattice_case([8, 6, 20], 8000, keys))
    assert run.field("temperature") == pytest.approx(0.8, abs=0.003)
    assert run.report["warnings"] == []


@pytest.mark.parametrize("beside", [{"flow": "wall"}, {"flow": "open"}, {"flow": "inlet", "velocity": [-0.001, 0]}])
def test_a_slanted_nozzle_in_a_corner_lets_in_its_own(ebullio, beside):
    nozzle = {"shape": "box", "min": [12, 0], "max": [16, 0], "flow": "inlet", "velocity": [0.006, 0.002]}
    keys = faces(2, "open") | {"boundary.x_max": beside, "boundary.y_min": {"flow": "wall", "patch": [nozzle]}}
    run = ebullio.run(lattice_case([16, 10], 50, keys))
    assert run.series["mass_in_y_min"][-1] == pytest.approx(50 * 4 * 0.002 * run.properties["liquid_density"], rel=1e-6)


def test_vapor_does_not_come_in_where_liquid_lies_outside(ebullio):
    keys = faces(2, "open") | {"boundary.y_min.flow": "wall", "fluid.gravity": [0, -5e-5], "model.thermal": "none"}
    run = ebullio.run(lattice_case([40, 50], 12000, keys | {"initial.region": [ball([20, 22], 16, phase="vapor")]}))
    assert run.series["vapor_volume"][-1] < 0.2 * run.series["vapor_volume"][0]


@pytest.mark.parametrize(
    ("velocities", "far"),
    [
        ([[0.01, 0, 0], [0, 0.02, 0]], "wall"),
        ([[0.01, 0.004, 0], [-0.003, 0.02, 0.001]], "wall"),
        ([[0.01, 0.02, 0.015]] * 3, "open"),
    ],
)
def test_inlets_that_share_an_edge_each_let_in_their_own(ebullio, velocities, far):
    keys = faces(3, far) | {"boundary.z_max.flow": "open", "initial.velocity": velocities[0]}
    keys |= {
        f"boundary.{name}_min": {"flow": "inlet", "velocity": u} for name, u in zip("xyz", velocities, strict=False)
    }
    run = ebullio.run(lattice_case([8, 8, 8], 50, keys))
    for axis, velocity in enumerate(velocities):
        exact = 50 * 64 * run.properties["liquid_density"] * velocity[axis]
        assert run.series[f"mass_in_{'xyz'[axis]}_min"][-1] == pytest.approx(exact, rel=1e-6)
    assert far == "wall" or run.field("velocity") == pytest.approx(np.broadcast_to(velocity, (8, 8, 8, 3)), abs=1e-7)


def test_compressed_vapor_follows_its_isentrope(ebullio):
    keys = {
        "fluid.conductivity": 0.02,
        "initial": {"phase": "vapor", "temperature": 0.95},
        "boundary.y_max.flow": "wall",
    }
    case = lattice_case([1, 400], 40000, keys | {"boundary.y_min": {"flow": "inlet", "velocity": [0, 0.005]}})
    run = ebullio.run(case)
    fluid, (start, end) = Reference(run), (run.field("density", step)[-1, 0] for step in run.snapshot_steps)
    exact, parts = 0.95 * fluid.critical, 1000
    for density in np.linspace(start, end, parts):
        exact += fluid.pressure(density, exact, derivative=True) / (5 * density**2) * (end - start) / parts
    assert run.field("temperature")[-1, 0] - 0.95 == pytest.approx(exact / fluid.critical - 0.95, rel=0.03)
    assert run.report["warnings"] == []


@pytest.mark.parametrize(("cells", "saturation"), [([50, 50], 0.86), ([50, 50], 0.78), ([30, 30, 30], 0.86)])
def test_a_drop_starts_near_rest(ebullio, cells, saturation):
    keys = {"initial": {"phase": "vapor", "region": [ball([0] * len(cells), 20, phase="liquid")]}}
    keys |= faces(len(cells), "symmetry") | {"fluid.saturation_temperature": saturation}
    run = ebullio.run(lattice_case(cells, 1000, keys))
    # It cools as it raises its vapor's pressure by the model's own Kelvin shift, which a sphere doubles.
    spread = 0.012 if (len(cells), saturation) == (2, 0.86) else 0.024
    assert saturation - spread < run.series["temperature_min"].min()
    assert run.series["temperature_max"].max() < saturation + spread / 2
    assert run.report["warnings"] == []


def test_a_case_starts_at_the_densities_that_check_prints(ebullio):
    keys = {f"boundary.{name}": {"flow": "open", "pressure": 0.06} for name in ("x_min", "x_max")}
    case = lattice_case([80, 80], 0, keys | {"initial.region": [ball([40, 40], 25, phase="vapor")]})
    printed, run = checked(ebullio, case)["properties"], ebullio.run(case)
    assert run.field("density")[40, 40] == pytest.approx(printed["vapor_density"], rel=1e-4)
    assert run.field("density")[0, 0] == pytest.approx(printed["initial_liquid_density"], rel=1e-4)
    assert run.series["vapor_volume"][0] == pytest.approx(np.pi * 25**2, rel=0.005)


def test_check_gives_a_channel_s_pressure_drop(ebullio):
    keys = faces(3, "wall") | {"boundary.x_min": {"flow": "inlet", "velocity": [0.002, 0, 0]}, "model.thermal": "none"}
    case = lattice_case([60, 8, 12], 3000, keys | {"boundary.x_max.flow": "open"})
    printed, pressure = checked(ebullio, case)["properties"], ebullio.run(case).field("pressure").mean((0, 1))
    assert 3 * (pressure[20] - pressure[40]) == pytest.approx(printed["channel_pressure_drop"], rel=0.03)
    boiling_point = {"fluid.saturation_temperature": 0.86 + printed["inlet_subcooling"]}
    at_inlet = checked(ebullio, with_keys(case, boiling_point))["properties"]["saturation_pressure"]
    assert at_inlet == pytest.approx(printed["open_pressure"] + printed["channel_pressure_drop"], rel=0.002)


def test_a_wisp_that_drifts_is_no_new_bubble(ebullio):
    keys = {"initial": {"velocity": [0.03, 0], "region": [ball([10, 20], 2.2, phase="vapor", temperature=1.3)]}}
    run = ebullio.run(lattice_case([60, 40], 600, keys | {"model.thermal": "none", "output.bubbles_every": 150}))
    assert run.series["vapor_volume"][25] > 0
    assert len(run.events("nucleation")["step"]) == 0


@pytest.mark.parametrize("cells", [[40, 16], [24, 12, 5]])
def test_a_plate_one_cell_thick_passes_neither_mass_nor_force(ebullio, cells):
    point, normal = [12, 6.2, 2][: len(cells)], [1, -1, 0.0][: len(cells)]
    behind = half_space([point[0] - 1, *point[1:]], normal, "liquid")
    plate = [{"shape": "half-space", "point": point, "normal": normal}, behind | {"phase": None, "cut": True}]
    keys = faces(len(cells), "wall") | {"model.thermal": "none", "solid": plate}
    keys["initial"] = {"phase": "vapor", "interface_width": 0, "region": [behind]}
    run = ebullio.run(lattice_case(cells, 500, keys))
    assert run.field("solid").sum(-1).max() == 1
    assert run.field("density") == pytest.approx(run.field("density", 0), abs=1e-9)


def test_on_node_walls_that_meet_keep_the_mass(ebullio):
    keys = {f"boundary.{axis}_{end}": HELD | {"wall_rule": "on-node"} for axis in "xyz" for end in ("min", "max")}
    keys["initial"] = {"phase": "vapor", "region": [half_space([0, 0, 6], [0, 0, 1], "liquid")]}
    run = ebullio.run(lattice_case([12, 12, 12], 1000, keys))
    along = np.array([0.5, *[1] * 10, 0.5])
    start, end = (np.einsum("ijk,i,j,k", run.field("density", step), along, along, along) for step in (0, 1000))
    assert end == pytest.approx(start, rel=1e-12)


@pytest.mark.parametrize("diffusivity", [0.2, 1])
def test_a_good_conductor_is_within_two_percent_of_rk4(ebullio, diffusivity):
    keys = faces(2, "symmetry", "x") | {"fluid.diffusivity": diffusivity, "boundary.y_min": HELD | {"temperature": 0.9}}
    keys |= {"initial": {"phase": "vapor", "relax_steps": 3000, "region": [ball([0, 0], 24, phase="liquid")]}}
    case = lattice_case([50, 50], 2000, keys | {"boundary.y_max": {"flow": "open", "temperature": 0.86}})
    own, rk4 = ebullio.run(case, "own"), ebullio.run(with_keys(case, {"model.thermal": "rk4"}), "rk4")
    lost = [run.series["liquid_mass"][0] - run.series["liquid_mass"][-1] for run in (own, rk4)]
    assert lost[0] == pytest.approx(lost[1], rel=0.02)
    assert own.report["warnings"] == []


@pytest.mark.parametrize(
    "keys",
    [
        {"boundary.y_max": {"flow": "inlet", "velocity": [0.02, 0]}},
        {"initial": {"phase": "vapor", "region": [ball([18, 0], 9, phase="liquid")]}, "fluid.gravity": [0, -1e-6]},
        {"solid": [{"shape": "box", "min": [5, 15], "max": [30, 16], "temperature": 0.86}]},
    ],
    ids=["a sliding lid", "a drop", "a thin plate"],
)
def test_a_case_that_is_right_has_no_warning(ebullio, keys):
    assert checked(ebullio, with_keys(boiling(2, 100000), keys))["warnings"] == []


COLD_VAPOR = {"initial": {"phase": "vapor"}, "boundary.y_min.temperature": 0.8}
CONDUCTOR = {"fluid.conductivity": 20, "model.thermal": "mrt"}
# The words of a warning, a case that has it, and its advice as changes, whose numbers are the warning's.
ADVICE = [
    ("between collisions", CONDUCTOR, {"model.thermal": "rk4"}),
    ('"auto", and model.thermal', CONDUCTOR | {"model.capacity_scale": 10}, {"model": {"thermal": "rk4"}}),
    ("times what it has", {"fluid.conductivity": 20, "model.capacity_scale": 10}, {"model.capacity_scale": "auto"}),
    ("too stiff", {"fluid.saturation_temperature": 0.7}, {"fluid.a": r"fluid.a to (\S+)"}),
    ("too fast", {"fluid.specific_heat": 1}, {"fluid.a": r"fluid.a to (\S+)"}),
    ("near 2", {"fluid.viscosity": 0.001}, {"fluid.viscosity": r"viscosity to (\S+) or"}),
    ("fill or empty", {"boundary.y_max": {"flow": "inlet", "velocity": [0, -0.1]}}, {"boundary.x_max.flow": "open"}),
    ("stays vapor", COLD_VAPOR, {"initial.region": [ball([18, 0], 8, phase="liquid")]}),
]


@pytest.mark.parametrize(("words", "keys", "advice"), ADVICE, ids=[entry[0] for entry in ADVICE])
def test_advice_leads_to_no_other_warning(ebullio, words, keys, advice):
    case = with_keys(boiling(2, 1000, model__sigma="auto"), faces(2, "wall", "x") | keys)
    warning = next(text for text in checked(ebullio, case)["warnings"] if words in text)
    followed = {
        key: float(re.search(value, warning)[1]) if isinstance(value, str) and "(" in value else value
        for key, value in advice.items()
    }
    assert checked(ebullio, with_keys(case, followed))["warnings"] == []


def test_cold_vapor_has_the_jakob_number_of_its_subcooling(ebullio):
    p = checked(ebullio, with_keys(boiling(), COLD_VAPOR))["properties"]
    assert p["jakob"] == pytest.approx(p["liquid_cp"] * 0.06 * p["critical_temperature"] / p["latent_heat"])


def test_a_divergence_names_only_what_the_case_has(ebullio):
    keys = faces(2, "wall") | {"model.thermal": "none", "boundary.x_min": {"flow": "inlet", "velocity": [0.04, 0]}}
    advice = ebullio("run", ebullio.write(lattice_case([16, 8], 3000, keys)), status=3).split("what to change:")[1]
    assert advice.startswith(" open a face")
    assert not re.search("heat|gravity|time_correction", advice)


class OnNodeReference(Reference):
    """The first and the last row feel no force, and get their unknown populations by the rule of Zou and He."""

    def forces(self):
        force, extra = super().forces()
        force[..., [0, -1]] = extra[..., [0, -1]] = 0
        return force, extra

    def advance_flow(self, u, force, extra):
        f, c = super().advance_flow(u, force, extra), self.lattice.c
        right, left = self.lattice.directions(np.array([[1, 0], [-1, 0]]))
        for _, layer, inward in self.ends():
            row = f[..., layer]
            for i in np.flatnonzero(c[:, 1] == inward):
                row[i] = row[self.lattice.opposite[i]] - c[i, 0] * (row[right] - row[left]) / 2
        return f


@pytest.mark.parametrize("rates", [{}, {"bulk": 1.1, "third": 1.4, "fourth": 1.1}])
def test_an_on_node_wall_is_that_of_zou_and_he(ebullio, rates):
    keys = {f"boundary.y_{end}": HELD | {"wall_rule": "on-node"} for end in ("min", "max")}
    keys |= {"model": {"thermal": "none", "rates": rates}, "initial.region": [ball([14.3, 2], 8, phase="vapor")]}
    run = ebullio.run(lattice_case([32, 24], 40, keys | {"output.fields_every": 40}))
    assert max(OnNodeReference(run).differences(run).values()) < 1e-9
