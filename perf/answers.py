#!/usr/bin/python3
"""The time to two answers in SI, beside an older build with its fixed step. Each takes one core, at once."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from launch import plainly, print_table


def hysing(program: Path, folder: Path, across: int, settings: dict[str, str]) -> tuple[float, str]:
    from ebullio_studies.lab import Lab, changed
    from ebullio_studies.real_interfaces import HYSING, hysing_case, rise_of

    case = changed(hysing_case(1, across), settings | {"output.fields_every": "3 s"})
    run = Lab(program, folder, ThreadPoolExecutor(1)).run_all({0: case})[0]
    error = (rise_of(run)[1][-1] - 0.5) / (HYSING[1][0] - 0.5) - 1
    return run.report["timings"]["total"], f"{error:+.1%}, on {across} cells across"


def departure(program: Path, folder: Path, settings: dict[str, str]) -> tuple[float, str]:
    """On the grid of fc72_bubble_3d. The steps after the departure do not count."""
    from ebullio_studies.lab import Lab, changed
    from ebullio_studies.physical import departure_of
    from ebullio_studies.real_boiling import one_site

    lab = Lab(program, folder, ThreadPoolExecutor(1))
    case = changed(one_site(lab, [40, 40, 80], 2e-5, 8), {"model": {}, "domain.axisymmetric": None} | settings)
    run = lab.run_to_departure({0: changed(case, {"run.time": 9e-3})}, 0.03)[0]
    seconds = run.report["timings"]["total"] * run.sites["step"][0] / run.report["step"]
    return seconds, "{:.3f} mm after {:.2f} ms".format(*departure_of(run))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--across", type=int, nargs=2, default=[80, 52], help="Hysing's cells, for each build")
    options = parser.parse_args()
    programs = [options.old, options.new]
    settings: list[dict[str, str]] = [{}, {"model.time_step": "adaptive"}]
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        folders = [Path(name)] * 2
        answers = {
            "Hysing's height": list(pool.map(hysing, programs, folders, options.across, settings)),
            "A departure in 3D": list(pool.map(departure, programs, folders, settings)),
        }
    print_table(
        ["Answer", "Old, s", "Old result", "New, s", "New result", "New over old"],
        [[name, *old, *new, new[0] / old[0]] for name, (old, new) in answers.items()],
    )


if __name__ == "__main__":
    plainly(main)
