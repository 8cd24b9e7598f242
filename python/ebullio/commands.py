"""The program, and the two commands that a wheel installs."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from .errors import error_for

PROGRAM = Path(__file__).parent / "bin" / "ebullio"


def call_program(*words: str) -> str:
    """Returns its warnings, and raises its error."""
    # It must not join the ranks of an MPI job that this process belongs to.
    environment = {**os.environ, "EBULLIO_FORCE_MPI": "0"}
    ended = subprocess.run(
        [os.environ.get("EBULLIO_PROGRAM", PROGRAM), *words],
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
        stdout=subprocess.DEVNULL,
    )
    if ended.returncode != 0:
        raise error_for(
            ended.returncode, ended.stderr[max(ended.stderr.find("error: "), 0) :].strip().removeprefix("error: ")
        )
    return ended.stderr


def main() -> None:
    """Becomes the program, so that signals and launchers reach it."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(PROGRAM, ["ebullio", *sys.argv[1:]])


def plot() -> int:
    from .plot.__main__ import main as draw

    os.environ.setdefault("EBULLIO_PROGRAM", str(PROGRAM))
    return draw()
