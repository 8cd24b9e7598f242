"""Prints the MLUPS of lbmpy's fastest D3Q19 kernel at 128³, over its streaming patterns. It has no boundaries."""

import time
from typing import Any

import numpy as np
import pystencils as ps
from lbmpy import LBMConfig, LBMOptimisation, LBStencil, Method, Stencil, create_lb_function
from lbmpy.advanced_streaming.utility import Timestep

SIZE = 128


def populations() -> Any:
    """Structure of arrays, with the first inner cell of every row on a cache line."""
    values = ps.alignedarray.aligned_empty((SIZE + 2,) * 3 + (19,), byte_alignment=64, byte_offset=8, order="F")
    values[...] = 0.01
    return values


def mlups(pattern: str, fixed_size: bool) -> float:
    arrays = {"src": populations()} | ({"dst": populations()} if pattern == "pull" else {})
    fields = {
        name: ps.Field.create_from_numpy_array(name, values, index_dimensions=1)
        if fixed_size
        else ps.fields(f"{name}(19): double[3D]", layout="fzyx")
        for name, values in arrays.items()
    }
    config = ps.CreateKernelConfig(target=ps.Target.auto_cpu())
    config.cpu.openmp.enable = True
    config.cpu.vectorize.enable = True
    config.cpu.vectorize.assume_inner_stride_one = True
    optimisation = LBMOptimisation(
        symbolic_field=fields["src"], symbolic_temporary_field=fields.get("dst"), cse_global=True
    )
    kernels = [
        create_lb_function(
            lbm_config=LBMConfig(
                stencil=LBStencil(Stencil.D3Q19),
                method=Method.SRT,
                relaxation_rate=1.25,
                streaming_pattern=pattern,
                timestep=timestep,
            ),
            lbm_optimisation=optimisation,
            config=config,
        )
        for timestep in ([Timestep.BOTH] * 2 if pattern == "pull" else [Timestep.EVEN, Timestep.ODD])
    ]
    start, steps = time.perf_counter(), 40
    for step in range(steps):
        kernels[step % 2](**arrays)
        arrays = dict(zip(arrays, reversed(arrays.values()), strict=True))
    assert np.isfinite(arrays["src"]).all()
    return SIZE**3 * steps / (time.perf_counter() - start) / 1e6


if __name__ == "__main__":
    print(
        max(
            mlups(pattern, fixed)
            for pattern, fixed in (("pull", True), ("aa", True), ("aa", False), ("esotwist", True))
        )
    )
