"""The small versions of the validation studies."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from validation.builders import lattice_case
from validation.catalogue import QUICK_STUDIES, STUDIES
from validation.known_misses import KNOWN, verdict
from validation.lab import Lab, relative
from validation.table import table_lines, update_table


@pytest.mark.parametrize("name", QUICK_STUDIES)
def test_study(ebullio, name):
    with ThreadPoolExecutor(2) as pool:
        rows = STUDIES[name](Lab(ebullio.program, ebullio.folder, pool, quick=True)).rows
    assert any(row.tolerance is not None for row in rows)
    assert [row for row in rows if verdict(name, row, quick=True) == "regression"] == []


@pytest.mark.parametrize(
    ("found", "expected"),
    [(1.12, "known miss"), (1.2, "regression"), (1.1, "regression"), (1.04, "regression"), (0.88, "regression")],
)
def test_a_known_miss_that_leaves_its_band_either_way_is_a_regression(monkeypatch, found, expected):
    monkeypatch.setitem(KNOWN, ("study", "x"), 12)
    assert verdict("study", relative("x", 1, found, 5)) == expected
    assert verdict("another", relative("x", 1, found, 5)) == ("" if found == 1.04 else "regression")


def test_runs_are_reused_only_for_the_same_program(ebullio):
    other = shutil.copy(ebullio.program, ebullio.folder / "other")
    with other.open("ab") as file:
        file.write(b"changed")
    with ThreadPoolExecutor(1) as pool:
        first, again, changed = (
            Lab(program, ebullio.folder, pool).run_all({0: lattice_case([4, 4], 1, {})})[0].folder
            for program in (ebullio.program, ebullio.program, other)
        )
    assert first == again != changed


def test_rows_name_the_settings_that_all_runs_share(ebullio):
    cases = {
        scheme: lattice_case([4, 4], 1, {"model.frozen_flow": True, "model.thermal": scheme})
        for scheme in ("bgk", "rk4")
    }
    with ThreadPoolExecutor(1) as pool:
        lab = Lab(ebullio.program, ebullio.folder, pool)
        lab.run_all(cases)
    assert (
        "| 5% | `frozen_flow = true` |" in table_lines("study", [relative("x", 1, 1, 5)], 1, settings=lab.settings)[0]
    )


def test_one_study_replaces_only_its_own_rows(tmp_path):
    page = tmp_path / "validation.md"
    for study, result in (("second", 2), ("first", 1), ("second", 3)):
        update_table(page, study, table_lines(study, [relative("x", 1, result, 5)], 1), ["first", "second"])
    assert page.read_text().splitlines()[-2:] == [
        "| first | x | 1 | 1 | +0% | 5% |  | 1 s |",
        "| second | x | 1 | 3 | +200% | 5% **regression** |  | 1 s |",
    ]
