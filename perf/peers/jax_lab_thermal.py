"""Prints the MLUPS of JAX-LaB's thermal pseudopotential model at 128³. The argument is the number of CPU devices.

It gets its cheapest form of the job: BGK, one Runge-Kutta step, no boundaries and no output.
"""

import sys
import time
from typing import Any

import jax
import numpy as np

SIZE = 128
SATURATION = 0.86 * 0.109383


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_num_cpu_devices", int(sys.argv[1]))
    from jax_lab.core.lattice import LatticeD3Q19
    from jax_lab.core.shanchen.eos import PengRobinson
    from jax_lab.core.shanchen.multiphase import MultiphaseBGK
    from jax_lab.core.shanchen.thermal import MultiphaseThermal

    class Liquid(MultiphaseBGK):
        def initialize_macroscopic_fields(self) -> Any:
            shape = (SIZE,) * 3
            return (
                [self.distributed_array_init((*shape, 1), np.float64, init_val=6.5)],
                [self.distributed_array_init((*shape, 3), np.float64, init_val=0.0)],
            )

    eos = PengRobinson(a=[3 / 49], b=[2 / 21], R=[1.0], pr_omega=[0.344], temperature_field_type="thermal")
    sizes = {"nx": SIZE, "ny": SIZE, "nz": SIZE}
    fluid = Liquid(
        n_components=1,
        lattice=LatticeD3Q19("f64/f64"),
        precision="f64/f64",
        omega=[1.25],
        EOS=eos,
        lambda_=[1.0],
        g_kkprime=-np.ones((1, 1)),
        compute_MLUPS=True,
        **sizes,
    )
    solver = MultiphaseThermal(fluid_solver=fluid, specific_heat=5.0, thermal_conductivity=1 / 3)
    populations = fluid.assign_fields_sharded()
    temperature = fluid.distributed_array_init((SIZE, SIZE, SIZE, 1), np.float64, init_val=SATURATION)
    for steps in (2, 4):  # the first round compiles
        start = time.perf_counter()
        for step in range(steps):
            temperature, populations, _ = solver.step(temperature, populations, step)
        jax.block_until_ready((temperature, populations))
        seconds = time.perf_counter() - start
    assert np.isfinite(temperature).all()
    print(SIZE**3 * steps / seconds / 1e6)


if __name__ == "__main__":
    main()
