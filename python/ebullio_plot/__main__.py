"""The ebullio-plot command."""

import argparse
import sys
from pathlib import Path

from .reports import report_run, report_scaling, report_sweep


def main() -> int:
    parser = argparse.ArgumentParser(prog="ebullio-plot", description="Draw a run, a sweep or a scaling study.")
    parser.add_argument("folder", type=Path, metavar="DIR", help="an output folder; the run may still be going")
    parser.add_argument("--output", type=Path, metavar="DIR", help="where to write (default: the same folder)")
    options = parser.parse_args()
    kinds = {"sweep.csv": report_sweep, "scaling.csv": report_scaling, "case.toml": report_run}
    try:
        for marker, report in kinds.items():
            if (options.folder / marker).is_file():
                print(report(options.folder, options.output or options.folder))
                return 0
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 4
    except (KeyError, ValueError) as error:
        print(f"error: {options.folder}: its files are not as Ebullio writes them: {error}", file=sys.stderr)
        return 2
    print(f"error: {options.folder}: no run here: expected one of {', '.join(kinds)}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
