"""Ebullio, a lattice Boltzmann solver for boiling and evaporation.

>>> case = ebullio.read_case("boiling_2d.toml", {"run.steps": 2000})
>>> simulation = ebullio.Simulation(case)
>>> simulation.step(500)
>>> simulation.field("density")
>>> ebullio.open_run("output/boiling_2d").series["vapor_volume"]
"""

import importlib
from typing import TYPE_CHECKING, Any

# A module loads when one of its names is first used. So the readers of runs and the plots need no compiled core, and
# starting the program needs only the standard library.
_NAMES = {
    "case": ("Case", "example", "make_case", "read_case"),
    "convergence": ("Convergence", "converge"),
    "errors": ("CaseWarning", "DivergedError", "Error", "FileError", "InputError"),
    "run": ("Run", "open_run"),
    "simulation": ("Simulation", "use_communicator"),
    "sweep": ("Sweep", "open_sweep"),
}
__all__ = [name for names in _NAMES.values() for name in names]

if TYPE_CHECKING:
    from .case import Case as Case, example as example, make_case as make_case, read_case as read_case
    from .convergence import Convergence as Convergence, converge as converge
    from .errors import (
        CaseWarning as CaseWarning,
        DivergedError as DivergedError,
        Error as Error,
        FileError as FileError,
        InputError as InputError,
    )
    from .run import Run as Run, open_run as open_run
    from .simulation import Simulation as Simulation, use_communicator as use_communicator
    from .sweep import Sweep as Sweep, open_sweep as open_sweep


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return __getattr__("_core").version()
    if name == "_core":
        try:
            return importlib.import_module("._core", __name__)
        except ModuleNotFoundError:
            advice = "run `pip install .`, or build it and put build/openmp/python on PYTHONPATH"
            raise ImportError(f"this needs Ebullio's compiled core, which {__path__[0]} lacks: {advice}") from None
    for module, names in _NAMES.items():
        if name in names:
            return getattr(importlib.import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__, "__version__"]
