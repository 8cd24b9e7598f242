"""The small versions of the validation studies."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from ebullio_studies.catalogue import QUICK_STUDIES, STUDIES
from ebullio_studies.lab import Lab, relative
from ebullio_studies.table import table_lines, update_table


@pytest.mark.parametrize("name", QUICK_STUDIES)
def test_study(ebullio, name):
    with ThreadPoolExecutor(2) as pool:
        rows = STUDIES[name](Lab(ebullio.program, ebullio.folder, pool, quick=True)).rows
    assert any(row.tolerance is not None for row in rows)
    assert [row for row in rows if not row.passed] == []


def test_one_study_replaces_only_its_own_rows(tmp_path):
    page = tmp_path / "validation.md"
    for study, result in (("second", 2), ("first", 1), ("second", 3)):
        update_table(page, study, table_lines(study, [relative("x", 1, result, 5)], 1), ["first", "second"])
    assert page.read_text().splitlines()[-2:] == [
        "| first | x | 1 | 1 | +0% | 5% | 1 s |",
        "| second | x | 1 | 3 | +200% | 5% **missed** | 1 s |",
    ]
