"""Prints the MLUPS of JAX-LaB's thermal pseudopotential model. A fourth argument is the number of CPU devices.

It gets its cheapest form of the job: BGK, one Runge-Kutta step, no boundaries and no output.
"""

import sys
from typing import Any

import jax
import numpy as np
from peer_timing import CELLS, DEVICE, REAL, mlups, report

SATURATION = 0.86 * 0.109383
PLATFORM = {"cpu": "cpu", "Cuda": "cuda", "HIP": "rocm"}[DEVICE]


def main() -> None:
    jax.config.update("jax_enable_x64", REAL.itemsize == 8)
    jax.config.update("jax_platforms", PLATFORM)  # left to itself, JAX falls back to the CPU
    if DEVICE == "cpu":
        jax.config.update("jax_num_cpu_devices", int(sys.argv[4]))
    else:
        jax.config.update(f"jax_{PLATFORM}_visible_devices", "0")  # Ebullio has one GPU too
    from jax_lab import LatticeD3Q19, MultiphaseBGK, MultiphaseThermal, PengRobinson

    try:
        jax.devices()
    except (AssertionError, RuntimeError) as error:
        sys.exit(f"JAX found no {PLATFORM} device. {error}")

    class Liquid(MultiphaseBGK):
        def uniform(self, components: int, value: float) -> Any:
            return self.distributed_array_init((self.nx, self.ny, self.nz, components), REAL, init_val=value)

        def initialize_macroscopic_fields(self) -> Any:
            return [self.uniform(1, 6.5)], [self.uniform(3, 0.0)]

    precision = "f64/f64" if REAL.itemsize == 8 else "f32/f32"
    fluid = Liquid(
        n_components=1,
        lattice=LatticeD3Q19(precision),
        precision=precision,
        omega=[1.25],
        EOS=PengRobinson(a=[3 / 49], b=[2 / 21], R=[1.0], pr_omega=[0.344], temperature_field_type="thermal"),
        lambda_=[1.0],
        g_kkprime=-np.ones((1, 1)),
        compute_MLUPS=True,
        **dict(zip(("nx", "ny", "nz"), CELLS, strict=True)),
    )
    solver = MultiphaseThermal(fluid_solver=fluid, specific_heat=5.0, thermal_conductivity=1 / 3)
    # A wave of heat must fade and stir the liquid, which shows that both are stepped.
    wave = 1 + 0.01 * np.cos(2 * np.pi * np.arange(fluid.nz, dtype=REAL) / fluid.nz)
    temperature = fluid.uniform(1, SATURATION) * wave[:, None]
    first_range = np.ptp(temperature)
    state = fluid.state_from_populations(fluid.assign_fields_sharded())

    def step_by_step(pairs: int) -> None:
        nonlocal temperature, state
        for step in range(2 * pairs):
            temperature, state, _ = solver.step(temperature, state, step)

    def loop_on_device(pairs: int) -> None:
        nonlocal temperature, state
        temperature, state = solver.advance(temperature, state, 0, pairs)

    # Its own `run` also takes the faster of these two.
    speed = max(
        mlups(form, lambda: jax.block_until_ready((temperature, state))) for form in (step_by_step, loop_on_device)
    )
    assert all(np.isfinite(values).all() and values.dtype == REAL for values in jax.tree.leaves((temperature, state)))
    assert np.ptp(temperature) < first_range
    assert np.ptp(state[0].fields[0]) > 0
    report(speed, "jax_lab", "jax")


if __name__ == "__main__":
    main()
