"""Writing a file whole, and never over one of the user's."""

import os
from pathlib import Path

from .errors import InputError

# Only the pictures that carry this mark are ever replaced or removed.
SIGNATURE = "ebullio-plot"


def write_whole(path: Path, content: bytes, mark: str = SIGNATURE) -> None:
    """It replaces only what bears the mark."""
    if path.exists() and mark.encode() not in path.read_bytes():
        raise InputError(f"{path}: Ebullio did not write this file, and will not replace it: move it, or use --output")
    path.parent.mkdir(parents=True, exist_ok=True)
    # Jobs on several nodes may write at once, and their process numbers can be the same.
    draft = path.with_name(f".{path.name}.{os.urandom(6).hex()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
