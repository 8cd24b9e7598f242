"""What `check` refuses in a case in SI, and that following each of its warnings removes it."""

import json
import re

import pytest

from cases import boiling, physical, water
from validation.builders import ball, faces, si_case, with_keys
from validation.fluids import FC_72, WATER_1_ATM


def pool(fluid=FC_72, **changes):
    wall = {"flow": "wall", "contact_angle": 40, "temperature": "saturation + 8 K"}
    keys = faces(2, "open") | {"boundary.x_min.flow": None, "boundary.y_min": wall, "domain.axisymmetric": True}
    keys |= {"boundary.y_min.site": [{"position": [0, 0], "superheat": 1}], "fluid.gravity": [0, -9.81]}
    return with_keys(
        si_case([40, 64], 2e-5, 1e-3, fluid, keys),
        {key.replace("__", "."): value for key, value in changes.items()},
    )


def warnings_of(ebullio, case):
    return json.loads(ebullio("check", ebullio.write(case), "--json"))["warnings"]


STEAM = {"boundary__y_min": {"flow": "inlet", "velocity": [0, 1]}, "initial__phase": "vapor"}
PLATE = {"shape": "box", "min": [0, 0], "max": [1, 1e-4], "material": "glass"}
# The words of a warning, a case that has it, and its advice as changes, whose numbers are the warning's.
ADVICE = [
    ("would be compressed", pool(model__time_step="2 us"), {"model.time_step": "auto"}),
    ("limit set by", pool(model__time_step="9 us"), {"model.time_step": "auto"}),
    ("known to be stable", pool(WATER_1_ATM, domain__cell_size=1e-3), {"domain.cell_size": r"cells of (\S+) m"}),
    ("resolve the capillary length", pool(domain__cell_size=2e-4), {"domain.cell_size": r"cells of (\S+) m"}),
    (
        "resolve the radius",
        pool(initial__region=[ball([0, 5e-4], 6e-5, phase="vapor")]),
        {"domain.cell_size": r"cells of (\S+) m"},
    ),
    (
        "speed that the grid sets",
        pool(WATER_1_ATM, boundary__y_min__temperature="saturation + 25 K", boundary__y_min__site__0__radius=1e-4),
        {"boundary.y_min.temperature": "saturation + 8 K"},
    ),
    ("may dissolve", pool(boundary__y_min__site__0__radius=4e-5), {"boundary.y_min.site[0].radius": 1e-4}),
    (
        "too large to stay",
        pool(boundary__y_min__site__0__radius=3e-4),
        {"boundary.y_min.site[0].radius": r"radius of (\S+) m or"},
    ),
    (
        "nowhere to go",
        pool(boundary__x_max__flow="wall", boundary__y_max__flow="wall"),
        {"boundary.y_max.flow": "open"},
    ),
    ("nothing nucleates", pool(boundary__y_min__site=[]), {"initial.region": [ball([0, 0], 2e-4, phase="vapor")]}),
    ("properties and its saturation", pool(boundary__y_max__pressure="2 bar"), {"boundary.y_max.pressure": None}),
    ("true inertia", pool(WATER_1_ATM, **STEAM), {"model.vapor_inertia": r"this to (\S+) kg"}),
    ("film under them", pool(WATER_1_ATM), {"model.microlayer": True}),
    (
        "this held one",
        pool(WATER_1_ATM, model__microlayer=True),
        {"boundary.y_min": {"flow": "wall"}, "solid": [PLATE]},
    ),
    ("is a ring", pool(boundary__y_min__site__0__position=[3e-4, 0]), {"boundary.y_min.site[0].position": [0, 0]}),
]


@pytest.mark.parametrize(("words", "case", "advice"), ADVICE, ids=[entry[0] for entry in ADVICE])
def test_following_a_warning_removes_it(ebullio, words, case, advice):
    assert warnings_of(ebullio, pool()) == []
    warning = next(text for text in warnings_of(ebullio, case) if words in text)
    followed = {
        key: float(re.search(value, warning)[1]) if isinstance(value, str) and "(" in value else value
        for key, value in advice.items()
    }
    assert not any(words in text for text in warnings_of(ebullio, with_keys(case, followed)))


def test_advice_leads_to_no_other_warning(ebullio):
    steam = pool(WATER_1_ATM, **STEAM, domain__cell_size=1e-4, fluid__gravity=[0, 0])
    (warning,) = warnings_of(ebullio, steam)
    true_inertia = float(re.search(r"this to (\S+) kg", warning)[1])
    assert warnings_of(ebullio, with_keys(steam, {"model.vapor_inertia": true_inertia})) == []
    (warning,) = warnings_of(ebullio, pool(WATER_1_ATM))
    assert "set this to true, and heat through a solid" in warning


def test_no_grid_out_of_reach_is_asked_for(ebullio):
    hot = pool(WATER_1_ATM, boundary__y_min__temperature="saturation + 25 K", boundary__y_min__site__0__radius=1e-4)
    assert "use cells of" not in next(text for text in warnings_of(ebullio, hot) if "Jakob" in text)


@pytest.mark.parametrize(
    ("case", "key", "cause"),
    [
        (pool(fluid__gravity=[1, -9]), "fluid.gravity", "along the axis"),
        (pool(boundary__x_max=None), "boundary.x_max.flow", "cannot be periodic"),
        (pool(boundary__x_min={"flow": "wall"}), "boundary.x_min", "is the axis"),
        (pool(boundary__y_min__sites={"density": 1e6, "superheat": 3}), "boundary.y_min.sites", "rings"),
        (pool(solid=[{"shape": "mesh", "file": "a.stl", "temperature": 340}]), "solid[0].shape", "no mesh"),
        (boiling(domain__axisymmetric=True), "domain.axisymmetric", "only cases in SI"),
        (physical(3, domain__axisymmetric=True), "domain.axisymmetric", "two sizes"),
        (pool(boundary__y_max__pressure=0), "boundary.y_max.pressure", "absolute"),
        (pool(boundary__y_max__pressure="0.2 barg"), "boundary.y_max.pressure", "gauge"),
        (pool(boundary__y_min__contact_angle="35 %"), "boundary.y_min.contact_angle", "another dimension"),
        (pool(boundary__y_min__site__0__superheat="3 degrees"), "superheat", "another dimension"),
        (pool(model__microlayer=True), "model.microlayer", "slope"),
        (physical(model__microlayer={"slope": 4e-3}), "model.microlayer", "round bubbles"),
        (pool(initial__preheat="first-site", boundary__y_min__site=[]), "initial.preheat", "no nucleation site"),
        (pool(boundary__y_min__contact_angle={"superheats": [5, 1], "values": [20, 30]}), "contact_angle", "must rise"),
        (water(solid__0__contact_angle__advancing=25), "solid[0].contact_angle", "must not exceed"),
        (pool(WATER_1_ATM, fluid__saturation_temperature="285 degC"), "fluid.saturation_temperature", "boils at"),
    ],
)
def test_mistakes_name_their_key_and_cause(ebullio, case, key, cause):
    lines = ebullio("check", ebullio.write(case), status=2).splitlines()
    assert any("input.toml" in line and key in line and cause in line for line in lines), lines


def test_a_fluid_named_by_its_temperature_has_that_state(ebullio):
    case = pool({"name": "water", "saturation_temperature": "285.83 degC"})
    found = json.loads(ebullio("check", ebullio.write(case), "--json"))["properties"]
    assert [found["saturation_pressure"], found["vapor_density"]] == pytest.approx([70e5, 36.53], rel=1e-3)


def test_check_says_what_rests_and_keeps_labels_from_values(ebullio):
    printed = ebullio(
        "check",
        ebullio.write(
            pool(initial__region=[{"shape": "half-space", "point": [0, 1e-3], "normal": [0, -1], "phase": "vapor"}])
        ),
    )
    assert "liquid up to a height of 0.001 m" in printed
    assert re.search(r"at a contact line +\d", printed)
    assert re.search(r"open faces +vapor\n", ebullio("check", "input.toml", "--set", "fluid.resting_phase=vapor"))
