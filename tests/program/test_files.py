"""No file of the user's is replaced, and no failed write passes for a result."""

import itertools
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from cases import assert_same_output, boiling, datasets, physical, water
from ebullio import InputError, open_sweep
from ebullio.run import Run

MINE = "step,my own notes\n1,2\n"
VARY = ("--vary", "boundary.y_min.temperature=335,338")


@pytest.mark.parametrize(
    "name", ["case.toml", "run.json", "series.csv", "sites.csv", "heaters.csv", "fields.xdmf", "checkpoint.h5"]
)
def test_overwrite_leaves_a_file_of_the_user_s(ebullio, name):
    ebullio.run(boiling(steps=10))
    (ebullio.folder / "out" / name).write_text(MINE)
    before = sorted((ebullio.folder / "out").iterdir())
    assert name in ebullio("run", "input.toml", "--output", "out", "--overwrite", status=2)
    assert (ebullio.folder / "out" / name).read_text() == MINE
    assert sorted((ebullio.folder / "out").iterdir()) == before


@pytest.mark.parametrize(("command", "words"), [("sweep", VARY), ("converge", ())])
def test_a_study_leaves_a_table_of_the_user_s(ebullio, command, words):
    (ebullio.folder / f"{command}.csv").write_text(MINE)
    printed = ebullio(command, ebullio.write(physical(2, 2)), *words, "--output", ".", "--overwrite", status=2)
    assert f"{command}.csv" in printed
    assert (ebullio.folder / f"{command}.csv").read_text() == MINE


def test_converge_leaves_its_own_input(ebullio):
    case = ebullio.folder / ebullio.write(physical(2, 2), "fine.toml")
    before = case.read_text()
    ebullio("converge", "fine.toml", "--output", ".")
    assert case.read_text() == before


def test_the_report_leaves_a_page_of_the_user_s(ebullio):
    run = ebullio.run(boiling(steps=10))
    (run.folder / "report.html").write_text(MINE)
    ended = subprocess.run([ebullio.program.with_name("ebullio-plot"), run.folder], capture_output=True, check=False)
    assert ended.returncode == 2
    assert (run.folder / "report.html").read_text() == MINE


def test_each_write_of_a_run_may_fail(ebullio):
    case = water(2, 12, output={"series_every": 6, "fields_every": 6, "checkpoint_every": 6}, initial__preheat=0)
    whole = ebullio.run(case, "whole")
    folder = ebullio.folder / "faulty"
    injector = ebullio.program.parent / "tests/libfault_injector.so"
    for count in itertools.count(1):
        shutil.rmtree(folder, ignore_errors=True)
        env = {"LD_PRELOAD": str(injector), "EBULLIO_FAULT": f"file:0:{count}"}
        process = ebullio.start("run", "input.toml", "--output", "faulty", env=env)
        printed = "".join(process.communicate(timeout=60))
        if "the fault has come" not in printed:
            break
        if process.returncode != 0:
            assert process.returncode == 4, (count, printed)
            assert "error: faulty/" in printed
            assert "Disk quota exceeded" in printed, (count, printed)
            assert not list(folder.glob("*part"))
            for path in folder.glob("*.vtkhdf"):
                expected = datasets(whole.folder / path.name)
                assert all(np.array_equal(values, expected[name]) for name, values in datasets(path).items()), count
            for path in folder.glob("*.xdmf"):
                ElementTree.parse(path)
            again = "--resume" if (folder / "checkpoint.h5").exists() else "--overwrite"
            ebullio("run", "input.toml", "--output", "faulty", again)
        assert_same_output(whole, Run(folder))
    assert count > 100


def quoted(text):
    return "".join(",".join(f'"{cell}"' for cell in line.split(",")) + "\n" for line in text.splitlines())


TAKEN = {
    "Excel's UTF-8": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "an old Mac's": lambda text: text.replace("\n", "\r"),
    "quotes": quoted,
    "no last line end": str.rstrip,
    "empty rows and columns": lambda text: text.replace("\n", ",,\n") + ",,,\n\n",
    "capital exponents": lambda text: text.replace("e-0", "E-0"),
}
REFUSED = {
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "a header alone": lambda text: text.splitlines()[0] + "\n",
    "a row of units": lambda text: text.replace("\n", "\n" + "-," * text.splitlines()[0].count(",") + "s\n", 1),
    "sorted": lambda text: "\n".join([text.splitlines()[0], *text.splitlines()[:0:-1]]),
    "a title": lambda text: "my run\n" + text,
    "no last row": lambda text: "\n".join(text.splitlines()[:-1]),
    "no time": lambda text: text.replace(",time,", ",t,"),
}


def test_a_sweep_takes_what_a_spreadsheet_saves_or_refuses_it_by_name(ebullio):
    case = ebullio.write(physical(2, 40, model__time_step="adaptive"))
    ebullio("sweep", case, *VARY, "--output", "sweep")
    series, table = ebullio.folder / "sweep/run_335/series.csv", ebullio.folder / "sweep/sweep.csv"
    rows, summary = series.read_text(), table.read_text()
    expected = Run(series.parent).series
    for name, save in TAKEN.items():
        series.write_bytes(save(rows).encode())
        table.write_bytes(save(summary).encode())
        assert list(open_sweep(table.parent).table["value"]) == [335, 338], name
        ebullio("sweep", case, "--vary", "boundary.y_min.temperature=335", "--output", "sweep")
        assert table.read_text() == summary, name
        np.testing.assert_equal(Run(series.parent).series, expected, name)
    for name, save in REFUSED.items():
        series.write_bytes(save(rows).encode())
        assert "run_335/series.csv" in ebullio("sweep", case, *VARY, "--output", "sweep", status=2), name
        assert table.read_text() == summary
    series.write_text(REFUSED["semicolons"](rows))
    with pytest.raises(InputError, match=r"series\.csv"):
        Run(series.parent).series  # noqa: B018


def test_a_refused_resume_changes_nothing(ebullio):
    run = ebullio.run(boiling(steps=20))
    (run.folder / "bubbles.csv").write_text("step;event;diameter\n")
    before = {path: path.read_bytes() for path in run.folder.iterdir()}
    case = ebullio.write(boiling(boundary__y_min__temperature=0.9))
    assert "bubbles.csv:1" in ebullio("run", case, "--output", "out", "--resume", status=2)
    assert {path: path.read_bytes() for path in run.folder.iterdir()} == before
