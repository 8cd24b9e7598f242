"""What the peers in Python share. Their arguments are NX,NY,NZ, double or single, and cpu, Cuda or HIP."""

import math
import sys
import time
from collections.abc import Callable

import numpy as np

CELLS = tuple(int(size) for size in sys.argv[1].split(","))
REAL = np.dtype(sys.argv[2])
DEVICE = sys.argv[3]
SECONDS = 2


def mlups(step_pairs: Callable[[int], object], wait: Callable[[], object]) -> float:
    """Takes more and more pairs of steps, until they last long enough. A device may lag until `wait` returns."""

    def seconds_of(pairs: int) -> float:
        wait()
        start = time.perf_counter()
        step_pairs(pairs)
        wait()
        return time.perf_counter() - start

    for _ in range(2):  # JAX compiles again if a step's result is laid out unlike the first state
        seconds_of(1)
    pairs = 1
    while (seconds := seconds_of(pairs)) < SECONDS:
        pairs = math.ceil(pairs * min(10, 1.2 * SECONDS / seconds))
    return math.prod(CELLS) * 2 * pairs / seconds / 1e6


def report(speed: float, *modules: str) -> None:
    """One line: the MLUPS, the peer's version, and those of what it ran on."""
    own, *others = (sys.modules[name].__version__ for name in modules)
    print(speed, own, f"({', '.join(map(' '.join, zip(modules[1:], others, strict=True)))})")
