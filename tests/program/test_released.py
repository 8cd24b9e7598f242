"""Folders that release 2.0.0 wrote, in format 4. Nothing here depends on today's numerics."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import pytest

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8", deletechars="")


@pytest.mark.parametrize("name", ["lattice", "si", "seed"])
def test_a_checkpoint_resumes_with_its_rows_its_mass_and_its_energy(ebullio, name):
    folder = shutil.copytree(FIXTURES / f"version_4_{name}", ebullio.folder / "old")
    old = table(folder / "series.csv")
    last = len(old) - 1
    changes = [f"--set=run.steps={old['step'][-1] + 30}", "--set=output.series_every=1"]
    ebullio("run", "old/case.toml", "--output", "old", "--resume", *changes)
    new = table(folder / "series.csv")
    assert len(new) == len(old) + 30
    for column in old.dtype.names:
        assert np.array_equal(new[column][: len(old)], old[column]), column
    unexplained = new["energy"] - new["energy_in"]
    assert unexplained[last + 1] == pytest.approx(unexplained[last], abs=0.02 * np.abs(new["energy_in"]).max())
    mass = new["mass"] - sum(new[column] for column in new.dtype.names if column.startswith("mass_in"))
    assert mass[last:] == pytest.approx(mass[last], rel=1e-3)
    assert new["vapor_volume"][last + 1] == pytest.approx(old["vapor_volume"][-1], rel=0.03)


def test_a_heat_lattice_with_one_rate_goes_on_as_it_did(ebullio):
    """The checkpoint is of step 30, and the series goes on to step 50."""
    folder = shutil.copytree(FIXTURES / "bgk_version_4", ebullio.folder / "old")
    old = table(folder / "series.csv")
    ebullio("run", "old/case.toml", "--output", "old", "--resume")
    new = table(folder / "series.csv")
    assert list(new["step"]) == list(old["step"])
    for column in ("energy", "energy_in", "heat_flow_y_min", "speed_max"):
        assert new[column] == pytest.approx(old[column], rel=1e-10), column


def test_a_seed_in_mid_growth_goes_on_growing(ebullio):
    folder = shutil.copytree(FIXTURES / "version_4_seed", ebullio.folder / "old")
    ebullio("run", "old/case.toml", "--output", "old", "--resume", "--set=run.steps=2000")
    half_sphere = 2 / 3 * np.pi * 0.16e-3**3
    volumes = table(folder / "series.csv")["vapor_volume"]
    assert volumes[-1] > volumes[5] > half_sphere
    assert list(np.atleast_1d(table(folder / "bubbles.csv"))["event"]) == ["nucleation"]


def test_a_sweep_keeps_its_points_and_takes_another(ebullio):
    folder = shutil.copytree(FIXTURES / "version_4_sweep", ebullio.folder / "old")
    shutil.copy(folder / "run_1.0/case.toml", ebullio.folder / "pool.toml")
    old = table(folder / "sweep.csv")
    ebullio("sweep", "pool.toml", "--vary", "boundary.y_min.temperature=0.9", "--output", "old")
    new = table(folder / "sweep.csv")
    assert list(new["value"]) == [0.95, 1.0, 0.9]
    assert list(new["heat_flux"][:2]) == list(old["heat_flux"])
    assert 0 < new["heat_flux"][2] < old["heat_flux"][0]


def test_they_are_never_written_again():
    files = sorted(path for path in FIXTURES.glob("*version_4*/**/*") if path.is_file())
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
    assert digest == "5d124905e495081e7d86544e946639cf05ac1643e76a90291fe4901b43bfc59c"
