"""Runs the program that ctest names in EBULLIO."""

import os
import subprocess
import time
from pathlib import Path

import pytest

from ebullio.run import Run
from ebullio.toml_text import to_toml
from validation.builders import ROOT

PROGRAM = Path(os.environ.get("EBULLIO", ROOT / "build/openmp/ebullio"))
MPIRUN = os.environ.get("EBULLIO_MPIRUN", "mpirun")
LAUNCH = {
    "OMP_WAIT_POLICY": "passive",  # there are more threads than cores
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # the same for Open MPI 5
    "ASAN_OPTIONS": "detect_leaks=0" if MPIRUN else "",  # MPI's own leaks would fail every run
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",  # skips the probing of network cards
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


class Ebullio:
    program = PROGRAM

    def __init__(self, folder):
        self.folder = folder

    def write(self, case, name="input.toml"):
        (self.folder / name).write_bytes(to_toml(case).encode() if isinstance(case, dict) else case)
        return name

    def start(self, *words, ranks=None, threads=1, env=(), **options):
        if ranks and not MPIRUN:
            pytest.skip("this build has no MPI")
        variables = {**os.environ, **LAUNCH, "OMP_NUM_THREADS": threads and str(threads), **dict(env)}
        return subprocess.Popen(
            [*([MPIRUN, "-np", str(ranks)] if ranks else []), self.program, *map(str, words)],
            cwd=self.folder,
            env={name: value for name, value in variables.items() if value is not None},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            **options,
        )

    def __call__(self, *words, status=0, **options):
        """What it printed, once it has ended with that status."""
        process = self.start(*words, **options)
        try:
            printed = "".join(process.communicate(timeout=200))
        finally:
            process.terminate()
        assert process.returncode == status, printed
        return printed

    def run(self, case, output="out", *words, **options):
        self("run", self.write(case), "--output", output, *words, **options)
        return Run(self.folder / output)

    def wait_for(self, name):
        deadline = time.monotonic() + 60
        while not (self.folder / name).exists():
            assert time.monotonic() < deadline, f"{name} did not appear"
            time.sleep(0.005)


@pytest.fixture
def ebullio(tmp_path):
    return Ebullio(tmp_path)
