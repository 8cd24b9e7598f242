"""When stored work is used again, and whether a folder can make its results again."""

import shutil

import numpy as np
import pytest

from cases import assert_same_output, boiling, physical
from ebullio import open_sweep
from ebullio.run import Run, read_table
from validation.builders import with_keys

WALL = "boundary.y_min.temperature"


def sweep(ebullio, case, values, output="sweep", *words, **options):
    return ebullio("sweep", ebullio.write(case), "--vary", f"{WALL}={values}", "--output", output, *words, **options)


def assert_same_sweep(ebullio):
    assert (ebullio.folder / "sweep/sweep.csv").read_text() == (ebullio.folder / "fresh/sweep.csv").read_text()
    for pair in zip(*(open_sweep(ebullio.folder / name).runs for name in ("sweep", "fresh")), strict=True):
        assert_same_output(*pair)


def with_rock(ebullio, case, width, scale=1):
    voxels = np.zeros((26, 37), np.uint8)
    voxels[8:14, 22 : 22 + width] = 1
    np.save(ebullio.folder / "rock.npy", voxels)
    return case | {
        "solid": [
            {"shape": "voxels", "file": "rock.npy", "scale": scale, "conductivity": 1, "heat_capacity": 10 / scale}
        ]
    }


@pytest.mark.parametrize(("steps", "values"), [(90, "0.93,0.95,0.97"), (60, "0.9,0.95,0.97")])
def test_points_whose_start_has_changed_are_run_again(ebullio, steps, values):
    sweep(ebullio, boiling(), "0.93,0.95,0.97", "sweep", "--continue")
    before = (ebullio.folder / "sweep/run_001_0.95/series.csv").read_text()
    assert "run_001_0.95.old1" in sweep(ebullio, boiling(steps=steps), values, "sweep", "--continue")
    assert (ebullio.folder / "sweep/run_001_0.95.old1/series.csv").read_text() == before
    sweep(ebullio, boiling(steps=steps), values, "fresh", "--continue")
    assert_same_sweep(ebullio)


def test_points_whose_start_is_the_same_are_kept(ebullio):
    sweep(ebullio, boiling(), "0.97,0.95", "sweep", "--continue")
    (ebullio.folder / "sweep/run_000_0.97/run.json").unlink()
    (ebullio.folder / "sweep/run_000_0.97/checkpoint.h5").unlink()
    printed = sweep(ebullio, boiling(), "0.97,0.95,0.93", "sweep", "--continue", ranks=2)
    assert "into sweep/run_000" in printed
    assert "into sweep/run_001" not in printed
    sweep(ebullio, boiling(), "0.97,0.95,0.93", "fresh", "--continue")
    assert_same_sweep(ebullio)


@pytest.mark.parametrize("values", ["0.93,0.95", "0.97"])
def test_a_sweep_refuses_points_of_a_file_that_has_changed(ebullio, values):
    case = boiling(output__final_checkpoint=False)
    sweep(ebullio, with_rock(ebullio, case, 4), "0.93,0.95")
    table = (ebullio.folder / "sweep/sweep.csv").read_text()
    printed = sweep(ebullio, with_rock(ebullio, case, 8), values, status=2)
    assert "solid[0].file" in printed
    assert "has changed" in printed
    assert (ebullio.folder / "sweep/sweep.csv").read_text() == table


def test_a_sweep_does_not_mix_the_rows_of_two_cases(ebullio):
    sweep(ebullio, boiling(), "0.93")
    assert "fluid.viscosity was 0.1 and is now 0.2" in sweep(ebullio, boiling(fluid__viscosity=0.2), "0.95", status=2)


def test_a_sweep_refuses_a_point_that_was_resumed_with_other_heating(ebullio):
    sweep(ebullio, boiling(steps=20), "0.95")
    ebullio.run(with_keys(boiling(steps=40), {WALL: 0.9}), "sweep/run_0.95", "--resume")
    ebullio.run(boiling(), "sweep/run_0.95", "--resume")
    assert "resumed with other heating" in sweep(ebullio, boiling(), "0.95", status=2)


def test_converge_refuses_runs_of_a_file_that_has_changed(ebullio):
    ebullio("converge", ebullio.write(with_rock(ebullio, physical(2, 2), 4, 1e-5)), "--output", "study")
    case = ebullio.write(with_rock(ebullio, physical(2, 2), 8, 1e-5))
    assert "solid[0].file" in ebullio("converge", case, "--output", "study", status=2)


def test_a_folder_that_has_been_moved_repeats_its_run_without_the_files_that_it_read(ebullio):
    ebullio.run(with_rock(ebullio, boiling(), 4))
    (ebullio.folder / "rock.npy").unlink()
    shutil.move(ebullio.folder / "out", ebullio.folder / "moved")
    ebullio("run", "moved/case.toml", "--output", "again")
    ebullio("run", "moved/case.toml", "--output", "moved", "--overwrite")
    assert_same_output(Run(ebullio.folder / "moved"), Run(ebullio.folder / "again"))
    ebullio.run(with_rock(ebullio, boiling(), 8), "moved", "--overwrite")
    assert len(list((ebullio.folder / "moved/inputs").iterdir())) == 1


@pytest.mark.parametrize(("make", "values"), [(boiling, [0.95, 0.9, 0.97]), (physical, [335, 332, 338])])
def test_a_run_that_was_resumed_with_other_heating_is_repeated_by_its_cases(ebullio, make, values):
    for count, value in enumerate(values):
        run = ebullio.run(with_keys(make(2, 20 * count + 20), {WALL: value}), "out", *["--resume"][:count])
    earlier = [entry["file"] for entry in run.report["earlier_cases"]]
    assert earlier == ["case_until_000000020.toml", "case_until_000000040.toml"]
    assert " ".join(earlier) in run.case_text
    for count, name in enumerate([*earlier, "case.toml"]):
        ebullio("run", f"out/{name}", "--output", "again", *["--resume"][:count])
    assert_same_output(run, Run(ebullio.folder / "again"))
    assert ebullio.run(make(), "out", "--overwrite").report["earlier_cases"] == []


def test_a_continued_point_is_repeated_from_its_folder_alone(ebullio):
    case = with_rock(ebullio, boiling(), 4)
    sweep(ebullio, case, "0.93,0.95", "sweep", "--continue")
    sweep(ebullio, with_keys(case, {"run.steps": 80}), "0.93,0.95", "sweep", "--continue")
    shutil.move(ebullio.folder / "sweep/run_001_0.95.old1", ebullio.folder / "point")
    shutil.rmtree(ebullio.folder / "sweep")
    ebullio("run", "point/case.toml", "--output", "again")
    assert_same_output(Run(ebullio.folder / "point"), Run(ebullio.folder / "again"))
    ebullio("run", "point/case.toml", "--output", "point", "--overwrite")
    assert_same_output(Run(ebullio.folder / "point"), Run(ebullio.folder / "again"))
    ebullio.run(case, "point", "--overwrite")
    assert not (ebullio.folder / "point/start_checkpoint.h5").exists()


@pytest.mark.parametrize("option", ["--resume", "--overwrite"])
def test_the_case_of_a_copied_folder_leaves_the_original_alone(ebullio, option):
    before = ebullio.run(boiling(2, 20)).series["step"]
    shutil.copytree(ebullio.folder / "out", ebullio.folder / "copy")
    assert "the run in copy" in ebullio("run", "copy/case.toml", option, "--set", "run.steps=30", status=2)
    assert list(Run(ebullio.folder / "out").series["step"]) == list(before)
    ebullio("run", "out/case.toml", option, "--set", "run.steps=30")


@pytest.mark.parametrize("lost", [slice(2, 3), slice(-1, None)])
def test_a_table_that_has_lost_rows_is_not_averaged_or_extended(ebullio, lost):
    sweep(ebullio, boiling(2, 40), "0.93", "sweep")
    table = ebullio.folder / "sweep/run_0.93/series.csv"
    lines = table.read_text().splitlines(keepends=True)
    del lines[lost]
    table.write_text("".join(lines))
    for steps in (40, 60):
        words = ["sweep", ebullio.write(boiling(2, steps)), "--output", "sweep", "--vary", f"{WALL}=0.93"]
        assert "series.csv: this table has been changed" in ebullio(*words, status=2)
    table.unlink()
    assert "series.csv" in ebullio(*words, status=2)
    assert len(ebullio.run(with_keys(boiling(2, 60), {WALL: 0.93}), "sweep/run_0.93", "--resume").series["step"]) == 2


def test_converge_takes_more_sites_than_a_case_file_could_list(ebullio):
    keys = {"domain.cells": [6000, 12], "initial": {}, "output.fields_every": 0, "output.final_checkpoint": False}
    keys["boundary.y_min"] = {"flow": "wall", "temperature": 330, "sites": {"density": 9e9, "superheat": 50}}
    keys["boundary.y_min.sites.radius"] = "20 um"
    case = ebullio.write(with_keys(physical(2, 0), keys))
    ebullio("converge", case, "--output", "study")
    assert len(Run(ebullio.folder / "study/fine").report["sites"]) > 5000
    assert "into study" not in ebullio("converge", case, "--output", "study")
    ebullio("check", "study/coarse/case.toml")
    assert "quantity" in read_table(ebullio.folder / "study/converge.csv")
