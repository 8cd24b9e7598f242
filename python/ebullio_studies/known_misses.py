"""Rows that miss their tolerance for a cause that docs/validation.md gives. Any other miss is a regression."""

from .lab import Row

# By study and quantity: the error with its sign. A row that moves from it by more than this share, either way, is a
# regression: a miss that has shrunk must not keep its old allowance.
BAND = 0.1
KNOWN: dict[tuple[str, str], float] = {}

# The same for the small versions, which the tests run.
KNOWN_WHEN_QUICK: dict[tuple[str, str], float] = {}


def verdict(study: str, row: Row, quick: bool = False) -> str:
    """Empty if the row passes."""
    known = (KNOWN_WHEN_QUICK if quick else KNOWN).get((study, row.quantity))
    if known is None:
        return "" if row.passed else "regression"
    if row.error is None or not abs(row.error - known) <= BAND * abs(known):
        return "regression"
    return "" if row.passed else "known miss"
