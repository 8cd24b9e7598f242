"""Ebullio, a lattice Boltzmann solver for boiling and evaporation.

>>> case = ebullio.read_case("boiling_2d.toml", {"run.steps": 2000})
>>> simulation = ebullio.Simulation(case)
>>> simulation.step(500)
>>> simulation.field("density")
>>> ebullio.open_run("output/boiling_2d").series["vapor_volume"]
"""

from ._core import version as _version
from .case import Case, example, make_case, read_case
from .convergence import Convergence, converge
from .errors import CaseWarning, DivergedError, Error, FileError, InputError
from .results import Run, Sweep, open_run, open_sweep
from .simulation import Simulation, use_communicator

__version__ = _version()
__all__ = [
    "Case",
    "CaseWarning",
    "Convergence",
    "DivergedError",
    "Error",
    "FileError",
    "InputError",
    "Run",
    "Simulation",
    "Sweep",
    "converge",
    "example",
    "make_case",
    "open_run",
    "open_sweep",
    "read_case",
    "use_communicator",
]
