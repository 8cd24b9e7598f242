"""The ebullio-plot command."""

import argparse
import sys
from pathlib import Path

from ..errors import Error, InputError
from ..run import Run
from .film import write_film
from .preview import report_case
from .reports import report_convergence, report_run, report_scaling, report_sweep

KINDS = {
    "sweep.csv": report_sweep,
    "converge.csv": report_convergence,
    "scaling.csv": report_scaling,
    "case.toml": report_run,
}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ebullio-plot", description="Draw a case, a run, a sweep, or a study of convergence or scaling."
    )
    parser.add_argument(
        "folder", type=Path, metavar="DIR|CASE", help="an output folder, whose run may still be going; or a case file"
    )
    parser.add_argument(
        "--output",
        type=Path,
        metavar="DIR",
        help="where to write (default: the same folder, or for a case output/NAME_preview)",
    )
    parser.add_argument("--film", type=Path, metavar="FILE", help="also write a run's snapshots as a .gif or an .mp4")
    parser.add_argument(
        "--figures", action="append", default=[], choices=["pdf", "svg"], help="also save each picture so"
    )
    options = parser.parse_args()
    if options.film and options.film.suffix.lower() not in (".gif", ".mp4"):
        parser.error("--film: the name must end in .gif or .mp4")
    if options.film and not (options.folder / "case.toml").is_file():
        parser.error("--film: only a run's folder has snapshots")
    if options.figures and options.folder.is_file():
        parser.error("--figures: this is for an output folder")
    return options


def draw(options: argparse.Namespace) -> Path:
    if options.folder.is_file():
        return report_case(options.folder, options.output or Path("output") / f"{options.folder.stem}_preview")
    for marker, report in KINDS.items():
        if (options.folder / marker).is_file():
            page = report(options.folder, options.output or options.folder, options.figures)
            if options.film:
                write_film(Run(options.folder), options.film)
            return page
    raise InputError(f"{options.folder}: no run here: expected a case file, or one of {', '.join(KINDS)}")


def main() -> int:
    options = parse_options()
    try:
        print(draw(options))
    except Error as error:
        print(f"error: {error}", file=sys.stderr)
        return error.status
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 4
    except (KeyError, ValueError) as error:
        print(f"error: {options.folder}: its files are not as Ebullio writes them: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
