"""The program, and the command that a wheel installs for it."""

import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .errors import error_for
from .toml_text import Overrides, to_assignments

PROGRAM = Path(__file__).parent / "bin" / "ebullio"


def call_program(
    *words: object,
    overrides: Overrides = None,
    program: Path | None = None,
    launcher: Sequence[str] = (),
    threads: int | None = None,
) -> subprocess.CompletedProcess[str]:
    """Gives what it printed, or raises its error. By default it is $EBULLIO_PROGRAM, the package's or the PATH's."""
    usual = os.environ.get("EBULLIO_PROGRAM", PROGRAM if PROGRAM.exists() else "ebullio")
    command = [*launcher, str(program or usual), *map(str, words)]
    command += [f"--set={assignment}" for assignment in to_assignments(overrides)]
    environment = os.environ | ({"OMP_NUM_THREADS": str(threads)} if threads else {})
    if not launcher:  # it must not join the ranks of an MPI job that this process belongs to
        environment["EBULLIO_FORCE_MPI"] = "0"
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace", check=False)
    if ended.returncode != 0:
        message = ended.stderr.partition("error: ")[2]
        message = message or f"`{shlex.join(command)}` ended with status {ended.returncode}\n{ended.stderr}"
        raise error_for(ended.returncode, message.strip())
    return ended


def main() -> None:
    """Becomes the program, so that signals and launchers reach it."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(PROGRAM, ["ebullio", *sys.argv[1:]])
