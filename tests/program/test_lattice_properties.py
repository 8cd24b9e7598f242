"""Random small lattice cases. EBULLIO_SEEDS sets how many of each are tried."""

import os
import random
from copy import deepcopy

import numpy as np
import pytest

from validation.builders import ball, half_space, lattice_case

SEEDS = range(int(os.environ.get("EBULLIO_SEEDS", "12")))
SCHEMES = ["auto"] * 5 + ["bgk", "rk4", "weno", "none", "li-2022"]
POINTS, VECTORS = ("center", "start", "end", "point"), ("velocity", "gravity", "normal")


def random_case(seed, still=False, mirrored=False):
    """If `still`, nothing drives it. If `mirrored`, x_max is a mirror, and x_min is one or blocks."""
    choose = random.Random(seed)
    cells = [choose.randint(12, 15) for _ in range(3)] if seed % 3 == 0 else [choose.randint(18, 27) for _ in range(2)]
    dims, saturation = len(cells), choose.uniform(0.85, 0.92)
    scheme = choose.choice(SCHEMES)
    inside, outside = choose.sample(["liquid", "vapor"], 2)
    start = saturation + choose.choice([0, -0.02 if outside == "liquid" else 0.04])

    def point():
        return [choose.uniform(0, size) for size in cells]

    def temperature():
        value = start if still else saturation + choose.uniform(-0.03, 0.06)
        return choose.choice([value, [[0, start], [choose.randint(10, 90), value]]])

    def surface(flow, axis, side):
        keys = {"flow": flow}
        if flow == "wall":
            keys["contact_angle"] = choose.choice([90, choose.uniform(40, 140)])
        if flow == "inlet":
            keys["velocity"] = [choose.choice([0, choose.uniform(-0.004, 0.004)]) * (not still) for _ in cells]
            keys["velocity"][axis] = -side * choose.uniform(0, 0.004) * (not still)
            keys["phase"] = outside if still else choose.choice([outside] * 3 + [inside])
            keys["velocity"][0] *= axis == 0 or not mirrored
        if flow in ("wall", "open", "inlet"):
            heat = [{}, {"temperature": temperature()}]
            keys |= choose.choice(heat + [{"heat_flux": choose.uniform(-2e-4, 5e-4)}] * (flow == "wall" and not still))
        return keys

    keys = {"model.thermal": scheme, "initial.phase": outside, "initial.temperature": start}
    keys["fluid"] = {
        "eos": choose.choice(["peng-robinson"] * 2 + ["carnahan-starling", "van-der-waals"]),
        "saturation_temperature": saturation,
        "viscosity": choose.choice([0.1, 0.1, 0.3, {"liquid": 0.1, "vapor": 0.2}]),
        "conductivity": choose.choice([0.33, 0.67, 2]),
        "gravity": [choose.choice([0, 0, choose.uniform(-5e-5, 5e-5)]) for _ in cells],
    }
    keys["fluid"]["gravity"][0] *= not mirrored
    for axis, name in enumerate("xyz"[:dims]):
        if choose.random() < 0.25 and not (mirrored and axis == 0):
            continue
        for end, side in (("min", -1), ("max", 1)):
            flow = choose.choice(["wall", "wall", "on-node", "open", "open", "symmetry", "inlet"])
            flow = "symmetry" if mirrored and (axis, side) == (0, 1) else flow
            face = surface(flow, axis, side)
            if flow == "on-node":
                face = {"flow": "wall", "wall_rule": flow, "temperature": temperature()}
            elif flow != "symmetry" and choose.random() < 0.3:
                centre = point()
                centre[axis] = cells[axis] * (side > 0)
                other = surface(choose.choice(["wall", "open", "inlet"]), axis, side)
                face["patch"] = [ball(centre, choose.uniform(2, 5), **other)]
            keys[f"boundary.{name}_{end}"] = face
    keys["initial.region"] = [] if still else [ball(point(), choose.uniform(5, 8), phase=inside)]
    keys["solid"] = []
    for _ in range(choose.choice([0, 0, 1, 2])):
        rod = {"shape": "cylinder", "start": point(), "end": point(), "radius": choose.uniform(0.5, 2.5)}
        conducting = {"conductivity": choose.uniform(0.3, 5), "heat_capacity": choose.uniform(2, 20)}
        materials = [{"temperature": temperature()}] + [conducting | {"initial_temperature": start}] * (
            scheme != "li-2022"
        )
        shape = choose.choice([ball(point(), choose.uniform(2, 4)), rod])
        keys["solid"].append(shape | choose.choice(materials) | {"contact_angle": choose.choice([50, 90, 120])})
    return lattice_case(cells, 120, keys | {"output.series_every": 1, "output.bubbles_every": 0})


def moved(node, cells, order, flips):
    """A part of a case with those axes reversed, and then put in that order."""
    if isinstance(node, list):
        return [moved(item, cells, order, flips) for item in node]
    if not isinstance(node, dict):
        return node
    found = {}
    for key, value in node.items():
        if key in (*POINTS, *VECTORS, "cells"):
            far = {axis: cells[axis] * (key in POINTS) for axis in flips if key != "cells"}
            found[key] = [far[axis] - value[axis] if axis in far else value[axis] for axis in order]
        elif key[1:] in ("_min", "_max"):
            axis = "xyz".index(key[0])
            end = "_max" if (key[1:] == "_max") != (axis in flips) else "_min"
            found["xyz"[order.index(axis)] + end] = moved(value, cells, order, flips)
        else:
            found[key] = moved(value, cells, order, flips)
    return found


def doubled(half):
    """With its image beyond the mirror at x_max."""
    cells = [2 * half["domain"]["cells"][0], *half["domain"]["cells"][1:]]
    image, whole = moved(half, cells, list(range(len(cells))), [0]), deepcopy(half)
    whole["domain"]["cells"] = cells
    whole["boundary"]["x_max"] = image["boundary"]["x_max"]
    whole["initial"]["region"] += image["initial"]["region"]
    whole["solid"] = [solid for pair in zip(half["solid"], image["solid"], strict=True) for solid in pair]
    for name, face in whole["boundary"].items():
        if name[0] != "x" and "patch" in face:
            face["patch"] += image["boundary"][name]["patch"]
    return whole


def faces_of(case):
    return case.get("boundary", {})


def flows_of(case):
    return {surface["flow"] for face in faces_of(case).values() for surface in (face, *face.get("patch", []))}


@pytest.mark.parametrize("seed", SEEDS)
def test_mass_and_energy_balance(ebullio, seed):
    case = random_case(seed)
    run = ebullio.run(case)
    series, weights = run.series, np.ones(run.cells)
    for name, face in faces_of(case).items():
        if "wall_rule" in face:
            np.moveaxis(weights, "xyz".index(name[0]), 0)[0 if name.endswith("min") else -1] /= 2
    is_closed = not flows_of(case) & {"open", "inlet"}
    if weights.min() == 1 or is_closed:
        gained = (weights.T * (run.field("density") - run.field("density", 0))).sum()
        assert gained == pytest.approx(sum(series[name][-1] for name in series if "mass_in" in name), abs=1e-6)
    if is_closed and case["model"]["thermal"] in ("auto", "bgk"):
        held = [f"solid_{i}" for i, solid in enumerate(case["solid"]) if "temperature" in solid]
        flows = [series.get(f"heat_flow_{name}", 0 * series["step"]) for name in (*faces_of(case), *held)]
        assert np.diff(series["energy_in"]) == pytest.approx(sum(flows, 0 * series["energy"])[:-1], abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_phase_stays_at_rest(ebullio, seed):
    case = random_case(seed, still=True)
    series = ebullio.run(case).series
    assert series["speed_max"].max() < 2e-5
    assert series["temperature_max"].max() - series["temperature_min"].min() < 2e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_a_pool_under_its_vapor_stays_at_rest(ebullio, seed):
    choose = random.Random(seed)
    cells = [13, 12, 48] if seed % 3 == 0 else [14, 60]
    dims, up = len(cells), [0] * (len(cells) - 1) + [1]
    keys = {"initial.phase": "vapor", "fluid.gravity": [-choose.uniform(0, 6e-5) * part for part in up]}
    keys["initial.region"] = [half_space([choose.uniform(20, 30) * part for part in up], up, "liquid")]
    keys["fluid.eos"] = choose.choice(["peng-robinson", "carnahan-starling", "van-der-waals"])
    keys["model.thermal"] = choose.choice(SCHEMES)
    for name in "xyz"[:dims]:
        keys |= {f"boundary.{name}_{end}.flow": choose.choice(["wall", "symmetry", "open"]) for end in ("min", "max")}
    case = moved(lattice_case(cells, 600, keys), cells, choose.sample(range(dims), dims), [choose.randrange(dims)])
    series = ebullio.run(case).series
    assert series["speed_max"].max() < 0.008  # the model's own currents, where an interface meets a face
    assert series["liquid_volume"] / series["liquid_volume"][0] == pytest.approx(1, abs=0.01)
    assert series["temperature_max"].max() - series["temperature_min"].min() < 0.008


@pytest.mark.parametrize("seed", SEEDS)
def test_a_turned_and_mirrored_case_gives_that_result(ebullio, seed):
    case, choose = random_case(seed), random.Random(-seed)
    cells = case["domain"]["cells"]
    axes = range(len(cells))
    order, flips = choose.sample(axes, len(cells)), choose.sample(axes, choose.randint(1, len(cells)))
    plain, turned = ebullio.run(case, "plain"), ebullio.run(moved(case, cells, order, flips), "turned")
    for name in ("density", "temperature"):
        assert np.abs(np.flip(plain.field(name).T, flips).transpose(order) - turned.field(name).T).max() < 1e-8


@pytest.mark.parametrize("seed", SEEDS)
def test_a_half_at_a_mirror_is_the_whole(ebullio, seed):
    case = random_case(seed, mirrored=True)
    size = case["domain"]["cells"][0]
    # Shapes that cross the mirror would blend with their images.
    case["initial"]["region"][0]["center"][0] = size
    whole = doubled(case)
    whole["initial"]["region"].pop()
    for shape in [*case["solid"], *(patch for face in faces_of(case).values() for patch in face.get("patch", []))]:
        if shape["shape"] == "cylinder":
            shape["end"][0] = shape["start"][0] = min(shape["start"][0], size - 3)
    whole["solid"] = doubled(case)["solid"]
    half, both = ebullio.run(case, "half"), ebullio.run(whole, "whole")
    for name in ("density", "temperature"):
        assert np.abs(half.field(name) - both.field(name)[..., :size]).max() < 1e-8
