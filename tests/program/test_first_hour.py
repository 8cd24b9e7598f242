"""What a user does on a new machine: check the build, see what it runs on, and profile it."""

import json
import os
import re
import subprocess
import sys

import pytest

from cases import boiling, datasets, physical
from validation.builders import ROOT


def first_hour(folder, program, *words):
    # Isolated, and without site-packages, it has only the standard library.
    command = [sys.executable, "-I", "-S", ROOT / "perf/first_hour.py", "--program", program, "--output", "report.md"]
    variables = os.environ | {"OMP_NUM_THREADS": "1"}
    ended = subprocess.run([*command, *words], cwd=folder, env=variables, capture_output=True, text=True, check=False)
    assert "Traceback" not in ended.stderr
    return ended.returncode, (folder / "report.md").read_text()


def test_the_short_form_writes_one_whole_report(ebullio):
    status, report = first_hour(ebullio.folder, ebullio.program, "--short")
    assert status == 0, report
    assert [path.name for path in ebullio.folder.iterdir()] == ["report.md"]
    assert "Passed." in report
    assert len(re.findall(r"\| [0-9a-f]{16} \| the same", report)) == 14
    speeds = re.findall(r"48 x 32 \| (?:double|single) \| ([\d.e+]+) \| ([\d.e+]+) \| ([\d.e-]+) \|", report)
    assert len(speeds) == 4
    assert all(float(number) > 0 for row in speeds for number in row)
    assert report.count("`ebullio::step::") >= 4
    assert first_hour(ebullio.folder, ebullio.program, "--short") == (2, report)


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("echo 'no | device' >&2; exit 2", "status 2: no | device"),
        ("exec sleep 60", "no time left"),
        ('[ "$2" = --json ] && "$REAL" "$@" | sed "s/true/false/"', "model.thermal=rk4 differs from the host"),
    ],
)
def test_a_build_that_fails_hangs_or_differs_fails_the_report(ebullio, script, said):
    mock = ebullio.folder / "mock"
    mock.write_text(f"#!/bin/sh\nREAL='{ebullio.program}'\n{script}\n")
    mock.chmod(0o755)
    status, report = first_hour(ebullio.folder, mock, "--seconds", "0.3" if "sleep" in script else "100")
    assert status == 1
    assert said in report.split("##")[0]


@pytest.mark.parametrize("signal", ["INT", "KILL"])
def test_a_report_that_was_cut_short_says_so(ebullio, signal):
    mock = ebullio.folder / "mock"
    mock.write_text(f"#!/bin/sh\nkill -{signal} $PPID\n")
    mock.chmod(0o755)
    status, report = first_hour(ebullio.folder, mock)
    assert status != 0
    assert "UNFINISHED" in report


def test_every_report_names_the_build_and_each_rank_s_device(ebullio):
    case = ebullio.write(boiling(2, 10), "small.toml")
    reports = [
        ebullio.run(boiling(2, 10), ranks=2).report,
        json.loads(ebullio("bench", "--cells", "16,16", "--seconds", "0", "--json", ranks=2)),
        json.loads(ebullio("selftest", case, "--json", ranks=2)),
    ]
    for report in reports:
        assert re.fullmatch(r"[0-9a-f]{40}(-modified)?" if (ROOT / ".git").exists() else r"\w+", report["commit"])
        assert re.search(r"MPI.*\d", report["mpi"])
        assert [device["rank"] for device in report["devices"]] == [0, 1]
        assert {device["node"] for device in report["devices"]} == {os.uname().nodename}
        assert report["halos_from"].endswith("memory")
    assert ebullio.run(boiling(2, 10), "alone").report["halos_from"] == "none"


def test_a_digest_is_the_same_on_any_ranks_and_sees_the_least_change(ebullio):
    def digest(*words, **options):
        (found,) = json.loads(ebullio("selftest", ebullio.write(physical(2, 12)), "--json", *words, **options))["cases"]
        assert found["same_bits"]
        return found["backend"]["digest"]

    assert digest() == digest(ranks=2) == digest(threads=3) != digest("--set", "run.steps=13")


def test_a_selftest_of_a_case_that_diverges_says_so(ebullio):
    case = ebullio.write(boiling(2, 500, fluid__saturation_temperature=0.6))
    assert "diverged at step" in ebullio("selftest", case, status=3)


def test_kokkos_gets_its_arguments(ebullio):
    report = ebullio.run(boiling(2, 2), "out", "--kokkos-num-threads=3").report
    assert report["threads"] == 3 or report["backend"] != "OpenMP"
    assert "Kokkos Version" in ebullio("--kokkos-print-configuration")
    assert "--kokkos-nonsense: Kokkos" in ebullio("selftest", "--kokkos-nonsense", status=2)
    for word in ("--kokkos-num-threads=abc", "--kokkos-num-threads=0", "--kokkos-device-id=99", "--kokkos-device-id"):
        assert f"{word}: expected a whole number" in ebullio("selftest", word, status=2)


@pytest.mark.parametrize("by_variable", [True, False])
def test_kokkos_tools_see_the_set_up_the_output_and_the_waits(ebullio, by_variable):
    tool = ebullio.program.parent / "tests/libkokkos_tool.so"
    words, env = ([], {"KOKKOS_TOOLS_LIBS": str(tool)}) if by_variable else ([f"--kokkos-tools-libs={tool}"], {})
    printed = ebullio("run", ebullio.write(boiling(2, 10)), "--quiet", *words, ranks=2, env=env)
    parts = ["set_up", "step", "output::tables", "output::snapshot", "output::checkpoint", "mpi::halo_wait"]
    assert set(re.findall(r"region ebullio::(\S+)", printed)) >= {*parts, "mpi::collective"}


def test_a_heat_front_leaves_no_subnormal_numbers_in_the_phase_field(ebullio):
    run = ebullio.run(physical(2, 30, model__precision="single", output__final_checkpoint=True))
    state = {name: abs(values) for name, values in datasets(run.folder / "checkpoint.h5").items() if "heat" in name}
    least = min(values[values > 0].min() for values in state.values())
    assert 2**-86 <= least < 2**-80
