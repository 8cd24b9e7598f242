"""The boiling curve of Li, Kang, Francois, He and Luo, Int. J. Heat Mass Transfer 85 (2015) 787."""

import numpy as np

from ebullio_plot.data import Run
from ebullio_plot.figures import Curve, Panel, plot_panels

from .lab import Case, Lab, Outcome, Row, changed, example, holds, relative

CRITICAL_TEMPERATURE = 0.109383
# Absolute superheat, and 1e4 times the heat flux, as read from its figure.
PUBLISHED = {0.008: 0.82, 0.010: 1.04, 0.0115: 3.38, 0.0137: 6.45, 0.0165: 9.94, 0.021: 11.60, 0.025: 11.60, 0.029: 10.44, 0.032: 8.65, 0.035: 1.02}
WIDTH = 300  # half the published width, for time
HALF_WAY = {"boundary.y_min.wall_rule": "half-way", "boundary.y_min.contact_angle": 44.5}


def point(superheat: float, changes: Case) -> Case:
    wall = {"domain.cells": [WIDTH, 150], "boundary.y_min.temperature": 0.86 + superheat / CRITICAL_TEMPERATURE}
    return changed(example("boiling_curve"), wall | {"output.fields_every": 25000} | changes)


def averages(run: Run) -> tuple[float, float, float]:
    """1e4 times the flux, its standard deviation, and the dry share, from step 20,000."""
    late = run.series["step"] >= 20000
    if run.report["status"] != "done":
        return np.nan, np.nan, np.nan
    flux = 1e4 * run.series["heat_flow_y_min"][late] / WIDTH
    return float(flux.mean()), float(flux.std()), float(run.series["dry_fraction_y_min"][late].mean())


def boiling_curve(lab: Lab) -> Outcome:
    walls = {
        "on-node wall": ({}, [0.008, 0.0115, 0.0137, 0.0165, 0.021, 0.025, 0.029, 0.035, 0.04]),
        "default wall": (HALF_WAY, [0.0137, 0.021, 0.029]),
    }
    runs = lab.run_all({(name, s): point(s, changes) for name, (changes, superheats) in walls.items() for s in superheats}, may_diverge=True)
    panels = [Panel("Boiling curve", "absolute superheat", "heat flux x 1e4"), Panel("Dry area", "absolute superheat", "dry share")]
    found = {name: np.array([averages(runs[name, s]) for s in superheats]).T for name, (_, superheats) in walls.items()}
    for name, (flux, scatter, dry) in found.items():
        panels[0].curves.append(Curve(name, walls[name][1], flux, "o-", scatter))
        panels[1].curves.append(Curve(name, walls[name][1], dry, "o-"))
    panels[0].curves.append(Curve("Li et al. 2015", list(PUBLISHED), list(PUBLISHED.values()), "ks:"))
    superheats, flux = walls["on-node wall"][1], found["on-node wall"][0]
    peak = int(np.nanargmax(flux))
    fallen = [s for s, q in zip(superheats[peak:], flux[peak:], strict=True) if q < flux[peak] / 3]
    rows = [
        relative("on-node wall: peak flux x 1e4", max(PUBLISHED.values()), flux[peak], 20),
        holds("on-node wall: superheat at the peak", "0.0165 to 0.029", superheats[peak], 0.0165 <= superheats[peak] <= 0.029),
        holds("on-node wall: first superheat of film boiling", "0.035, or near it", fallen[0] if fallen else "none", bool(fallen) and fallen[0] <= 0.04),
        Row("default wall: highest flux x 1e4", "", float(np.nanmax(found["default wall"][0]))),
    ]
    return Outcome(rows, plot_panels(panels, size=(5.5, 4)))
