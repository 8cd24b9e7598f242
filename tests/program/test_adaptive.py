"""A step that adapts, and `ebullio converge`."""

import subprocess
import sys
import tomllib
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from cases import boiling, physical, run_whole_and_resumed, water
from ebullio.run import read_table
from validation.builders import ADAPTIVE, ROOT, ball, corner_faces, faces, si_case, with_keys
from validation.fluids import FC_72, WATER_1_ATM
from validation.si.measures import energy_row


@pytest.mark.parametrize("dims", [2, 3])
def test_a_resumed_run_and_the_written_case_have_the_same_bits(ebullio, dims):
    whole = run_whole_and_resumed(ebullio, water(dims, 153), water(dims, 330))
    assert np.ptp(whole.series["time_step"]) > 0
    assert whole.series["microlayer_vapor"][-1] > 0
    assert abs(energy_row("", whole).error) < 0.01


def test_outputs_timelines_and_waits_keep_the_true_time(ebullio):
    ramp = {"times": [0, "2 ms"], "values": ["saturation", "saturation + 8 K"]}
    wall = {"flow": "wall", "temperature": ramp, "contact_angle": 40, "site": [{"position": [0, 0], "superheat": 4}]}
    keys = ADAPTIVE | {"domain.axisymmetric": True, "boundary.x_max.flow": "open", "boundary.y_max.flow": "open"}
    keys |= {"boundary.y_min": wall, "output": {"series_every": "0.1 ms", "bubbles_every": 5, "fields_every": "0.5 ms"}}
    run = ebullio.run(si_case([20, 24], 2e-5, 1.5e-3, FC_72, keys))
    times, longest = run.series["time"], 1.1 * run.series["time_step"].max()
    assert times - 1e-4 * np.arange(16) == pytest.approx(longest / 2, abs=longest / 2)
    assert run.snapshot_times - 5e-4 * np.arange(4) == pytest.approx(longest / 2, abs=longest / 2)
    assert run.series["superheat_y_min"] == pytest.approx(4e3 * times, abs=1e-6)
    assert run.bubbles["time"][0] == pytest.approx(1e-3, abs=26 * longest)
    listed = [float(time.get("Value")) for time in ElementTree.parse(run.folder / "fields.xdmf").iter("Time")]
    assert listed == pytest.approx(run.snapshot_times)
    extended = ebullio.run(with_keys(run.case, {"run.time": 1.6e-3, "output.final_checkpoint": True}), "longer")
    assert "already at step" in ebullio(
        "run", "input.toml", "--output", "longer", "--resume", "--set", "run.time=1e-3", status=2
    )
    assert extended.report["time"] == pytest.approx(1.6e-3, abs=longest)


def test_a_violent_bubble_shortens_the_step(ebullio):
    keys = ADAPTIVE | corner_faces([32, 32], "saturation + 33 K") | {"domain.axisymmetric": True}
    keys |= {"initial.temperature": {"liquid": "saturation + 33 K", "vapor": "saturation"}}
    run = ebullio.run(
        si_case([32, 32], 5e-5, 1e-4, WATER_1_ATM, keys | {"initial.region": [ball([0, 0], 4e-4, phase="vapor")]})
    )
    assert run.properties["jakob_by_volume"] == pytest.approx(100, abs=2)
    assert run.series["vapor_volume"][-1] > 3 * run.series["vapor_volume"][0]
    assert (run.series["speed_max"] * run.series["time_step"]).max() / 5e-5 < 0.15


def test_a_sweep_averages_over_time(ebullio):
    ramp = {"times": [0, "1 ms"], "values": ["saturation", "saturation + 10 K"]}
    keys = ADAPTIVE | faces(2, "wall", "y") | {"boundary.y_min.temperature": ramp, "output.series_every": 10}
    ebullio(
        "sweep",
        ebullio.write(si_case([8, 8], 2e-5, 1e-3, FC_72, keys)),
        "--vary",
        "fluid.name=FC-72",
        "--output",
        "sweep",
    )
    assert read_table(ebullio.folder / "sweep/sweep.csv")["superheat"] == pytest.approx([7], abs=0.1)


def conduction():
    keys = faces(2, "wall", "y") | {"boundary.y_min.temperature": "saturation + 5 K", "model.time_step": 2e-5}
    return si_case([2, 8], 1e-5, 4e-3, FC_72, keys)


def test_converge_brackets_an_exact_heat_flux_resumes_and_is_drawn(ebullio):
    printed = ebullio("converge", ebullio.write(conduction()), "--output", "study")
    assert printed.index("will take") < printed.index("step ")
    table = read_table(ebullio.folder / "study/converge.csv")
    assert list(table["quantity"]) == ["heat_flux_y_min"]
    # The mean of Fourier's flux into a half-space, over the last 60% of the run.
    exact = 5 * np.sqrt(0.0522 * 1620 * 1098 / np.pi) * 2 * (np.sqrt(4e-3) - np.sqrt(1.6e-3)) / 2.4e-3
    assert abs(table["estimate"][0] - exact) < table["uncertainty"][0] < 0.05 * exact
    written = (ebullio.folder / "study/fine/series.csv").stat().st_mtime_ns
    (ebullio.folder / "study/half_step/run.json").unlink()
    ebullio("converge", "input.toml", "--output", "study")
    assert (ebullio.folder / "study/fine/series.csv").stat().st_mtime_ns == written
    assert read_table(ebullio.folder / "study/converge.csv")["estimate"] == table["estimate"]
    subprocess.run([sys.executable, "-m", "ebullio.plot", ebullio.folder / "study"], cwd=ROOT / "python", check=True)
    assert "heat_flux_y_min" in (ebullio.folder / "study/report.html").read_text()


def test_converge_keeps_sites_and_seeds_and_refuses_what_it_cannot_refine(ebullio):
    sites = {"density": "4e3 /cm2", "superheat": [1, 5]}
    ebullio("converge", ebullio.write(physical(2, 2, boundary__y_min__sites=sites)), "--output", "study")
    walls = [
        tomllib.loads((ebullio.folder / f"study/{name}/case.toml").read_text())["boundary"]["y_min"]
        for name in ("coarse", "fine")
    ]
    assert walls[0] == walls[1]
    assert len(walls[0]["site"]) == 5
    assert "domain.cell_size" in ebullio("converge", ebullio.write(boiling()), status=2)


def test_noise_dies_beside_the_axis_at_a_low_viscosity(ebullio):
    with h5py.File(ebullio.folder / "start.h5", "w") as file:
        file["velocity"] = np.random.default_rng(1).normal(0, 0.1, (24, 16, 3)) * [1, 1, 0]
    keys = faces(2, "symmetry", "x") | {"domain.axisymmetric": True, "model": {"thermal": "none", "time_step": 2e-7}}
    keys["initial"] = {"file": str(ebullio.folder / "start.h5"), "settle_steps": 0}
    speeds = ebullio.run(si_case([16, 24], 5e-5, 6e-3, {"name": "water"}, keys)).series["speed_max"]
    assert speeds[-1] < speeds[20] < speeds[0]


def test_a_contact_line_moves_alike_at_an_eighth_of_the_step(ebullio):
    keys = faces(2, "open") | {"boundary.x_min.flow": None, "domain.axisymmetric": True, "model.thermal": "none"}
    keys |= {"boundary.y_min": {"flow": "wall", "contact_angle": 29}}
    keys["initial.region"] = [ball([0, 1.2e-4], 2e-4, phase="vapor")]
    moved = []
    for step in (1e-6, 1.25e-7):
        case = si_case([24, 28], 2e-5, 1.2e-3, FC_72, keys | {"model.time_step": step})
        wall = ebullio.run(case, f"out{step}").series["contact_line_y_min"]
        moved.append(wall[0] - wall[-1])
    assert moved[0] > 2 * np.pi * 2e-5
    assert moved[1] == pytest.approx(moved[0], rel=0.05)
