"""Scaling studies, also through mocks of Slurm. No test judges a speed."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from cases import boiling, physical
from conftest import LAUNCH, MPIRUN
from ebullio.plot.reports import report_scaling
from ebullio.plot.scaling import plot_scaling
from ebullio.run import read_table
from validation.builders import ROOT

needs_mpi = pytest.mark.skipif(not MPIRUN, reason="this build has no MPI")
SRUN = f"""#!/bin/sh
while [ "${{1#--}}" != "$1" ]; do case $1 in --ntasks=*) ranks=${{1#*=}};; esac; shift; done
[ "$ranks" != "$BROKEN" ] || {{ echo "srun: error: node failure" >&2; exit 1; }}
echo "srun: a line of the site's"
exec {MPIRUN} -np "$ranks" "$@"
"""
SBATCH = """#!/bin/sh
echo "$@" >> submitted
for script; do :; done
(cd / && "$script" >/dev/null 2>&1)
echo Submitted batch job 7
"""


@pytest.fixture
def study(ebullio):
    for name, text in {"srun": SRUN, "sbatch": SBATCH}.items():
        (ebullio.folder / name).write_text(text)
        (ebullio.folder / name).chmod(0o755)

    def run(*words, status=0, broken="", draws=False):
        # Without its site, Python has only the standard library.
        command = [sys.executable, "-B" if draws else "-BS", ROOT / "perf/scaling.py", "--program", ebullio.program]
        command += ["--output", "a study", "--rounds", "1", "--steps", "4", "--seconds", "0", *words]
        env = os.environ | LAUNCH | {"PATH": f"{ebullio.folder}:{os.environ['PATH']}", "BROKEN": broken}
        ended = subprocess.run(command, cwd=ebullio.folder, env=env, capture_output=True, text=True, check=False)
        assert ended.returncode == status, ended.stdout + ended.stderr
        assert "Traceback" not in ended.stderr
        return ended.stdout + ended.stderr

    return run


def table(ebullio, kind):
    return read_table(ebullio.folder / "a study" / kind / "scaling.csv")


@needs_mpi
def test_a_weak_study_of_a_case_has_all_that_a_proposal_needs(ebullio, study):
    name = ebullio.write(physical(3, domain__cells=[12, 10, 16]), "my <b>|case.toml")
    study("weak", "--case", name, "--precision", "single", "--ranks", "1,4", "--rounds", "2", draws=True)
    found, folder = table(ebullio, "weak"), ebullio.folder / "a study/weak"
    assert list(found["grid"]) == ["12 x 10 x 16", "24 x 20 x 16"]
    assert (found["model"][0], found["precision"][0], list(found["rounds"])) == ("phase-field", "single", [2, 2])
    assert found["mlups"] == pytest.approx(found["cells"] / found["seconds_per_step"] / 1e6)
    assert found["efficiency"] == pytest.approx(found["seconds_per_step"][0] / found["seconds_per_step"])
    assert found["compute_share"] + found["halo_share"] + found["output_share"] == pytest.approx([1, 1])
    assert found["halo_share"][0] == 0 < min(found["halo_share"][1], *found["output_share"])
    rounds = [json.loads(path.read_text())["bench"] for path in (folder / "points").glob("ranks_4_*")]
    assert found["mlups_max"][1] == pytest.approx(max(own["mlups"] for own in rounds))
    text, page = (folder / "scaling.md").read_text(), (folder / "report.html").read_text()
    for fact in (rounds[0]["commit"], rounds[0]["processor"], rounds[0]["backend"], "24 × 20 × 16"):
        assert fact in text and fact in page
    assert r"\<b\>\|case" in text and "<b>" not in page
    speed = plot_scaling(found).axes[0]
    assert (speed.get_xscale(), speed.get_yscale()) == ("log", "log")
    assert [label.get_text() for label in speed.get_xticklabels()] == ["1", "4"]
    assert {path.name for path in folder.iterdir()} == {
        "points",
        "report.html",
        "scaling.csv",
        "scaling.md",
        "scaling.png",
    }
    assert "from the study's 4 ranks" in ebullio(
        "check", name, "--set", "model.precision=single", "--ranks", 4, "--study", folder
    )


@needs_mpi
def test_slurm_gets_a_job_for_each_point_and_again_for_the_one_that_failed(ebullio, study):
    words = [
        "strong",
        "--cells",
        "12,12,12",
        "--ranks",
        "1,2,3",
        "--ranks-per-node",
        "2",
        "--submit",
        "--sbatch=-p gpu",
    ]
    assert "With 2 ranks it failed: node failure" in study(*words, broken="2")
    assert list(table(ebullio, "strong")["workers"]) == [1, 3]
    assert "failed" not in study(*words)
    assert list(table(ebullio, "strong")["workers"]) == [1, 2, 3]
    jobs = (ebullio.folder / "submitted").read_text().splitlines()
    assert [job.split()[1:3] for job in jobs] == [
        [f"--nodes={a}", f"--ntasks={b}"] for a, b in ["11", "12", "23", "12"]
    ]
    assert all(" -p gpu " in job for job in jobs)


def test_slurm_gets_no_job_that_cannot_run_or_that_it_has(ebullio, study):
    words = ["strong", "--case", ebullio.write(boiling(2)), "--submit", "--ranks"]
    assert "cannot be shared among 1009 ranks" in study(*words, "1,1009", status=2)
    (ebullio.folder / "squeue").write_text("#!/bin/sh\necho 7")
    (ebullio.folder / "squeue").chmod(0o755)
    assert "job 7 is still in the queue" in study(*words, "1")
    assert not (ebullio.folder / "submitted").exists()


@pytest.mark.parametrize("launcher", ["no-such-launcher", "false", "env"])
def test_threads_need_no_launcher_and_outlast_one_that_fails(ebullio, study, launcher):
    words = ["weak", "--cells", "12,12,12", "--threads", "1,2", "--launcher", launcher]
    assert launcher.replace("env", "check --launcher") in study(*words, "--ranks", "2", status=1)
    assert list(table(ebullio, "weak")["cells"]) == [12**3, 2 * 12**3]


def test_a_study_resumes_merges_and_keeps_to_its_case(ebullio, study):
    words = ["strong", "--case", ebullio.write(boiling(2)), "--threads"]
    study(*words, "1")
    assert study(*words, "1", "--rounds", "2").count(", round ") == 1
    study(*words, "2", "--output", "other")
    for _ in range(2):
        study("strong", "--merge", "other")
    assert list(table(ebullio, "strong")["rounds"]) == [2, 1]
    ebullio.write(boiling(2, fluid__viscosity=0.11))
    assert "the case, or a file that it names, has changed" in study(*words, "1", status=2)
    study(*words, "1", "--output", "other", "--overwrite")
    assert "other/strong: this is another study" in study("strong", "--merge", "other", status=2)
    assert "kind was weak" in study("weak", "--merge", "other/strong", status=2)
    assert "no rounds here" in study("strong", "--merge", "typo", "--overwrite", status=2)
    study("strong", "--merge", "a study", "--overwrite")
    assert "fluid.viscosty" in study(*words, "1", "--set", "fluid.viscosty=1", "--overwrite", status=2)
    assert list(table(ebullio, "strong")["rounds"]) == [2, 1]


def test_a_table_of_the_last_release_is_drawn_and_kept(ebullio, study):
    folder = ebullio.folder / "a study/weak"
    folder.mkdir(parents=True)
    names = "kind,over,workers,cells,mlups,bandwidth_gbs,compute_seconds,halo_seconds,output_seconds,efficiency"
    (folder / "scaling.csv").write_text(f"{names}\nweak,ranks,1,1e6,10,9,4,0,1,1\nweak,ranks,2,2e6,18,9,4,1,1,0.9\n")
    assert "bandwidth_gbs" in report_scaling(folder, folder).read_text()
    assert np.allclose(plot_scaling(table(ebullio, "weak")).axes[2].lines[0].get_ydata(), [1, 0.9])
    assert "--overwrite" in study("weak", "--threads", "1", status=2)
