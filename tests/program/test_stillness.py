"""What should stay still does."""

import random

import numpy as np
import pytest

from validation.builders import ball, faces, lattice_case

PUSH = 1e-6


def random_solid(chance, cells, temperature):
    def point():
        return [chance.uniform(0, size) for size in cells]

    corner = point()
    shapes = [
        ball(corner, chance.uniform(2.5, 4)),
        {"shape": "box", "min": corner, "max": [x + chance.uniform(3, 6) for x in corner]},
        {"shape": chance.choice(["cone", "cylinder"]), "start": corner, "end": point(), "radius": chance.uniform(2, 3)},
    ]
    conducting = {"conductivity": chance.uniform(0.3, 5), "heat_capacity": chance.uniform(2, 20)}
    material = chance.choice([{"temperature": temperature}, conducting | {"initial_temperature": temperature}])
    return chance.choice(shapes) | material | {"contact_angle": chance.choice([40, 90, 130])}


@pytest.mark.parametrize("seed", range(24))
def test_pushed_liquid_among_random_solids_comes_to_rest(ebullio, seed):
    chance = random.Random(seed)
    cells, steps = ([9, 10, 8], 3000) if seed % 4 == 0 else ([16, 14], 10000)
    temperature = chance.uniform(0.765, 0.86)
    keys = {
        "initial": {"temperature": temperature, "velocity": [PUSH, PUSH / 3, PUSH / 5][: len(cells)]},
        "fluid": {"viscosity": chance.choice([0.07, 0.1, 0.2]), "conductivity": chance.choice([0.1, 0.33, 1.5])},
        "model.thermal": "mrt" if seed % 3 else chance.choice(["bgk", "rk4", "weno"]),
        "solid": [random_solid(chance, cells, temperature) for _ in range(chance.randint(1, 3))],
        "output": {"fields_every": steps - 1, "bubbles_every": 0},
    }
    run = ebullio.run(lattice_case(cells, steps, keys))
    assert not any("diverge" in warning for warning in run.report["warnings"])
    # Bounce-back conserves a momentum that changes its sign in every step, so rest is the mean of two steps.
    assert np.abs(run.field("velocity", steps - 1) + run.field("velocity")).max() / 2 < PUSH / 100
    assert run.series["speed_max"][-1] < 2 * PUSH
    assert run.field("temperature") == pytest.approx(temperature, abs=1e-5)


def test_a_warm_tube_does_not_boil(ebullio):
    keys = {"boundary.y_min.flow": "wall", "boundary.y_max": {"flow": "open", "temperature": 0.86}}
    series = ebullio.run(lattice_case([32, 64], 30000, keys | {"solid": [ball([16, 20], 12, temperature=0.87)]})).series
    assert series["vapor_volume"].max() == 0
    assert series["speed_max"][-1] < 1e-4
    assert 0.86 <= series["temperature_min"][-1] < series["temperature_max"][-1] < 0.8701


@pytest.mark.parametrize("cells", [[16, 16], [6, 10, 6]])
@pytest.mark.parametrize(("viscosity", "conductivity"), [(0.1, 0.66667), (0.04, 0.66667), (0.04, 2)])
def test_liquid_that_is_slowly_subcooled_only_conducts(ebullio, cells, viscosity, conductivity):
    ramp = [[0, 0.86], [2000, 0.78]]
    wall = {"flow": "wall", "temperature": ramp, "patch": [ball([0] * len(cells), 3, temperature=0.86)]}
    keys = {"boundary.y_min": wall, "boundary.y_max": {"flow": "open", "temperature": ramp}}
    run = ebullio.run(
        lattice_case(cells, 10000, keys | {"fluid": {"conductivity": conductivity, "viscosity": viscosity}})
    )
    assert run.series["speed_max"][-1] < 1e-3
    assert 0.779 < run.series["temperature_min"][-1] < run.series["temperature_max"][-1] < 0.86


def test_a_divergence_from_sound_names_it(ebullio):
    keys = {"initial.temperature": 0.79, "model.time_correction": 1, "initial.velocity": [1e-4, 0]}
    case = lattice_case([12, 12], 5000, keys | {"solid": [ball([6, 6], 3, temperature=0.79)]})
    assert "likely cause: sound in the liquid" in ebullio("run", ebullio.write(case), status=3)


@pytest.mark.parametrize("across", [[2], [2, 2]])
def test_an_unheated_pool_keeps_its_level(ebullio, across):
    dims = len(across) + 1
    up = "xyz"[dims - 1]
    keys = {"initial": {"phase": "vapor", "relax_steps": 5000}, "fluid.gravity": [0] * (dims - 1) + [-3e-5]}
    keys["initial.region"] = [{"shape": "box", "min": [0] * dims, "max": [*across, 60], "phase": "liquid"}]
    keys |= {
        f"boundary.{up}_{end}": {"flow": flow, "temperature": 0.86} for end, flow in (("min", "wall"), ("max", "open"))
    }
    level = ebullio.run(lattice_case([*across, 120], 50000, keys)).series["liquid_volume"] / np.prod(across)
    assert level[-1] == pytest.approx(level[0], abs=0.2)


@pytest.mark.parametrize(("slope", "angle"), [(0.3, 120), (0.55, 60)])
def test_a_drop_on_a_slope_stays_without_gravity(ebullio, slope, angle):
    plane = {"shape": "half-space", "point": [45, 28], "normal": [-slope, 1], "contact_angle": angle}
    keys = {"initial.phase": "vapor", "initial.region": [ball([45, 34.5], 16, phase="liquid")], "solid": [plane]}
    keys |= {"model.thermal": "none", "output.fields_every": 6000}
    run = ebullio.run(lattice_case([90, 72], 12000, faces(2, "wall") | keys))
    start, settled, end = (np.nonzero(run.field("density", step) > 3.44)[1].mean() for step in run.snapshot_steps)
    assert end == pytest.approx(start, abs=3)
    assert end == pytest.approx(settled, abs=0.3)


def test_a_plate_that_is_not_warned_of_parts_the_phases(ebullio):
    plate = {"shape": "cylinder", "start": [-5, -5], "end": [45, 45], "radius": 1.5, "temperature": 0.86}
    liquid = {"shape": "half-space", "point": [16, 16], "normal": [-1, 1], "phase": "liquid"}
    keys = {"initial": {"phase": "vapor", "interface_width": 0, "region": [liquid]}, "solid": [plate]}
    run = ebullio.run(lattice_case([32, 32], 2000, faces(2, "wall") | keys))
    assert run.report["warnings"] == []
    assert run.field("density") == pytest.approx(run.field("density", 0), abs=1e-9)
