"""Prints the MLUPS of lbmpy's fastest D3Q19 kernel, over its streaming patterns. It has no boundaries."""

import pystencils as ps
from lbmpy import LBMConfig, LBMOptimisation, LBStencil, Method, Stencil, create_lb_function
from lbmpy.advanced_streaming.utility import Timestep
from lbmpy_device import MODULES, field_of, kernel_config, wait, xp, zeros
from peer_timing import REAL, mlups, report

FORMS = (("pull", True), ("aa", True), ("aa", False), ("esotwist", True))


def speed_of(pattern: str, fixed_size: bool) -> float:
    arrays = {name: zeros(19) for name in (("src", "dst") if pattern == "pull" else ("src",))}
    for values in arrays.values():
        values[...] = 0.01
    fields = {
        name: field_of(name, values) if fixed_size else ps.fields(f"{name}(19): {REAL.name}[3D]", layout="fzyx")
        for name, values in arrays.items()
    }
    optimisation = LBMOptimisation(
        symbolic_field=fields["src"], symbolic_temporary_field=fields.get("dst"), cse_global=True
    )
    even, odd = (
        create_lb_function(
            lbm_config=LBMConfig(
                stencil=LBStencil(Stencil.D3Q19),
                method=Method.SRT,
                relaxation_rate=1.25,
                streaming_pattern=pattern,
                timestep=timestep,
            ),
            lbm_optimisation=optimisation,
            config=kernel_config(),
        )
        for timestep in ([Timestep.BOTH] * 2 if pattern == "pull" else [Timestep.EVEN, Timestep.ODD])
    )
    swapped = dict(zip(arrays, reversed(arrays.values()), strict=True))

    def step_pairs(pairs: int) -> None:
        for _ in range(pairs):
            even(**arrays)
            odd(**swapped)

    speed = mlups(step_pairs, wait)
    assert xp.isfinite(arrays["src"]).all()
    return speed


if __name__ == "__main__":
    report(max(speed_of(*form) for form in FORMS), *MODULES)
