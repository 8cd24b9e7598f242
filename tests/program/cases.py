"""Small cases, and the comparison of two output folders."""

import os
import tomllib

import h5py
import numpy as np
import pytest

from validation.builders import ball, faces, lattice_case, with_keys

REFERENCE = os.environ.get("EBULLIO_REFERENCE")
needs_reference = pytest.mark.skipif(not REFERENCE, reason="EBULLIO_REFERENCE names no other build")


def reference_run(ebullio, case):
    own, ebullio.program = ebullio.program, REFERENCE
    try:
        return ebullio.run(with_keys(case, {"domain.ranks": None}), "reference")
    finally:
        ebullio.program = own


def boiling(dims=2, steps=60, **changes):
    """A bubble on a hot, wetting wall under an open top. The sizes are uneven on purpose."""
    up = "xyz"[dims - 1]
    case = lattice_case(
        [37, 26] if dims == 2 else [21, 11, 14],
        steps,
        {
            "fluid.gravity": [0] * (dims - 1) + [-1e-4],
            "model.sigma": 1.25,
            "initial.region": [ball([9.3, 4.4, 1][3 - dims :], 6.5, phase="vapor")],
            f"boundary.{up}_min": {"flow": "wall", "temperature": 0.95, "contact_angle": 60},
            f"boundary.{up}_max": {"flow": "open", "temperature": 0.86},
            "output": {"series_every": 10, "bubbles_every": 10, "fields_every": 20},
        },
    )
    return with_keys(case, {key.replace("__", "."): value for key, value in changes.items()})


def everything(dims=2, steps=60, **changes):
    """Every kind of boundary and solid at once."""
    up = "xyz"[dims - 1]

    def vector(x, height):
        return [x, 5.2, height] if dims == 3 else [x, height]

    hot = {"steps": [0, 30], "values": [0.9, 1.0]}
    keys = {
        "initial.relax_steps": 5,
        "fluid.viscosity": {"liquid": 0.1, "vapor": 0.15},
        "boundary.x_min": {"flow": "inlet", "velocity": [0.01] + [0] * (dims - 1), "temperature": 0.87},
        "boundary.x_max": {"flow": "open"},
        f"boundary.{up}_min.temperature": hot,
        f"boundary.{up}_min.noise": {"temperature": 0.01, "contact_angle": 10, "size": 3},
        f"boundary.{up}_min.patch": [ball(vector(17, 0), 3, heat_flux=1e-3, contact_angle=120)],
        f"boundary.{up}_max": {"flow": "symmetry"}
        if dims == 3
        else {"flow": "wall", "wall_rule": "on-node", "temperature": 0.86},
        "solid": [
            ball(vector(12, 7), 2.6, temperature=hot, contact_angle=50),
            ball(vector(18, 11), 3.2, conductivity=1.5, heat_capacity=6, heat_source=1e-4, contact_angle=110),
        ],
    }
    return boiling(dims, steps, **(keys | changes))


def physical(dims=2, steps=60, **changes):
    """FC-72, with every kind of face, and bubbles that touch a wall, a mirror and an open face."""
    up, size = "xyz"[dims - 1], 1e-5

    def vector(x, height):
        return [size * x, size * 1.2, size * height] if dims == 3 else [size * x, size * height]

    hot = {"times": [0, "5 us"], "values": ["saturation + 2 K", "saturation + 8 K"]}
    keys = {
        "domain.cell_size": size,
        "fluid": {"name": "FC-72", "gravity": [0] * (dims - 1) + [-9.81]},
        "initial.thermal_layer": "60 um",
        "initial.settle_steps": 10,
        "initial.region": [
            ball(vector(9.3, 1), 6 * size, phase="vapor"),
            ball(vector(20, 14), 5 * size, phase="vapor"),
        ],
        "boundary.x_min": {"flow": "inlet", "velocity": [0.05] + [0] * (dims - 1), "temperature": "saturation - 1 K"},
        "boundary.x_max.flow": "open",
        f"boundary.{up}_min": {"flow": "wall", "temperature": hot, "contact_angle": 50},
        f"boundary.{up}_min.noise": {"temperature": 0.5, "contact_angle": 10, "size": "30 um"},
        f"boundary.{up}_min.patch": [ball(vector(15, 0), 3 * size, heat_flux="0.5 W/cm2", contact_angle=120)],
        f"boundary.{up}_max": {"flow": "open", "temperature": "saturation"},
        "output": {"series_every": 10, "bubbles_every": 10, "fields_every": 20},
    }
    if dims == 3:
        keys |= {"boundary.y_min.flow": "symmetry", "boundary.y_max.flow": "wall"}
    case = lattice_case([77, 42] if dims == 2 else [45, 11, 18], steps, keys)
    return with_keys(case, {key.replace("__", "."): value for key, value in changes.items()})


def surfaces(dims=2, steps=60, **changes):
    """FC-72 on a wall with hysteresis, a copper block and a held sphere. Each of the three has a site that fires."""
    up, size = "xyz"[dims - 1], 1e-5

    def vector(x, height, depth=1.2):
        return [size * x, size * depth, size * height] if dims == 3 else [size * x, size * height]

    def site(x, height):
        return [{"position": vector(x, height), "superheat": 3, "radius": 3 * size}]

    block = {"shape": "box", "min": vector(22, 0, 0), "max": vector(33, 4, 7), "material": "copper"}
    block |= {"power": 50 if dims == 2 else 0.005, "initial_temperature": 338, "site": site(27, 4)}
    hot = {"times": [0, "5 us"], "values": [335, 337]}
    sphere = ball(vector(10, 12), 3.6 * size, temperature=hot, site=site(13.5, 12))
    keys = {
        "initial.region": [ball(vector(3, 0), 4 * size, phase="vapor")],
        "boundary.x_min": {"flow": "periodic"},
        "boundary.x_max": {"flow": "periodic"},
        f"boundary.{up}_min.contact_angle": {"advancing": 80, "receding": 40},
        f"boundary.{up}_min.sites": {
            "density": "8000 /cm2" if dims == 2 else "4e3 /cm2",
            "superheat": [1, 5],
            "radius": 3 * size,
        },
        "solid": [block | {"contact_angle": {"advancing": 100, "receding": 60}}, sphere | {"contact_angle": 50}],
    }
    return physical(dims, steps, **(keys | changes))


def water(dims=2, steps=60, **changes):
    """A preheated plate with a site and a microlayer, an angle that follows its superheat, and a step that adapts."""
    up, size = "xyz"[dims - 1], 5e-5
    angles = {"superheats": [1, 5, 15], "values": [16.8, 22.1, 31.6]}
    plate = {"name": "plate", "shape": "box", "min": [0] * dims, "max": [1] * (dims - 1) + [3 * size]}
    plate |= {"material": "sapphire", "heat_source": 1e9, "contact_angle": {"advancing": 50, "receding": angles}}
    plate["site"] = [{"position": [0] * (dims - 1) + [3 * size], "superheat": 9, "radius": 4 * size}]
    keys = faces(dims, "symmetry") | {f"boundary.{axis}_max.flow": "open" for axis in "xyz"[:dims]}
    keys |= {
        "domain.cell_size": size,
        "domain.axisymmetric": dims == 2,
        "fluid": {"name": "water", "gravity": [0] * (dims - 1) + [-9.81]},
        "model": {"time_step": "adaptive", "microlayer": True},
        "initial.preheat": "first-site",
        f"boundary.{up}_min.flow": "wall",
        "solid": [plate],
        "output": {"series_every": "3 us", "bubbles_every": 10, "fields_every": "7 us"},
    }
    case = lattice_case([21, 26] if dims == 2 else [13, 10, 16], steps, keys)
    return with_keys(case, {key.replace("__", "."): value for key, value in changes.items()})


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[...]}) if isinstance(item, h5py.Dataset) else None)
    found.pop("header", None)
    return found


def assert_same_output(first, second):
    """To the bit: snapshots, the checkpoint's state, and the tables."""
    names = sorted(path.name for path in first.folder.iterdir())
    assert names == sorted(path.name for path in second.folder.iterdir())
    for name in names:
        if name.endswith((".vtkhdf", ".h5")):
            theirs = datasets(second.folder / name)
            for field, values in datasets(first.folder / name).items():
                assert np.isfinite(values).all(), (name, field)
                assert np.array_equal(values, theirs[field]), (name, field)
        elif name.endswith((".csv", ".xdmf")):
            assert (first.folder / name).read_text() == (second.folder / name).read_text(), name


def run_whole_and_resumed(ebullio, first_part, case):
    """Returns the unbroken run. One resumed on three ranks, and one of the written case, must have its bits."""
    ebullio.run(first_part, "broken")
    whole = ebullio.run(case, "whole")
    assert_same_output(whole, ebullio.run(case, "broken", "--resume", ranks=3))
    assert_same_output(whole, ebullio.run(tomllib.loads(whole.case_text), "again"))
    return whole
