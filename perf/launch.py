"""What the scripts in this folder share."""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "python"), str(ROOT)]

import ebullio  # noqa: E402
from ebullio.commands import call_program  # noqa: E402

Key = TypeVar("Key")
Result = TypeVar("Result")


def make_parser(description: str | None, folder: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--program", type=Path, default=ROOT / "build/openmp/ebullio")
    parser.add_argument("--output", type=Path, default=Path("output") / folder, metavar="DIR")
    parser.add_argument(
        "--launcher", default="mpirun -np {ranks}", help="with {nodes}, {ranks} and {threads} in place of the counts"
    )
    parser.add_argument("--ranks-per-node", type=int, default=sys.maxsize, metavar="COUNT", help="which gives {nodes}")
    return parser


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", choices=["pseudopotential", "phase-field"], default="pseudopotential")


def add_rounds(parser: argparse.ArgumentParser) -> None:
    def count(text: str) -> int:
        if int(text) < 1:
            raise argparse.ArgumentTypeError("must be at least 1")
        return int(text)

    parser.add_argument("--rounds", type=count, default=3, help="of all measurements, whose medians are reported")


def in_rounds(rounds: int, keys: Iterable[Key], measure: Callable[[Key], Result]) -> dict[Key, list[Result]]:
    """Each takes its turn in every round, so that a machine's changing speed meets them all alike."""
    results: dict[Key, list[Result]] = {key: [] for key in keys}
    for _ in range(rounds):
        for key, own in results.items():
            own.append(measure(key))
    return results


def medians(reports: list[dict[str, Any]]) -> dict[str, Any]:
    """Of the measured numbers. The rest is the same in every report."""
    return {
        key: statistics.median(report[key] for report in reports) if isinstance(value, float) else value
        for key, value in reports[0].items()
    }


def output_of(command: list[Any], threads: int | None = None) -> str:
    """Of a program other than Ebullio."""
    environment = os.environ | ({"OMP_NUM_THREADS": str(threads)} if threads else {})
    return subprocess.run(
        list(map(str, command)), env=environment, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def plainly(main: Callable[[], int | None]) -> None:
    """Runs a script, and ends it with one line if a program that it starts is missing or fails."""
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: `{shlex.join(map(str, error.cmd))}` ended with status {error.returncode}")
    except (ebullio.Error, ImportError, OSError, RuntimeError) as error:
        sys.exit(f"error: {error}")
    except json.JSONDecodeError as error:
        sys.exit(f"error: the report is not JSON; a launcher may have written into it: {error.doc[:200]!r}")


def bench(options: argparse.Namespace, cells: str, *words: str, **how: Any) -> dict[str, Any]:
    ended = call_program("bench", "--json", "--cells", cells, *words, program=options.program, **how)
    sys.stderr.write(ended.stderr)
    return json.loads(ended.stdout)


def run_case(program: Path, case: Path, output: Path, *words: str, **how: Any) -> "ebullio.Run":
    """Its warnings are passed on, since some are of its speed."""
    sys.stderr.write(call_program("run", case, "--output", output, "--quiet", *words, program=program, **how).stderr)
    return ebullio.open_run(output)


def print_table(names: list[str], rows: list[list[Any]]) -> None:
    """As Markdown, for docs/performance.md."""
    for row in [names, ["---"] * len(names), *rows]:
        print("| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    print(flush=True)
