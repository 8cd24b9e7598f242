"""Rows that miss their tolerance for a cause that docs/validation.md gives. Any other miss is a regression."""

from .lab import Row

# By study and quantity: the error with its sign. A row that moves from it by more than this share, either way, is a
# regression: a miss that has shrunk must not keep its old allowance.
BAND = 0.1
KNOWN: dict[tuple[str, str], float] = {
    ("wetting", "largest change of an angle in the last quarter of its run"): 3.95,
    ("wetting", "2D wall: worst angle at 150°, of all radii"): 13.8,
    ("wetting", "3D wall: worst angle up to 120°, of all radii"): 4.56,
    ("wetting", "3D wall: worst angle at 150°, of all radii"): 14.5,
    ("wetting", "2D incline: worst angle up to 120°, of all radii"): 5.46,
    ("wetting", "3D incline: worst angle up to 120°, of all radii"): 6.31,
    ("wetting", "2D sphere: worst angle up to 120°, of all radii"): 8.03,
    ("wetting", "3D sphere: worst angle up to 120°, of all radii"): 6.68,
    (
        "first-law",
        "2D drop with half the mass in its vapor, conservative: mean temperature, at its worst in 200,000 steps",
    ): -0.00309,
    ("lamb", "2D: period, beside Lamb's"): -5.36,
    ("lamb", "3D: period, beside Lamb's"): -9.1,
    ("scriven", "2D: late growth of R²"): -13.0,
    ("scriven", "3D: late growth of R²"): -65.6,
    ("stefan", "2D mrt: interface position, at its worst"): 3.2,
    ("stefan", "3D mrt: interface position, at its worst"): 3.21,
    ("stefan", "2D rk4: interface position, at its worst"): 3.37,
    ("d2-law", "2D, mrt, paper: diameter beside rk4's, at its worst"): -2.05,
    ("d2-schemes", "2D, half size, mrt, paper: diameter beside weno's, at its worst"): -2.27,
    ("sessile-drop", "2D, mrt: share of the mass evaporated, beside weno's"): -8.43,
    ("sessile-drop", "2D, mrt, paper: share of the mass evaporated, beside weno's"): -8.62,
    ("sessile-drop", "3D, mrt: share of the mass evaporated, beside weno's"): -5.03,
    ("sessile-drop", "3D, mrt, paper: share of the mass evaporated, beside weno's"): -4.74,
    ("gravity", "2D, slow growth: exponent of gravity, beside Fritz's"): 0.0739,
    ("boiling-curve", "on-node wall: peak flux x 1e4"): -28.1,
    ("boiling-curve", "on-node wall, the paper's source: flux x 1e4 at 0.021"): -37.5,
    ("si-weight", "steam over water: its mean speed, m/s"): -27.0,
    ("si-coarse", "2D, water, 10 K, 50 µm, Ja = 30: growth constant"): 14.9,
    ("si-coarse", "2D, water, 20 K, 100 µm, Ja = 60: growth constant"): 17.9,
    ("si-coarse", "2D, FC-72, 20 K, 40 µm, Ja = 31: growth constant"): 11.6,
    ("si-vanishing", "a bubble of water, 70 bar, 10 K below, 1 µm: % left when it should be gone"): 1.18,
    ("si-wall-bubble", "a quarter of the step: departure diameter, mm"): -12.8,
    ("si-wall-bubble", "a quarter of the step: growth time, ms"): -24.0,
    ("si-hutter", "2 K: departure diameter, mm"): -0.126,
    ("si-hutter", "16 K: departure diameter, mm"): 0.115,
    ("si-hutter", "24 K: departure diameter, mm"): 0.263,
    ("si-hutter", "2 K: growth curve, at its worst"): 0.219,
    ("si-hutter", "8 K: growth curve, at its worst"): 0.176,
    ("si-hutter", "16 K: growth curve, at its worst"): 0.162,
    ("si-water-bubble", "a quarter of the step: departure diameter, mm"): -22.3,
    ("si-water-bubble", "a quarter of the step: growth time, ms"): -57.4,
}

# The same for the small versions, which the tests run.
KNOWN_WHEN_QUICK: dict[tuple[str, str], float] = {
    ("wetting", "2D sphere: worst angle up to 120°, of all radii"): 7.74,
    ("lamb", "2D: period, beside Lamb's"): -5.36,
    ("scriven", "2D, small: late growth of R²"): -34.8,
    ("stefan", "2D mrt, short: interface position, at its worst"): 3.39,
    ("sessile-drop", "2D, small, mrt: share of the mass evaporated, beside weno's"): -10.6,
    ("sessile-drop", "2D, small, mrt, paper: share of the mass evaporated, beside weno's"): -10.5,
    ("si-coarse", "2D, water, 10 K, 50 µm, Ja = 30: growth constant"): 14.9,
}


def verdict(study: str, row: Row, quick: bool = False) -> str:
    """Empty if the row passes."""
    known = (KNOWN_WHEN_QUICK if quick else KNOWN).get((study, row.quantity))
    if known is None:
        return "" if row.passed else "regression"
    if row.error is None or not abs(row.error - known) <= BAND * abs(known):
        return "regression"
    return "" if row.passed else "known miss"
