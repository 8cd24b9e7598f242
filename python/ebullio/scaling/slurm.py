"""A job for each point, so that no node idles while a smaller point runs."""

import argparse
import shlex
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

from ..errors import Error
from ..files import write_whole
from .measuring import node_count, ranks_and_threads
from .study import KINDS_OF_WORKER, Point

MARK = "# One point of a study of ebullio-scaling."


def queued(name: str) -> str:
    """The number of the job of that name, if it has not ended."""
    if not shutil.which("squeue"):
        return ""
    command = ["squeue", "--noheader", "--format=%i", f"--name={name}"]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False).stdout.strip()


def submit(options: argparse.Namespace, words: list[str], point: Point) -> str:
    """The job runs the same command for that point alone. Returns what sbatch says."""
    name = f"ebullio-{point.name}-{zlib.crc32(bytes(options.output.resolve())):08x}"
    if waiting := queued(name):
        return f"job {waiting} is still in the queue"
    again = [sys.executable, "-B", "-P", "-m", "ebullio.scaling", *words, "--no-submit", "--no-overwrite"]
    again += [f"--{over}={point.workers if over == point.over else ''}" for over in KINDS_OF_WORKER]
    again += [f"--launcher={options.launcher}", *([f"--program={options.program}"] if options.program else [])]
    lines = [
        "#!/bin/sh",
        MARK,
        f"cd {shlex.quote(str(Path.cwd()))} || exit",
        f"export PYTHONPATH={shlex.quote(str(Path(__file__).absolute().parents[2]))}${{PYTHONPATH:+:$PYTHONPATH}}",
        f"exec {shlex.join(again)}\n",
    ]
    script = (options.output / "jobs" / f"{point.name}.sbatch").absolute()
    write_whole(script, "\n".join(lines).encode(errors="surrogateescape"), MARK)
    script.chmod(0o755)
    ranks, threads = ranks_and_threads(options, point)
    request = {
        "job-name": name,
        "nodes": node_count(options, ranks),
        "ntasks": ranks,
        "cpus-per-task": threads,
        "output": str(script.with_suffix(".log")).replace("%", "%%"),
    }
    # Another job on the node would take a share of its memory's bandwidth. The user's options come last, and so count.
    command = ["sbatch", *(f"--{key}={value}" for key, value in request.items()), "--exclusive", "--mem=0"]
    command += [*shlex.split(options.sbatch), str(script)]
    ended = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if ended.returncode != 0:
        raise Error(f"sbatch ended with status {ended.returncode}: {ended.stderr.strip()}")
    return ended.stdout.strip()
