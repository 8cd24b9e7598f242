"""Random small cases in SI. EBULLIO_SEEDS sets how many of each are tried."""

import os
import random

import numpy as np
import pytest

from validation.builders import ball, half_space, lattice_case, with_keys

SEEDS = range(int(os.environ.get("EBULLIO_SEEDS", "4")))
FLUIDS = [("water", 1e5), ("water", 7e6), ("FC-72", 101325), ("nitrogen", 1e5), ("R134a", 1e6)]
SIZE, STEPS, HOTTEST = 1e-5, 400, 6


def random_case(choose, turned=False, heated=True):
    """Any mix of faces, gravity, solids, sites and bodies. Turned, x and y change places."""

    def vector(x, y):
        return [y, x] if turned else [x, y]

    def point():
        return vector(SIZE * choose.uniform(6, 22), SIZE * choose.uniform(6, 18))

    def temperature():
        return f"saturation {choose.uniform(-HOTTEST, HOTTEST) * heated:+.3f} K"

    name, pressure = choose.choice(FLUIDS)
    keys = {"domain.cell_size": SIZE, "fluid": {"name": name, "pressure": pressure}, "output.series_every": 20}
    keys["model.time_step"] = choose.choice(["auto", "adaptive"])
    keys["fluid.gravity"] = vector(choose.choice([0, 0, 5]), choose.choice([0, -9.81]))
    for index, axis in enumerate(vector("x", "y")):
        is_periodic = index == 0 and choose.random() < 0.3
        for end in ("min", "max"):
            flow = "periodic" if is_periodic else choose.choice(["wall", "open", "symmetry"])
            face = keys[f"boundary.{axis}_{end}"] = {"flow": "open" if (index, end) == (1, "max") else flow}
            if face["flow"] == "wall":
                face |= {"contact_angle": choose.uniform(30, 140), "temperature": temperature()}
    inside, outside = choose.sample(["liquid", "vapor"], 2)
    keys["initial"] = {"phase": outside, "temperature": temperature(), "settle_steps": 50}
    keys["initial.region"] = [ball(point(), SIZE * choose.uniform(5, 8), phase=inside)]
    materials = [{"temperature": temperature()}, {"material": "copper"}, {"material": "glass"}]
    keys["solid"] = [
        ball(point(), SIZE * choose.uniform(2.5, 4), **own) for own in choose.sample(materials, choose.randrange(3))
    ]
    floor = keys[f"boundary.{vector('x', 'y')[1]}_min"]
    if floor["flow"] == "wall" and heated:
        floor["site"] = [{"position": vector(SIZE * 2.5, 0), "superheat": 1}]
    return lattice_case(vector(28, 24), STEPS, keys)


@pytest.mark.parametrize("seed", SEEDS)
def test_temperatures_stay_in_their_range_and_energy_and_mass_balance(ebullio, seed):
    run = ebullio.run(random_case(random.Random(seed)))
    series, p = run.series, run.properties
    assert np.abs(run.field("temperature") - p["saturation_temperature"]).max() < 1.01 * HOTTEST
    assert (
        np.abs([series["temperature_min"], series["temperature_max"]] - np.float64(p["saturation_temperature"])).max()
        < 1.01 * HOTTEST
    )
    held = p["liquid_density"] * p["liquid_cp"] * 28 * 24 * SIZE**2
    assert series["energy"] - series["energy"][0] == pytest.approx(series["energy_in"], abs=1e-6 * held)
    assert not any("balance" in text for text in run.report["warnings"])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_turned_case_gives_the_turned_answer(ebullio, seed):
    plain, turned = (ebullio.run(random_case(random.Random(seed), turned), f"out{turned}") for turned in (False, True))
    assert pytest.approx(plain.field("liquid_fraction"), abs=1e-5) == turned.field("liquid_fraction").T
    assert pytest.approx(plain.field("temperature"), abs=1e-3) == turned.field("temperature").T


@pytest.mark.parametrize("seed", SEEDS)
def test_a_level_pool_stays_at_rest_whichever_phase_is_named_first(ebullio, seed):
    choose = random.Random(seed)
    case = with_keys(
        random_case(choose, heated=False), {"fluid.gravity": [0, -9.81], "solid": [], "initial.settle_steps": None}
    )
    level = [0, SIZE * choose.uniform(9, 15)]
    for face in case["boundary"].values():
        face.pop("contact_angle", None)
    runs = [
        ebullio.run(
            with_keys(case, {"initial.phase": first, "initial.region": [half_space(level, [0, up], second)]}), first
        )
        for first, second, up in (("liquid", "vapor", -1), ("vapor", "liquid", 1))
    ]
    assert runs[0].field("pressure") == pytest.approx(runs[1].field("pressure"), abs=1e-6)
    assert runs[0].series["speed_max"][-1] < 0.01 * np.sqrt(9.81 * 24 * SIZE)
    assert runs[0].series["liquid_volume"] == pytest.approx(runs[0].series["liquid_volume"][0], rel=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_uniform_drift_changes_nothing(ebullio, seed):
    choose = random.Random(seed)
    keys = {
        "boundary": {},
        "solid": [],
        "fluid.gravity": [0, 0],
        "model": {"thermal": "none"},
        "domain.cells": [40, 40],
    }
    keys["initial.region[0].center"] = [20 * SIZE] * 2
    case = with_keys(random_case(choose, heated=False), keys)
    still = ebullio.run(case, "still")
    shift = choose.choice([-1, 1]), choose.choice([0, 1])
    drift = [cells * SIZE / still.report["time"] for cells in shift]
    moved = ebullio.run(
        with_keys(case, {"initial.velocity": drift, "model.time_step": still.properties["time_step"]}), "moved"
    )
    expected = np.roll(still.field("liquid_fraction"), shift[::-1], (0, 1))
    assert moved.field("liquid_fraction") == pytest.approx(expected, abs=0.01)
    assert not any("balance" in text for text in moved.report["warnings"])
