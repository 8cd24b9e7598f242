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
    ("equations", "the vapor's shift of pressure over Kelvin's, for a drop and a bubble"): 544,
    ("equations", "a carried drop's speed"): 3.85,
    ("equations", "the stress on a sheared interface, viscosities of 0.02 and 0.3"): 4.31,
    ("equations", "the currents round a drop on an on-node wall"): 0.154,
    ("lamb", "2D: period, beside Lamb's"): -5.36,
    ("lamb", "3D: period, beside Lamb's"): -9.1,
    ("scriven", "2D: late growth of R²"): -22.0,
    ("scriven", "3D: late growth of R²"): -72.6,
    ("stefan", "2D mrt: interface position, at its worst"): 3.36,
    ("stefan", "3D mrt: interface position, at its worst"): 3.36,
    ("stefan", "2D rk4: interface position, at its worst"): 3.37,
    ("d2-law", "2D, mrt, paper: diameter beside rk4's, at its worst"): -2.62,
    ("d2-schemes", "2D, half size, mrt, paper: diameter beside weno's, at its worst"): -4.87,
    ("sessile-range", "2D, radius 24, diffusivity 0.02, wall at 0.95: share evaporated, beside rk4's"): 3.64,
    ("sessile-range", "2D, radius 24, diffusivity 0.08, wall at 1.0: share evaporated, beside rk4's"): 4.82,
    ("sessile-range", "3D, radius 13, diffusivity 0.08, wall at 1.0: share evaporated, beside rk4's"): 11.9,
    ("gravity", "2D, the example: exponent of gravity, beside Fritz's"): 0.0986,
    ("gravity", "2D, slow growth: exponent of gravity, beside Fritz's"): 0.0921,
    ("gravity", "3D: exponent of gravity, beside Fritz's"): 0.127,
    ("refinement", "departure diameter, 2 times as fine, in the coarse grid's units"): 11.9,
    ("refinement", "step of the first departure, 2 times as fine, in the coarse grid's units"): -8.53,
    ("refinement", "mean heat flow of the wall, 2 times as fine, in the coarse grid's units"): 8.83,
    ("boiling-curve", "on-node wall, the paper's source: flux x 1e4 at 0.021"): -22.1,
    ("si-lamb", "3D, 24 cells in radius: period, µs"): 3.4,
    ("si-hysing", "case 2: height gained"): -2.48,
    ("si-scriven", "2D, 1 atm, 5 K: change of size, in cells"): -6.39,
    ("si-vanishing", "a bubble of water, 70 bar, 10 K below, 1 µm: % left when it should be gone"): 1.18,
    ("si-drop", "3D, water at 70 bar: change of size, in cells"): 9.93,
    ("si-curved", "2D, a solid 33 cells in radius, 150°"): 8.0,
    ("si-nusselt", "heat flow into the wall, W/m"): 4.3,
    ("si-example-grid", "a drop: period, ms"): 5.21,
    ("si-example-grid", "sucking interface: mean change of size, in cells"): -13.8,
    ("si-example-grid", "a bubble in cold liquid: mean change of size, in cells"): 6.58,
    ("si-example-grid", "warm glass: heat flux at its worst after 1.5 ms, W/m²"): 16.4,
    ("si-wall-bubble", "half the cell: departure diameter, mm"): -6.78,
    ("si-hutter", "12 K: departure diameter, mm"): 0.145,
    ("si-hutter", "16 K: departure diameter, mm"): 0.203,
    ("si-hutter", "24 K: departure diameter, mm"): 0.381,
    ("si-hutter", "2 K: growth curve, at its worst"): 0.166,
    ("si-hutter", "8 K: growth curve, at its worst"): 0.15,
    ("si-hutter", "16 K: growth curve, at its worst"): 0.132,
    ("si-water-bubble", "cells of 31 µm: departure diameter, mm"): -8.84,
    ("si-water-curve", "50 kW/m²: superheat, K"): -5.6,
    ("si-water-curve", "125 kW/m²: superheat, K"): -4.5,
    ("si-water-curve", "300 kW/m²: superheat, K"): -3.2,
    ("si-water-curve", "125 kW/m²: energy gained, beside what came in"): 2.0,
}

# The same for the small versions, which the tests run.
KNOWN_WHEN_QUICK: dict[tuple[str, str], float] = {
    ("wetting", "2D sphere: worst angle up to 120°, of all radii"): 7.74,
    ("lamb", "2D: period, beside Lamb's"): -5.36,
    ("scriven", "2D, small: late growth of R²"): -50.9,
    ("stefan", "2D mrt, short: interface position, at its worst"): 3.6,
    ("gravity", "2D, the example: exponent of gravity, beside Fritz's"): 0.143,
}


def verdict(study: str, row: Row, quick: bool = False) -> str:
    """Empty if the row passes."""
    known = (KNOWN_WHEN_QUICK if quick else KNOWN).get((study, row.quantity))
    if known is None:
        return "" if row.passed else "regression"
    if row.error is None or not abs(row.error - known) <= BAND * abs(known):
        return "regression"
    return "" if row.passed else "known miss"
