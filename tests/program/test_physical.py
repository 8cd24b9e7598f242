"""Cases in SI, and the phase-field model. Its exact solutions are among the studies."""

import csv
import json
import random
import subprocess
import sys
import tomllib

import h5py
import numpy as np
import pytest

from cases import assert_same_output, physical
from ebullio.run import Run
from validation.builders import ROOT, ball, centres, faces, liquid_fraction, si_case, with_keys
from validation.exact import scriven_growth
from validation.fluids import WATER_70_BAR, WELCH_WILSON
from validation.si.measures import energy_row


def check(ebullio, case, *words):
    return json.loads(ebullio("check", ebullio.write(case), "--json", *words))


@pytest.mark.parametrize(
    ("key", "spellings", "value"),
    [
        ("domain.cell_size", ["20 um", "20 µm", "20 μm", "0.02mm", "2e-5 m", "2e-5", "20\u00a0micron"], 2e-5),
        ("fluid.pressure", ["1 atm", "1.01325 bar", "101.325 kPa", "1.01325 bara"], 101325),
        ("boundary.y_min.temperature", ["60 degC", "60 °C", "60°C", "140 degF", "saturation + 3.4 K"], 333.15),
        ("boundary.y_min.temperature", ["saturation - 2 degC", "Saturation\u22122K"], 327.75),
        (
            "boundary.y_min.temperature",
            ["60 degrees Celsius", "60 °Celsius", "saturation + 3.4 degrees Celsius"],
            333.15,
        ),
        (
            "boundary.y_min.temperature",
            ["saturation + 5 degrees K", "334.75 °K", "saturation + 9 degrees Fahrenheit"],
            334.75,
        ),
        ("fluid.dynamic_viscosity", ["0.4 cP", "0.004 P", "0.4 mPas"], 4e-4),
        ("fluid.conductivity", ["0.05 W/mK", "0.05 W/m°C", "0.05 W/m·K"], 0.05),
        ("fluid.specific_heat", ["1.1 kJ/kgK", "1.1 J/g K", "1.1 kJ/kg °C"], 1100),
        ("boundary.y_max.heat_flux", ["50 kW/m^2", "5 W/cm2", "5 W/cm²", "50 kW m-2"], 5e4),
        ("boundary.y_min.contact_angle", ["35 deg", "35°", "35 degrees"], 35),
        ("fluid.surface_tension", ["8 mN/m", "8 dyn/cm", "0.008 J/m2"], 0.008),
    ],
)
def test_units_as_people_type_them(ebullio, key, spellings, value):
    for index, text in enumerate(spellings):
        case = with_keys(physical(2, 0, boundary__y_max={"flow": "wall"}), {key: text})
        found = ebullio.run(case, f"out{index}").case
        for part in key.split("."):
            found = found[part]
        assert found == pytest.approx(value, rel=1e-9), text


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"domain.cell_size": "20 ms"}, "domain.cell_size", "another dimension"),
        ({"domain.cell_size": "0,02 mm"}, "domain.cell_size", "decimal comma"),
        ({"run.steps": None, "run.time": "5 Hz"}, "run.time", "another dimension"),
        ({"run.time": "5 ms"}, "run.", "not both"),
        ({"fluid.name": "watr"}, "fluid.name", "water"),
        ({"fluid.name": "water", "fluid.pressure": "300 bar"}, "fluid.pressure", "critical"),
        ({"fluid.pressure": "2 bar"}, "fluid.pressure", "1 atm"),
        ({"fluid.name": "water", "boundary.y_min.temperature": 100}, "boundary.y_min.temperature", "100 degC"),
        ({"boundary.y_min.temperature": "60 C"}, "boundary.y_min.temperature", "degC"),
        ({"fluid.name": None, "fluid.saturation_temperature": 330}, "fluid.latent_heat", "give this"),
        ({"fluid.eos": "van-der-waals"}, "fluid.eos", "lattice case"),
        ({"model.thermal": "weno"}, "model.thermal", "lattice case"),
        ({"domain.cell_size": None}, "fluid.name", "cell_size"),
        ({"domain.cells": None, "domain.size": ["0.105 mm", "0.2 mm"]}, "domain.size", "whole number"),
    ],
)
def test_mistakes_name_their_key_and_cause(ebullio, changes, key, cause):
    lines = ebullio("check", ebullio.write(with_keys(physical(), changes)), status=2).splitlines()
    assert any("input.toml" in line and key in line and cause in line for line in lines), lines


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model.time_step": "5 us"}, "compressed"),
        ({"domain.cell_size": "0.2 mm", "boundary.y_min.noise": {}}, "cannot resolve the capillary length"),
        (faces(2, "wall") | {"boundary.x_min": {"flow": "wall"}}, "nowhere to go"),
        ({"boundary.y_min.temperature": "saturation + 45 K"}, "speed that the grid sets"),
        ({"initial.region": []}, "nothing nucleates"),
    ],
)
def test_warnings(ebullio, changes, words):
    assert words not in ebullio("check", ebullio.write(physical()))
    assert words in ebullio("check", ebullio.write(with_keys(physical(), changes)))


def test_built_in_fluids(ebullio):
    fluids = json.loads(ebullio("fluids", "--json"))
    assert len(fluids) == 16
    # From the steam tables.
    water = json.loads(ebullio("fluids", "WATER", "--pressure", "70 bar", "--json"))
    assert water["saturation_temperature"] == pytest.approx(558.98, abs=0.02)
    assert [*water["density"].values(), water["latent_heat"]] == pytest.approx([739.7, 36.53, 1.505e6], rel=1e-3)
    assert json.loads(ebullio("fluids", "r-134A", "--json"))["name"] == "R134a"
    # Clapeyron's equation ties the columns of every table together.
    choose = random.Random(1)
    for fluid in (fluid for fluid in fluids if fluid["name"] != "FC-72"):
        pressure = np.exp(choose.uniform(*np.log(fluid["pressure"]) + [0.1, -0.1]))
        low, mid, high = (
            json.loads(ebullio("fluids", fluid["name"], "--pressure", pressure * factor, "--json"))
            for factor in (0.98, 1, 1.02)
        )
        slope = 0.04 * pressure / (high["saturation_temperature"] - low["saturation_temperature"])
        growth = 1 / mid["density"]["vapor"] - 1 / mid["density"]["liquid"]
        assert slope == pytest.approx(mid["latent_heat"] / (mid["saturation_temperature"] * growth), rel=0.005), fluid


def test_built_in_fluids_have_the_properties_of_coolprop(ebullio):
    lines = (ROOT / "tests/fixtures/coolprop_states.csv").read_text(encoding="utf-8").splitlines()
    states = list(csv.DictReader(lines[1:]))
    assert len(states) == 45
    for state in states:
        found = json.loads(ebullio("fluids", state.pop("name"), "--pressure", state["pressure"], "--json"))
        for key, expected in state.items():
            name, _, phase = key.partition(".")
            value = found[name][phase] if phase else found[name]
            assert value == pytest.approx(float(expected), rel=0.003), (found["name"], state["pressure"], key)


@pytest.mark.parametrize(("dims", "precision"), [(2, "double"), (3, "single")])
def test_a_resumed_run_equals_an_unbroken_one(ebullio, dims, precision):
    ebullio.run(physical(dims, 33, model__precision=precision), "broken")
    case = physical(dims, 70, model__precision=precision)
    assert_same_output(ebullio.run(case, "whole"), ebullio.run(case, "broken", "--resume"))


def test_the_written_case_repeats_the_run_and_outputs_are_in_si(ebullio):
    first = ebullio.run(physical(run__steps=None, run__time="20 us", output__fields_every="10 us"), "first")
    assert_same_output(first, ebullio.run(tomllib.loads(first.case_text), "second"))
    assert first.series["time"][-1] == pytest.approx(2e-5, rel=0.01)
    assert first.series["liquid_volume"] + first.series["vapor_volume"] == pytest.approx(77e-5 * 42e-5)
    assert first.field("density").max() == pytest.approx(1620)
    assert first.field("pressure")[-1, -1] == pytest.approx(101325, abs=20)
    with h5py.File(first.folder / "fields_000000000.vtkhdf") as file:
        assert list(file["VTKHDF"].attrs["Spacing"]) == [1e-5] * 3


@pytest.mark.parametrize("dims", [2, 3])
def test_energy_and_mass_balance_with_every_kind_of_face(ebullio, dims):
    run = ebullio.run(physical(dims, 2000, output__fields_every=0))
    assert abs(energy_row("", run).error) < 1e-3
    entered = sum(values for name, values in run.series.items() if name.startswith("mass_in"))
    assert run.series["mass"] - run.series["mass"][0] == pytest.approx(entered, abs=2e-4 * run.series["mass"][0])


@pytest.mark.parametrize("seed", range(4))
def test_a_bubble_or_drop_at_saturation_stays_as_it_is(ebullio, seed):
    choose = random.Random(seed)
    inside, outside = choose.sample(["liquid", "vapor"], 2)
    name, pressure = choose.choice([("water", 1e5), ("nitrogen", 2e5), ("R134a", 1e6), ("CO2", 5e6)])
    keys = {"initial.phase": outside, "model.precision": ["double", "single"][seed % 2]}
    keys["initial.region"] = [ball([choose.uniform(0, 48e-6), 24e-6], choose.uniform(10e-6, 14e-6), phase=inside)]
    case = si_case([48, 48], 1e-6, 1, {"name": name, "pressure": pressure}, keys)
    run = ebullio.run(with_keys(case, {"run": {"steps": 10000}, "output": {"series_every": 500}}))
    volume = run.series[f"{inside}_volume"]
    assert volume == pytest.approx(volume[0], rel=0.005)
    assert np.ptp([run.series["temperature_min"], run.series["temperature_max"]]) == 0
    assert run.series["speed_max"][-1] * run.properties["time_step"] / 1e-6 < 1e-3


def test_a_layer_under_gravity_stays_still_and_has_its_weight(ebullio):
    keys = faces(2, "symmetry") | {"boundary.y_min.flow": "wall", "boundary.y_max.flow": "open"}
    keys["initial.region"] = [{"shape": "half-space", "point": [0, 0.02], "normal": [0, -1], "phase": "vapor"}]
    run = ebullio.run(si_case([8, 40], 1e-3, 0.5, WELCH_WILSON, keys | {"fluid.gravity": [0, -9.81]}))
    assert run.series["speed_max"].max() < 1e-3 * np.sqrt(9.81 * 0.02)
    assert run.field("pressure")[0, 0] == pytest.approx(9.81 * (200 * 0.0195 + 5 * 0.02), rel=0.02)


def test_an_inlet_drives_poiseuille_flow(ebullio):
    keys = faces(2, "wall") | {"boundary.x_min": {"flow": "inlet", "velocity": [0.1, 0]}, "boundary.x_max.flow": "open"}
    run = ebullio.run(si_case([64, 16], 1e-4, 0.01, WELCH_WILSON, keys))
    y = (np.arange(16) + 0.5) / 16
    assert run.field("velocity")[:, 32, 0] == pytest.approx(0.6 * y * (1 - y), abs=0.002)
    slope = np.diff(run.field("pressure")[8, [24, 40]])[0] / 16e-4
    assert slope == pytest.approx(-12 * 0.1 * 0.1 / 16e-4**2, rel=0.02)
    assert run.series["liquid_volume"] == pytest.approx(64 * 16e-8, rel=1e-3)


def test_a_collapsed_bubble_leaves_its_latent_heat_and_no_debt(ebullio):
    keys = faces(2, "symmetry") | {"boundary.x_max.flow": "open", "boundary.y_max.flow": "open"}
    keys["initial.temperature"] = {"liquid": "saturation - 20 K", "vapor": "saturation"}
    keys["initial.region"] = [ball([0, 0], 1e-5, phase="vapor")]
    run = ebullio.run(si_case([48, 48], 1e-6, 3.6e-4, WATER_70_BAR, keys))
    p = run.properties
    assert run.series["vapor_volume"][-1] == pytest.approx(0, abs=1e-4 * run.series["vapor_volume"][0])
    # All that the domain still holds is sensible heat.
    sensible = (run.field("temperature") - p["saturation_temperature"]).sum() * p["liquid_density"] * p["liquid_cp"]
    latent = run.series["vapor_volume"][0] * p["vapor_density"] * p["latent_heat"]
    assert run.series["energy"][-1] == pytest.approx(sensible * 1e-12, abs=0.01 * latent)
    assert energy_row("", run).passed


def test_a_bubble_that_evaporates_on_one_side_does_not_drive_itself(ebullio):
    keys = faces(2, "symmetry") | {"boundary.x_max.flow": "open", "boundary.y_max.flow": "open"}
    keys["boundary.y_min"] = {"flow": "open"}
    height = centres([24, 48])[1]
    start = ebullio.folder / "start.h5"
    with h5py.File(start, "w") as file:
        file["liquid_fraction"] = share = liquid_fraction(np.hypot(centres([24, 48])[0], height - 24) - 6)
        file["temperature"] = 329.718 + np.where(share > 0.5, np.clip(24 - height, 0, 8), 0)
    run = ebullio.run(si_case([24, 48], 2e-5, 3e-3, {"name": "FC-72"}, keys | {"initial.file": str(start)}))
    vapor = 1 - run.field("liquid_fraction")
    assert run.series["vapor_volume"][-1] > 1.2 * run.series["vapor_volume"][0]
    assert (vapor * height).sum() / vapor.sum() == pytest.approx(24, abs=0.2)


def test_an_unresolved_thermal_layer_makes_no_burst(ebullio):
    keys = faces(2, "symmetry") | {"boundary.x_max.flow": "open", "boundary.y_max.flow": "open"}
    keys["initial.temperature"] = {"liquid": "saturation + 10 K", "vapor": "saturation"}
    keys["initial.region"] = [ball([0, 0], 1e-4, phase="vapor")]
    run = ebullio.run(si_case([64, 64], 1e-5, 3e-4, {"name": "water"}, keys))
    p = run.properties
    growth = scriven_growth(2, p["jakob_by_volume"], 1 / p["density_ratio"])
    exact = np.pi * growth**2 * p["liquid_conductivity"] / (p["liquid_density"] * p["liquid_cp"])
    # The first layer is thinner than Scriven's, so only the later growth is his.
    late = np.polyfit(run.series["time"][50:], run.series["vapor_volume"][50:], 1)[0]
    assert np.sqrt(late / exact) == pytest.approx(1, abs=0.1)


def test_a_bubble_leaves_through_an_open_face_cleanly(ebullio):
    keys = faces(2, "symmetry") | {"boundary.y_max.flow": "open", "fluid.gravity": [0, -9.81], "model.thermal": "none"}
    keys["initial.region"] = [ball([0, 0.03], 0.01, phase="vapor")]
    run = ebullio.run(si_case([32, 64], 1e-3, 0.4, WELCH_WILSON, keys))
    assert run.field("liquid_fraction").min() > 0.9999


def test_a_sweep_and_the_reports_are_in_si(ebullio):
    case = physical(boundary__y_min__patch=[], boundary__y_min__noise={})
    vary = "boundary.y_min.temperature=saturation + 4 K,saturation + 8 K"
    ebullio("sweep", ebullio.write(case), "--vary", vary, "--output", "sweep")
    table = np.genfromtxt(ebullio.folder / "sweep/sweep.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    assert table["superheat"] == pytest.approx([4, 8])
    point = ebullio.folder / "sweep" / table["folder"][0]
    assert Run(point).units.length.unit == "mm"
    for folder in (ebullio.folder / "sweep", point):
        subprocess.run([sys.executable, "-m", "ebullio.plot", folder], cwd=ROOT / "python", check=True)
    assert "surface tension / N/m" in (point / "report.html").read_text()


def test_check_says_what_limits_the_step(ebullio):
    assert "Laplace" in check(ebullio, physical())["time_step_limit"]
    assert check(ebullio, physical())["properties"]["vapor_inertia"] == pytest.approx(1620 / 50)
    found = check(ebullio, physical(), "--set", "model.vapor_inertia=0.02 g/cm3")
    assert found["properties"]["vapor_inertia"] == pytest.approx(20)
