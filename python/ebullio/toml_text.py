"""Python values as TOML."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

Overrides = Mapping[str, Any] | None


def to_toml(value: Any, top: bool = True) -> str:
    """A key with dots in it names a key within tables, and a value of None is left out."""
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    if isinstance(value, Mapping):
        pairs = [
            f"{key if re.fullmatch(r'[A-Za-z0-9_.-]+', str(key)) else json.dumps(str(key))} = {to_toml(item, False)}"
            for key, item in value.items()
            if item is not None
        ]
        return "\n".join(pairs) + "\n" if top else "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(to_toml(item, False) for item in value) + "]"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(os.fspath(value) if isinstance(value, os.PathLike) else value, ensure_ascii=False)


def to_assignments(overrides: Overrides) -> list[str]:
    """As `--set` takes them."""
    return [f"{key}={to_toml(value, top=False)}" for key, value in (overrides or {}).items()]
