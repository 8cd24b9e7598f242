"""A study's folder. Each round of each point is a file of its own, so any number of jobs can add to it at once."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..files import write_whole

KINDS_OF_WORKER = ("threads", "ranks", "copies")
Round = dict[str, Any]


class Point(NamedTuple):
    over: str
    workers: int

    @property
    def name(self) -> str:
        return f"{self.over}_{self.workers}"

    def __str__(self) -> str:
        one = {"threads": "thread", "ranks": "rank", "copies": "copy"}[self.over]
        return f"{self.workers} {one if self.workers == 1 else self.over}"


def read_round(path: Path) -> Round:
    try:
        found: Round = json.loads(path.read_bytes())
        if found["over"] in KINDS_OF_WORKER and found["workers"] > 0 and found["settings"]["kind"]:
            return found
    except (KeyError, TypeError, ValueError):
        pass
    raise InputError(f"{path}: this is not as a study writes it: remove it, and that round is run again")


def identity(found: Round) -> dict[str, Any]:
    """What all the rounds of a study must share. Before a run, only the settings are known."""
    bench = found.get("bench", {})
    return found["settings"] | {key: bench[key] for key in ("backend", "commit") if key in bench}


class Study:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def files(self) -> list[Path]:
        return sorted((self.folder / "points").glob("*_*.json"))

    def _all(self) -> Iterator[Round]:
        return map(read_round, self.files())

    def rounds(self) -> dict[Point, list[Round]]:
        """Those that ended well, in the order of the table."""
        found: dict[Point, list[Round]] = {}
        for own in sorted(self._all(), key=lambda own: (KINDS_OF_WORKER.index(own["over"]), own["workers"])):
            if "bench" in own:
                found.setdefault(Point(own["over"], own["workers"]), []).append(own)
        return found

    def failures(self) -> dict[Point, str]:
        return {Point(own["over"], own["workers"]): own["failure"] for own in self._all() if "failure" in own}

    def require_same(self, new: Round) -> None:
        old = next((identity(own) for own in self._all() if "bench" in own), {})
        if changes := [
            "the case, or a file that it names, has changed" if key == "case" else f"{key} was {old[key]}, not {value}"
            for key, value in identity(new).items()
            if old.get(key, value) != value
        ]:
            raise InputError(
                f"{self.folder}: this folder holds another study: {'; '.join(changes)}. "
                "Replace it with --overwrite, or choose another with --output"
            )

    def add(self, new: Round) -> None:
        """A failure is kept until that point next succeeds."""
        self.require_same(new)
        name = Point(new["over"], new["workers"]).name
        failed = self.folder / "points" / f"{name}_failed.json"
        path = failed if "failure" in new else failed.with_stem(f"{name}_{new['id']}")
        write_whole(path, json.dumps(new, indent=1).encode(), '"settings"')
        if path != failed:
            failed.unlink(missing_ok=True)

    def merge(self, other: "Study") -> None:
        rounds = [own for point in other.rounds().values() for own in point]
        if not rounds:
            raise InputError(f"{other.folder}: there are no points here to merge: name the folder that has points/")
        for own in rounds:
            self.add(own)

    def clear(self) -> None:
        for path in self.files():
            read_round(path)
            path.unlink()
