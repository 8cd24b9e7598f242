"""The arrays and kernels of lbmpy's scripts: NumPy and OpenMP on a CPU, and CuPy on a GPU."""

import importlib
import math
from typing import Any

import pystencils as ps
from peer_timing import CELLS, DEVICE, REAL
from pystencils.jit.cpu import CpuJit, GccInfo

ON_GPU = DEVICE != "cpu"
xp = importlib.import_module("cupy" if ON_GPU else "numpy")
MODULES = ("lbmpy", "pystencils", xp.__name__)
SHAPE = tuple(size + 2 for size in CELLS)


def zeros(components: int) -> Any:
    """Structure of arrays, with the first inner cell of every row on a cache line."""
    line = (128 if ON_GPU else 64) // REAL.itemsize
    padded = (-(-SHAPE[0] // line) * line, *SHAPE[1:]) + (components,) * (components > 1)
    memory = xp.zeros(math.prod(padded) + line, REAL)
    address = memory.data.ptr if ON_GPU else memory.ctypes.data
    first = -(address // REAL.itemsize + 1) % line
    return memory[first : first - line].reshape(padded[::-1]).T[: SHAPE[0]]


def field_of(name: str, values: Any) -> Any:
    return ps.Field.create_from_numpy_array(name, values, index_dimensions=values.ndim - 3)


def kernel_config() -> Any:
    target = ps.Target[DEVICE.upper()] if ON_GPU else ps.Target.auto_cpu()
    config = ps.CreateKernelConfig(target=target, default_dtype=REAL.name)
    if ON_GPU:
        config.gpu.default_block_size = (128, 1, 1)  # the default of 8 x 8 x 4 scatters a warp over four rows
    else:
        config.cpu.openmp.enable = config.cpu.vectorize.enable = config.cpu.vectorize.assume_inner_stride_one = True
        # Debian puts its own NumPy's headers among Python's, where they would hide this one's.
        config.jit = CpuJit(GccInfo(extra_cxxflags=[f"-I{xp.get_include()}"]))
    return config


def wait() -> None:
    if ON_GPU:
        xp.cuda.runtime.deviceSynchronize()
