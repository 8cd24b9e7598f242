"""What people type, how they save it, and what the program says."""

import json

import pytest

from cases import boiling, physical
from ebullio.toml_text import to_toml
from validation.builders import ball, with_keys

PLAIN = """# a wall at 283 °C
[domain]
cells = [20, 20]
[initial]
phase = "vapor"
[boundary.y_min]
flow = "wall"
temperature = 1.0
[boundary.y_max]
flow = "open"
[run]
steps = 10
"""

WETTED = {"temperature": 0.86, "contact_angle": 60}


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.encode("latin-1"),
        PLAIN.encode("utf-8-sig") + "# at 20 °C".encode("latin-1"),
        PLAIN.encode("utf-16") + b"\x1a",
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace("= 10", "= 1e1")
        .replace("1.0", "1")
        .replace('"wall"', '"Wall"')
        .replace("vapor", "vapour")
        .encode(),
    ],
)
def test_ordinary_files_just_work(ebullio, saved):
    ebullio("run", ebullio.write(saved, "café case.toml"), "--output", "é ; $(out)", env={"LC_ALL": "de_DE.UTF-8"})
    assert (ebullio.folder / "é ; $(out)/series.csv").read_text() == (
        ebullio.run(PLAIN.encode()).folder / "series.csv"
    ).read_text()


def test_all_errors_come_at_once_with_their_lines(ebullio):
    text = (
        PLAIN.replace("1.0", "373.15").replace('"open"', '"opne"') + "[fluid]\ngravity = [0, -9.81]\nviscosty = 0.1\n"
    )
    lines = ebullio("check", ebullio.write(text.encode()), status=2).splitlines()
    assert len(lines) == 4
    assert "input.toml:8: boundary.y_min.temperature: 373.15" in lines[0]
    assert "fraction of the critical temperature" in lines[0]
    assert "input.toml:10: boundary.y_max.flow" in lines[1]
    assert 'did you mean "open"' in lines[1]
    assert "input.toml:14: fluid.gravity" in lines[2]
    assert "input.toml:15: fluid.viscosty: unknown key; did you mean 'viscosity'" in lines[3]


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("initial.velocity=[1,0]", "speed of sound"),
        ("boundary.y_min.contact_angle=1.57", "radians"),
        ("fluid.viscosity=nan", "finite"),
        ("fluid.viscosity=0,1", "decimal comma"),
        ("fluid.gravity=[0,0,-1e-5]", "needs 2 numbers"),
        ("boundary.x_min.flow=wall", "opposite a periodic face"),
        ("boundary.z_min.flow=wall", "2D domain has no such face"),
        ('boundary.y_min.temperature="373 K"', "physical units"),
        ("boundary.y_min.temperature=[[5,1],[2,1]]", "must rise"),
        ("boundary.y_min.heat_flux=1e-4", "not both"),
        ("boundary.y_max.flow=inlet", "needs a velocity"),
        ("fluid.saturation_temperature=1.1", "below the critical"),
        ("run.steps=2.5", "whole number"),
        ("domain.cells=[1e6,1e6]", "memory"),
        ("domain.cells=[1e7,2]", "limit"),
        ("solid=[{shape='sphere',center=[1,1],radius=2}]", "either a temperature"),
        ("solid=[{shape='mesh',file='gone.stl',temperature=1}]", "gone.stl"),
        ("initial.file=gone.h5", "gone.h5"),
        ("run", "KEY=VALUE"),
    ],
)
def test_slips_are_named(ebullio, override, cause):
    assert cause in ebullio("run", ebullio.write(PLAIN.encode()), "--set", override, status=2)
    assert not (ebullio.folder / "output").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("1.0", "0,95"), "input.toml:8: temperature = 0,95: this looks like a decimal comma"),
        ("#" * 2**20 + "\n", "size limit"),
        ("a = " + "[" * 10**5, "nesting limit"),
        ("a." * 10**5 + "b = 1", "nesting limit"),
        ("steps = 1\u00ff", "not ASCII"),
        ("", "domain.cells: this key is required"),
    ],
    ids=range(6),
)
def test_files_that_cannot_be_read(ebullio, text, cause):
    assert cause in ebullio("check", ebullio.write(text.encode()), status=2)


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"fluid__saturation_temperature": 0.7}, "lower fluid.a to"),
        ({"fluid__viscosity": 0.001}, "near 2"),
        ({"boundary__y_max__temperature": 0.7}, "boundary.y_max.temperature: sound in the liquid at 0.7 Tc"),
        ({"initial__temperature": 0.8, "model__time_correction": 1}, "model.time_correction: sound grows"),
        ({"model__sigma": "auto", "fluid__saturation_temperature": 0.45, "fluid__a": 0.004}, "model.sigma"),
        ({"solid": [ball([9, 9], 4, conductivity=1, heat_capacity=0.5)], "model__capacity_scale": 1}, "2 times what"),
        ({"fluid__conductivity": 20, "model__thermal": "mrt"}, "% low"),
        ({"solid": [{"shape": "box", "min": [0, 9], "max": [37, 10]} | WETTED]}, "too thin"),
        (
            {"solid": [{"shape": "cylinder", "start": [2, 2], "end": [20, 20], "radius": 0.5} | WETTED]},
            "thin",
        ),
        ({"fluid__specific_heat": 1}, "too fast"),
        (
            {"boundary__y_min": {"flow": "wall", "temperature": 0.86, "patch": [ball([9, 0], 2.5, temperature=1.05)]}},
            "too small to boil",
        ),
        ({"boundary__y_min__patch": [ball([9, 20], 8, contact_angle=30)]}, "outside"),
        ({"initial__region": [ball([90, 9], 8, phase="vapor")]}, "outside"),
    ],
)
def test_check_warns(ebullio, changes, remedy):
    assert remedy in ebullio("check", ebullio.write(boiling(**changes)))


def test_every_example_is_listed_written_and_sound(ebullio):
    names = [line.split()[0] for line in ebullio("init").splitlines()]
    assert "boiling_3d" in names
    for name in names:
        ebullio("init", name)
        report = json.loads(ebullio("check", f"{name}.toml", "--json"))
        assert bool(report["warnings"]) == (name == "boiling_as_printed"), report["warnings"]
    assert "exists already" in ebullio("init", "boiling_3d", status=2)
    assert "did you mean 'boiling_3d'" in ebullio("init", "boilng_3d", status=2)
    printed = ebullio("check", "boiling_2d.toml")
    for figure in (
        "6.49895",
        "surface tension",
        "latent heat",
        "capillary length",
        "departure",
        "Jakob",
        "Prandtl",
        "Bond",
        "memory",
    ):
        assert figure in printed


def test_overrides_reach_into_lists_and_phases(ebullio):
    run = ebullio.run(
        to_toml(boiling(fluid__viscosity=0.2)).encode(),
        "out",
        "--set",
        "initial.region[0].radius=4",
        "--set",
        "fluid.viscosity.vapor=0.3",
    )
    assert run.case["initial"]["region"][0]["radius"] == 4
    assert run.case["fluid"]["viscosity"] == {"liquid": 0.2, "vapor": 0.3}


@pytest.mark.parametrize(
    ("make", "keys", "expected"),
    [
        (boiling, {"fluid.emissivity": 1}, "Ebullio has no such setting"),
        (boiling, {"turbulence.model": "les"}, "Ebullio has no such setting"),
        (boiling, {"boundary.y_min.temp": 1}, "did you mean 'temperature'"),
        (boiling, {"model.gravity": [0, 0]}, "it belongs in [fluid]"),
        (boiling, {"fluid.surface_tenson": 1}, "for a physical case"),
        (physical, {"model.capacity_scale": 1}, "for a lattice case"),
        (physical, {"fluid.name": "mercury"}, '"mercury": give its properties'),
        (physical, {"boundary.y_min.flow": "radiating"}, 'not "radiating".'),
        (physical, {"output.series_every": 0.001}, 'for a time, write "1 ms"'),
        (boiling, {"output.checkpoint_interval": "15 kg"}, 'expected a time, such as "15 min"'),
    ],
)
def test_a_word_is_offered_only_if_it_is_near(ebullio, make, keys, expected):
    printed = ebullio("check", ebullio.write(with_keys(make(), keys)), status=2)
    assert expected in printed
    assert ("did you mean" in printed) == ("did you mean" in expected)


def test_a_word_processor_s_dash_is_a_minus(ebullio):
    case = ebullio.run(physical(2, 0, boundary__x_min__temperature="saturation \u2013 1 K"), "dash").case
    assert case["boundary"] == ebullio.run(physical(2, 0)).case["boundary"]


@pytest.mark.parametrize("quotes", ['"""', "'''"])
def test_a_string_of_several_lines_hides_no_nesting(ebullio, quotes):
    text = f"a = {{b = {quotes}\n{quotes}, {'.'.join('c' * 200000)} = 1}}\n"
    assert "nested too deeply" in ebullio("check", ebullio.write(text.encode()), status=2)
