"""What `check` says that a job needs, beside what it then takes."""

import json
import math

import pytest

from cases import boiling, everything, surfaces
from validation.builders import ROOT


def check(ebullio, case, *words):
    process = ebullio.start("check", ebullio.write(case) if isinstance(case, dict) else case, "--json", *words)
    return json.loads(process.communicate()[0])


@pytest.mark.parametrize(
    "case",
    [
        boiling(3, 25, domain__cells=[40, 40, 40], output__fields_every=10),
        boiling(3, 10, domain__cells=[40, 40, 40], model__thermal="gong-cheng", model__precision="single"),
        everything(3, 10, domain__cells=[40, 40, 40], output__fields=["density"], output__fields_precision="single"),
        surfaces(3, 10, domain__cells=[40, 40, 40], output__fields_stride=2, output__fields_every=5),
        boiling(2, 10, domain__cells=[300, 300], model__thermal="rk4"),
    ],
)
def test_the_disk_is_that_of_the_outputs_with_a_second_checkpoint(ebullio, case):
    job, run = check(ebullio, case), ebullio.run(case)
    sizes = {path.name: path.stat().st_size for path in run.folder.iterdir()}
    assert job["snapshots"] == len(run.snapshot_steps)
    assert job["checkpoint_bytes"] == pytest.approx(sizes["checkpoint.h5"], rel=0.02)
    assert job["disk_bytes"] == pytest.approx(sum(sizes.values()) + sizes["checkpoint.h5"], rel=0.02)


def test_the_blocks_and_the_memory_are_those_of_a_run(ebullio):
    case = boiling(3, 2, domain__cells=[96, 97, 96])
    job, run = check(ebullio, case, "--ranks", 2), ebullio.run(case, ranks=2)
    assert job["blocks"] == run.report["blocks"]
    assert job["block_cells"] == [-(-size // count) for size, count in zip(run.cells, job["blocks"], strict=True)]
    assert 1 <= job["memory_bytes"] / (run.report["bytes_per_cell"] * math.prod(run.cells) / 2) <= 1.2
    assert check(ebullio, case, "--set", f"domain.ranks={job['blocks']}")["block_cells"] == job["block_cells"]


def test_a_case_too_large_for_this_machine_is_sized_for_a_cluster(ebullio):
    words = [ROOT / "configs/pool_boiling_3d.toml", "--set", "domain.cells=[1536,1536,1536]", "--ranks", 64]
    job = check(ebullio, *words, "--set", "run.steps=1e6", "--set", "initial.relax_steps=0", "--rate", 2000)
    assert job["snapshot_bytes"] == pytest.approx(48 * 1536**3)
    assert job["hours"] == pytest.approx(1536**3 * 1e6 / (64 * 2000e6) / 3600)
    assert job["rank_hours"] == pytest.approx(64 * job["hours"])
    assert job["gpu_memory_bytes"] < job["fused_gpu_memory_bytes"] < 2 * job["gpu_memory_bytes"]
    printed = ebullio("check", *words)
    assert "1 x 8 x 8, of at most 1536 x 192 x 192 cells" in printed
    assert "more memory" not in printed


def test_the_hours_come_from_the_nearest_point_of_a_study(ebullio):
    rows = [
        "kind,over,workers,cells,mlups,write_gbs,model",
        *(f"weak,ranks,{n},{n}e6,{mlups},1e-3,pseudopotential" for n, mlups in [(1, 10), (4, 32), (16, 96)]),
    ]
    (ebullio.folder / "scaling.csv").write_text("\r\n".join(rows), encoding="utf-8-sig")
    job = check(ebullio, boiling(3, 1000, domain__cells=[200, 200, 100]), "--ranks", 5, "--study", ".")
    assert job["mlups_of_a_rank"] == 8
    written = job["snapshots"] * job["snapshot_bytes"] + job["checkpoint_bytes"]
    assert job["output_hours"] * 3600 >= written / 1e6
    assert (job["hours"] - job["output_hours"]) * 3600 == pytest.approx(4e9 / 40e6, rel=0.03)
    assert "this study has pseudopotential" in ebullio("check", ebullio.write(surfaces(3)), "--study", ".", status=2)
    assert "scaling.csv" in ebullio("check", "input.toml", "--study", "nowhere", status=2)


def test_ranks_that_do_not_fit_are_refused(ebullio):
    assert "cannot be shared among 1009 ranks" in ebullio("check", ebullio.write(boiling()), "--ranks", 1009, status=2)
    assert "domain.ranks" in ebullio("check", "input.toml", "--set", "domain.ranks=[1,2]", "--ranks", 3, status=2)
