"""What goes on the page for each kind of folder."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..run import Run, Table, read_table
from ..scaling.study import Study
from ..scaling.tables import METHOD, facts_of, rows_of, shown
from ..units import Scale
from .boiling_curve import DRY
from .catalogue import FIGURES, sweep_figure
from .convergence import plot_convergence
from .film import frames
from .page import Page
from .scaling import plot_scaling
from .series import energy_changes, summarise_sites
from .viewer import viewer

MOST_FRAMES = 41
MOST_ROWS = 50
SHOWN_FACTS = ("status", "version", "backend", "processor", "ranks", "threads")


def add_table(page: Page, heading: str, table: Table) -> None:
    page.heading(heading)
    page.table(zip(*table.values(), strict=True), list(table))


def last_step(run: Run) -> int:
    return int(max(run.report.get("step", 0), *run.series.get("step", []), 0))


def heaters(run: Run) -> list[str]:
    """The surfaces that have given heat, and that liquid has touched."""
    names = [column.removeprefix("dry_fraction_") for column in run.series if column.startswith("dry_fraction_")]
    return [
        name
        for name in names
        if np.sum(run.series.get(f"heat_flow_{name}", 0)) > 0 and np.any(run.series[f"dry_fraction_{name}"] < DRY)
    ]


def dryout(run: Run, heater: str) -> int | None:
    """The step of the series from which on it has stayed dry."""
    wet_rows = np.flatnonzero(run.series[f"dry_fraction_{heater}"] < DRY)
    later = run.series["step"][wet_rows[-1] + 1 :]
    return int(later[0]) if len(later) else None


def headline(run: Run) -> str:
    ending = {"done": "Ran to", "running": "Still running, at", "diverged": "Diverged at", "failed": "Failed at"}
    text = f"{ending.get(run.report.get('status', ''), 'Stopped at')} {run.units.moment(last_step(run))}"
    text += f", on {' × '.join(map(str, run.cells))} cells."
    if len(sizes := run.events("departure")["diameter"]):
        size = f"{sizes.mean() / run.units.length.size:.3g} {run.units.length.unit or 'cells'}"
        text += (
            f" One bubble left, {size} across."
            if len(sizes) == 1
            else f" {len(sizes)} bubbles left, {size} across on average."
        )
    elif run.case.get("output", {}).get("bubbles_every") != 0 and any(heaters(run)):
        text += " No bubble left."
    for name in heaters(run):
        if (step := dryout(run, name)) is not None:
            text += f" The heater {name} dried out at {run.units.moment(step)}."
    if count := len(run.report.get("warnings", [])):
        text += f" See the {'warning' if count == 1 else f'{count} warnings'} below."
    return text


def add_results(page: Page, run: Run) -> None:
    page.picture("Departures", FIGURES["departures"](run, None), "departures.png")
    if len((sites := summarise_sites(run))["site"]):
        add_table(page, "Nucleation sites", {name: values[:MOST_ROWS] for name, values in sites.items()})
    page.picture("Heat flux", FIGURES["heat"](run, None), "heat.png")
    page.picture("Energy balance", FIGURES["energy"](run, None), "energy.png")
    _, gained, entered = energy_changes(run)
    if entered.any():
        share = np.abs(gained - entered).max() / np.abs(entered).max()
        page.paragraph(f"The two differ by at most {100 * share:.2g}% of the most that has come in, net.")


def add_fields(page: Page, run: Run) -> None:
    if surface := FIGURES["surface"](run, None):
        page.picture("Liquid-vapor surface", surface, "surface.png")
        page.embed("The same, to turn", viewer(run, run.snapshot_steps[-1]))
    page.picture("Fields", FIGURES["slices"](run, None), "slices.png")
    page.picture("The wall, as an infrared camera would see it", FIGURES["wall"](run, None), "wall.png")


def add_details(page: Page, run: Run) -> None:
    departures = run.events("departure")
    if count := len(departures["step"]):
        shown = {
            f"{name} / m" if run.is_physical and name != "step" else name: values[:MOST_ROWS]
            for name, values in departures.items()
        }
        add_table(
            page, "Every departure" if count <= MOST_ROWS else f"The first {MOST_ROWS} of {count} departures", shown
        )
    page.heading("Derived properties")
    units = run.report.get("units", {})
    page.table(
        (Scale(unit=units.get(name, "")).label(name.replace("_", " ")), value) for name, value in run.properties.items()
    )
    page.heading("Case")
    page.text(run.case_text)
    facts = {key: value for key, value in run.report.items() if key in SHOWN_FACTS} | {"step": last_step(run)}
    if run.is_physical:
        facts["time step limited by"] = run.report.get("time_step_limit", "")
    if run.report.get("mlups"):
        facts["MLUPS"] = round(run.report["mlups"], 1)
    page.heading("The run and the machine")
    page.table(facts.items())


def report_run(folder: Path, output: Path, kinds: Sequence[str] = ()) -> Path:
    run = Run(folder)
    page = Page(f"Ebullio run: {folder.resolve().name}", output, kinds)
    page.paragraph(headline(run))
    if message := run.report.get("message"):
        page.text(message, is_note=True)
    notes = list(run.report.get("warnings", []))
    try:
        if len(run.snapshot_steps) > 1:
            page.animation(frames(run, MOST_FRAMES, 80))
    except OSError as error:
        notes.append(f"A snapshot could not be read: {error}")
    add_results(page, run)
    if notes:
        page.heading("Warnings")
        page.text("\n\n".join(notes), is_note=True)
    try:
        add_fields(page, run)
    except OSError as error:
        page.text(f"The last snapshot could not be read: {error}", is_note=True)
    page.picture("Series", FIGURES["series"](run, None), "series.png")
    add_details(page, run)
    return page.save()


def report_sweep(folder: Path, output: Path, kinds: Sequence[str] = ()) -> Path:
    table = read_table(folder / "sweep.csv")
    page = Page(f"Ebullio sweep: {folder.resolve().name}", output, kinds)
    page.picture("Time averages", sweep_figure(folder), "boiling_curve.png")
    page.paragraph(
        f"Bars are {'standard errors, and for the diameter its' if 'steady' in table else 'one'} standard deviation."
    )
    if len(unsteady := table["value"][table["steady"] == 0] if "steady" in table else []):
        page.text(
            f"Not steady, so these averages depend on the length of the run: {', '.join(map(str, unsteady))}",
            is_note=True,
        )
    add_table(page, "Summary", table)
    return page.save()


def report_convergence(folder: Path, output: Path, kinds: Sequence[str] = ()) -> Path:
    page = Page(f"Ebullio convergence: {folder.resolve().name}", output, kinds)
    page.picture("Results on three grids", plot_convergence(folder), "convergence.png")
    page.paragraph(
        "The uncertainty is the grid convergence index of Celik and others (2008), with the error of the time step. "
        "A result that has not converged has no estimate. The table is in SI."
    )
    add_table(page, "Summary", read_table(folder / "converge.csv"))
    return page.save()


def report_scaling(folder: Path, output: Path, kinds: Sequence[str] = ()) -> Path:
    study = Study(folder)
    rounds = study.rounds()
    rows = rows_of(rounds)
    # Release 2.0 kept only the table.
    table = (
        {name: np.array([row[name] for row in rows]) for name in rows[0]}
        if rows
        else read_table(folder / "scaling.csv")
    )
    page = Page(f"Ebullio scaling study: {folder.resolve().name}", output, kinds)
    page.picture("Scaling", plot_scaling(table), "scaling.png")
    if rows:
        page.heading("Measurements")
        page.table((list(shown(row).values()) for row in rows), list(shown(rows[0])))
        page.paragraph(METHOD)
        page.heading("The case and the machine")
        page.table(facts_of(rounds).items())
    else:
        add_table(page, "Measurements", table)
    for point, cause in study.failures().items():
        page.text(f"With {point} it failed: {cause}", is_note=True)
    return page.save()
