"""What an infrared camera under the floor would see."""

import numpy as np

from ..run import Run
from .figures import Figure, styled

# By field: its label, and the size of that unit in SI.
MAPS = {
    "surface_temperature": ("temperature / K", 1),
    "surface_heat_flux": ("heat flux / (kW/m²)", 1e3),
    "film_thickness": ("microlayer / µm", 1e-6),
    "dry_share": ("dry share", 1),
}


@styled()
def plot_wall(run: Run, step: int | None) -> Figure | None:
    """In 3D, maps of one snapshot: by default that with the most microlayer. In 2D, each map over time."""
    if not run.has_surface_maps or not run.snapshot_steps:
        return None
    steps = run.snapshot_steps if step is None or len(run.cells) == 2 else [step]
    stride = run.stride(steps[-1])  # a run may have been resumed with other snapshots
    steps = [own for own in steps if run.stride(own) == stride and set(MAPS) <= set(run.field_names(own))]
    if not steps:
        return None
    history = [run.wall_maps(own) for own in steps]
    along = [axis for axis in range(len(run.cells)) if axis != run.floor[0]]
    edges = [np.r_[0 : run.cells[axis] : stride, run.cells[axis]] * run.units.per_cell for axis in along]
    labels = [run.units.length.label("xyz"[axis]) for axis in along]
    figure = Figure(figsize=(10, 7), layout="constrained")
    shown = len(steps) - 1 - int(np.argmax([np.nansum(maps["film_thickness"]) for maps in history[::-1]]))
    if len(run.cells) == 2:
        times = run.units.times(steps)
        edges.append(np.r_[times[0], (times[1:] + times[:-1]) / 2, times[-1]])
        labels.append(run.units.time_label)
    else:
        figure.suptitle(run.units.moment(steps[shown]))
    for index, (name, (label, size)) in enumerate(MAPS.items()):
        values = np.array([maps[name] for maps in history]) if len(run.cells) == 2 else history[shown][name]
        axes = figure.add_subplot(2, 2, index + 1, xlabel=labels[0], ylabel=labels[1])
        axes.set_aspect("auto" if len(run.cells) == 2 else "equal")
        figure.colorbar(axes.pcolormesh(*edges, values / size, cmap="inferno", rasterized=True), label=label)
    return figure
