"""perf/compare.py, with shell scripts in place of Ebullio, the peers and the machine's tools."""

import json
import subprocess
import sys

import pytest

from validation.builders import ROOT

REPORT = {"version": "2.0.0", "processor": "a mock", "mlups": 20.0, "bandwidth_gbs": 40.0, "arithmetic_gflops": 30.0}
# It makes an environment by copying itself.
PYTHON = """case "$*" in
  *cache_tag*) echo cpython-312 ;;
  -c*) echo {found} ;;
  *"-m venv"*) /bin/mkdir -p "$3/bin"; /bin/cp "$0" "$3/bin/python" ;;
  *"-m pip"*) {pip} ;;
  *jax_lab_thermal.py*) {jax_lab} ;;
  *) echo "40 2.9 (pystencils 2.8)" ;;
esac"""


class Machine:
    def __init__(self, folder):
        self.folder = folder
        self.ebullio("OpenMP")
        self.python("python3.13")
        self.mock("dpkg-query", "printf 1.5-7")
        self.mock("mpirun", "echo 4")
        self.mock("mpicxx")
        self.mock("g++")

    def mock(self, name, script=""):
        (self.folder / name).write_text(f'#!/bin/sh\necho {name} "$@" >> "$HOME/calls"\n{script}\n')
        (self.folder / name).chmod(0o755)

    def ebullio(self, backend):
        self.mock("ebullio", f"echo '{json.dumps(REPORT | {'backend': backend, 'limit_bytes': 416})}'")

    def python(self, name, found="13 ensurepip Python.h", pip=":", jax_lab="echo '2 0.9 (jax 0.13)'"):
        self.mock(name, PYTHON.format(found=found, pip=pip, jax_lab=jax_lab))

    def calls(self):
        return (self.folder / "calls").read_text()

    def compare(self, *words, status, has_modules=False):
        """Without the site's modules there is no figure, which takes most of the time."""
        python = [sys.executable, "-B" if has_modules else "-BS"]
        done = subprocess.run(
            [*python, ROOT / "perf/compare.py", "--program", "ebullio", "--output", "out", "--rounds", "1", *words],
            cwd=self.folder,
            env={"PATH": str(self.folder), "HOME": str(self.folder)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done.stdout, done.stderr


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_each_peer_is_pinned_in_its_own_environment_and_named_as_it_ran(machine):
    machine.python("python3", found="11 ensurepip Python.h")
    machine.mock("python3.12", "exit 127")  # as a shim of pyenv does
    table, _ = machine.compare("--precision", "single", "--cells", "8,9,10", status=0, has_modules=True)
    assert "| lbmpy 2.9 (pystencils 2.8) | isothermal, one phase | 40 | 152 | 0.152 | 0.5 |" in table
    assert "| Palabos 1.5-7 |" in table and "| JAX-LaB 0.9 (jax 0.13) |" in table
    assert (machine.folder / "out/roofline.png").exists()
    calls = machine.calls()
    assert "--cells 8,9,10 --precision single" in calls and "palabos 8,9,10 single" in calls
    for peer in ("lbmpy", "jax-lab"):
        assert f"python3.13 -m venv out/{peer}-" in calls and f"peers/{peer}.txt\n" in calls
        lines = (ROOT / f"perf/peers/{peer}.txt").read_text().splitlines()
        assert all("==" in line for line in lines if not line.startswith("#"))


def test_all_that_is_missing_is_named_at_once(machine):
    machine.python("python3.13", found="13")
    for tool in ("dpkg-query", "mpirun", "mpicxx", "g++"):
        (machine.folder / tool).unlink()
    _, errors = machine.compare(status=1)
    for package in ("3.13-venv", "3.13-dev", "g++:", "libplb-dev", "mpi-default-dev", "mpi-default-bin", "matplotlib"):
        assert package in errors
    assert errors.endswith("above: lbmpy, Palabos, JAX-LaB, the roofline\n")


def test_the_python_that_is_named_must_be_new_enough(machine):
    machine.python("old", found="11 ensurepip Python.h")
    assert "lbmpy needs Python 3.12" in machine.compare("--python", "old", "--model", "phase-field", status=1)[1]


@pytest.mark.parametrize("script", ["exit 3", "echo no figure", ":"])
def test_a_peer_that_fails_leaves_the_table_of_the_others(machine, script):
    machine.python("python3.13", jax_lab=script)
    table, errors = machine.compare(status=1)
    assert "JAX-LaB failed" in errors and "above: JAX-LaB," in errors
    assert "lbmpy" in table and "Palabos" in table and "JAX-LaB" not in table
    assert (machine.folder / "out/pseudopotential.md").read_text() == table


def test_a_failed_installation_is_an_error_unless_the_peer_is_skipped(machine):
    machine.python("python3.13", pip="exit 1")
    assert machine.compare("--model", "phase-field", status=1)[1].endswith("above: lbmpy\n")
    assert "lbmpy" not in machine.compare("--model", "phase-field", "--skip", "lbmpy", status=0)[0]


@pytest.mark.parametrize("words", ["--skip palabus", "--cells 8,8", "--peers Palabos --model phase-field"])
def test_bad_options_are_refused(machine, words):
    assert words.split()[0] in machine.compare(*words.split(), status=2)[1].splitlines()[-1]


@pytest.mark.parametrize(
    ("backend", "cupy", "jax"), [("Cuda", "cupy-cuda12x", "[cuda12]"), ("HIP", "cupy-rocm", "[rocm]")]
)
def test_the_peers_follow_ebullio_onto_a_gpu(machine, backend, cupy, jax):
    machine.ebullio(backend)
    assert "Palabos" not in "".join(machine.compare(status=1))
    calls = machine.calls()
    assert cupy in calls and jax in calls and calls.count(f".py 128,128,128 double {backend}\n") == 2


def test_an_interpreters_own_packages_are_used_without_installing(machine):
    machine.ebullio("Cuda")
    machine.python("python3.13", found="13 lbmpy")
    words = ("--installed", "--model", "phase-field")
    assert "lbmpy needs the module cupy in python3.13" in machine.compare(*words, status=1)[1]
    machine.python("python3", found="11 lbmpy cupy")
    assert "| lbmpy 2.9 (pystencils 2.8) | conservative Allen-Cahn |" in machine.compare(*words, status=0)[0]
    assert "-m " not in machine.calls()
