"""A picture of each example that docs/gallery.md shows."""

from collections.abc import Iterable, Iterator

import numpy as np

from ebullio.plot.figures import Figure
from ebullio.plot.slices import Slices
from ebullio.plot.surface import Scene
from ebullio.plot.wall import plot_wall

from .builders import example_keys
from .lab import Lab

# The steps to show, or in SI the times.
EXAMPLES: dict[str, tuple[float, ...]] = {
    "boiling_3d": (1500, 4500, 6500),
    "pool_boiling_3d": (1000, 2500, 3500),
    "pillared_heater": (17500,),
    "mixed_wettability": (20000,),
    "flow_boiling": (20000,),
    "film_condensation": (30000,),
    "leidenfrost": (15000,),
    "fc72_axisymmetric": (1e-3, 4e-3, 7e-3, 12e-3),
    "water_on_sapphire": (5e-3,),
    "silicon_heater_3d": (4e-3, 12e-3, 24e-3),
    "copper_pillars": (48e-3,),
    "microchannel": (0.15,),
}


def gallery(lab: Lab, names: Iterable[str] = EXAMPLES) -> Iterator[tuple[str, Figure]]:
    for name, run in lab.run_all({name: example_keys(name) for name in names}).items():
        moments = run.snapshot_times
        steps = [run.snapshot_steps[np.abs(moments - moment).argmin()] for moment in EXAMPLES[name]]
        if maps := plot_wall(run, steps[0]):
            yield f"{name}_wall", maps
        if len(run.cells) == 2 and len(steps) == 1:
            yield name, Slices(run, steps[0]).figure()
            continue
        figure = Figure(figsize=(11, 4.4 if len(run.cells) == 3 else 2.7), layout="constrained")
        for index, step in enumerate(steps):
            axes = figure.add_subplot(1, len(steps), index + 1, title=run.units.moment(step))
            if len(run.cells) == 2:
                Slices(run, step).draw(axes, "temperature")
                continue
            label = run.units.label("T of solids, and of the fluid on the floor", "temperature") * (step == steps[-1])
            figure.colorbar(Scene(run, step).draw(axes), ax=axes, label=label, shrink=0.5)
        yield name, figure
