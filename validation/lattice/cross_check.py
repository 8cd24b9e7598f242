"""The tuned program against the plain reference, over whole processes and not only a few steps."""

import numpy as np

from ebullio.plot.figures import Curve, Panel, plot_panels

from ..builders import Keys, ball, faces, lattice_case, with_keys
from ..lab import Lab, Outcome, absolute, holds, relative
from ..measures import first_departure
from ..reference.pseudopotential import Reference
from .boiling import corner_heater


def cross_check(lab: Lab) -> Outcome:
    def hot_box(cells: list[int], radius: int, steps: int) -> Keys:
        dims, up = len(cells), "xyz"[len(cells) - 1]
        drop = {"initial.phase": "vapor", "initial.region": [ball([0] * dims, radius, phase="liquid")]}
        walls = {f"boundary.{up}_min": {"flow": "wall", "temperature": 0.95, "contact_angle": 70}}
        walls[f"boundary.{up}_max"] = {"flow": "open", "temperature": 0.86}
        return lattice_case(cells, steps, faces(dims, "symmetry") | drop | walls)

    ends = {"output.fields_every": 10**6}
    cases = {"2D sessile drop": hot_box([32, 32], 16, 1000 if lab.quick else 10000)}
    if not lab.quick:
        cases["3D sessile drop"] = hot_box([18, 18, 18], 11, 2000)
        cases["2D bubble"] = with_keys(corner_heater([40, 90], 1.6e-4, 11000, {}), ends)
        cases["3D bubble"] = with_keys(corner_heater([18, 18, 40], 4e-4, 3600, {}), ends)
    # The conservative source has a polynomial in place of the reference's logarithm, so only the paper's can be equal.
    paper = {name: with_keys(case, {"model.energy_source": "paper"}) for name, case in cases.items()}
    runs = lab.run_all(paper | {"2D sessile drop, conservative": cases["2D sessile drop"]})
    references = {name: Reference(run) for name, run in runs.items()}
    pending = {name: lab.pool.submit(references[name].differences, run) for name, run in runs.items()}
    rows, panels = [], []
    for name, run in runs.items():
        worst = max(pending[name].result().values())
        quantity = f"{name}: largest difference in any field after {run.report['step']:,} steps"
        rows.append(absolute(quantity, 0, worst, 1e-6 if name in paper else None))
        if "bubble" in name:
            step = first_departure(run)[0]
            rows.append(holds(f"{name}: step of its departure", "within the run", step, bool(np.isfinite(step))))
        axis = (0,) * (len(run.cells) - 1)
        heights = np.arange(run.cells[-1]) + 0.5
        curves = [Curve("reference", heights, references[name].rho[axis], "k-")]
        curves.append(Curve("program", heights, run.field("density").T[axis], "o"))
        panels.append(Panel(name, "height on the axis", "density", curves))
    if not lab.quick:
        run = runs["2D sessile drop"]
        printed = Reference(run, as_printed=True)
        first = printed.rho.sum()
        printed.step(run.report["step"])
        quantity = "2D sessile drop: mass lost, beside that with S and C streamed in their own step"
        rows.append(relative(quantity, first - printed.rho.sum(), first - run.series["mass"][-1], 1))
    return Outcome(rows, plot_panels(panels, columns=2, size=(5, 3.2)))
