"""The fused step, on a GPU or on a build with its loops, beside the build that EBULLIO_REFERENCE names."""

import json

import pytest

from cases import assert_same_output, boiling, everything, needs_reference, reference_run

pytestmark = needs_reference

FUSED = {"EBULLIO_STEP": "fused"}
# They divide none of the sizes.
SMALL_TILES = {"EBULLIO_TILE_CELLS": "8,4,5"}


@pytest.mark.parametrize(
    ("case", "ranks", "env"),
    [
        (boiling(3, 10), None, {"EBULLIO_RING": "cache"}),
        (boiling(3, 10, model__precision="single"), None, {"EBULLIO_RING": "scratch"}),
        (everything(3, 10), None, {"EBULLIO_TILE_CELLS": "4,4,3", "EBULLIO_RING": "scratch"}),
        (everything(3, 6, domain__ranks=[2, 1, 1]), 2, SMALL_TILES),
        (everything(3, 6, domain__ranks=[1, 2, 1], model__rates__bulk=0.8), 2, SMALL_TILES),
        (everything(3, 6, domain__ranks=[1, 1, 2], model__thermal="bgk"), 2, {}),
        (boiling(3, 6, boundary={}, domain__ranks=[1, 1, 2], model__thermal="rk4"), 2, SMALL_TILES),
    ],
)
def test_the_fused_step_has_the_bits_of_a_cpu(ebullio, case, ranks, env):
    own = ebullio.run(case, "own", ranks=ranks, threads=2, env=FUSED | env)
    assert own.report["step_form"] == "fused"
    assert_same_output(own, reference_run(ebullio, case))


def test_the_forms_take_turns_and_a_resume_may_change_them(ebullio):
    ebullio.run(everything(3, 5), "own")
    resumed = ebullio.run(everything(3, 10), "own", "--resume", env=FUSED)
    assert_same_output(resumed, reference_run(ebullio, everything(3, 10)))


def test_both_forms_blame_the_same_cell_for_a_divergence(ebullio):
    name = ebullio.write(boiling(3, 500, fluid__saturation_temperature=0.6))
    split, fused = (
        ebullio("run", name, "--output", form, env={"EBULLIO_STEP": form}, status=3).split("diverged")[1].split("\n")[0]
        for form in ("split", "fused")
    )
    assert split == fused


@pytest.mark.parametrize(
    ("model", "change"),
    [
        ("pseudopotential", "model.thermal=bgk"),
        (
            "phase-field",
            'solid=[{shape="box", min=[0, 0], max=[8e-5, 3e-5], material="copper", power=[[0, 1], [50, 2]]}]',
        ),
    ],
)
def test_a_small_case_takes_six_launches_a_step_or_fewer(ebullio, model, change):
    words = ["--cells", "16,12", "--model", model, "--set", change, "--seconds", "0", "--kernels", "--json"]
    kernels = json.loads(ebullio("bench", *words))["kernels"]
    assert kernels["ebullio::boundary::ghosts"]["launches_per_step"] == 1
    assert sum(kernel["launches_per_step"] for kernel in kernels.values()) <= 6


def test_bench_reports_both_forms(ebullio):
    report = json.loads(ebullio("bench", "--cells", "8,8,8", "--seconds", "0", "--json"))
    assert min(report["split_mlups"], report["fused_mlups"]) > 0
    assert report["mlups"] == report[report["step_form"] + "_mlups"]


@pytest.mark.parametrize("variable", ["EBULLIO_STEP", "EBULLIO_RING", "EBULLIO_TILE_CELLS"])
def test_a_wrong_word_in_the_environment_is_named(ebullio, variable):
    assert f"{variable}: expected" in ebullio("run", ebullio.write(boiling(3, 1)), env={variable: "big"}, status=2)
