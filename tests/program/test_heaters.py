"""Seeds and their heat, the preheat, angles that follow the superheat, and what a wall reports."""

import subprocess
import sys

import numpy as np
import pytest

from cases import water
from validation.builders import ROOT, ball, faces, si_case, with_keys
from validation.fluids import FC_72, WATER_70_BAR
from validation.si.measures import energy_row


@pytest.mark.parametrize(
    ("fluid", "size", "superheat", "material"),
    [
        (WATER_70_BAR, 1e-5, 10, {"material": "glass"}),
        ({"name": "helium"}, 5e-6, 0.3, {"conductivity": 400, "heat_capacity": 900}),
    ],
)
def test_a_seed_cools_nothing_below_saturation(ebullio, fluid, size, superheat, material):
    heater = {"shape": "box", "min": [0, 0], "max": [1, 10 * size], "contact_angle": 40} | material
    heater |= {"initial_temperature": f"saturation + {superheat} K"}
    heater["site"] = [{"position": [24 * size, 10 * size], "superheat": superheat / 3, "wait": 1}]
    keys = {
        "solid": [heater],
        "initial.thermal_layer": 10 * size,
        "boundary.y_min.flow": "wall",
        "boundary.y_max.flow": "open",
    }
    run = ebullio.run(
        with_keys(si_case([48, 48], size, 1, fluid, keys), {"run": {"steps": 1200}, "output": {"fields_every": 100}})
    )
    excess = (
        np.array([run.field("temperature", step) for step in run.snapshot_steps])
        - run.properties["saturation_temperature"]
    )
    assert run.series["vapor_volume"][1] > 70 * size**2
    assert -1e-3 * superheat < excess.min() < excess.max() < 1.001 * superheat
    assert run.report["warnings"] == [] or "balance" not in str(run.report["warnings"])


def test_a_seed_is_paid_for_in_the_same_time_with_any_step(ebullio):
    wall = {"flow": "wall", "temperature": "saturation + 0.001 K", "site": [{"position": [4.8e-4, 0], "superheat": 0}]}
    case = si_case([48, 32], 2e-5, 1e-3, FC_72, {"boundary.y_min": wall, "boundary.y_max.flow": "open"})
    paid = [
        ebullio.run(with_keys(case, {"model.time_step": step}), f"out{step}").series["energy_in"][-1]
        for step in (1.25e-6, 4e-7)
    ]
    assert paid[0] == pytest.approx(paid[1], rel=0.02)


def test_a_seed_that_comes_off_is_no_departure(ebullio):
    wall = {"flow": "wall", "temperature": "saturation + 0.1 K", "contact_angle": 20}
    wall["site"] = [{"position": [0, 0], "superheat": 0, "radius": 3e-4, "wait": 1}]
    keys = {"domain.axisymmetric": True, "fluid.gravity": [0, -9.81], "output.bubbles_every": 50}
    keys |= {"boundary": {"x_max": {"flow": "open"}, "y_max": {"flow": "open"}, "y_min": wall}}
    case = si_case([20, 36], 4e-5, 0.012, FC_72, keys | {"output.final_checkpoint": True})
    ebullio.run(case)
    run = ebullio.run(case, "out", "--resume")
    assert run.series["dry_fraction_y_min"][-1] == 0
    assert len(run.sites["step"]) == len(run.events("departure")["step"]) == 0
    assert "too large to stay" in run.report["warnings"][0]
    assert "came off" in run.report["warnings"][1]


def test_the_preheat_ends_as_the_first_site_fires_or_says_that_none_will(ebullio):
    run = ebullio.run(water(2, 20))
    assert run.bubbles["step"][0] == 10
    assert run.field("temperature", 0)[2, 0] - run.properties["saturation_temperature"] == pytest.approx(9, abs=1e-6)
    # The plate has made all that the domain holds, but for what has reached the open faces, which take none.
    made = 1e9 * np.pi * (21 * 5e-5) ** 2 * 3 * 5e-5 * run.report["preheat"]
    assert run.series["energy"][0] == pytest.approx(made, rel=1e-6)
    held = water(solid__0__heat_source=None, boundary__y_min__temperature="saturation + 5 K", domain__cells=[6, 12])
    printed = ebullio("run", ebullio.write(held), "--output", "held", status=2)
    assert "input.toml" in printed
    assert "initial.preheat: no site would ever fire" in printed


@pytest.mark.parametrize("hysteresis", [0, 20])
def test_an_angle_that_follows_the_superheat_is_that_angle(ebullio, hysteresis):
    def run(receding, advancing, name):
        angle = {"advancing": advancing, "receding": receding} if hysteresis else receding
        keys = {"boundary.y_min": {"flow": "wall", "temperature": "saturation + 6 K", "contact_angle": angle}}
        keys |= {"boundary.y_max.flow": "open", "initial.region": [ball([1.6e-4, 0], 8e-5, phase="vapor")]}
        return ebullio.run(si_case([32, 24], 1e-5, 1e-4, FC_72, keys | {"model.time_step": 2e-7}), name)

    def table(middle):
        return {"superheats": [2, 10], "values": [middle - 15, middle + 15]}

    fixed, following = run(40, 40 + hysteresis, "fixed"), run(table(40), table(40 + hysteresis), "following")
    assert following.field("liquid_fraction") == pytest.approx(fixed.field("liquid_fraction"), abs=1e-8)
    assert (
        np.abs(run(25, 25 + hysteresis, "first").field("liquid_fraction") - fixed.field("liquid_fraction")).max() > 0.02
    )


@pytest.mark.parametrize("dims", [2, 3])
def test_sites_follow_a_measured_density(ebullio, dims):
    density = {"superheats": [4, 8, 16], "values": [0, "100 /cm^2", "400 /cm^2"]}
    keys = faces(dims, "wall") | {f"boundary.{'xyz'[dims - 1]}_min.sites": {"density": density}, "run": {"steps": 0}}
    run = ebullio.run(si_case([1000, 4] if dims == 2 else [100, 100, 2], 5e-5, 1, FC_72, keys))
    superheats = np.array([site["superheat"] for site in run.report["sites"]])
    assert [(superheats <= level).sum() for level in (4, 8, 16)] == [0, 50 if dims == 2 else 25, 100]


@pytest.mark.parametrize("dims", [2, 3])
def test_the_wall_s_heat_is_split_mapped_and_drawn(ebullio, dims):
    run = ebullio.run(water(dims, 900, output={"series_every": 100, "fields_every": 450}))
    series, maps = run.series, run.wall_maps(900)
    parts = [series[f"heat_by_{way}_plate"] for way in ("liquid", "vapor", "contact_line", "microlayer")]
    assert sum(parts) == pytest.approx(series["heat_flow_plate"], rel=1e-6)
    assert min(parts[0][-1], parts[2][-1], parts[3][-1]) > 0
    areas = 5e-5**2 * (2 * np.pi * (np.arange(21) + 0.5) if dims == 2 else 1)
    assert (maps["surface_heat_flux"] * areas).sum() == pytest.approx(series["heat_flow_plate"][-1], rel=1e-6)
    assert 0 < maps["film_thickness"].max() < 4.46e-3 * 1e-3
    subprocess.run([sys.executable, "-m", "ebullio.plot", run.folder], cwd=ROOT / "python", check=True)
    assert {"wall.png", "surface.png"} <= {path.name for path in run.folder.iterdir()}


def test_microlayers_balance_where_bubbles_merge(ebullio):
    bubbles = [ball([x, 0, 1e-4], 2e-4, phase="vapor") for x in (3e-4, 7.4e-4)]
    changes = {
        "solid[0].site": [],
        "initial": {"preheat": 0.05, "region": bubbles},
        "domain.cells": [24, 12, 18],
        "output": {},
    }
    run = ebullio.run(
        with_keys(
            water(3, 1500),
            changes | {"initial.region": [own | {"center": [own["center"][0], 0, 2.5e-4]} for own in bubbles]},
        )
    )
    assert run.field("liquid_fraction")[6, 0, 10] < 0.5
    assert run.series["microlayer_vapor"][-1] > 0
    assert abs(energy_row("", run).error) < 0.01
    assert not any("balance" in text for text in run.report["warnings"])


def test_a_solid_s_heat_flow_counts_what_it_pays_for_a_seed(ebullio):
    size = 2e-5
    plate = {"name": "plate", "shape": "box", "min": [0, 0], "max": [1, 4 * size], "material": "silicon"}
    plate |= {"initial_temperature": "saturation + 3 K", "site": [{"position": [0, 4 * size], "superheat": 1}]}
    keys = faces(2, "open") | {"boundary.x_min.flow": None, "boundary.y_min.flow": "wall", "domain.axisymmetric": True}
    keys |= {"solid": [plate], "initial.thermal_layer": 2e-4, "output.series_every": 1}
    run = ebullio.run(si_case([24, 28], size, 2.4e-3, FC_72, keys))
    first, last = (run.field("temperature", step)[:4] for step in (run.snapshot_steps[0], run.snapshot_steps[-1]))
    rings = 2 * np.pi * (np.arange(24) + 0.5) * size**3
    lost = run.case["solid"][0]["heat_capacity"] * ((first - last) * rings).sum()
    given = (run.series["heat_flow_plate"][1:] * np.diff(run.series["time"])).sum()
    assert given == pytest.approx(lost, rel=0.01)
