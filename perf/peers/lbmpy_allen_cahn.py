"""Prints the MLUPS of lbmpy's conservative Allen-Cahn model, for a bubble. It has no boundaries and no heat."""

from typing import Any

import pystencils as ps
import sympy
from lbmpy import LBMConfig, LBMOptimisation, LBStencil, Method, Stencil, create_lb_update_rule
from lbmpy.phasefield_allen_cahn import kernel_equations as model
from lbmpy.phasefield_allen_cahn.parameter_calculation import AllenCahnParameters
from lbmpy_device import MODULES, SHAPE, field_of, kernel_config, wait, xp, zeros
from peer_timing import CELLS, mlups, report

COMPONENTS = {"flow": 19, "next_flow": 19, "interface": 15, "next_interface": 15, "u": 3, "phi": 1, "next_phi": 1}
FLUID = AllenCahnParameters(1.0, 0.02, 0.01, 0.0002, surface_tension=1e-4, mobility=0.02)


def with_numbers(rule: Any) -> Any:
    """The fluid's, and with roots in place of powers of 0.5, which pystencils cannot vectorise."""
    rule = rule.new_with_substitutions(FLUID.parameter_map())
    exact = {sympy.Float(power): sympy.Rational(power) for power in (0.5, -0.5, -1.0, 1.0)}
    return [ps.Assignment(line.lhs, line.rhs.xreplace(exact)) for line in rule.all_assignments]


def make_kernels(fields: dict[str, Any]) -> list[Any]:
    """Those of the interface, on D3Q15, and of the flow, on D3Q19."""
    phi, velocity = fields["phi"], fields["u"]

    def rule(name: str, config: Any) -> Any:
        settings = LBMOptimisation(symbolic_field=fields[name], symbolic_temporary_field=fields[f"next_{name}"])
        return create_lb_update_rule(lbm_config=config, lbm_optimisation=settings)

    force = sympy.symbols("force_:3")
    tracking = LBMConfig(
        stencil=LBStencil(Stencil.D3Q15),
        method=Method.SRT,
        relaxation_rate=FLUID.omega_phi,
        compressible=True,
        zero_centered=False,
        force=force,
        velocity_input=velocity,
        output={"density": fields["next_phi"]},
    )
    sharpening = model.interface_tracking_force(phi, tracking.stencil, FLUID)
    interface = model.add_interface_tracking_force(rule("interface", tracking), sharpening)
    moving = LBMConfig(
        stencil=LBStencil(Stencil.D3Q19),
        method=Method.MRT,
        weighted=True,
        relaxation_rates=[FLUID.omega(phi), 1, 1, 1, 1, 1],
        compressible=False,
        force=force,
        output={"velocity": velocity},
    )
    flow = rule("flow", moving)
    pulls = model.hydrodynamic_force_assignments(velocity, phi, flow.method, FLUID, [0, 0, 0])
    flow = model.add_hydrodynamic_force(flow, pulls, phi, fields["flow"], FLUID, moving)
    return [ps.create_kernel(with_numbers(own), kernel_config()).compile() for own in (interface, flow)]


def main() -> None:
    arrays = {name: zeros(count) for name, count in COMPONENTS.items()}
    squares = sum((index - size / 2) ** 2 for index, size in zip(xp.indices(SHAPE), CELLS, strict=True))
    arrays["phi"][...] = arrays["next_phi"][...] = (1 + xp.tanh(0.4 * (xp.sqrt(squares) - min(CELLS) / 5))) / 2
    weights = xp.array([2 / 9] + [1 / 9] * 6 + [1 / 72] * 8)
    arrays["interface"][...] = arrays["next_interface"][...] = arrays["phi"][..., None] * weights
    kernels = make_kernels({name: field_of(name, values) for name, values in arrays.items()})

    def step_pairs(pairs: int) -> None:
        for _ in range(2 * pairs):
            for kernel in kernels:
                kernel(**arrays)
            for name in ("flow", "interface", "phi"):
                arrays[name], arrays[f"next_{name}"] = arrays[f"next_{name}"], arrays[name]

    speed = mlups(step_pairs, wait)
    assert xp.isfinite(arrays["u"]).all()
    report(speed, *MODULES)


if __name__ == "__main__":
    main()
