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
    if not bench:
        return dict(found["settings"])
    hardware = ", ".join(sorted({device["name"] for device in bench["devices"]}))
    return {**found["settings"], "backend": bench["backend"], "commit": bench["commit"], "hardware": hardware}


def differences(old: Round, new: Round) -> str:
    was = identity(old)
    return "; ".join(
        "the case, or a file that it names, has changed" if key == "case" else f"{key} was {was[key]}, not {value}"
        for key, value in identity(new).items()
        if was.get(key, value) != value
    )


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
        old = next((own for own in self._all() if "bench" in own), new)
        if changes := differences(old, new):
            raise InputError(
                f"{self.folder}: this folder holds another study: {changes}. "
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

    def merge(self, kind: str, others: list["Study"], replaces: bool) -> None:
        """Nothing changes unless all can be merged."""
        rounds: list[Round] = []
        for study in others if replaces else [self, *others]:
            found = [own for point in study.rounds().values() for own in point]
            if not found and study is not self:
                raise InputError(f"{study.folder}: there are no rounds here to merge: name the folder of a study")
            for own in found:
                if changes := differences(rounds[0] if rounds else {"settings": {"kind": kind}}, own):
                    raise InputError(f"{study.folder}: this is another study, and cannot be merged: {changes}")
                rounds.append(own)
        if replaces:
            self.clear()
        for own in rounds:
            self.add(own)

    def clear(self) -> None:
        for path in self.files():
            read_round(path)
            path.unlink()
