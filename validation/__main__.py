"""The command behind tools/validate."""

import argparse
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ebullio.files import write_whole
from ebullio.plot.figures import styled, to_png

from .builders import ROOT
from .catalogue import QUICK_STUDIES, STUDIES
from .gallery import gallery
from .known_misses import verdict
from .lab import Lab
from .table import table_lines, update_table


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/validate", description="Run validation studies. Finished runs are reused."
    )
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"{', '.join(STUDIES)} (default: all); or gallery")
    parser.add_argument("--list", action="store_true", help="name the studies")
    parser.add_argument("--quick", action="store_true", help="run the small versions, and leave docs/ alone")
    parser.add_argument("--fresh", action="store_true", help="run again what this program has already finished")
    parser.add_argument("--program", type=Path, default=ROOT / "build/openmp/ebullio")
    parser.add_argument("--work", type=Path, default=ROOT / "build/validation", help="where the runs are kept")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="runs at once, each on one core")
    options = parser.parse_args()
    known = QUICK_STUDIES if options.quick else list(STUDIES)
    if unknown := set(options.studies) - {*known, "gallery"}:
        parser.error(f"no study named {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    options.studies = options.studies or known
    return options


@styled()
def main() -> int:
    options = parse_options()
    if options.list:
        print("\n".join(options.studies))
        return 0
    docs = options.work / "quick" if options.quick else ROOT / "docs"
    passed = True
    with ThreadPoolExecutor(options.jobs) as pool:
        for name in options.studies:
            lab = Lab(options.program, options.work / name, pool, options.quick)
            if options.fresh:
                shutil.rmtree(lab.folder, ignore_errors=True)
            if name == "gallery":
                for picture, figure in gallery(lab):
                    write_whole(docs / "images" / f"{picture}.png", to_png(figure, 80))
                continue
            outcome = STUDIES[name](lab)
            lines = table_lines(name, outcome.rows, lab.seconds, options.quick, lab.settings or ())
            print("\n".join(lines), flush=True)
            write_whole(docs / "images" / f"{name}.png", to_png(outcome.figure, 80))
            update_table(docs / "validation.md", name, lines, STUDIES)
            passed = passed and all(verdict(name, row, options.quick) != "regression" for row in outcome.rows)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
