"""The output folder."""

import json
import re
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader

from cases import assert_same_output, boiling, everything
from ebullio.run import Run, read_table
from validation.builders import ball, faces, lattice_case


@pytest.mark.parametrize("dims", [2, 3])
def test_vtk_reads_the_snapshots(ebullio, dims):
    run = ebullio.run(boiling(dims))
    reader = vtkHDFReader()
    reader.SetFileName(str(run.folder / "fields_000000060.vtkhdf"))
    reader.Update()
    image = reader.GetOutputDataObject(0)
    assert list(image.GetDimensions()) == [*run.cells, 2][:3]
    bubble = image.FindPoint(*([9.3, 4.4, 1][3 - dims :] + [0.5])[:3])
    assert image.GetPointData().GetArray("density").GetValue(bubble) < run.mid_density
    for name in ("density", "temperature", "pressure", "velocity"):
        expected = run.field(name).ravel()
        assert np.array_equal(vtk_to_numpy(image.GetPointData().GetArray(name)).ravel()[: expected.size], expected)


def test_the_xdmf_points_at_every_snapshot(ebullio):
    run = ebullio.run(everything(3))
    tree = ElementTree.parse(run.folder / "fields.xdmf")
    assert [int(time.get("Value")) for time in tree.iter("Time")] == run.snapshot_steps
    for item in tree.findall(".//Attribute/DataItem"):
        name, dataset = item.text.split(":")
        with h5py.File(run.folder / name) as file:
            assert " ".join(map(str, file[dataset].shape)) == item.get("Dimensions")


def test_the_written_case_repeats_the_run(ebullio):
    first = ebullio.run(everything(), "first", "--set", "model.sigma=auto")
    ebullio("run", "first/case.toml", "--output", "second")
    assert_same_output(first, Run(ebullio.folder / "second"))


def test_the_series_describes_the_fields(ebullio):
    run = ebullio.run(lattice_case([48, 40], 0, {"initial.region": [ball([20.2, 19.7], 12, phase="vapor")]}))
    last = {name: values[-1] for name, values in run.series.items()}
    assert last["vapor_volume"] == pytest.approx(np.pi * 144, rel=2e-3)
    assert last["vapor_volume"] + last["liquid_volume"] == pytest.approx(48 * 40)
    assert last["mass"] == pytest.approx(run.field("density").sum(), rel=1e-12)
    assert last["pressure_mean"] == pytest.approx(run.field("pressure").mean())
    assert last["temperature_max"] == pytest.approx(0.86)


def test_a_bubble_across_a_periodic_face_or_a_mirror_is_one_bubble(ebullio):
    def departure(name, width, centre, changes):
        wall = {
            "flow": "wall",
            "contact_angle": 30,
            "temperature": 0.86,
            "patch": [ball([centre, 0], 10, temperature=1.15)],
        }
        case = {
            "fluid.gravity": [0, -2e-4],
            "fluid.conductivity": 1,
            "boundary.y_min": wall,
            "boundary.y_max.flow": "open",
        }
        run = ebullio.run(lattice_case([width, 70], 4000, case | changes), name)
        assert run.events("nucleation")["step"][0] < run.events("departure")["step"][0]
        return {key: values[0] for key, values in run.events("departure").items()}

    middle = departure("middle", 48, 24, {})
    assert middle["x"] == 24
    assert departure("across", 48, 1, {}) == pytest.approx(middle | {"x": 1})
    assert departure("half", 24, 0, faces(2, "symmetry", "x")) == pytest.approx(middle | {"x": 0})


def test_results_are_replaced_only_when_asked(ebullio):
    folder = ebullio.run(boiling()).folder
    for name in ("notes.txt", "fields_mine.vtkhdf", "series.png"):
        (folder / name).write_text("mine")
    assert "--overwrite" in ebullio("run", "input.toml", "--output", "out", status=2)
    assert ebullio.run(boiling(2, 20), "out", "--overwrite").snapshot_steps == [0, 20]
    assert all((folder / name).read_text() == "mine" for name in ("notes.txt", "fields_mine.vtkhdf", "series.png"))

    ebullio.write(boiling(), "case.toml")
    assert "did not write this file" in ebullio("run", "case.toml", "--output", ".", "--overwrite", status=2)
    assert "output folder" in ebullio("run", "case.toml", "--output", "case.toml/inside", status=4)


def test_a_divergence_is_explained_and_keeps_what_was_good(ebullio):
    chill = {"flow": "wall", "contact_angle": 60, "heat_flux": {"steps": [40, 41], "values": [0, -1]}}
    case = boiling(2, 5000, boundary__y_min=chill, output__checkpoint_every=20)
    printed = ebullio("run", ebullio.write(case), "--output", "out", status=3)
    step = int(re.search(r"diverged at step (\d+), cell \(\d+, \d+\)", printed)[1])
    assert "likely cause" in printed
    assert "what to change" in printed
    run = Run(ebullio.folder / "out")
    assert run.report["status"] == "diverged"
    assert 40 < step <= run.snapshot_steps[-1] <= step + 1
    assert np.isfinite(run.series["mass"]).all()
    assert ebullio.run(boiling(2, step), "out", "--resume").report["first_step"] < step


def test_progress_is_plain_off_a_terminal(ebullio):
    printed = ebullio("run", ebullio.write(boiling()))
    assert re.search(r"^step 60 of 60  [\d.]+ MLUPS  0:00:00 left$", printed, re.MULTILINE)
    assert "\x1b" not in printed
    assert ebullio("run", "input.toml", "--overwrite", "--quiet", "--set", "fluid.gravity=[0,0]") == ""


def test_a_sweep_summarises_and_resumes(ebullio):
    case = lattice_case(
        [4, 10], 6000, faces(2, "wall", "y") | {"boundary.y_max.temperature": 0.86, "model.frozen_flow": True}
    )
    words = ("sweep", ebullio.write(case), "--output", "sweep", "--average-from", 5500, "--vary")
    ebullio(*words, "boundary.y_min.temperature=0.9")
    done = (ebullio.folder / "sweep/run_0.9/run.json").read_text()
    ebullio(*words, "boundary.y_min.temperature=0.9,0.96")
    assert (ebullio.folder / "sweep/run_0.9/run.json").read_text() == done
    table = read_table(ebullio.folder / "sweep/sweep.csv")
    assert table["superheat"] == pytest.approx([0.04, 0.1])
    assert table["heat_flux"] == pytest.approx(table["superheat_lattice"] / 3 / 10, rel=0.01)
    assert "another case" in ebullio(*words, "boundary.y_min.temperature=0.9", "--set", "fluid.viscosity=1", status=2)
    ebullio(*words, "fluid.gravity=[0,-1e-5],[0,-2e-5]", "--overwrite")
    assert list(read_table(ebullio.folder / "sweep/sweep.csv")["value"]) == ["[0,-1e-5]", "[0,-2e-5]"]


def test_a_sweep_keeps_earlier_rows_and_announces_a_change_of_scheme(ebullio):
    words = ("sweep", ebullio.write(boiling(2, 20)), "--output", "sweep", "--vary")
    assert "scheme changes" not in ebullio(*words, "boundary.y_min.temperature=0.9,0.95")
    printed = ebullio(*words, "boundary.y_min.temperature=0.8,0.9")
    assert 'model.time_correction: the scheme changes within this sweep: "auto" is 0 at 0.8; 1 at 0.9' in printed
    assert list(read_table(ebullio.folder / "sweep/sweep.csv")["value"]) == [0.9, 0.95, 0.8]


def test_a_sweep_has_one_wall_time_for_all_its_points(ebullio):
    # Each point takes a small part of the limit, and on no machine do all of them fit.
    values = ",".join(f"{0.9 + i / 1e5:.5f}" for i in range(100))
    case = boiling(2, 1000, run__wall_time=0.3, output__fields_every=0)
    assert "run.wall_time" in ebullio(
        "sweep", ebullio.write(case), "--vary", f"boundary.y_min.temperature={values}", status=5
    )


def test_a_bubble_leaves_an_on_node_wall(ebullio):
    wall = {"flow": "wall", "wall_rule": "on-node", "temperature": 0.87}
    keys = {"boundary.y_min": wall, "boundary.y_max.flow": "open", "fluid.gravity": [0, -3e-4]}
    keys |= {"initial.region": [ball([0, 11], 13, phase="vapor")], "output.bubbles_every": 50}
    run = ebullio.run(lattice_case([32, 80], 3000, faces(2, "symmetry", "x") | keys))
    assert len(run.events("departure")["step"]) == 1


def test_bench_reports_its_share_of_the_limit(ebullio):
    report = json.loads(ebullio("bench", "--cells", "16,12,10", "--seconds", "0", "--precision", "single", "--json"))
    # 26 floats, read and written, for each of a million cells.
    moved_gbs = report["mlups"] * 1e6 * 26 * 4 * 2 / 1e9
    assert report["limit_bytes"] == 208
    assert report["arithmetic_gflops"] > 0
    assert report["fraction_of_limit"] * report["bandwidth_gbs"] == pytest.approx(moved_gbs)
    assert report["steps"] >= 100
    assert report["bytes_per_cell"] > 0


def test_tables_that_were_saved_again_keep_their_rows_or_are_refused(ebullio):
    def resave(name, old, new):
        path = ebullio.folder / "sweep" / name
        path.write_bytes(path.read_bytes().replace(old, new).rstrip())

    words = ("sweep", ebullio.write(boiling(2, 20)), "--output", "sweep", "--vary")
    ebullio(*words, "boundary.y_min.temperature=0.9")
    resave("sweep.csv", b"\n", b"\r\n")
    ebullio(*words, "boundary.y_min.temperature=0.92")
    assert list(read_table(ebullio.folder / "sweep/sweep.csv")["value"]) == [0.9, 0.92]

    resave("run_0.9/series.csv", b"\n", b"\r")
    longer = ebullio.run(boiling(2, 30, boundary__y_min__temperature=0.9), "sweep/run_0.9", "--resume")
    with (longer.folder / "series.csv").open("ab") as crashed:
        crashed.write(b" \n" + bytes(50))
    longer = ebullio.run(boiling(2, 40, boundary__y_min__temperature=0.9), "sweep/run_0.9", "--resume")
    assert list(longer.series["step"]) == [0, 10, 20, 30, 40]

    resave("run_0.92/series.csv", b",", b";")
    assert "run_0.92/series.csv:1: " in ebullio(*words, "boundary.y_min.temperature=0.92", status=2)
    resave("sweep.csv", b"departures", b"bubbles")
    assert "sweep.csv: its columns have been changed" in ebullio(*words, "boundary.y_min.temperature=0.93", status=2)
