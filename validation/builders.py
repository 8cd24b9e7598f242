"""Cases as nested dicts, for the studies, the tests, perf/ and tools/. `ebullio.make_case` takes them as they are."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import numpy as np

from ebullio.run import Array
from ebullio.toml_text import Overrides

ROOT = Path(__file__).resolve().parents[1]
# A case that has not been checked, or a part of one.
Keys = dict[str, Any]

NO_HEAT: Keys = {"model.thermal": "none"}
ADAPTIVE: Keys = {"model.time_step": "adaptive"}


def with_keys(case: Keys, changes: Mapping[str, Any]) -> Keys:
    """A copy with overrides as the package has them, such as `{"solid[0].material": "glass"}`. None removes a key."""
    case = deepcopy(case)
    for key, value in changes.items():
        *parents, last = re.findall(r"[^.\[\]]+", key)
        node: Any = case
        for part in parents:
            node = node[int(part)] if isinstance(node, list) else node.setdefault(part, {})
        node[last] = deepcopy(value)
    return case


def lattice_case(cells: list[int], steps: int, changes: Mapping[str, Any]) -> Keys:
    """With a snapshot at each end, and a hundred rows."""
    output = {"fields_every": max(steps, 1), "series_every": max(steps // 100, 1), "final_checkpoint": False}
    return with_keys({"domain": {"cells": cells}, "run": {"steps": steps}, "output": output}, changes)


def example_keys(name: str, changes: Overrides = None) -> Keys:
    case = tomllib.loads((ROOT / "configs" / f"{name}.toml").read_text(encoding="utf-8"))
    return with_keys(case, {"output.final_checkpoint": False, **(changes or {})})


def faces(dims: int, flow: str, axes: str = "xyz") -> Keys:
    return {f"boundary.{axis}_{end}.flow": flow for axis in "xyz"[:dims] if axis in axes for end in ("min", "max")}


def ball(center: Sequence[float], radius: float, **rest: Any) -> Keys:
    return {"shape": "sphere", "center": center, "radius": radius, **rest}


def slab(dims: int, low: float, high: float, **rest: Any) -> Keys:
    """Across the whole domain, from one x to another."""
    return {"shape": "box", "min": [low] + [0] * (dims - 1), "max": [high] + [1e6] * (dims - 1), **rest}


def si_case(cells: list[int], cell_size: float, time: float, fluid: Keys, changes: Mapping[str, Any]) -> Keys:
    """With a snapshot at each end, and a hundred rows."""
    output = {"fields_every": f"{time} s", "series_every": f"{time / 100} s", "bubbles_every": 0}
    case = {"domain": {"cells": cells, "cell_size": cell_size}, "fluid": fluid, "run": {"time": float(time)}}
    return with_keys(case | {"output": output | {"final_checkpoint": False}}, changes)


def corner_faces(cells: list[int], temperature: float | str) -> Keys:
    """Mirrors through the origin, and open faces opposite them."""
    axes = "".join(axis for axis, size in zip("xyz", cells, strict=False) if size > 1)
    far = {f"boundary.{axis}_max": {"flow": "open", "temperature": temperature} for axis in axes}
    return faces(len(cells), "symmetry", axes) | far


def half_space(point: list[float], normal: list[float], phase: str) -> Keys:
    return {"shape": "half-space", "point": point, "normal": normal, "phase": phase}


def centres(cells: Sequence[int]) -> Array:
    """x, y[, z] of every cell, in cells, each shaped as a field."""
    return np.indices(tuple(cells[::-1]))[::-1] + 0.5


def liquid_fraction(distance: Array) -> Array:
    """At that many cells into the liquid."""
    return np.asarray((1 + np.tanh(distance / 2)) / 2)
