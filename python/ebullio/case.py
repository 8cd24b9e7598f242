"""Cases, from files or from dicts."""

import os
import tempfile
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _core
from .commands import call_program
from .toml_text import Overrides, to_assignments, to_toml

# The text as it was written, the path that it had, and the overrides so far.
Source = tuple[bytes, bytes, list[str]]


class Case:
    """A checked case. Make one with `read_case`, `make_case` or `example`. It can be pickled and copied."""

    def __init__(self, checked: _core.Case, source: Source | None = None) -> None:
        self._checked = checked
        self._source = source or (checked.to_toml(), b"case", [])

    def to_toml(self) -> str:
        """With every default filled in, and quantities as bare numbers."""
        return self._checked.to_toml().decode(errors="replace")

    def to_dict(self) -> dict[str, Any]:
        """The same as nested dicts. Changing them does not change the case."""
        return tomllib.loads(self.to_toml())

    def changed(self, overrides: Overrides) -> "Case":
        """The case read again with keys set, as in `{"boundary.y_min.patch[0].temperature": 1.1}`.

        So a wall at "saturation + 10 K" follows a new pressure, and a domain's `size` stays with new cells.
        """
        text, path, earlier = self._source
        return _from_source(text, path, earlier + to_assignments(overrides))

    def __getitem__(self, table: str) -> Any:
        return self.to_dict()[table]

    def __reduce__(self) -> tuple[Any, Source]:
        return _from_source, self._source


def _from_source(text: bytes, path: bytes, assignments: list[str]) -> Case:
    return Case(_core.case_from_file_text(text, path, assignments), (text, path, assignments))


def read_case(path: str | os.PathLike[str], overrides: Overrides = None) -> Case:
    """Reads a case file. `overrides` sets keys as `--set` does. Raises `InputError` with all that is wrong."""
    checked = _core.read_case(os.fsencode(path), to_assignments(overrides))
    return Case(checked, (Path(path).read_bytes(), os.fsencode(Path(path).absolute()), to_assignments(overrides)))


def make_case(tables: Mapping[str, Any], overrides: Overrides = None) -> Case:
    """A case from nested dicts with the keys of a case file. Paths in it are relative to the working directory."""
    text = to_toml(tables)
    checked = _core.case_from_toml(text, to_assignments(overrides))
    return Case(checked, (text.encode(), os.fsencode(Path("case").absolute()), to_assignments(overrides)))


def example(name: str, overrides: Overrides = None) -> Case:
    """One of the examples that `ebullio init` lists."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "example.toml"
        call_program("init", "--output", path, "--", name)
        return read_case(path, {"output.directory": f"output/{name}", **(overrides or {})})
