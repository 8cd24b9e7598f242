"""A run's snapshots as moving pictures."""

import io
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.colors import Normalize
from PIL import Image

from ..files import SIGNATURE, write_whole
from ..run import Run
from .figures import to_png
from .slices import Slices
from .surface import Scene, plot_surface
from .thinning import Thinned

FRAMES_A_SECOND = 8
MOST_FILM_FRAMES = 400


def frames(run: Run, most: int, dpi: int) -> Iterator[bytes]:
    """As PNG, evenly spread: of the surface in 3D, and of the fields in 2D. All have one scale of colour."""
    steps = [
        run.snapshot_steps[i] for i in np.unique(np.linspace(0, len(run.snapshot_steps) - 1, most).round().astype(int))
    ]
    if len(run.cells) == 2 or not all(Thinned(run, step).has_phases for step in steps):
        return (to_png(Slices(run, step).figure(), dpi) for step in steps)
    scales = [Scene(run, step).scale for step in (steps[0], steps[len(steps) // 2], steps[-1])]
    scale = Normalize(min(own.vmin for own in scales), max(own.vmax for own in scales))
    return (to_png(plot_surface(run, step, scale), dpi) for step in steps)


def to_gif(pictures: Iterator[bytes]) -> bytes:
    first, *rest = (Image.open(io.BytesIO(png)).convert("RGB").quantize() for png in pictures)
    buffer = io.BytesIO()
    first.save(
        buffer, "GIF", save_all=True, append_images=rest, duration=1000 / FRAMES_A_SECOND, loop=0, comment=SIGNATURE
    )
    return buffer.getvalue()


def to_mp4(pictures: Iterator[bytes]) -> bytes:
    if not shutil.which("ffmpeg"):
        raise OSError("an MP4 needs ffmpeg on the PATH: install it, or ask for a .gif")
    with tempfile.TemporaryDirectory() as folder:
        # Players want even sizes, and this format of colour.
        words = f"ffmpeg -v error -f image2pipe -framerate {FRAMES_A_SECOND} -i -"
        words += " -vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white -pix_fmt yuv420p"
        words += f" -metadata comment={SIGNATURE} film.mp4"
        ended = subprocess.run(words.split(), input=b"".join(pictures), cwd=folder, capture_output=True, check=False)
        if ended.returncode != 0:
            raise OSError(f"ffmpeg failed: {ended.stderr.decode(errors='replace')}")
        return (Path(folder) / "film.mp4").read_bytes()


def write_film(run: Run, path: Path) -> None:
    encode = {".gif": to_gif, ".mp4": to_mp4}.get(path.suffix.lower())
    if encode is None:
        raise ValueError(f"{path}: a film's name must end in .gif or .mp4")
    if not run.snapshot_steps:
        raise OSError(f"{run.folder}: there are no snapshots to make a film of")
    write_whole(path, encode(frames(run, MOST_FILM_FRAMES, 100)))
