"""Checkpoints, signals and what a failure leaves."""

import hashlib
import resource
import shutil
import signal
import time

import h5py
import numpy as np
import pytest

from cases import assert_same_output, boiling, datasets, everything
from ebullio.run import Run
from validation.builders import ROOT, ball, with_keys


@pytest.mark.parametrize(
    ("dims", "stop", "changes"),
    [
        (2, 33, {}),
        (2, 33, {"model__sigma": "auto"}),
        (3, 40, {}),
        (2, 51, {"model__precision": "single"}),
        (2, 7, {"model__thermal": "bgk"}),
        (3, 21, {"model__thermal": "weno"}),
    ],
)
def test_an_extended_run_equals_an_unbroken_one(ebullio, dims, stop, changes):
    ebullio.run(everything(dims, stop, **changes), "broken")
    resumed = ebullio.run(everything(dims, 70, **changes), "broken", "--resume")
    assert_same_output(ebullio.run(everything(dims, 70, **changes), "whole"), resumed)


def test_resuming_on_other_ranks(ebullio):
    ebullio.run(everything(3, 33), "broken", ranks=3)
    assert_same_output(ebullio.run(everything(3), "whole"), ebullio.run(everything(3), "broken", "--resume", ranks=2))


def test_wall_temperature_may_change(ebullio):
    ebullio.run(boiling(2, 30))
    series = ebullio.run(boiling(2, 60, boundary__y_min__temperature=1.2), "out", "--resume").series
    assert series["surface_temperature_y_min"] == pytest.approx([0.95] * 4 + [1.2] * 3)


def test_wall_time_stops_even_the_relaxation(ebullio):
    case = boiling(initial__relax_steps=30)
    assert "--resume" in ebullio(
        "run", ebullio.write(with_keys(case, {"run.wall_time": 1e-9})), "--output", "broken", status=5
    )
    assert_same_output(ebullio.run(case, "whole"), ebullio.run(case, "broken", "--resume"))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGKILL])
def test_signals(ebullio, stop):
    case = boiling(2, 10**9, output__checkpoint_every=7, output__fields_every=200)
    process = ebullio.start("run", ebullio.write(case), "--output", "broken")
    ebullio.wait_for("broken/checkpoint.h5")
    assert "in use by another run" in ebullio("run", "input.toml", "--output", "broken", "--overwrite", status=4)
    time.sleep(0.05)
    process.send_signal(stop)
    process.communicate()
    assert process.returncode == (-stop if stop == signal.SIGKILL else 5)
    with h5py.File(ebullio.folder / "broken/checkpoint.h5") as file:
        case["run"]["steps"] = int(file.attrs["step"]) + 250
    case["output"]["checkpoint_every"] = 0
    assert_same_output(ebullio.run(case, "whole"), ebullio.run(case, "broken", "--resume"))


def test_a_disk_that_refuses_the_write_keeps_the_last_checkpoint(ebullio):
    case = boiling(output__fields_every=0)
    saved = ebullio.run(with_keys(case, {"run.steps": 30})).folder / "checkpoint.h5"
    before = saved.read_bytes()
    for room in (len(before) // 2, len(before) - 100):  # refused at once, and part of the way through
        limit = lambda room=room: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))  # noqa: E731
        printed = ebullio("run", ebullio.write(case), "--output", "out", "--resume", status=4, preexec_fn=limit)
        assert "checkpoint.h5" in printed
        assert saved.read_bytes() == before
    assert_same_output(ebullio.run(case, "whole"), ebullio.run(case, "out", "--resume"))


def test_each_bad_checkpoint_gets_its_own_message(ebullio):
    saved = ebullio.run(boiling(2, 20)).folder / "checkpoint.h5"
    whole, series = saved.read_bytes(), (saved.parent / "series.csv").read_text()

    def refusal(content, *words):
        saved.write_bytes(content)
        return ebullio("run", ebullio.write(boiling()), "--output", "out", "--resume", *words, status=2)

    middle = len(whole) // 2
    assert "truncated" in refusal(whole[:middle])
    assert "truncated" in refusal(b"")
    assert "not an Ebullio checkpoint" in refusal(b"step,mass\n" * 20)
    assert "not an Ebullio checkpoint" in refusal((saved.parent / "fields_000000000.vtkhdf").read_bytes())
    assert "corrupt" in refusal(whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :])
    assert "domain.cells was [37, 26] and is now [38, 26]" in refusal(whole, "--set", "domain.cells=[38,26]")
    assert "fluid.viscosity was 0.1" in refusal(whole, "--set", "fluid.viscosity=0.2")
    assert "already at step 20" in refusal(whole, "--set", "run.steps=10")
    with h5py.File(saved, "r+") as file:
        file.attrs["format_version"] = 99
    assert "format version 99" in refusal(saved.read_bytes())
    assert (saved.parent / "series.csv").read_text() == series
    assert "no checkpoint" in ebullio("run", "input.toml", "--output", "nowhere", "--resume", status=2)


def test_a_released_run_still_resumes(ebullio):
    """Nothing here depends on today's numerics, so the fixture never needs writing again."""
    folder = shutil.copytree(ROOT / "tests/fixtures/version_1", ebullio.folder / "old")
    rows, state = Run(folder).series, datasets(folder / "checkpoint.h5")
    ebullio(
        "run",
        "old/case.toml",
        "--output",
        "old",
        "--resume",
        "--set",
        "run.steps=22",
        "--set",
        "output.fields_every=1",
        "--set",
        "output.series_every=1",
    )
    run = Run(folder)
    assert run.report["first_step"] == 21
    for name, values in rows.items():
        assert np.array_equal(run.series[name][: len(values)], values)
    # One step on, the fields have moved a little from those that were saved, and mass is accounted for.
    fluid = run.field("solid") == 0
    saved = {name: state[f"state/{name}"].reshape(fluid.shape)[fluid] for name in ("density", "temperature_excess")}
    excess = (run.field("temperature")[fluid] - 0.86) * run.properties["critical_temperature"]
    assert 0 < np.abs(run.field("density")[fluid] / saved["density"] - 1).max() < 0.15
    assert np.abs(excess - saved["temperature_excess"]).max() < 0.1 * np.abs(excess).max()
    assert np.isfinite(run.series["energy"][-1])
    assert abs(run.series["energy_in"][-1]) < 1


def test_a_run_in_si_of_format_2_resumes_with_its_energy_and_its_liquid(ebullio):
    folder = shutil.copytree(ROOT / "tests/fixtures/version_2", ebullio.folder / "old")
    rows = Run(folder).series
    ebullio(
        "run",
        "old/case.toml",
        "--output",
        "old",
        "--resume",
        "--set",
        "run.steps=200",
        "--set",
        "output.series_every=1",
    )
    series = Run(folder).series
    for name, values in rows.items():
        assert np.array_equal(series[name][: len(values)], values)
    last = len(rows["step"]) - 1
    gap = series["energy"] - series["energy_in"]
    assert gap[last:] == pytest.approx(gap[last], abs=1e-6 * np.abs(series["energy_in"]).max())
    entered = sum(values for name, values in series.items() if name.startswith("mass_in"))
    assert (series["mass"] - entered)[last:] == pytest.approx((series["mass"] - entered)[last], rel=1e-3)
    for name in ("liquid_mass", "vapor_volume", "superheat_solid_0"):
        traced_back = 2 * series[name][last + 1] - series[name][last + 2]
        assert traced_back == pytest.approx(series[name][last], rel=1e-3), name


def test_steady_conduction_of_format_2_stays_steady_on_the_new_lattice(ebullio):
    folder = shutil.copytree(ROOT / "tests/fixtures/version_2_lattice", ebullio.folder / "old")
    rows = Run(folder).series
    changes = ["--set", "run.steps=60020", "--set", "output.series_every=1"]
    ebullio("run", "old/case.toml", "--output", "old", "--resume", *changes)
    series = Run(folder).series
    for name in ("heat_flow_x_min", "heat_flow_x_max", "temperature_min", "temperature_max", "energy"):
        assert series[name][-20:] == pytest.approx(rows[name][-1], rel=1e-9), name


@pytest.mark.parametrize(
    ("version", "digest"),
    [
        (1, "7c7df715fb356fc7a704286438b2038c2c714f2b7e6832107e169049b7714cac"),
        (2, "61be5cc1828e4d7fe32420755cd687887bd71fc9b19ff91126837b6bd1a73f0b"),
        ("2_lattice", "2cebc72459f777f735d196bf1d01c3a67edbf06adf07f56466cba3a6ad9fc667"),
    ],
)
def test_a_released_fixture_is_never_written_again(version, digest):
    assert hashlib.sha256((ROOT / f"tests/fixtures/version_{version}/checkpoint.h5").read_bytes()).hexdigest() == digest


def test_a_value_may_not_move_between_patches(ebullio):
    def case(first, second):
        return boiling(
            2, 10, boundary__y_min__patch=[ball([5, 0], 3, contact_angle=first), ball([20, 0], 3, contact_angle=second)]
        )

    ebullio.run(case(30, None))
    printed = ebullio("run", ebullio.write(case(None, 30)), "--output", "out", "--resume", status=2)
    assert "boundary.y_min.patch[0].contact_angle was 30 and is now unset" in printed


def test_a_changed_file_is_refused_by_name(ebullio):
    def write_floor(height):
        with h5py.File(ebullio.folder / "floor.h5", "w") as file:
            file["solid"] = (np.indices((26, 37))[0] < height).astype("u1")

    write_floor(3)
    ebullio.run(boiling(2, 10, solid=[{"shape": "voxels", "file": "floor.h5", "temperature": 0.9}]))
    write_floor(5)
    assert 'floor.h5", has changed' in ebullio("run", "input.toml", "--output", "out", "--resume", status=2)


def test_colder_walls_keep_the_state_and_announce_the_new_scheme(ebullio):
    ebullio.run(boiling(2, 10))
    report = ebullio.run(boiling(2, 20, boundary__y_max__temperature=0.77), "out", "--resume").report
    assert report["choices"]["model.rates.bulk"]["value"] == 1
    assert any('model.time_correction: "auto" was 1 and is 0' in warning for warning in report["warnings"])
