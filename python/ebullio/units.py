"""How a run's numbers are labelled: in lattice units, or in SI for a physical case."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

PREFIXES = ((1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n"))
# By quantity: the unit in 3D, and in 2D, where amounts are for each metre of depth.
SI_UNITS = {
    "volume": ("m³", "m²"),
    "heat flow": ("W", "W/m"),
    "heat flux": ("W/m²", "W/m²"),
    "coefficient": ("W/(m² K)", "W/(m² K)"),
    "line": ("m", "m/m"),
    "mass": ("kg", "kg/m"),
    "energy": ("J", "J/m"),
    "temperature": ("K", "K"),
    "density": ("kg/m³", "kg/m³"),
    "pressure": ("Pa", "Pa"),
    "speed": ("m/s", "m/s"),
}


@dataclass(frozen=True)
class Scale:
    """A unit in which the numbers of an axis are short."""

    size: float = 1
    unit: str = ""

    @staticmethod
    def fitting(greatest: float, unit: str) -> "Scale":
        size, prefix = next((pair for pair in PREFIXES if greatest >= 0.3 * pair[0]), PREFIXES[-1])
        return Scale(size, prefix + unit)

    def label(self, name: str) -> str:
        return f"{name} / {self.unit}" if self.unit else name


@dataclass(frozen=True)
class Units:
    dims: int
    cell_size: float | None = None  # in a physical case
    time_step: float = 1
    length: Scale = Scale()
    time: Scale = Scale()
    clock: dict[float, float] = field(default_factory=dict)  # if the step adapts: the times of steps, in their order

    def seconds(self, steps: Any) -> Any:
        """At a step or at several. In a lattice case it is the steps."""
        if self.clock:
            return np.interp(steps, list(self.clock), list(self.clock.values()))
        return np.multiply(steps, self.time_step)

    def times(self, steps: Any) -> Any:
        """The same, in the unit of `time_label`."""
        return self.seconds(steps) / self.time.size

    def of(self, quantity: str) -> str:
        """The unit of the values that the program writes."""
        if self.cell_size is None:
            return "Tc" if quantity == "temperature" else ""
        return SI_UNITS.get(quantity, ("", ""))[3 - self.dims]

    def label(self, name: str, quantity: str) -> str:
        return Scale(unit=self.of(quantity)).label(name)

    @property
    def per_cell(self) -> float:
        return (self.cell_size or 1) / self.length.size

    @property
    def per_step(self) -> float:
        return self.time_step / self.time.size

    @property
    def time_label(self) -> str:
        return "step" if self.cell_size is None else self.time.label("time")

    def moment(self, step: int) -> str:
        return f"step {step}" if self.cell_size is None else f"{self.times(step):.4g} {self.time.unit}"
