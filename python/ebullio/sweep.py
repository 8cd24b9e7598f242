"""The folder that `ebullio sweep` writes."""

from pathlib import Path

from matplotlib.figure import Figure

from .errors import InputError
from .plot.catalogue import sweep_figure
from .plot.reports import report_sweep
from .run import AnyPath, open_run, read_table


class Sweep:
    """A sweep's folder. `table` has the columns of sweep.csv, and `runs` a `Run` for each of its rows."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.table = read_table(folder / "sweep.csv")
        self.runs = [open_run(folder / str(name)) for name in self.table["folder"]]

    def figure(self) -> Figure:
        """The boiling curve, or the averages against the value that was varied."""
        figure = sweep_figure(self.folder)
        if figure is None:
            raise InputError(f"{self.folder}: no point of this sweep has a heater's averages")
        return figure

    def write_report(self) -> Path:
        """What `ebullio-plot` writes. Returns the page."""
        return report_sweep(self.folder, self.folder)


def open_sweep(folder: AnyPath) -> Sweep:
    """The points of a sweep that have ended."""
    if not (Path(folder) / "sweep.csv").is_file():
        raise InputError(f"{folder}: no sweep here: expected sweep.csv")
    return Sweep(Path(folder))
