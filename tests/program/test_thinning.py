"""Snapshots with fewer fields, digits or cells."""

import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader

from cases import boiling, everything, physical, surfaces
from ebullio.errors import InputError


@pytest.mark.parametrize(
    ("make", "dims", "stride", "ranks"),
    [(everything, 2, 2, [2, 1]), (everything, 3, 3, [1, 2, 2]), (surfaces, 3, 2, None), (boiling, 3, 50, [1, 1, 2])],
)
def test_a_thinned_snapshot_has_the_values_of_the_whole_one(ebullio, make, dims, stride, ranks):
    whole = ebullio.run(make(dims, 10), "whole")
    case = make(dims, 10, output__fields_stride=stride, output__fields_precision="single", domain__ranks=ranks or [])
    thin = ebullio.run(case, "thin", ranks=ranks and np.prod(ranks))
    assert thin.field_names() == whole.field_names()
    for name in whole.field_names():
        assert np.array_equal(thin.field(name), whole.field(name)[(slice(None, None, stride),) * dims].astype("f4"))


def test_vtk_finds_each_point_where_its_cell_is(ebullio):
    keys = {"output__fields": ["temperature", "velocity"], "output__fields_stride": 3}
    run, reader = ebullio.run(physical(3, 10, **keys)), vtkHDFReader()
    reader.SetFileName(str(run.folder / "fields_000000010.vtkhdf"))
    reader.Update()
    image, size = reader.GetOutput(), run.case["domain"]["cell_size"]
    assert image.GetPointData().GetNumberOfArrays() == 2
    assert image.GetDimensions() == tuple(-(-cells // 3) for cells in run.cells)
    assert image.GetPoint(image.ComputePointId([1, 2, 0])) == pytest.approx([3.5 * size, 6.5 * size, 0.5 * size])
    assert np.array_equal(vtk_to_numpy(image.GetPointData().GetArray("temperature")), run.field("temperature").ravel())
    with pytest.raises(InputError, match="there are temperature, velocity"):
        run.field("density")


@pytest.mark.parametrize(
    ("make", "dims", "fields"),
    [(everything, 3, ["density"]), (surfaces, 3, None), (physical, 2, ["liquid_fraction"]), (boiling, 3, ["velocity"])],
)
def test_a_run_that_is_resumed_with_thinner_snapshots_is_listed_and_drawn(ebullio, make, dims, fields):
    ebullio.run(make(dims, 10, output__fields_every=10))
    keys = {"output__fields": fields, "output__fields_stride": 2, "output__fields_precision": "single"}
    run = ebullio.run(make(dims, 20, output__fields_every=10, **keys), "out", "--resume")
    grids = ElementTree.parse(run.folder / "fields.xdmf").findall(".//Grid[@GridType='Uniform']")
    spacings = [float(grid.findall("Geometry/DataItem")[1].text.split()[0]) for grid in grids]
    assert spacings == [spacings[0], spacings[0], 2 * spacings[0]]
    for item in (item for grid in grids for item in grid.findall("Attribute/DataItem")):
        name, dataset = item.text.split(":")
        with h5py.File(run.folder / name) as file:
            assert file[dataset].shape == tuple(map(int, item.get("Dimensions").split()))
            assert file[dataset].dtype.itemsize == int(item.get("Precision"))
    subprocess.run([ebullio.program.with_name("ebullio-plot"), run.folder], check=True, capture_output=True)
    assert (run.folder / "slices.png").exists()
    assert (run.folder / "surface.png").exists() == (dims == 3 and fields != ["velocity"])


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ('fields=["densty"]', 'did you mean "density"'),
        ('fields=["liquid_fraction"]', 'not "liquid_fraction"'),
        ("fields=[]", "at least one"),
        ("fields=density", "a list of names"),
        ("fields_stride=0", "must be from 1"),
        ("fields_precision=half", '"single"'),
    ],
)
def test_a_wrong_key_is_named_before_anything_is_written(ebullio, command, change, cause):
    printed = ebullio(command, ebullio.write(boiling()), "--set", f"output.{change}", status=2)
    assert f"output.{change.split('=')[0]}" in printed
    assert cause in printed
    assert not (ebullio.folder / "output").exists()


def test_a_solid_is_not_taken_for_vapor(ebullio):
    assert ebullio.run(surfaces(2, 0, output__fields=["liquid_fraction"])).field_names() == ["liquid_fraction", "solid"]


def test_a_snapshot_one_cell_deep_opens_in_vtk_and_starts_a_run(ebullio):
    case = {"domain": {"cells": [32, 1, 32]}, "run": {"steps": 0}, "initial": {"temperature": 0.8}}
    path, reader = ebullio.run(case).folder / "fields_000000000.vtkhdf", vtkHDFReader()
    reader.SetFileName(str(path))
    reader.Update()
    assert vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("temperature")) == pytest.approx(0.8)
    assert ebullio.run(case | {"initial": {"file": path}}, "again").field("temperature") == pytest.approx(0.8)


def test_a_snapshot_without_the_phases_cannot_start_a_run(ebullio):
    ebullio.run(physical(2, 0, output__fields=["density", "temperature"]))
    case = physical(2, 0, initial__region=[], initial__file="out/fields_000000000.vtkhdf")
    assert "lacks liquid_fraction" in ebullio("check", ebullio.write(case), status=2)
