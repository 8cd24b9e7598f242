"""The phase field's tuned step against the plain one, with heat, gravity, a drift and a small body that shrinks."""

import pytest

from validation.builders import ball, si_case, with_keys
from validation.fluids import WATER_70_BAR
from validation.reference.phase_field import PhaseFieldReference


def runs(ebullio, dims, changes):
    size = 1e-6
    keys = {
        "fluid.gravity": [0] * (dims - 1) + [-2e4],
        "initial.velocity": [0.3, -0.2, 0.1][:dims],
        "initial.settle_steps": 0,
        "initial.temperature": {"liquid": "saturation - 6 K", "vapor": "saturation + 20 K"},
        "initial.region": [
            ball([size * x for x in (9.3, 9.4, 9.8)[:dims]], 2.5 * size, phase="vapor"),
            {"shape": "box", "min": [20 * size] + [0] * (dims - 1), "max": [41 * size, 1, 1][:dims], "phase": "vapor"},
            ball([size * x for x in (30, 10, 9)[:dims]], 3 * size, phase="liquid", temperature="saturation + 4 K"),
        ],
        "output": {},
    }
    case = with_keys(si_case([53, 21, 20][:dims], size, 1, WATER_70_BAR, keys), changes)
    return [ebullio.run(with_keys(case, {"run": {"steps": steps}}), f"to{steps}") for steps in (101, 119)]


@pytest.mark.parametrize("dims", [2, 3])
@pytest.mark.parametrize("step", ["auto", "adaptive"])
def test_the_program_takes_the_steps_of_the_reference(ebullio, dims, step):
    first, later = runs(ebullio, dims, {"model.time_step": step})
    differences = PhaseFieldReference(first).differences(later)
    # The curvature takes the logarithm of shares as small as 1e-6, which magnifies round-off in the pressure.
    assert differences.pop("p") < 1e-8
    assert max(differences.values()) < 1e-10


@pytest.mark.parametrize("name", ["mobility", "sigma", "latent", "alpha"])
def test_the_comparison_sees_a_small_change(ebullio, name):
    first, later = runs(ebullio, 2, {})
    reference = PhaseFieldReference(first)
    setattr(reference, name, 1.001 * getattr(reference, name))
    assert max(reference.differences(later).values()) > 1e-7
