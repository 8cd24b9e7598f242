"""Real fluids on real surfaces: sites, solids, hysteresis, and the sweeps that make a curve of them."""

import json
import random

import numpy as np
import pytest

from cases import assert_same_output, boiling, physical, run_whole_and_resumed, surfaces
from ebullio.plot.catalogue import sweep_figure
from ebullio.run import Run, read_table
from validation.builders import ball, faces, si_case, with_keys
from validation.fluids import WATER_70_BAR, WELCH_WILSON
from validation.si.measures import energy_row

FC_72 = {"name": "FC-72", "gravity": [0, -9.81]}
SLAB = {"shape": "box", "min": [0, 0], "max": [1, 8e-5]}


def pool(time, changes):
    keys = {"boundary.y_min": {"flow": "wall", "contact_angle": 50}, "boundary.y_max.flow": "open"}
    return with_keys(si_case([48, 48], 2e-5, time, FC_72, keys), changes)


def site(height=0, **keys):
    return [{"position": [4.8e-4, height], "superheat": 4, **keys}]


@pytest.mark.parametrize("dims", [2, 3])
def test_sites_solids_and_hysteresis_resume_to_the_same_bits(ebullio, dims):
    whole = run_whole_and_resumed(ebullio, surfaces(dims, 33), surfaces(dims, 70))
    assert len(whole.events("nucleation")["step"]) >= 2


@pytest.mark.parametrize("dims", [2, 3])
def test_energy_and_mass_balance_with_sites_and_solids(ebullio, dims):
    run = ebullio.run(surfaces(dims, 1500, output__fields_every=0))
    assert abs(energy_row("", run).error) < 1e-3
    entered = sum(values for name, values in run.series.items() if name.startswith("mass_in"))
    assert run.series["mass"] - run.series["mass"][0] == pytest.approx(entered, abs=1e-3 * run.series["mass"][0])


@pytest.mark.parametrize(
    "surface",
    [
        {"boundary.y_min.temperature": "saturation + 0.001 K", "boundary.y_min.site": site(superheat=0)},
        {"boundary.y_min.heat_flux": 1, "boundary.y_min.site": site(superheat=0)},
        {"solid": [SLAB | {"material": "silicon", "contact_angle": 50, "site": site(8e-5, superheat=0)}]},
    ],
    ids=["held", "flux", "conducting"],
)
def test_a_seed_is_paid_for_and_displaces_its_volume_gently(ebullio, surface):
    run = ebullio.run(pool(2.4e-3, surface | {"fluid.gravity": [0, 0]}))
    series, p = run.series, run.properties
    seed = series["vapor_volume"][1]
    assert seed == pytest.approx(np.pi * 1e-8, rel=0.15)
    assert -series["mass_in_y_max"][-1] == pytest.approx(p["liquid_density"] * series["vapor_volume"][-1], rel=0.15)
    latent = seed * p["vapor_density"] * p["latent_heat"]
    is_held = "boundary.y_min.temperature" in surface
    assert series["energy"][-1] == pytest.approx(latent * is_held, abs=0.06 * latent)
    assert series["energy"] - series["energy"][0] == pytest.approx(series["energy_in"], abs=1e-4 * latent)
    if is_held:
        assert np.sum(series["heat_flow_y_min"][1:] * np.diff(series["time"])) == pytest.approx(latent, rel=0.06)
    assert np.abs(series["pressure_mean"] - 101325).max() < p["surface_tension"] / 1e-4


def test_a_site_fires_when_it_is_hot_enough_wet_and_has_waited(ebullio):
    keys = {"boundary.y_min.contact_angle": 25, "boundary.y_min.site": site(wait="3 ms"), "initial.thermal_layer": 2e-4}
    keys["boundary.y_min.temperature"] = {"times": [0, "4 ms"], "values": ["saturation", "saturation + 16 K"]}
    keys |= {"fluid.gravity": [0, -50], "output.bubbles_every": "0.05 ms"}
    run = ebullio.run(pool(0.02, keys))
    fired = run.bubbles["time"][run.bubbles["event"] == "nucleation"]
    assert fired[0] == pytest.approx(1e-3, abs=1e-4)
    sites = run.sites
    assert sites["time"][0] - sites["growth_time"][0] == pytest.approx(1e-3, abs=3e-5)
    assert sites["waiting_time"][1] > 3e-3
    assert sites["frequency"][1] == pytest.approx(1 / np.diff(sites["time"])[0])
    assert set(sites["departure_diameter"]) <= set(run.events("departure")["diameter"])
    assert run.series["contact_line_y_min"].max() == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("dims", [2, 3])
def test_scattered_sites_have_their_density_and_their_spread(ebullio, dims):
    def sites(seed, folder):
        wall = {"flow": "wall", "sites": {"density": "400 per cm^2", "superheat": [3, 9], "seed": seed}}
        up = "xyz"[dims - 1]
        keys = {f"boundary.{up}_min": wall, f"boundary.{up}_max.flow": "open", "run": {"steps": 0}}
        case = si_case([1000, 4] if dims == 2 else [100, 100, 2], 5e-5, 1, {"name": "FC-72"}, keys)
        return ebullio.run(case, folder).report["sites"]

    found = sites(1, "first")
    superheats = np.array([own["superheat"] for own in found])
    assert len({tuple(own["position"]) for own in found}) == len(found) == 100
    assert 3 <= superheats.min() < 3.5 < 8.5 < superheats.max() <= 9
    assert found != sites(2, "second")


def test_a_repeated_site_is_the_same_as_its_copies(ebullio):
    array = site(position=[1.6e-4, 0], repeat={"count": [3, 1], "spacing": [3.2e-4, 0]})
    copies = [site(position=[x, 0])[0] for x in (1.6e-4, 4.8e-4, 8e-4)]
    heated = {"boundary.y_min.temperature": "saturation + 5 K"}
    runs = [ebullio.run(pool(1e-4, heated | {"boundary.y_min.site": own}), f"out{len(own)}") for own in (array, copies)]
    assert_same_output(*runs)
    assert runs[0].series["vapor_volume"][-1] > 2.5 * np.pi * 1e-8
    beyond = pool(0, heated | {"boundary.y_min.site": site(repeat=array[0]["repeat"])})
    assert "site[0].repeat: this is outside the domain" in ebullio("check", ebullio.write(beyond), status=2)


def test_a_metal_takes_no_smaller_step_and_conducts_its_power(ebullio):
    def case(solids):
        keys = faces(2, "wall", "y") | {"solid": solids, "boundary.y_min.temperature": "saturation"}
        return si_case([4, 24], 2e-5, 0.02, {"name": "FC-72"}, keys)

    def plate(low, high, **keys):
        return {"shape": "box", "min": [0, low], "max": [1, high], **keys}

    run = ebullio.run(case([plate(0, 1e-4, material="Sapphire"), plate(1e-4, 2e-4, material="copper", power="4 W/m")]))
    poor = case([plate(1e-4, 2e-4, conductivity=0.01, heat_capacity=3e6, power="4 W/m")])
    assert (
        run.properties["time_step"]
        == json.loads(ebullio("check", ebullio.write(poor), "--json"))["properties"]["time_step"]
    )
    assert run.series["heat_flow_y_min"][-1] == pytest.approx(-4, rel=0.01)
    flux = -run.series["heat_flow_y_min"][-1] / 8e-5
    assert run.series["superheat_solid_1"][-1] == pytest.approx(flux * 1e-4 * (1 / 46 + 0.5 / 401), rel=0.01)
    assert energy_row("", run).passed


@pytest.mark.parametrize("dims", [2, 3])
def test_a_flat_solid_acts_as_a_wall(ebullio, dims):
    up, size = "xyz"[dims - 1], 1e-5
    surface = {"temperature": "saturation + 6 K", "contact_angle": {"advancing": 70, "receding": 50}}

    def run(lift):
        keys = {f"boundary.{up}_min": {"flow": "wall"} | ({} if lift else surface), f"boundary.{up}_max.flow": "open"}
        keys["initial.region"] = [ball([12 * size] * (dims - 1) + [(2 + lift) * size], 6 * size, phase="vapor")]
        keys["solid"] = [{"shape": "box", "min": [0] * dims, "max": [1] * (dims - 1) + [lift * size]} | surface][:lift]
        case = si_case([24] * (dims - 1) + [20 + lift], size, 6e-5, {"name": "FC-72"}, keys)
        return ebullio.run(case, f"lift{lift}")

    wall, solid = run(0), run(4)
    for name in ("liquid_fraction", "temperature", "velocity"):
        assert solid.field(name)[4:] == pytest.approx(wall.field(name), abs=1e-6), name
    assert solid.series["heat_flow_solid_0"] == pytest.approx(wall.series[f"heat_flow_{up}_min"], rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_heat_stays_within_its_bounds_among_random_solids(ebullio, seed):
    choose = random.Random(seed)
    solids = [
        ball([choose.uniform(0, 1e-3), choose.uniform(0, 5e-4)], choose.uniform(6e-5, 1.5e-4), **keys)
        for keys in ({"temperature": "saturation + 25 K"}, {"material": "glass"}, {"material": "copper"})
    ]
    keys = {"solid": solids, "boundary.y_min.temperature": "saturation + 25 K", "initial.thermal_layer": 1e-4}
    keys |= {"boundary.y_min.sites": {"density": 1e7, "superheat": 5, "seed": seed}}
    run = ebullio.run(pool(5e-3, keys | {"model.precision": ["double", "single"][seed % 2]}))
    assert run.series["vapor_volume"].max() > 0.05 * 0.96e-3**2
    assert 329.75 - 0.5 < run.series["temperature_min"].min() < run.series["temperature_max"].max() < 354.75 + 0.5
    assert energy_row("", run).passed


def test_nothing_passes_a_staircase(ebullio):
    rod = {"shape": "cylinder", "start": [-1e-3, -7e-4], "end": [5e-2, 3.5e-2], "radius": 2e-3}
    keys = faces(2, "wall") | {"model.thermal": "none", "solid": [rod], "fluid.gravity": [0, -9.81]}
    keys["initial.region"] = [ball([0.028, 0.008], 0.007, phase="vapor")]
    run = ebullio.run(si_case([40, 28], 1e-3, 0.2, WELCH_WILSON, keys))
    assert run.series["liquid_mass"] == pytest.approx(run.series["liquid_mass"][0], rel=1e-9)
    assert run.field("liquid_fraction")[20:, :10].min() > 0.99


def test_a_contact_line_conducts_as_a_wedge(ebullio):
    def heat(resistance):
        keys = {"boundary.y_min.temperature": "saturation + 1 K", "model.contact_line_resistance": resistance}
        keys |= {"initial.region": [ball([4.8e-4, 0], 2.5e-4, phase="vapor")], "boundary.y_min.contact_angle": 90}
        return ebullio.run(pool(1e-6, keys | {"fluid": WATER_70_BAR}), f"out{resistance}")

    run = heat(1e-8)
    conductivity = run.properties["liquid_conductivity"]
    p = run.properties
    blend = max(4e-4, 12 * p["time_step"] * conductivity / (p["liquid_density"] * p["liquid_cp"]) / 2e-5**2)
    wedge = conductivity / (np.pi / 2) * np.log(1 + (0.3 + 0.9 * blend) * 2e-5 / (conductivity * 1e-8))
    assert run.series["heat_flow_y_min"][0] - heat(1e3).series["heat_flow_y_min"][0] == pytest.approx(
        2 * wedge, rel=0.01
    )


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"solid[0].material": "coper"}, "solid[0].material", '"copper"'),
        ({"solid[0].power": "5 W"}, "solid[0].power", "2D"),
        ({"solid[0].heat_source": 1}, "solid[0].power", "not both"),
        ({"solid[0].site[0].position": [5e-4, 3e-4]}, "solid[0].site[0].position", "no fluid on this surface"),
        ({"boundary.y_min.site": site(1e-4)}, "boundary.y_min.site[0].position", "not on its face"),
        ({"boundary.y_max.site": site(4.2e-4)}, "boundary.y_max.site", "on a wall"),
        ({"boundary.y_min.sites.superheat": [5, 1]}, "boundary.y_min.sites.superheat", "[least, most]"),
        ({"boundary.y_min.sites.superheat": 340}, "boundary.y_min.sites.superheat", "from saturation"),
        ({"boundary.y_min.contact_angle.receding": 100}, "boundary.y_min.contact_angle", "must not exceed"),
    ],
)
def test_mistakes_name_their_key_and_cause(ebullio, changes, key, cause):
    for command in ("check", "run"):
        lines = ebullio(command, ebullio.write(with_keys(surfaces(), changes)), status=2).splitlines()
        assert any("input.toml" in line and key in line and cause in line for line in lines), lines


@pytest.mark.parametrize(("make", "values"), [(physical, [334, 338]), (boiling, [0.95, 0.96])])
def test_a_continued_sweep_is_one_run_with_its_heating_changed(ebullio, make, values):
    key = "boundary.y_min.temperature"
    words = ["--vary", f"{key}={values[0]},{values[1]}", "--continue", "--and-back", "--output", "sweep"]
    assert "not steady" in ebullio("sweep", ebullio.write(make(2, 100)), *words)
    table = read_table(ebullio.folder / "sweep/sweep.csv")
    assert list(table["value"]) == [*values, values[0]]
    assert np.all(table["heat_flux_error"] > 0)
    points = [Run(ebullio.folder / "sweep" / name) for name in table["folder"]]
    for index, value in enumerate(table["value"]):
        case = with_keys(points[0].case, {key: float(value), "run.steps": 100 * (index + 1)})
        whole = ebullio.run(case, "whole", *["--resume"][:index])
    assert points[-1].field("temperature") == pytest.approx(whole.field("temperature"), rel=1e-12)
    labels = sweep_figure(ebullio.folder / "sweep").axes[0].get_legend_handles_labels()[1]
    assert sum("(correlation)" in label for label in labels) == (3 if make is physical else 0)
    printed = ebullio("sweep", ebullio.write(make()), "--vary", "fluid.gravity=[0,0],[0,-1e-4]", "--continue", status=2)
    assert "cannot change" in printed
