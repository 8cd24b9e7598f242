#!/usr/bin/env python3
"""Writes src/case/tables/fluid_tables.csv from CoolProp (`pip install CoolProp`). With --check, it compares what
a program prints with CoolProp at pressures between the table's."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from CoolProp import CoolProp
from numpy.typing import NDArray

TABLE = Path(__file__).resolve().parents[1] / "src/case/tables/fluid_tables.csv"
FLUIDS = {
    **{name: name for name in ("water", "R134a", "R245fa", "R1234yf", "R1234ze(E)", "nitrogen", "oxygen", "hydrogen")},
    **{name: name for name in ("parahydrogen", "helium", "methane", "ammonia", "CO2", "ethanol")},
    "n-pentane": "n-Pentane",
}
PAIRS = {"density": "D", "dynamic_viscosity": "V", "conductivity": "L", "specific_heat": "C"}
HIGHEST = 0.99  # of the critical pressure: nearer to it, the fits of the tension do not reach zero with the rest
TOLERANCES = np.array([2e-5] + [1e-3] * 11)  # the first is the saturation temperature's
EXPANSION_SHIFT = 1e-4  # as in fluids.cpp: cold water shrinks as it warms, and the interpolation takes logarithms

Values = NDArray[np.float64]


def saturated(fluid: str, pressure: float) -> Values:
    def at(key: str, quality: int) -> float:
        return CoolProp.PropsSI(key, "P", pressure, "Q", quality, fluid)

    pairs = [at(key, quality) for key in PAIRS.values() for quality in (0, 1)]
    expansion = at("isobaric_expansion_coefficient", 0) + EXPANSION_SHIFT
    return np.array([at("T", 0), *pairs, at("H", 1) - at("H", 0), at("I", 0), expansion])


def pressure_range(fluid: str) -> tuple[float, float, float]:
    """The least and the greatest pressure at which CoolProp has every property, and the critical one."""
    critical = CoolProp.PropsSI("pcrit", fluid)

    def is_known(pressure: float) -> bool:
        try:
            return bool(np.all(saturated(fluid, pressure) > 0))
        except ValueError:
            return False

    lowest = CoolProp.PropsSI("ptriple", fluid) * 1.0001
    trials = np.geomspace(lowest, HIGHEST * critical, 2000)
    unknown = [i for i, pressure in enumerate(trials) if not is_known(pressure)]
    first = max((i + 1 for i in unknown if i < 1900), default=0)
    last = min((i - 1 for i in unknown if i >= 1900), default=len(trials) - 1)
    return float(trials[first]), float(trials[last]), critical


def knots(fluid: str) -> tuple[float, list[tuple[float, Values]]]:
    """Halves the intervals until the program's interpolation is good: cubic, of logarithms, in ln(p / (pc - p))."""
    low, high, critical = pressure_range(fluid)

    def pressure(x: float) -> float:
        return float(critical / (1 + np.exp(-x)))

    ends = np.log(np.array([low, high]) / (critical - np.array([low, high])))
    known = {float(x): np.log(saturated(fluid, pressure(x))) for x in np.linspace(ends[0], ends[1], 12)}
    for _ in range(12):
        xs = sorted(known)
        for i in range(len(xs) - 1):
            near = xs[min(max(i - 1, 0), len(xs) - 4) :][:4]
            cubic = np.polyfit(np.array(near) - xs[i], [known[x] for x in near], 3)
            probes = np.array([0.25, 0.5, 0.75]) * (xs[i + 1] - xs[i])
            exact = [np.log(saturated(fluid, pressure(xs[i] + probe))) for probe in probes]
            if np.any(np.abs(np.vander(probes, 4) @ cubic - exact) > TOLERANCES):
                known[xs[i] + probes[1]] = exact[1]
    return critical, [(pressure(x), np.exp(known[x])) for x in sorted(known)]


def write_table() -> None:
    version = CoolProp.get_global_param_string("version")
    lines = [
        f"# Made by tools/fluid_tables.py with CoolProp {version}: see docs/fluids.md.",
        "# A fluid's name and critical pressure, and then its saturated states in SI: pressure, temperature; density,",
        "# dynamic viscosity, conductivity and specific heat, of the liquid and the vapor each; latent heat, tension,",
        "# and the liquid's thermal expansion.",
    ]
    for name, fluid in FLUIDS.items():
        critical, rows = knots(fluid)
        lines.append(f"{name},{critical:.9g}")
        for _, values in rows:
            values[-1] -= EXPANSION_SHIFT
        lines += [f"{p:.9g},{values[0]:.7g}," + ",".join(f"{v:.5g}" for v in values[1:]) for p, values in rows]
        sources = (
            CoolProp.get_BibTeXKey(fluid, key) for key in ("EOS", "VISCOSITY", "CONDUCTIVITY", "SURFACE_TENSION")
        )
        print(f"| {name} | {' | '.join(sources)} |")
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")


def check(program: Path) -> bool:
    worst = 0.0
    for name, fluid in FLUIDS.items():
        low, high, _ = pressure_range(fluid)
        for pressure in [*np.geomspace(low, high, 42)[1:-1], *np.linspace(0.5, 0.999, 20) * high]:
            words = [str(program), "fluids", name, "--pressure", str(pressure), "--json"]
            found = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
            pairs = [found[key][phase] for key in PAIRS for phase in ("liquid", "vapor")]
            values = [found["saturation_temperature"], *pairs, found["latent_heat"], found["surface_tension"]]
            values.append(found["thermal_expansion"] + EXPANSION_SHIFT)
            worst = max(worst, float(np.abs(values / saturated(fluid, pressure) - 1).max()))
    print(f"the largest difference from CoolProp is {100 * worst:.2f}%")
    return worst < 0.005


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", type=Path, metavar="PROGRAM")
    if program := parser.parse_args().check:
        sys.exit(0 if check(program) else 1)
    write_table()
