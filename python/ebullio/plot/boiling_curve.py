"""The summary of a sweep."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator

from ..run import Array, Table
from .correlations import Correlation
from .figures import CROWDED_LEGEND, Curve, Figure, Panel, plot_panels, styled

SI_UNITS = {"heat_flux": " / (kW/m²)", "departure_diameter": " / mm", "departure_frequency": " / Hz"}
SI_SCALES = {"heat_flux": 1e-3, "departure_diameter": 1e3}


DRY = 0.95  # the share of a heater at which it has dried out


def landmarks(flux: Array, dry: Array, departures: Array) -> dict[str, int]:
    """For points in order of superheat: the first with vapor on the heater, and the highest flux before it falls."""
    boiling = np.flatnonzero((departures > 0) | (dry > 0.01))
    if not len(boiling):
        return {}
    onset = int(boiling[0])
    # Film boiling can climb past the peak again, so the search ends where the wall first dries out.
    film = np.flatnonzero(dry > DRY)
    end = int(film[0]) + 1 if len(film) else len(flux)
    peak = int(np.argmax(flux[:end]))
    return {"onset of boiling": onset, "critical heat flux" if peak < len(flux) - 1 else "highest flux so far": peak}


def add_correlations(axes: Any, superheat: Array, flux: Array, known: Mapping[str, Correlation]) -> None:
    """They span decades, so the axes become logarithmic."""
    span = np.geomspace(0.7 * superheat.min(), 1.5 * superheat.max(), 300)
    highest = flux.max()
    for (label, correlation), style in zip(known.items(), (":", "--", "-.", (0, (6, 1, 1, 1, 1, 1))), strict=False):
        values = correlation(span) * SI_SCALES["heat_flux"]
        if np.isfinite(values).any():
            axes.plot(span, values, linestyle=style, color="0.4", linewidth=1, label=label)
            highest = max(highest, np.nanmax(values))
    axes.set(xscale="log", yscale="log", ylim=(0.3 * flux.min(), 2 * highest))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(lambda value, _: f"{value:g}")
        axis.set_minor_formatter("")


@styled()
def plot_sweep(
    table: Table, is_physical: bool = False, known: Mapping[str, Correlation] | None = None
) -> Figure | None:
    done = np.flatnonzero(np.isfinite(table["heat_flux"]))
    if not len(done):
        return None
    # A sweep of some other key than the heating has no boiling curve: it is drawn against its values.
    heated = any(word in str(table["key"][0]) for word in ("temperature", "heat_flux", "heat_source", "power"))
    numeric = table["value"].dtype.kind == "f"
    x = table["superheat"] if heated else table["value"] if numeric else np.arange(len(table["value"]))
    by_size = done[np.argsort(x[done])]
    # Points that continue each other keep their order, which shows the way up apart from the way down.
    order = done if str(table["folder"][0]).startswith("run_000_") else by_size
    label = f"wall superheat / {'K' if is_physical else 'Tc'}" if heated else str(table["key"][0])

    def column(name: str, suffix: str = "") -> Array:
        return table[name + suffix] * (SI_SCALES.get(name, 1) if is_physical else 1)

    def panel(title: str, name: str) -> Panel:
        suffix = next((suffix for suffix in ("_error", "_std") if name + suffix in table), None)
        bars = column(name, suffix)[order] if suffix else None
        curves = [Curve("", x[order], column(name)[order], "o-", bars)] * int(np.isfinite(table[name][order]).any())
        return Panel(title, label, name.replace("_", " ") + SI_UNITS.get(name, "") * is_physical, curves)

    panels = [
        panel("Boiling curve" if heated else "Heat flux", "heat_flux"),
        panel("Dry area", "dry_fraction"),
        panel("Departure diameter", "departure_diameter"),
        panel("Departures per second" if is_physical else "Departures per step", "departure_frequency"),
    ]
    figure = plot_panels(panels, columns=2, size=(5.6, 4.3))
    curve, flux = figure.axes[0], column("heat_flux")
    if len(unsteady := done[table.get("steady", 1 + 0 * x)[done] == 0]):
        curve.plot(x[unsteady], flux[unsteady], "o", ms=4.5, color="C0", mfc="white", label="not steady", zorder=5)
    if heated:
        found = landmarks(*(table[name][by_size] for name in ("heat_flux", "dry_fraction", "departures")))
        for (name, index), marker in zip(found.items(), "s^", strict=False):
            curve.plot(x[by_size[index]], flux[by_size[index]], marker, ms=12, mfc="none", mew=2, label=name)
        if known and min(x[done].min(), flux[done].min()) > 0:
            add_correlations(curve, x[done], flux[done], known)
    elif not numeric:
        for axes in figure.axes:
            axes.set_xticks(x, table["value"])
    if curve.get_legend_handles_labels()[0]:
        curve.legend(**(CROWDED_LEGEND if known and heated else {}))
    return figure
