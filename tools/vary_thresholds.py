#!/usr/bin/python3
"""Halves and doubles each threshold of the phase field, and prints how far two bubbles move, for docs/validation.md.

It builds a copy of the program in which those thresholds are read from the environment.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "python"), str(ROOT)]

STEP_LIMITS = ["vapor_compression", "greatest_tension", "adaptive_speed"]
READER = """
#include <cstdlib>
inline double factor(const char* name) { return std::getenv(name) ? std::atof(std::getenv(name)) : 1; }
"""


def build_copy(folder: Path) -> list[str]:
    """Gives the names of the thresholds that it can vary."""
    source = folder / "source"
    for part in ("src", "include", "cmake", "configs", "python"):
        shutil.copytree(ROOT / part, source / part, dirs_exist_ok=True)
    for part in ("CMakeLists.txt", "LICENSE", "README.md"):
        shutil.copy(ROOT / part, source)
    header = source / "src/physics/thresholds.hpp"
    text = header.read_text(encoding="utf-8")
    own = text[text.index("// The phase-field model.") : text.index("// Nucleation sites.")]
    # The least share only keeps a logarithm finite.
    names = [name for name in re.findall(r"double (\w+) =", own) if name != "least_share"] + STEP_LIMITS
    for name in names:
        text = re.sub(rf"constexpr double {name} = (.*);", rf'const double {name} = (\1) * factor("{name}");', text)
    header.write_text(text.replace("#pragma once", "#pragma once" + READER), encoding="utf-8")
    for path in (source / "src/physics/phase_field").iterdir():
        code = re.sub(r"constexpr (\w+ \w+ = .*thresholds::)", r"const \1", path.read_text(encoding="utf-8"))
        path.write_text(code, encoding="utf-8")
    options = ["EBULLIO_DIMENSIONS=2", "EBULLIO_TESTS=OFF", "EBULLIO_BINDINGS=OFF", "CMAKE_UNITY_BUILD=ON"]
    words = ["cmake", "-S", str(source), "-B", str(folder / "build"), "-G", "Ninja", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"]
    subprocess.run([*words, *(f"-D{option}" for option in options)], check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", folder / "build", "--target", "ebullio"], check=True, stdout=sys.stderr)
    return names


def main() -> None:
    import numpy as np

    from validation.builders import with_keys
    from validation.lab import Lab
    from validation.si.boiling import one_site
    from validation.si.measures import departure_of
    from validation.si.water import on_sapphire

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=ROOT / "build/thresholds")
    folder = parser.parse_args().work
    names, program = build_copy(folder), folder / "build/ebullio"
    with ThreadPoolExecutor(2) as pool:

        def departures(name: str, factor: float) -> np.ndarray:
            os.environ[name] = str(factor)
            lab = Lab(program, folder / f"{name}_{factor}", pool)
            cases = {
                "FC-72": with_keys(one_site(lab, [32, 48], 2e-5, 8), {"run.time": 0.011}),
                "water": on_sapphire(1.25e-4, [32, 44], 0.017, {"output.bubbles_every": "50 us"}),
            }
            runs = lab.run_all(cases, may_diverge=True)
            del os.environ[name]
            return np.ravel([departure_of(run) for run in runs.values()])

        usual = departures("none", 1)
        print("| Halved / doubled, % | FC-72: diameter | time | Water: diameter | time |\n|---|---|---|---|---|")
        for name in names:
            halved, doubled = (100 * (departures(name, factor) / usual - 1) for factor in (0.5, 2))
            cells = [f"{low:+.1f} / {high:+.1f}" for low, high in zip(halved, doubled, strict=True)]
            print(f"| `{name}` | {' | '.join(cells)} |".replace("+nan", "none"), flush=True)


if __name__ == "__main__":
    main()
