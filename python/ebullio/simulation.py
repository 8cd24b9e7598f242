"""Stepping a case in this process."""

import math
import operator
import sys
import warnings
from collections.abc import Mapping
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from .case import Case, make_case
from .errors import CaseWarning, InputError
from .run import Array, Table

# In the order of the C++ Quantity.
FIELDS = ("density", "temperature", "pressure", "velocity_x", "velocity_y", "velocity_z", "liquid_fraction")
# Python sees Ctrl-C between two calls of the solver. Each updates about so many cells, on any rank alike.
UPDATES_IN_A_CALL = 2_000_000

_runtimes: list[_core.Runtime] = []


def _start_runtime(communicator: int | None) -> None:
    _runtimes.append(_core.Runtime(communicator))
    print_exception = sys.excepthook

    def end_the_job(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        """A rank that fails alone would wait at its exit for the others, which wait for it."""
        print_exception(kind, error, traceback)
        sys.stderr.flush()
        _core.share_failure(f"{kind.__name__} was not handled")

    sys.excepthook = end_the_job


def use_communicator(communicator: Any) -> None:
    """Makes all simulations run on an mpi4py communicator. Call it before the first one."""
    if _runtimes:
        raise InputError("use_communicator: it must come before the first Simulation, and only once")
    _start_runtime(communicator.py2f())


class Simulation:
    """A case being stepped, with no files written.

    Values are in the case's units: SI for a physical case. Under MPI every call is collective, and fields are those of
    this rank's block.
    """

    def __init__(self, case: Case | Mapping[str, Any]) -> None:
        """Sets the initial state. What `ebullio run` would warn of comes as a `CaseWarning`."""
        case = case if isinstance(case, Case) else make_case(case)
        if not _runtimes:
            _start_runtime(None)
        self._solver = _core.Simulation(_runtimes[0], case._checked)
        self._cells: list[int] = case["domain"]["cells"]
        self._steps_in_a_call = max(1, UPDATES_IN_A_CALL // math.prod(self._cells))
        self._is_physical = "cell_size" in case["domain"]
        for text in self.warnings():
            warnings.warn(text, CaseWarning, stacklevel=2)

    @property
    def case(self) -> Case:
        """With the heaters as they now are."""
        return Case(self._solver.description())

    @property
    def steps(self) -> int:
        """That have been taken."""
        return self._solver.steps()

    @property
    def time(self) -> float:
        """In seconds for a physical case, and otherwise in steps."""
        return self._solver.time()

    @property
    def block(self) -> tuple[slice, ...]:
        """Where this rank's fields lie in the domain, as an index ([z,] y, x)."""
        first, sizes = self._solver.block()
        return tuple(slice(first[axis], first[axis] + sizes[axis]) for axis in reversed(range(len(self._cells))))

    @property
    def properties(self) -> dict[str, float]:
        """What `ebullio check` prints, by the names of run.json."""
        return self._solver.properties()

    def step(self, count: int = 1) -> None:
        """Takes steps, and adds to `series` and `bubbles` at the case's intervals.

        Raises `DivergedError`. After Ctrl-C the simulation is whole, at an earlier step, and can go on.
        """
        if operator.index(count) < 0:
            raise InputError(f"step: the count must not be negative, and is {count}")
        last = self.steps + count
        while self.steps < last:
            self._solver.step_until_due(min(last - self.steps, self._steps_in_a_call))

    def run(self) -> None:
        """Steps on to the case's `run.steps` or `run.time`."""
        while not self._solver.has_ended():
            self._solver.step_until_due(self._steps_in_a_call)

    def field(self, name: str) -> Array:
        """A copy of a field, shaped ([z,] y, x).

        The names are density, temperature, pressure, velocity_x, velocity_y, velocity_z, and in a physical case
        liquid_fraction. "velocity" has its three components as a last axis, as in a snapshot.
        """
        if name == "velocity":
            return np.stack([self.field(f"velocity_{axis}") for axis in "xyz"], axis=-1)
        values = self._solver.field(self._quantity(name))
        return values[0] if len(self._cells) == 2 else values

    def set_field(self, name: str, values: ArrayLike) -> None:
        """Replaces the temperature, the velocity or one component of it, and the density or the liquid fraction.

        The values may be anything that broadcasts to the field's shape. `energy_in` counts the change. A physical
        case changes in nothing else, and in a lattice case the viscous stress starts anew.
        """
        given, shape = np.asarray(values, dtype=float), self.field(name).shape
        if name == "velocity" and given.shape[-1:] == (len(self._cells),):
            shape = (*shape[:-1], len(self._cells))
        try:
            whole = np.broadcast_to(given, shape)
        except ValueError:
            raise InputError(f"set_field: {name} has the shape {shape}, and the values {given.shape}") from None
        if name != "velocity":
            self._solver.set_field(self._quantity(name), whole)
            return
        for axis in range(len(self._cells)):
            self.set_field(f"velocity_{'xyz'[axis]}", whole[..., axis])

    def set_heater(
        self,
        name: str,
        *,
        temperature: float | None = None,
        heat_flux: float | None = None,
        heat_source: float | None = None,
        power: float | None = None,
    ) -> None:
        """Gives one of the four to a face, a solid, or a patch such as "y_min.patch[0]", from this step on.

        It costs some tens of steps. The time step and the automatic settings stay as they are: see `warnings`.
        """
        self._solver.set_heater(name, temperature, heat_flux, heat_source, power)

    def diagnostics(self) -> dict[str, float]:
        """The columns of series.csv, at this step."""
        row = self._solver.diagnostics()
        return {"step": row.pop("step"), **row}

    def warnings(self) -> list[str]:
        """Of the case as it now is, and of the results so far, such as energy that does not balance."""
        return self._solver.warnings()

    @property
    def series(self) -> Table:
        """The rows of series.csv so far, as columns by name. `pandas.DataFrame` takes it as it is."""
        columns = self._solver.series()
        return {"step": columns.pop("step"), **columns} if columns else {}

    @property
    def bubbles(self) -> Table:
        """The rows of bubbles.csv so far, likewise."""
        names = ["step", "event", "diameter", "x", "y", "z", *["time"] * self._is_physical]
        events = self._solver.bubbles()
        return {name: np.array([event[index] for event in events]) for index, name in enumerate(names)}

    @staticmethod
    def _quantity(name: str) -> int:
        if name not in FIELDS:
            raise InputError(f"there is no field {name!r}; there are velocity, {', '.join(FIELDS)}")
        return FIELDS.index(name)
