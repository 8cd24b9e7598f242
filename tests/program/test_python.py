"""The package `ebullio`, from the build tree."""

import copy
import os
import pickle
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import ebullio as api
from cases import boiling, everything, physical, surfaces, water
from conftest import PROGRAM
from validation.builders import ROOT, with_keys

PACKAGES = PROGRAM.parent / "python"
if not list(PACKAGES.glob("ebullio/_core*")):
    pytest.skip("this build has no Python module", allow_module_level=True)
os.environ["OMP_NUM_THREADS"] = "1"
api.__path__.append(str(PACKAGES / "ebullio"))  # the sources, which conftest has imported, lack the core
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def program_of_the_build(monkeypatch):
    monkeypatch.setenv("EBULLIO_PROGRAM", str(PROGRAM))


@pytest.mark.parametrize(
    "case",
    [
        everything(2),
        surfaces(2),
        physical(3),
        water(2, output={"series_every": 10, "fields_every": 60, "bubbles_every": "2 us"}),
    ],
)
def test_stepping_gives_what_the_program_writes(ebullio, case):
    run = api.open_run(ebullio.run(case).folder)
    simulation = api.Simulation(api.read_case(ebullio.folder / "input.toml", {"run.steps": np.int64(60)}))
    simulation.step(7)
    simulation.run()
    for name in ("density", "temperature", "pressure", "velocity"):
        assert np.array_equal(simulation.field(name), run.field(name)), name
    for own, written in ((simulation.series, run.series), (simulation.bubbles, run.bubbles)):
        pd.testing.assert_frame_equal(
            pd.DataFrame(own), pd.DataFrame(written), check_like=True, check_dtype=False, check_exact=True
        )
    assert simulation.properties == run.properties


@pytest.mark.parametrize("case", [everything(2, 25), water(2, 47), boiling(2, 0)])
def test_the_series_has_the_rows_of_the_file_and_goes_on_past_the_end(ebullio, case):
    written = ebullio.run(case).series
    simulation = api.Simulation(case)
    simulation.run()
    assert simulation.series["step"][-1] == case["run"]["steps"]
    assert simulation.series.keys() == written.keys()
    for name, values in written.items():
        assert np.array_equal(simulation.series[name], values, equal_nan=True), name
    simulation.step(20)
    assert 0 < len(simulation.series["step"]) - len(written["step"]) < 10


@pytest.mark.parametrize(
    ("case", "name", "key", "heating"),
    [
        (boiling(), "y_min", "boundary.y_min", {"temperature": 0.97}),
        (everything(model__thermal="rk4"), "solid_1", "solid[1]", {"heat_source": 3e-4}),
        (surfaces(), "solid_0", "solid[0]", {"power": 80.0}),
        (physical(), "y_min.patch[0]", "boundary.y_min.patch[0]", {"heat_flux": 2e4}),
    ],
)
def test_changing_a_heater_is_as_resuming_with_it_changed(ebullio, case, name, key, heating):
    ebullio.run(with_keys(case, {"run.steps": 33}))
    run = ebullio.run(with_keys(case, {f"{key}.{part}": value for part, value in heating.items()}), "out", "--resume")
    simulation = api.Simulation(case)
    simulation.step(33)
    simulation.set_heater(name, **heating)
    simulation.run()
    assert np.array_equal(simulation.field("temperature"), run.field("temperature"))
    assert simulation.diagnostics()["energy_in"] == run.series["energy_in"][-1]


@pytest.mark.parametrize(
    ("case", "phase", "warmth"), [(boiling(), "density", 0.01), (physical(), "liquid_fraction", 1)]
)
def test_fields_that_are_set_stay_set_and_are_accounted_for(case, phase, warmth):
    simulation = api.Simulation(case)
    simulation.step(20)

    def imbalance():
        row = simulation.diagnostics()
        return row["energy"] - row["energy_in"]

    before = imbalance()
    wanted = {phase: np.roll(simulation.field(phase), 3, 1), "temperature": simulation.field("temperature") + warmth}
    for name, values in wanted.items():
        simulation.set_field(name, values)
    simulation.set_field("velocity", [0.01, 0])
    for name, values in (wanted | {"velocity_x": np.full_like(wanted[phase], 0.01)}).items():
        assert simulation.field(name) == pytest.approx(values, abs=6e-4), name
    assert imbalance() == pytest.approx(before, rel=1e-6)
    simulation.step(20)


def test_a_density_that_is_set_at_the_start_decides_what_rests():
    drop = {"phase": "vapor", "region": [{"shape": "sphere", "center": [18, 13], "radius": 8, "phase": "liquid"}]}
    drawn, edited = (api.Simulation(boiling(model__thermal="none", initial=initial)) for initial in (drop, {}))
    edited.set_field("density", drawn.field("density"))
    edited.set_field("velocity", [0, 0])
    drawn.step(100)
    edited.step(100)
    assert edited.field("velocity_y") == pytest.approx(drawn.field("velocity_y"), abs=1e-3)


@pytest.mark.usefixtures("program_of_the_build")
def test_errors_have_the_programs_messages(ebullio):
    path = ebullio.folder / ebullio.write(boiling(fluid__viscosty=1))
    with pytest.raises(api.InputError) as raised:
        api.read_case(path)
    assert str(raised.value) in ebullio("check", path, status=2)
    with pytest.warns(api.CaseWarning, match="too stiff"):
        doomed = api.Simulation(boiling(fluid__saturation_temperature=0.6))
    with pytest.raises(api.DivergedError, match="diverged at step"):
        doomed.step(500)
    simulation = api.Simulation(api.example("drop_2d", {"domain.cells": [20, 10], "initial.relax_steps": 0}))
    for call, words in [
        (lambda: simulation.field("densty"), "no field"),
        (lambda: simulation.set_field("temperature", np.ones((20, 10))), "shape"),
        (lambda: simulation.set_field("temperature", 373), "fraction of the critical"),
        (lambda: simulation.set_field("pressure", 1), "can be set"),
        (lambda: simulation.set_heater("ymin", temperature=1), "y_min"),
        (lambda: simulation.set_heater("y_min", power=1), "a face takes"),
        (lambda: simulation.step(-1), "negative"),
        (lambda: api.open_run(ebullio.folder), "no run here"),
        (lambda: api.example("drop"), "drop_2d"),
    ]:
        with pytest.raises(api.InputError, match=words):
            call()


def test_ctrl_c_stops_a_long_call_and_leaves_the_simulation_whole():
    script = """
import ebullio
silent = {"series_every": 0, "bubbles_every": 0}
simulation = ebullio.Simulation({"domain.cells": [64, 64], "run.steps": 0, "output": silent})
try:
    print(flush=True)
    simulation.step(10**9)
except KeyboardInterrupt:
    simulation.step()
    print(simulation.steps)
"""
    with subprocess.Popen(
        [sys.executable, "-B", "-c", script],
        env=os.environ | {"PYTHONPATH": str(PACKAGES)},
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        process.stdout.readline()
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        assert 1 <= int(process.communicate(timeout=60)[0]) < 10**9
    assert process.returncode == 0


def test_a_sweep_and_the_figures_one_by_one(ebullio):
    ebullio("sweep", ebullio.write(boiling()), "--vary", "boundary.y_min.temperature=0.9,1.0", "--output", "sweep")
    sweep = api.open_sweep(ebullio.folder / "sweep")
    assert list(pd.DataFrame(sweep.table)["value"]) == [0.9, 1.0]
    assert sweep.figure().axes[0].get_title() == "Boiling curve"
    run = sweep.runs[1]
    assert np.array_equal(run.figure("slices", 20).axes[0].images[0].get_array(), run.field("density", 20))
    with pytest.raises(api.InputError, match="nothing to draw"):
        run.figure("surface")


def test_the_example_of_a_controller_holds_its_flux(tmp_path):
    printed = subprocess.check_output(
        [sys.executable, "-B", ROOT / "examples/hold_heat_flux.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(PACKAGES)},
        text=True,
    )
    fluxes = [float(line.split()[2]) for line in printed.splitlines()]
    assert np.mean(fluxes[len(fluxes) // 2 :]) == pytest.approx(30, rel=0.15)


@pytest.mark.parametrize("name", ["temperature", "velocity", "liquid_fraction"])
def test_setting_a_field_changes_nothing_else(name):
    plain, edited = api.Simulation(surfaces(2)), api.Simulation(surfaces(2))
    for _ in range(6):
        plain.step(10)
        edited.step(10)
        edited.set_field(name, edited.field(name))
    assert edited.diagnostics() == plain.diagnostics()
    # A change in one far corner does not reach the bubbles and the solids in a few steps.
    values = edited.field(name)
    values[-1, 60] *= 0.999
    edited.set_field(name, values)
    assert edited.field(name) == pytest.approx(values, rel=1e-5)
    plain.step(10)
    edited.step(10)
    for other in ("temperature", "velocity", "liquid_fraction"):
        assert np.array_equal(edited.field(other)[:20], plain.field(other)[:20]), other


def test_a_changed_case_is_the_case_read_again_and_survives_pickling(ebullio):
    solid = {"shape": "box", "min": [0, 0], "max": [1, 1e-4], "material": "copper"}
    keys = {"domain": {"size": [8e-4, 4e-4], "cell_size": 1e-5}, "fluid.name": "water", "solid": [solid]}
    path = ebullio.folder / ebullio.write(with_keys(physical(), keys))
    overrides = {"fluid.pressure": "5 bar", "domain.cell_size": 5e-6, "solid[0].material": "glass"}
    case = api.read_case(path, {"run.steps": 3}).changed(overrides)
    expected = api.read_case(path, {"run.steps": 3} | overrides).to_toml()
    path.unlink()
    assert case.to_toml() == pickle.loads(pickle.dumps(case)).to_toml() == copy.deepcopy(case).to_toml() == expected
    assert case["domain"]["cells"] == [160, 80]


@pytest.mark.usefixtures("program_of_the_build")
def test_converge(ebullio):
    case = physical(2, 20, domain__cells=[24, 20], initial__region=[], boundary__y_min__patch=[])
    study = api.converge(case, ebullio.folder / "study")
    assert list(study["quantity"]) == ["heat_flux_y_min"]
    assert study.runs["fine"].cells == [48, 40]
    assert study.runs["half_step"].properties["time_step"] == study.runs["coarse"].properties["time_step"] / 2
    assert study.write_report().exists()


def run_script(ebullio, script, ranks=None, **options):
    ebullio.program = sys.executable
    return ebullio(
        "-c",
        f"import ebullio\ncase = {physical()}\n{script}",
        ranks=ranks,
        env={"PYTHONPATH": str(PACKAGES)} | options.pop("env", {}),
        **options,
    )


def test_an_exception_on_one_rank_ends_the_job(ebullio):
    script = "run = ebullio.Simulation(case)\n"
    script += "assert run.block[0].start + run.block[1].start == 0, 'on the other rank'\nrun.step(50)"
    assert "on the other rank" in run_script(ebullio, script, ranks=2, status=1)


def test_units_are_read_under_a_decimal_comma(ebullio):
    made = subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", ebullio.folder / "de_DE.UTF-8"], check=False)
    assert made.returncode == 0, "this needs the sources of the locales"
    script = "import locale\nlocale.setlocale(locale.LC_ALL, 'de_DE.UTF-8')\n"
    script += "print(ebullio.make_case(case, {'fluid.pressure': '14.6959488 psi'})['fluid']['pressure'])"
    assert float(run_script(ebullio, script, env={"LOCPATH": str(ebullio.folder)})) == pytest.approx(101325)


def test_ctrl_c_ends_a_long_start():
    timer = "signal.signal(signal.SIGALRM, signal.default_int_handler); signal.alarm(1)"
    code = f"import signal, ebullio; {timer}; ebullio.Simulation({physical(initial__settle_steps=10**12)!r})"
    env = os.environ | {"PYTHONPATH": str(PACKAGES)}
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=100, env=env)
    assert "KeyboardInterrupt" in ended.stderr
