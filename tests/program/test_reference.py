"""The tuned step against the plain one, with flow, advection, the correction term and walls all on."""

import numpy as np
import pytest

from cases import boiling
from validation.builders import ball, faces, lattice_case, with_keys
from validation.reference.pseudopotential import Reference


def moving_bubble(dims, changes):
    up = "xyz"[dims - 1]
    heater = ball([15, 5][: dims - 1] + [0], 4, temperature=1.0, contact_angle=120)
    keys = {
        "model.energy_source": "paper",
        "model.time_correction": 1,
        "initial.velocity": [0.03, 0.01][: dims - 1] + [0.005],
        f"boundary.{up}_min.temperature": 0.95,
    }
    keys[f"boundary.{up}_min.patch"] = [heater]
    return with_keys(boiling(dims, 120), keys | {key.replace("UP", up): value for key, value in changes.items()})


VARIANTS = {
    "the defaults": {},
    "the local gradient": {"model.temperature_gradient": "local"},
    "other rates": {"model.rates": {"bulk": 0.8, "third": 1.1, "fourth": 1.2, "heat_bulk": 1.2, "heat_shear": 0.8}},
    "the orthogonal fourth moment": {"model.orthogonal_fourth": True},
    "the same with other rates": {"model.orthogonal_fourth": True, "model.rates": {"bulk": 0.8, "fourth": 1.2}},
    "bgk": {"model.thermal": "bgk"},
    "a heat flux under a lid": {"boundary.UP_max": {"flow": "wall", "heat_flux": -1e-3, "contact_angle": 40}},
    "a bubble at the open face": {"boundary.UP_min.flow": "open", "boundary.UP_min.contact_angle": None}
    | {"boundary.UP_min.patch": None},
    "backflow": {"boundary.UP_max": {"flow": "open"}, "initial.temperature": 0.85, "boundary.UP_min.temperature": 0.84},
    "the mean density": {"fluid.resting_phase": "mean"},
    "a thick fluid": {"fluid.viscosity": 0.4},
    "mirrors": faces(2, "symmetry", "x"),
}


@pytest.mark.parametrize("dims", [2, 3])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_program_takes_the_steps_of_the_reference(ebullio, dims, variant):
    run = ebullio.run(moving_bubble(dims, VARIANTS[variant]))

    assert run.series["speed_max"][-1] > 0.01
    assert max(Reference(run).differences(run).values()) < 1e-11


@pytest.mark.parametrize("left_out", ["model.time_correction", "model.sigma"])
def test_the_comparison_sees_a_small_change(ebullio, left_out):
    run = ebullio.run(moving_bubble(2, {}))
    reference = Reference(run)
    reference.chosen[left_out] *= 0.999
    assert reference.differences(run)["temperature"] > 1e-8


@pytest.mark.parametrize("dims", [2, 3])
@pytest.mark.parametrize("scheme", ["mrt", "bgk"])
def test_so_does_the_conservative_source(ebullio, dims, scheme):
    run = ebullio.run(moving_bubble(dims, {"model.energy_source": "conservative", "model.thermal": scheme}))
    # The program has a polynomial for the logarithm in the energy, so here the two agree less closely.
    reference, without = Reference(run), Reference(run)
    assert reference.differences(run)["temperature"] < 1e-6
    assert reference.energy().sum() == pytest.approx(run.series["energy"][-1], rel=1e-3)
    without.model = without.model | {"energy_source": "paper"}
    assert without.differences(run)["temperature"] > 1e-4


def test_single_precision_stays_near_the_reference(ebullio):
    run = ebullio.run(moving_bubble(3, {"model.precision": "single"}))
    assert max(Reference(run).differences(run).values()) < 1e-3


@pytest.mark.parametrize("saturation", [0.7, 0.86, 0.95])
def test_coexistence_has_equal_pressures_and_equal_areas(ebullio, saturation):
    run = ebullio.run(lattice_case([4, 4], 0, {"fluid.saturation_temperature": saturation}))
    reference, known = Reference(run), run.properties
    volume = np.geomspace(1 / known["liquid_density"], 1 / known["vapor_density"], 200001)
    pressure = reference.pressure(1 / volume, saturation * reference.critical)
    thermal = reference.pressure(1 / volume, saturation * reference.critical, derivative=True)

    def integral(values):
        return ((values[1:] + values[:-1]) / 2 * np.diff(volume)).sum()

    mean = integral(pressure) / (volume[-1] - volume[0])
    assert [pressure[0], pressure[-1], mean] == pytest.approx([known["saturation_pressure"]] * 3, rel=1e-6)
    assert integral(thermal) == pytest.approx(known["latent_heat"], rel=1e-6)
