"""Reading as much of a snapshot as a picture needs, whichever fields and cells it has."""

import numpy as np

from ..run import Array, Run

Where = tuple[int | slice, ...]


class Thinned:
    def __init__(self, run: Run, step: int) -> None:
        self.run, self.step = run, step
        self.stride, self.names = run.stride(step), run.field_names(step)
        self.points = [-(-size // self.stride) for size in run.cells]
        self.has_phases = "density" in self.names or "liquid_fraction" in self.names

    def field(self, name: str, where: Where) -> Array:
        """A vector gives its length."""
        if name == "density" and name not in self.names:
            liquid, vapor = (self.run.properties[f"{phase}_density"] for phase in ("liquid", "vapor"))
            return np.asarray(vapor + (liquid - vapor) * self.field("liquid_fraction", where))
        values = self.run.field(name, self.step, where)
        return np.asarray(np.linalg.norm(values, axis=-1)) if name == "velocity" else values

    def solid(self, where: Where) -> Array:
        if "solid" in self.names:
            return self.field("solid", where) > 0
        has_solids = self.run.case.get("solid") and "density" in self.names
        return self.field("density", where) == 0 if has_solids else np.zeros(1, dtype=bool)
