"""Plots of series.csv and bubbles.csv."""

from collections.abc import Mapping

import numpy as np

from ..run import Array, Run, Table
from .figures import Curve, Figure, Panel, plot_panels

# A title, with the quantity and the words that its columns begin with.
GROUPS = {
    "Vapor volume": ("volume", ("vapor_volume",)),
    "Heat flow into the domain": ("heat flow", ("heat_flow_",)),
    "Temperature": ("temperature", ("temperature_", "surface_temperature_")),
    "Density": ("density", ("density_",)),
    "Mean pressure": ("pressure", ("pressure_mean",)),
    "Highest speed": ("speed", ("speed_max",)),
    "Dry share of each wall": ("share", ("dry_fraction_",)),
    "Liquid mass": ("mass", ("liquid_mass",)),
    "Energy held, and come in": ("energy", ("energy",)),
    "Mass in through each face": ("mass", ("mass_in_",)),
}
MOST_CURVES = 10
HEATER_GROUPS = {
    "Heat flux": ("heat flux", ("heat_flux_",)),
    "Superheat": ("temperature", ("superheat_",)),
    "Heat transfer coefficient": ("coefficient", ("heat_transfer_coefficient_",)),
    "Length of contact line": ("line", ("contact_line_",)),
    "Heat by each way from the wall": ("heat flow", ("heat_by_",)),
    "Vapor from the microlayer": ("mass", ("microlayer_vapor",)),
}


def plot_series(run: Run) -> Figure | None:
    return plot_groups(run, GROUPS)


def plot_heat(run: Run) -> Figure | None:
    """Of each heater."""
    if run.is_physical:
        return plot_groups(run, HEATER_GROUPS, columns=2)
    return plot_groups(run, {title: GROUPS[title] for title in ("Heat flow into the domain", "Dry share of each wall")})


def energy_changes(run: Run) -> tuple[Array, Array, Array]:
    """The steps that have an account of energy, and since the first of them what was gained and what came in."""
    known = np.isfinite(run.series.get("energy", np.empty(0)))
    steps, held, entered = (
        run.series[name][known] if known.any() else np.zeros(1) for name in ("step", "energy", "energy_in")
    )
    return steps, held - held[0], entered - entered[0]


def plot_energy(run: Run) -> Figure | None:
    steps, gained, entered = energy_changes(run)
    if not gained.any() and not entered.any():
        return None
    times, units = run.units.times(steps), run.units
    both = [Curve("gained by the domain", times, gained), Curve("come in", times, entered, "--")]
    gap = [Curve("", times, gained - entered)]
    return plot_panels(
        [
            Panel(units.label("Energy", "energy"), units.time_label, "", both),
            Panel(units.label("The difference", "energy"), units.time_label, "", gap),
        ]
    )


def summarise_sites(run: Run) -> Table:
    """For each site that has shed a bubble: how many, and their means. The first cycle has no waiting time."""
    rows = run.sites
    numbers = np.unique(rows.get("site", np.empty(0)))

    def means(name: str, scale: float) -> Array:
        own = (rows[name][(rows["site"] == number) & np.isfinite(rows[name])] for number in numbers)
        return np.array([scale * values.mean() if len(values) else np.nan for values in own])

    return {
        "site": numbers,
        **{f"{axis} / mm": means(axis, 1e3) for axis in "xyz"[: len(run.cells)]},
        "departures": np.array([np.count_nonzero(rows["site"] == number) for number in numbers]),
        "diameter / mm": means("departure_diameter", 1e3),
        "growth / ms": means("growth_time", 1e3),
        "waiting / ms": means("waiting_time", 1e3),
        "frequency / Hz": np.array(
            [
                1 / np.mean(1 / own) if len(own) else np.nan
                for own in (rows["frequency"][(rows["site"] == number) & (rows["frequency"] > 0)] for number in numbers)
            ]
        ),
    }


def plot_groups(run: Run, groups: Mapping[str, tuple[str, tuple[str, ...]]], columns: int = 3) -> Figure | None:
    times = run.units.times(run.series.get("step", np.empty(0)))
    panels = []
    for title, (quantity, beginnings) in groups.items():
        names = [name for name, values in run.series.items() if name.startswith(beginnings) and np.any(values)]
        curves = [
            Curve("" if beginnings == (name,) else name, times, run.series[name], "-" if len(times) > 1 else "o")
            for name in names[:MOST_CURVES]
        ]
        if curves:
            panels.append(Panel(run.units.label(title, quantity), run.units.time_label, "", curves))
    return plot_panels(panels, columns) if panels else None


def plot_departures(run: Run) -> Figure | None:
    events = {kind: run.events(kind) for kind in ("departure", "nucleation")}
    units = run.units
    curves = [
        Curve(kind, units.times(rows["step"]), rows["diameter"] / units.length.size, marker)
        for (kind, rows), marker in zip(events.items(), "ox", strict=True)
        if len(rows["step"])
    ]
    if not curves:
        return None
    if "departure_diameter" in run.properties:
        fritz = run.properties["departure_diameter"] / units.length.size
        curves.append(Curve("Fritz's estimate", [0, run.steps * units.per_step], [fritz] * 2, ":"))
    return plot_panels([Panel("Bubbles", units.time_label, units.length.label("diameter"), curves)], size=(7, 3.3))
