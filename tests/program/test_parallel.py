"""Threads and ranks change nothing."""

import json
import os

import pytest

from cases import assert_same_output, boiling, everything, physical, surfaces, water
from validation.builders import with_keys
from validation.lattice.evaporation import SCHEMES

needs_mpi = pytest.mark.skipif(os.environ.get("EBULLIO_MPIRUN") == "", reason="this build has no MPI")


@pytest.mark.parametrize("dims", [2, 3])
@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("make", [everything, physical, surfaces, water])
def test_threads_and_tiles(ebullio, dims, precision, make):
    case = make(dims, model__precision=precision)
    one = ebullio.run(case, "one")
    assert_same_output(one, ebullio.run(case, "two", threads=2))
    assert_same_output(one, ebullio.run(case, "five", threads=5, env={"EBULLIO_TILE_ROWS": "3"}))


def test_the_height_of_a_tile_changes_nothing(ebullio):
    case = boiling(3, 40, domain__cells=[64, 32, 32], output={"series_every": 20, "fields_every": 40})
    usual, other = ebullio.run(case, "usual"), ebullio.run(case, "other", env={"EBULLIO_TILE_ROWS": "5"})
    assert_same_output(usual, other)
    assert usual.report["tile_rows"] > other.report["tile_rows"] == 5


@pytest.mark.parametrize("dims", [2, 3])
@pytest.mark.parametrize("make", [boiling, everything, physical, surfaces, water])
@needs_mpi
def test_ranks(ebullio, dims, make):
    case = make(dims)
    one = ebullio.run(case, "one")
    for ranks in (2, 3, 4):
        assert_same_output(one, ebullio.run(case, f"auto{ranks}", ranks=ranks))
    given = with_keys(case, {"domain.ranks": [2, 2, 2] if dims == 3 else [2, 4]})
    assert_same_output(one, ebullio.run(given, "eight", ranks=8))


@pytest.mark.parametrize("scheme", [scheme for scheme in SCHEMES if scheme != "mrt"])
@needs_mpi
def test_every_scheme(ebullio, scheme):
    for dims, blocks in ((2, [3, 1]), (3, [1, 2, 2])):
        case = everything(dims, 20, model__thermal=scheme, model__rates__bulk=1.1)
        case["solid"] = case["solid"][: None if scheme in ("bgk", "rk4", "weno") else 1]
        many = ebullio.run(with_keys(case, {"domain.ranks": blocks}), f"many{dims}", ranks=dims + 1)
        assert_same_output(ebullio.run(case, f"one{dims}"), many)


@pytest.mark.parametrize(("scheme", "width"), [("mrt", 4), ("weno", 12)])
def test_the_thinnest_blocks_with_a_fixed_temperature_on_a_periodic_face(ebullio, scheme, width):
    case = boiling(3, 20, domain__cells=[21, width, 14], model__thermal=scheme, boundary__y_min__temperature=0.9)
    many = ebullio.run(with_keys(case, {"domain.ranks": [1, 4, 1]}), "four", ranks=4)
    assert "domain.ranks" in ebullio(
        "run", "input.toml", "--set", f"domain.cells=[21,{width - 1},14]", ranks=4, status=2
    )
    assert_same_output(ebullio.run(case, "one"), many)


def test_errors_end_every_rank_with_one_message(ebullio):
    diverging = ebullio.write(boiling(2, 500, fluid__saturation_temperature=0.6))
    assert ebullio("run", diverging, ranks=3, status=3).count("diverged at step") == 1
    assert ebullio("run", diverging, ranks=3, status=2).count("holds an earlier run") == 1
    assert ebullio("run", diverging, "--set", "domain.ranks=[2,2]", ranks=3, status=2).count("do not match") == 1
    assert ebullio("run", diverging, "--set", "nonsense=1", ranks=3, status=2).count("unknown key") == 1


def test_a_launcher_does_not_cost_the_threads(ebullio):
    alone = ebullio.run(boiling(), "alone", threads=None).report
    launched = json.loads(ebullio("bench", "--cells", "16,16", "--seconds", "0", "--json", ranks=1, threads=None))
    assert launched["threads"] == alone["threads"] <= os.cpu_count()


@pytest.mark.parametrize("binding", [{"OMP_PROC_BIND": "spread"}, {"OMP_PLACES": "threads"}])
def test_binding_does_not_cost_the_threads(ebullio, binding):
    unbound = ebullio.run(boiling(), "unbound", threads=None).report
    assert ebullio.run(boiling(), "bound", threads=None, env=binding).report["threads"] == unbound["threads"]
