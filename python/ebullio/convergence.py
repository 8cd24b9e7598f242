"""How far a case's results are from their own limit."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .case import Case, make_case, read_case
from .commands import call_program
from .errors import CaseWarning, InputError
from .plot.convergence import GRIDS, plot_convergence
from .plot.reports import report_convergence
from .run import AnyPath, open_run, read_table


class Convergence:
    """The folder of `ebullio converge`. `table` has the columns of converge.csv, and `runs` its four runs by name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.table = read_table(folder / "converge.csv")
        self.runs = {name: open_run(folder / name) for name in (*GRIDS, "half_step")}

    def __getitem__(self, column: str) -> Any:
        return self.table[column]

    def figure(self) -> Figure:
        """Each result against the size of the cells."""
        figure = plot_convergence(self.folder)
        if figure is None:
            raise InputError(f"{self.folder}: these runs have no departure and no heat flux")
        return figure

    def write_report(self) -> Path:
        """What `ebullio-plot` writes. Returns the page."""
        return report_convergence(self.folder, self.folder)


def converge(case: Case | Mapping[str, Any] | AnyPath, output: AnyPath | None = None) -> Convergence:
    """Runs a case in SI on three grids, and once with half the step. Called again, it resumes.

    The folder is by default the case's own, with "_converge" added. A result that has not converged gets NaN for its
    estimate, and a `CaseWarning`.
    """
    if not isinstance(case, Case):
        case = make_case(case) if isinstance(case, Mapping) else read_case(case)
    folder = Path(output or case["output"]["directory"] + "_converge")
    with tempfile.TemporaryDirectory() as drafts:
        path = Path(drafts) / "case.toml"
        path.write_text(case.to_toml(), encoding="utf-8")
        printed = call_program("converge", "--quiet", f"--output={folder}", "--", path).stderr
    for line in printed.splitlines():
        warnings.warn(line.removeprefix("warning: "), CaseWarning, stacklevel=2)
    return Convergence(folder)
