"""The boiling curve of Li, Kang, Francois, He and Luo, Int. J. Heat Mass Transfer 85 (2015) 787."""

from dataclasses import replace

import numpy as np

from ebullio import Run
from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import Keys, example_keys
from ..lab import Lab, Outcome, holds, one_panel, relative

CRITICAL_TEMPERATURE = 0.109383
# Absolute superheat, and 1e4 times the heat flux, as read from its figure.
PUBLISHED = {
    0.008: 0.82,
    0.010: 1.04,
    0.0115: 3.38,
    0.0137: 6.45,
    0.0165: 9.94,
    0.021: 11.60,
    0.025: 11.60,
    0.029: 10.44,
    0.032: 8.65,
    0.035: 1.02,
}
WIDTH = 600
HALF_WAY = {"boundary.y_min.wall_rule": "half-way", "boundary.y_min.contact_angle": 44.5}


def point(superheat: float, changes: Keys) -> Keys:
    wall = {"domain.cells": [WIDTH, 150], "boundary.y_min.temperature": 0.86 + superheat / CRITICAL_TEMPERATURE}
    return example_keys("boiling_curve", wall | {"output.fields_every": 1000} | changes)


def averages(run: Run) -> dict[str, float]:
    """From step 20,000 on. Fluxes are times 1e4."""
    late = run.series["step"] >= 20000
    flux = 1e4 * run.series["heat_flow_y_min"][late] / WIDTH
    rows = (slice(0, 3), slice(None))
    steps = [step for step in run.snapshot_steps if step >= 20000]
    density = np.array([run.field("density", step, rows) for step in steps])
    temperature = CRITICAL_TEMPERATURE * np.array([run.field("temperature", step, rows) for step in steps])
    gradient = (3 * temperature[:, 0] - 4 * temperature[:, 1] + temperature[:, 2]) / 2
    return {
        "flux": flux.mean(),
        "scatter": flux.std(),
        "difference flux": 1e4 * (0.028 * density[:, 0] * gradient).mean(),
        "dry": run.series["dry_fraction_y_min"][late].mean(),
        "first row": density[:, 0].mean(),
        "nucleations": (run.events("nucleation")["step"] >= 20000).sum(),
    }


def boiling_peak(lab: Lab) -> Outcome:
    """The first point at which the published curve peaks, with its own wall."""
    run = lab.run(point(0.021, {}))
    found = averages(run)
    rows = [
        relative("flux x 1e4 at 0.021", PUBLISHED[0.021], found["flux"], 15),
        relative("the same by a difference quotient", PUBLISHED[0.021], found["difference flux"], None),
    ]
    curves = [Curve("", run.series["step"], 1e4 * run.series["heat_flow_y_min"] / WIDTH)]
    return one_panel(rows, Panel("At the peak", "step", "heat flux x 1e4", curves))


def boiling_curve(lab: Lab) -> Outcome:
    walls: dict[str, tuple[Keys, list[float]]] = {
        "on-node wall": ({}, [0.008, 0.0137, 0.0165, 0.021, 0.025, 0.029, 0.035]),
        "half-way wall": (HALF_WAY, [0.0137, 0.0165, 0.021, 0.029]),
        "on-node, the paper's source": ({"model.energy_source": "paper"}, [0.021]),
    }
    runs = lab.run_all({(name, s): point(s, changes) for name, (changes, points) in walls.items() for s in points})
    found = {key: averages(run) for key, run in runs.items()}

    def curve(name: str, quantity: str, label: str = "", style: str = "o-") -> Curve:
        points = walls[name][1]
        scatter = [found[name, s]["scatter"] for s in points] if quantity == "flux" else None
        return Curve(label or name, points, np.array([found[name, s][quantity] for s in points]), style, scatter)

    panels = [  # without labels: the first panel's legend serves them all
        Panel(title, "absolute superheat", label, [replace(curve(name, quantity), label="") for name in walls])
        for title, label, quantity in (
            ("By the heat that crosses the wall", "heat flux x 1e4", "flux"),
            ("Density of the first row", "", "first row"),
            ("Bubbles that nucleate", "", "nucleations"),
        )
    ]

    published = Curve("Li et al. 2015", list(PUBLISHED), list(PUBLISHED.values()), "ks:")
    written = [curve(name, "flux") for name in walls]
    panels[0] = replace(panels[0], curves=[*written, published])
    quotients = [replace(curve(name, "difference flux"), label="") for name in walls]
    panels.insert(
        1, Panel("By a difference quotient", "absolute superheat", "", [*quotients, replace(published, label="")])
    )
    superheats, flux = written[0].x, written[0].y
    peak = int(np.argmax(flux))
    films = [s for s, q in zip(superheats[peak:], flux[peak:], strict=True) if q < flux[peak] / 3]
    highest = max(PUBLISHED.values())
    rows = [
        relative("on-node wall: flux x 1e4 before boiling, at 0.008", PUBLISHED[0.008], flux[0], None),
        relative("on-node wall: peak flux x 1e4", highest, flux[peak], 15),
        holds("its superheat", "0.0165 to 0.029", superheats[peak], 0.0165 <= superheats[peak] <= 0.029),
        holds("superheats that end in film boiling", "only 0.035", ", ".join(map(str, films)), films == [0.035]),
        relative("on-node wall: peak by a difference quotient", highest, max(quotients[0].y), None),
        relative("on-node wall, the paper's source: flux x 1e4 at 0.021", PUBLISHED[0.021], written[2].y[0], 20),
        relative("half-way wall, which is not theirs: peak flux x 1e4", highest, max(written[1].y), None),
    ]
    return Outcome(rows, plot_panels(panels, columns=2, size=(6, 4.2)))
