"""Solids, faces and heating."""

import itertools

import h5py
import numpy as np
import pytest

from cases import boiling, everything
from validation.builders import ball, faces, lattice_case, slab, with_keys
from validation.lattice.evaporation import SCHEMES, corner_drop


@pytest.mark.parametrize("dims", [2, 3])
@pytest.mark.parametrize("angle", [30, 140])
def test_random_voxels_leak_nothing(ebullio, dims, angle):
    cells = [24, 20, 10][:dims]
    voxels = np.random.default_rng(dims).random(cells[::-1]) < 0.3
    with h5py.File(ebullio.folder / "rock.h5", "w") as file:
        file["solid"] = voxels
    rock = {"shape": "voxels", "file": "rock.h5", "contact_angle": angle, "temperature": 0.88}
    run = ebullio.run(
        lattice_case(
            cells,
            400,
            faces(dims, "wall", "y") | {"solid": [rock], "initial.region": [slab(dims, 6, 16, phase="vapor")]},
        )
    )
    assert np.array_equal(run.field("solid"), voxels)
    assert np.isfinite(run.field("temperature")).all()
    assert run.series["mass"] == pytest.approx(run.series["mass"][0], rel=1e-12)


def test_cuts_and_arrays(ebullio):
    holes = ball([5, 6], 2, cut=True, repeat={"count": [3, 1], "spacing": [10, 0]})
    plate = {"shape": "box", "min": [0, 0], "max": [30, 6], "temperature": 0.9}
    solid = ebullio.run(lattice_case([30, 12], 0, {"solid": [plate, holes]})).field("solid")
    assert solid.sum() == 30 * 6 - 3 * 6


@pytest.mark.parametrize("scheme", ["mrt", "bgk", "rk4"])
def test_heat_that_is_put_in_comes_out(ebullio, scheme):
    heater = slab(2, 0, 4, name="heater", conductivity=2, heat_capacity=2, heat_source=1e-5)
    keys = {"boundary.x_min.heat_flux": 3e-5, "boundary.x_max.temperature": 0.86, "initial.phase": "vapor"}
    run = ebullio.run(
        lattice_case(
            [10, 3],
            6000,
            faces(2, "wall", "x") | keys | {"solid": [heater], "model.frozen_flow": True, "model.thermal": scheme},
        )
    )
    last = {name: values[-1] for name, values in run.series.items()}
    assert last["heat_flow_x_min"] == pytest.approx(9e-5)
    assert last["heat_flow_heater"] == pytest.approx(21e-5, rel=1e-5)
    assert last["heat_flow_x_max"] == pytest.approx(-21e-5, rel=1e-5)
    rise = 7e-5 * 6 * 3 / run.properties["critical_temperature"]
    assert last["surface_temperature_heater"] == pytest.approx(0.86 + rise, abs=2e-4)
    assert last["dry_fraction_heater"] == 1


def test_heating_follows_its_table_and_noise_its_seed(ebullio):
    run = ebullio.run(boiling(boundary__y_min__temperature=[[10, 0.9], [50, 1.0]]))
    assert run.series["surface_temperature_y_min"] == pytest.approx([0.9, 0.9, 0.925, 0.95, 0.975, 1, 1])

    def wall(name, seed):
        plate = slab(2, 0, 1, temperature=0.9, noise={"temperature": 0.02, "size": 4, "seed": seed})
        run = ebullio.run(lattice_case([6, 64], 10, {"solid": [plate]}), name)
        assert np.array_equal(run.field("temperature", 0)[:, 0], run.field("temperature")[:, 0])
        return run.field("temperature")[:, 0].reshape(16, 4)

    first = wall("first", 1)
    assert (first == first[:, :1]).all()
    assert 0.005 < first.std() < np.abs(first - 0.9).max() <= 0.02
    assert not np.array_equal(first, wall("second", 2))


@pytest.mark.parametrize(("low", "high"), list(itertools.product(["wall", "open", "symmetry", "inlet"], repeat=2)))
def test_every_pair_of_faces_balances_its_mass(ebullio, low, high):
    def face(flow, inward):
        return {"flow": flow, "velocity": [inward * 0.001, 0], "phase": "liquid"} if flow == "inlet" else {"flow": flow}

    layer = {"shape": "box", "min": [0, 12], "max": [30, 24], "phase": "vapor"}
    keys = {"boundary.x_min": face(low, 1), "boundary.x_max": face(high, -1), "initial.region": [layer]}
    series = ebullio.run(
        lattice_case([30, 24], 500, keys | {"boundary.y_min.flow": "wall", "boundary.y_max.flow": "open"})
    ).series
    came_in = sum(values for name, values in series.items() if name.startswith("mass_in_"))
    assert series["mass"] - series["mass"][0] == pytest.approx(came_in, abs=1e-7)
    if low == "inlet":
        assert series["mass_in_x_min"][-1] == pytest.approx(6.499 * 0.001 * 24 * 500, rel=1e-3)


def test_everything_at_once_balances_its_mass(ebullio):
    series = ebullio.run(everything(3)).series
    assert series["mass"] - series["mass"][0] == pytest.approx(
        series["mass_in_x_min"] + series["mass_in_x_max"], abs=1e-7
    )


def test_an_open_face_holds_its_pressure(ebullio):
    keys = {
        "boundary.x_min.flow": "wall",
        "boundary.x_max": {"flow": "open", "pressure": 0.04},
        "model.thermal": "none",
    }
    assert ebullio.run(lattice_case([12, 2], 3000, keys)).field("pressure") == pytest.approx(0.04, rel=1e-3)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_survives_a_3d_drop(ebullio, scheme):
    run = ebullio.run(with_keys(corner_drop(3, 14, 8, 200), {"initial.relax_steps": 50, "model.thermal": scheme}))
    assert run.series["temperature_min"][-1] > 0.8


@pytest.mark.parametrize("cells", [[24, 16], [12, 8, 12]])
def test_ripples_of_temperature_die_at_an_open_face(ebullio, cells):
    with h5py.File(ebullio.folder / "ripples.h5", "w") as file:
        file["temperature"] = 0.86 + 1e-4 * np.random.default_rng(1).standard_normal(cells[::-1])
    keys = {"initial.file": "ripples.h5", "boundary.y_min.flow": "wall", "boundary.y_max.flow": "open"}
    assert ebullio.run(lattice_case(cells, 2000, keys | {"fluid.conductivity": 0.1})).field("temperature").std() < 2e-5


def test_a_bubble_leaves_through_an_open_face(ebullio):
    keys = {
        "fluid.gravity": [0, -8e-5],
        "fluid.conductivity": 0.667,
        "initial.region": [ball([30, 45], 13, phase="vapor")],
    }
    sides = {"boundary.y_min.flow": "wall", "boundary.y_max": {"flow": "open", "temperature": 0.86}}
    series = ebullio.run(lattice_case([60, 80], 4000, keys | sides)).series
    assert series["vapor_volume"][-1] == 0
    assert series["speed_max"][1:].max() < 0.2


def test_a_low_specific_heat_runs(ebullio):
    run = ebullio.run(boiling(2, 1500, fluid__specific_heat=2, boundary__y_min__temperature=1.05))
    assert run.properties["capacity_scale"] < 1
    assert run.series["temperature_max"].max() < 1.1


def test_a_run_starts_from_a_snapshot(ebullio):
    first = ebullio.run(boiling())
    second = ebullio.run(boiling(initial={"file": "out/fields_000000060.vtkhdf"}), "second")
    for name in ("density", "temperature", "velocity"):
        assert second.field(name, 0) == pytest.approx(first.field(name), abs=1e-12)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_carries_a_warm_spot_with_the_flow(ebullio, scheme):
    """In uniform vapor a wave of temperature moves with the flow, and decays."""
    x = np.arange(128) + 0.5
    with h5py.File(ebullio.folder / "wave.h5", "w") as file:
        file["temperature"] = np.tile(0.9 + 0.002 * np.cos(2 * np.pi * x / 128), (2, 1))
    keys = {"initial": {"phase": "vapor", "file": "wave.h5", "velocity": [0.02, 0]}, "fluid.conductivity": 0.1}
    run = ebullio.run(
        lattice_case(
            [128, 2], 6000, keys | {"model.thermal": scheme, "output.fields_every": 3000, "fluid.viscosity": 1}
        )
    )
    first, last = ((run.field("density", step)[0] * np.exp(2j * np.pi * x / 128)).sum() for step in (3000, 6000))
    assert np.angle(last / first) * 128 / (2 * np.pi) == pytest.approx(0.02 * 3000, rel=0.02)
    assert 0.6 < abs(last / first) < 0.9


def test_an_on_node_wall_conducts_from_its_nodes(ebullio):
    wall = {"flow": "wall", "wall_rule": "on-node"}
    keys = {"boundary.y_min": wall | {"temperature": 0.9}, "boundary.y_max": wall | {"temperature": 0.88}}
    run = ebullio.run(lattice_case([2, 11], 6000, keys | {"initial.phase": "vapor"}))
    assert run.field("temperature")[:, 0] == pytest.approx(np.linspace(0.9, 0.88, 11), abs=1e-5)
    exact = 2 * 0.02 * run.properties["critical_temperature"] / 3 / 10
    assert run.series["heat_flow_y_min"][-1] == pytest.approx(exact, rel=1e-3)


def test_vapor_condenses_on_a_cold_film_at_the_rate_that_conduction_allows(ebullio):
    keys = {"initial.phase": "vapor", "initial.region": [slab(2, 0, 16, phase="liquid")], "initial.relax_steps": 3000}
    keys |= {"boundary.x_min": {"flow": "wall", "temperature": 0.855}, "boundary.x_max.flow": "open"}
    run = ebullio.run(lattice_case([48, 1], 400000, keys | {"output.bubbles_every": 0}))
    # Over less than a cell, the mass tells the growth far better than the contour does.
    p, mass = run.properties, run.series["mass"][[20, -1]]
    thickness = run.series["liquid_volume"][20] + (mass - mass[0]) / (p["liquid_density"] - p["vapor_density"])
    stefan = 2 / 3 * 0.005 * p["critical_temperature"] / (p["liquid_density"] * p["latent_heat"])
    assert np.diff(thickness**2)[0] / 320000 == pytest.approx(stefan, rel=0.01)
