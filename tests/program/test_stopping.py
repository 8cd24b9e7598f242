"""Checkpoints by the clock, and loops that must end or be stopped."""

import signal
import time

import h5py
import pytest

from cases import assert_same_output, boiling, everything, physical, surfaces, water
from validation.builders import with_keys

ENDLESS = {
    "settling": physical(initial__settle_steps=10**12),
    "preheating": with_keys(water(), {"domain.cells": [200, 300], "solid[0].heat_source": 28.7e3}),
}


@pytest.mark.parametrize("make", [everything, surfaces, water])
def test_checkpoints_by_the_clock_change_no_bit(ebullio, make):
    often = ebullio.run(make(output__checkpoint_interval="1 ns"), "often")
    assert_same_output(often, ebullio.run(make(output__checkpoint_interval=0), "never"))


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_killed_run_has_a_checkpoint(ebullio, ranks):
    output = {"checkpoint_every": 0, "fields_every": 0, "checkpoint_interval": "0.05 s"}
    process = ebullio.start("run", ebullio.write(boiling(steps=10**9, output=output)), "--output", "out", ranks=ranks)
    ebullio.wait_for("out/checkpoint.h5")
    process.terminate() if ranks else process.kill()
    process.communicate()
    with h5py.File(ebullio.folder / "out/checkpoint.h5") as file:
        case = boiling(steps=int(file.attrs["step"]) + 30, output=output)
    assert_same_output(ebullio.run(case, "whole"), ebullio.run(case, "out", "--resume"))


def test_the_clock_s_default_is_a_quarter_of_an_hour(ebullio):
    assert ebullio.run(boiling(steps=0)).case["output"]["checkpoint_interval"] == 900


@pytest.mark.parametrize("doing", ENDLESS)
def test_a_long_start_shows_its_progress_and_heeds_a_signal(ebullio, doing):
    process = ebullio.start("run", ebullio.write(ENDLESS[doing]), "--output", "out")
    assert process.stdout.readline().startswith(doing)
    process.send_signal(signal.SIGINT)
    assert f"stopped by SIGINT while {doing}" in process.communicate(timeout=30)[1]
    assert process.returncode == 5
    assert not list((ebullio.folder / "out").iterdir())


@pytest.mark.parametrize(("doing", "ranks"), [("settling", 2), ("preheating", None)])
def test_a_long_start_heeds_the_wall_time(ebullio, doing, ranks):
    case = ebullio.write(with_keys(ENDLESS[doing], {"run.wall_time": 0.1}))
    assert "stopped by run.wall_time" in ebullio("run", case, status=5, ranks=ranks)


def test_a_preheat_that_only_cools_is_refused(ebullio):
    began = time.monotonic()
    printed = ebullio("run", ebullio.write(with_keys(water(), {"solid[0].heat_source": -1e8})), status=2)
    assert "initial.preheat: no site would ever fire" in printed
    assert time.monotonic() - began < 60


def test_a_slow_preheat_goes_on_until_its_site_fires(ebullio):
    """The plate first cools. In the end all has warmed alike, by the heat that was given."""
    keys = {"solid[0].heat_source": 4e4, "solid[0].initial_temperature": "saturation + 8 K", "run.steps": 0}
    run = ebullio.run(with_keys(water(), keys))
    plate, liquid = 3 * 3.6e6, 23 * 958.4 * 4216
    assert run.report["preheat"] == pytest.approx((9 * liquid + plate) / (3 * 4e4), rel=0.03)


def test_a_preheat_past_what_a_liquid_can_bear_is_refused_or_warned_of(ebullio):
    assert "hotter than a liquid can be" in ebullio("run", ebullio.write(water(initial__preheat="20 s")), status=2)
    assert "far past where its sites fire" in ebullio.run(water(2, 0, initial__preheat="0.5 s")).report["warnings"][0]


def test_a_huge_time_runs_until_the_wall_time(ebullio):
    case = ebullio.write(water(run={"time": 1e20, "wall_time": 0.3}))
    assert "stopped at step" in ebullio("run", case, status=5)
