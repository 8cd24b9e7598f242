"""The table of docs/validation.md. Rows of studies that were not run stay as they are."""

from collections.abc import Iterable
from pathlib import Path

from .known_misses import verdict
from .lab import Row

HEADER = [
    "| Study | Quantity | Reference | Result | Error | Tolerance | Not the default | Run time |",
    "|---|---|---|---|---|---|---|---|",
]


def spell(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.5g}"


def table_lines(
    study: str, rows: list[Row], seconds: float, quick: bool = False, settings: Iterable[str] = ()
) -> list[str]:
    lines = []
    for index, row in enumerate(rows):
        error = "" if row.error is None else format(row.error, "+.2g" if abs(row.error) < 10 else "+.0f") + row.unit
        tolerance = "reported" if row.tolerance is None else f"{row.tolerance:g}{row.unit}"
        if row.unit == "condition":
            error, tolerance = "", "holds" if row.passed else ""
        if found := verdict(study, row, quick):
            tolerance += f" **{found}**"
        cells = [study, row.quantity, spell(row.reference), spell(row.result), error]
        cells += [tolerance, ", ".join(sorted(settings)), f"{seconds:.0f} s" * (index == 0)]
        lines.append("| " + " | ".join(cells) + " |")
    return lines


def update_table(page: Path, study: str, lines: list[str], order: Iterable[str]) -> None:
    text = page.read_text(encoding="utf-8").splitlines() if page.exists() else []
    if HEADER[0] not in text:
        text += ["", *HEADER]
    start = end = text.index(HEADER[0]) + len(HEADER)
    while end < len(text) and text[end].startswith("|"):
        end += 1
    rows = [
        line
        for name in order
        for line in (lines if name == study else text[start:end])
        if line.startswith(f"| {name} |")
    ]
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text("\n".join(text[:start] + rows + text[end:]) + "\n", encoding="utf-8")
