"""The estimate of memory. perf/growth.py has larger cases."""

import json
import math
import resource

import numpy as np
import pytest

from cases import water
from validation.builders import ball, lattice_case, with_keys


def pool(cells, **keys):
    up = "xyz"[len(cells) - 1]
    faces = {f"boundary.{up}_min": {"flow": "wall", "temperature": 0.9}, f"boundary.{up}_max.flow": "open"}
    return lattice_case(cells, 2, faces | {"output.final_checkpoint": True} | keys)


BED = ball([5, 5, 5], 3.6, temperature=0.86, repeat={"count": [5, 5, 5], "spacing": [10, 10, 10]})
CASES = {
    "tiny": pool([16, 16]),
    "cube": pool([64, 64, 64]),
    "one cell deep": pool([256, 1, 256]),
    "long": pool([2048, 8, 8]),
    "shallow": pool([200, 200, 3]),
    "bed": pool([50, 50, 50], solid=[BED]),
    "foam": pool([48, 48, 48], solid=[{"shape": "voxels", "file": "foam.npy", "scale": 2, "temperature": 0.86}]),
    "preheat": with_keys(water(2, 2), {"domain.cells": [400, 500], "initial.preheat": "0.1 ms"}),
}


@pytest.fixture(autouse=True)
def not_sanitized(ebullio):
    if b"__asan_init" in ebullio.program.read_bytes():
        pytest.skip("the sanitizers take memory of their own")


@pytest.mark.parametrize("name", CASES)
def test_check_gives_the_peak_or_a_little_more(ebullio, name):
    np.save(ebullio.folder / "foam.npy", np.random.default_rng(1).random((24, 24, 24)) < 0.3)
    process = ebullio.start("check", ebullio.write(CASES[name]), "--json")
    estimate = json.loads(process.communicate()[0])["memory_bytes"]
    run = ebullio.run(CASES[name])
    assert 1 <= estimate / (run.report["bytes_per_cell"] * math.prod(run.cells)) <= 1.2


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
@pytest.mark.parametrize("name", ["shallow", "bed", "preheat"])
def test_under_a_cap_a_case_runs_or_is_refused_at_once(ebullio, limit, name):
    """The cap closes in on the least at which the case is let through."""
    low, high = 60e6, 700e6
    for _ in range(6):
        cap = int((low + high) / 2)
        process = ebullio.start(
            *("run", ebullio.write(CASES[name]), "--overwrite"),
            preexec_fn=lambda cap=cap: resource.setrlimit(limit, (cap, cap)),
        )
        printed = "".join(process.communicate())
        assert process.returncode == 0 or "domain.cells: this needs about" in printed, (cap, printed)
        low, high = (low, cap) if process.returncode == 0 else (cap, high)
    assert 60e6 < low < high < 700e6
