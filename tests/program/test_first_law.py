"""Energy is accounted for, and fluid that enters or starts at a temperature has that temperature."""

import numpy as np
import pytest

from cases import boiling, everything
from validation.builders import ball, faces, lattice_case, slab, with_keys
from validation.lattice.first_law import mean_temperature, resting

CORRECTED = ["mrt", "bgk", "rk4", "weno", "li-2017", "zhang-2021", "li-2022"]


@pytest.mark.parametrize("scheme", CORRECTED)
def test_an_insulated_drop_does_not_heat_itself(ebullio, scheme):
    run = ebullio.run(with_keys(resting(2, 20, 12, "liquid", 16000), {"model.thermal": scheme}))
    half_way, end = (mean_temperature(run, step) for step in (8000, 16000))
    assert end == pytest.approx(0.86, abs=0.002)
    assert end == pytest.approx(half_way, abs=1e-4)
    assert np.abs(run.series["energy_in"]).max() < 1e-5
    assert run.report["warnings"] == []


def test_with_the_paper_s_source_it_does_and_the_run_says_so(ebullio):
    run = ebullio.run(with_keys(resting(2, 20, 12, "liquid", 16000), {"model.energy_source": "paper"}))
    assert mean_temperature(run, 16000) > 0.863
    assert "the energy does not balance" in run.report["warnings"][0]


@pytest.mark.parametrize(("dims", "scheme"), [(2, "mrt"), (3, "mrt"), (2, "bgk")])
def test_energy_in_is_the_heat_of_the_surfaces_and_sources(ebullio, dims, scheme):
    up = "xyz"[dims - 1]
    keys = {"boundary.x_min": None, "boundary.x_max": None, "model.thermal": scheme, "output.series_every": 1}
    run = ebullio.run(
        with_keys(everything(dims, 200), keys | {f"boundary.{up}_max": {"flow": "wall", "heat_flux": -1e-4}})
    )
    flows = sum(
        values for name, values in run.series.items() if name.startswith("heat_flow_") and name != "heat_flow_solid_1"
    )
    source = 1e-4 * (run.field("solid") == 2).sum()
    assert np.diff(run.series["energy_in"]) == pytest.approx(flows[:-1] + source, abs=1e-6)


def test_vapor_that_leaves_takes_its_latent_heat(ebullio):
    keys = {"initial.phase": "vapor", "initial.region": [slab(2, 0, 16, phase="liquid")], "initial.relax_steps": 3000}
    keys |= {"boundary.x_min": {"flow": "wall", "heat_flux": 1e-5}, "boundary.x_max.flow": "open"}
    run = ebullio.run(lattice_case([48, 1], 300000, keys | {"output.bubbles_every": 0}))
    change = {name: values[-1] - values[len(values) // 2] for name, values in run.series.items()}
    assert change["energy_in"] == pytest.approx(1.5 + run.properties["latent_heat"] * change["mass_in_x_max"], abs=0.01)
    assert change["energy"] == pytest.approx(change["energy_in"], abs=0.003)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_growing_bubble_balances(ebullio, precision):
    lid = {"flow": "wall", "temperature": 0.85}
    series = ebullio.run(
        boiling(2, 10000, boundary__y_max=lid, model__precision=precision, output={"series_every": 100})
    ).series
    made = series["energy"][-1] - series["energy"][0] - series["energy_in"][-1]
    assert abs(made) < 0.02 * 100 * series["heat_flow_y_min"].sum()


@pytest.mark.parametrize("cells", [[4, 32], [3, 16, 3]])
@pytest.mark.parametrize(("phase", "temperature"), [("liquid", 0.82), ("liquid", 0.88), ("vapor", 1.0)])
@pytest.mark.parametrize(("pressure", "relax_steps"), [(None, 0), (0.035, 100)])
def test_fluid_starts_at_its_temperature(ebullio, cells, phase, temperature, pressure, relax_steps):
    keys = {"initial": {"phase": phase, "temperature": temperature, "relax_steps": relax_steps}}
    keys |= {"boundary.y_min.flow": "wall", "boundary.y_max": {"flow": "open", "pressure": pressure}}
    assert ebullio.run(lattice_case(cells, 1000, keys)).field("temperature") == pytest.approx(temperature, abs=1e-4)


@pytest.mark.parametrize(("scheme", "pressure"), [("mrt", None), ("mrt", 0.06), ("rk4", None)])
def test_an_inlet_follows_its_timeline(ebullio, scheme, pressure):
    inlet = {"flow": "inlet", "velocity": [0.02, 0], "temperature": [[0, 0.86], [2000, 0.82]]}
    keys = {"boundary.x_min": inlet, "boundary.x_max": {"flow": "open", "pressure": pressure}}
    run = ebullio.run(lattice_case([60, 2], 15000, keys | {"initial.velocity": [0.02, 0], "model.thermal": scheme}))
    assert run.field("temperature") == pytest.approx(0.82, abs=0.002)
    assert run.field("velocity")[..., 0] == pytest.approx(0.02, rel=1e-3)
    assert run.series["energy"] - run.series["energy"][0] == pytest.approx(run.series["energy_in"], abs=0.3)


@pytest.mark.parametrize(("cells", "scheme"), [([32, 32], "mrt"), ([32, 32], "rk4"), ([16, 14, 14], "mrt")])
@pytest.mark.parametrize("shape", ["nozzle", "channel"])
def test_a_jet_keeps_its_temperature(ebullio, cells, scheme, shape):
    dims = len(cells)
    inlet = {"flow": "inlet", "velocity": [0.02] + [0] * (dims - 1), "temperature": 0.86}
    keys = {"boundary.x_min": {"flow": "wall", "patch": [ball([0] + [7] * (dims - 1), 4, **inlet)]}}
    if shape == "channel":
        keys = faces(dims, "wall", "y") | {"boundary.x_min": inlet}
    run = ebullio.run(lattice_case(cells, 4000, keys | {"boundary.x_max.flow": "open", "model.thermal": scheme}))
    assert run.field("temperature") == pytest.approx(0.86, abs=0.01)
