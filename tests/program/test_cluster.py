"""What goes wrong on a cluster: failures on one rank, launchers, bindings, locks and the job scripts."""

import json
import os
import subprocess
import time

import h5py
import numpy as np
import pytest

from cases import boiling, physical
from conftest import LAUNCH, MPIRUN
from validation.builders import ROOT


def fault(ebullio, where):
    return {"LD_PRELOAD": str(ebullio.program.parent / "tests/libfault_injector.so"), "EBULLIO_FAULT": where}


@pytest.mark.parametrize(
    ("where", "changes"),
    [
        ("H5Dread:1:2", {"initial.region": [], "initial.file": "start.h5"}),
        ("MPI_Waitall:1:60", {}),
        ("H5Dwrite:1:2", {}),
        ("H5Dwrite:0:2", {"output.fields_every": 0}),
    ],
    ids=["reading", "stepping", "snapshot", "checkpoint"],
)
def test_a_failure_on_one_rank_ends_the_job_with_its_message(ebullio, where, changes):
    with h5py.File(ebullio.folder / "start.h5", "w") as file:
        file["liquid_fraction"] = np.ones((42, 77))
    case, began = ebullio.write(physical(**changes)), time.monotonic()
    printed = ebullio("run", case, ranks=2, env=fault(ebullio, where), status=4)
    assert f"error: on rank {where.split(':')[1]}: out of memory" in printed
    assert time.monotonic() - began < 60  # far past the five seconds that it waits, and far short of a hang


def test_a_damaged_file_that_one_rank_alone_reads(ebullio):
    with h5py.File(ebullio.folder / "patch.h5", "w") as file:
        data = file.create_dataset("solid", data=np.ones((40, 40)), chunks=(1, 40), compression="gzip")
        damaged = data.id.get_chunk_info(26).byte_offset
    with (ebullio.folder / "patch.h5").open("r+b") as file:
        file.seek(damaged)
        file.write(b"damage")
    case = boiling(boundary__y_max__patch=[{"shape": "voxels", "file": "patch.h5", "temperature": 0.9}])
    assert "patch.h5: cannot read" in ebullio("run", ebullio.write(case), ranks=2, status=4)


def test_a_folder_that_cannot_be_locked_is_announced(ebullio):
    assert "cannot lock" in ebullio.run(boiling(), env=fault(ebullio, "flock:0:1")).report["warnings"][-1]


def test_tasks_that_mpi_starts_alone_are_refused(ebullio):
    printed = ebullio(
        "run",
        ebullio.write(boiling()),
        env={"SLURM_STEP_NUM_TASKS": "4", "OMPI_MCA_ess_singleton_isolated": "1"},
        status=2,
    )
    assert ("--mpi=pmix" if MPIRUN else "no MPI") in printed
    ebullio("--version", env={"SLURM_STEP_NUM_TASKS": "4", "EBULLIO_FORCE_MPI": "0"})
    ebullio(
        "--version", env={"SLURM_STEP_NUM_TASKS": "1", "SLURM_JOBID": "1", "SLURM_STEP_ID": "0", "SLURM_NODELIST": "a"}
    )


@pytest.mark.skipif(not MPIRUN or len(os.sched_getaffinity(0)) < 2, reason="it needs MPI and two cores")
@pytest.mark.parametrize(
    ("binding", "is_kept"),
    [([], False), (["--bind-to", "hwthread"], True), (["--cpu-set", "0", "--bind-to", "hwthread"], True)],
)
def test_only_a_binding_that_nobody_asked_for_is_widened(ebullio, binding, is_kept):
    alone = ebullio.run(boiling(2, 0), "alone", threads=None).report["threads"]
    environment = {name: value for name, value in (os.environ | LAUNCH).items() if name != "OMP_NUM_THREADS"}
    # Under a script that does not exec.
    command = [
        MPIRUN,
        "-np",
        "1",
        *binding,
        "sh",
        "-c",
        '"$0" run input.toml --output bound --quiet; true',
        ebullio.program,
    ]
    subprocess.run(command, cwd=ebullio.folder, env=environment, check=True)
    assert json.loads((ebullio.folder / "bound/run.json").read_text())["threads"] == (1 if is_kept else alone)


@pytest.mark.parametrize("name", ["cpu", "nvidia", "amd"])
def test_a_job_script_starts_restarts_and_resumes(ebullio, name):
    srun = ebullio.folder / "srun"
    srun.write_text('#!/bin/sh\nwhile [ "${1#--}" != "$1" ]; do shift; done\nexec "$@"\n')
    srun.chmod(0o755)
    environment = os.environ | {
        "PATH": f"{ebullio.folder}:{os.environ['PATH']}",
        "SLURM_CPUS_PER_TASK": "1",
        "EBULLIO": str(ebullio.program),
    }

    def submit(steps, **changes):
        command = ["bash", ROOT / f"perf/slurm/{name}.sbatch", ebullio.write(boiling(2, steps, **changes)), "out"]
        ended = subprocess.run(command, cwd=ebullio.folder, env=environment, capture_output=True, check=False)
        return ended.returncode, json.loads((ebullio.folder / "out/run.json").read_text())["first_step"]

    assert submit(10, output__final_checkpoint=False) == (0, 0)
    assert submit(10, output__final_checkpoint=False)[0] == 2  # a finished run is not replaced
    report = ebullio.folder / "out/run.json"
    report.write_text(report.read_text().replace('"done"', '"running"'))  # as if killed before its first checkpoint
    assert submit(10) == (0, 0)
    assert submit(20) == (0, 10)
