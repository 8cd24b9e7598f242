"""Contact angles: a drop starts 15 degrees off, and a sphere is fitted to it once it has settled."""

from dataclasses import dataclass

import numpy as np

from ebullio_plot.data import Array, Run
from ebullio_plot.figures import Curve, Panel, plot_panels

from .lab import Case, Lab, Outcome, absolute, ball, faces, make_case
from .measures import contour_points, sphere_fit

CLEARANCE = 3  # points nearer the surface are left out of the fit
TILT = np.radians(25)
BALL_RADIUS = 20


@dataclass(frozen=True)
class Setting:
    surface: str  # "wall", "incline" or "sphere"
    dims: int
    angle: float

    @property
    def normal(self) -> Array:
        tilt = TILT if self.surface == "incline" else 0
        return np.array([-np.sin(tilt), *[0] * (self.dims - 2), np.cos(tilt)])

    @property
    def origin(self) -> Array:
        """A point of the plane, or the sphere's centre."""
        x, height = {"wall": (0, 0), "incline": (40, 22), "sphere": (0, BALL_RADIUS + 2)}[self.surface]
        return np.array([x, *[0] * (self.dims - 2), height], float)

    def height_of(self, points: Array) -> Array:
        offsets = points - self.origin
        return np.asarray(
            np.linalg.norm(offsets, axis=1) - BALL_RADIUS if self.surface == "sphere" else offsets @ self.normal
        )

    def case(self) -> Case:
        start = np.radians(self.angle + (15 if self.angle <= 90 else -15))
        if self.surface == "sphere":
            radius = 17.0
            lift = np.sqrt(radius**2 + BALL_RADIUS**2 - 2 * radius * BALL_RADIUS * np.cos(start))
            cells = [28] * (self.dims - 1) + [80]
        else:
            radius = (20 if self.dims == 2 else 18) / max(np.sin(min(start, np.pi / 2)), 0.6)
            lift = -radius * np.cos(start)
            cells = (
                [80 if self.surface == "incline" else 40]
                + [36] * (self.dims - 2)
                + [64 if self.surface == "incline" else 48]
            )
        changes: Case = {
            **faces(self.dims, "symmetry"),
            "model.thermal": "none",
            "initial.phase": "vapor",
            "initial.region": [ball((self.origin + lift * self.normal).tolist(), float(radius), phase="liquid")],
        }
        if self.surface == "wall":
            changes[f"boundary.{'xyz'[self.dims - 1]}_min"] = {"flow": "wall", "contact_angle": self.angle}
        else:
            plane = {"shape": "half-space", "point": self.origin.tolist(), "normal": self.normal.tolist()}
            shape = plane if self.surface == "incline" else ball(self.origin.tolist(), BALL_RADIUS)
            changes["solid"] = [shape | {"contact_angle": self.angle}]
        return make_case(cells, 8000 if self.dims == 2 else 3000, changes)

    def measure(self, run: Run) -> float:
        points = contour_points(run)
        points = points[self.height_of(points) > CLEARANCE]
        for axis in range(self.surface == "incline", self.dims - 1):
            points = np.concatenate([points, points * np.where(np.arange(self.dims) == axis, -1, 1)])
        centre, radius = sphere_fit(points)
        height = self.height_of(centre[None])[0]
        cosine = -height / radius
        if self.surface == "sphere":
            cosine = (radius**2 + BALL_RADIUS**2 - (height + BALL_RADIUS) ** 2) / (2 * radius * BALL_RADIUS)
        return float(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def wetting(lab: Lab) -> Outcome:
    angles = {"wall": (30, 60, 90, 120, 150), "incline": (45, 90, 120), "sphere": (45, 90, 120)}
    settings = [
        Setting(surface, dims, angle) for surface in angles for dims in lab.dimensions for angle in angles[surface]
    ]
    found = {setting: setting.measure(run) for setting, run in lab.run_all({s: s.case() for s in settings}).items()}
    rows, panel = [], Panel("Contact angle", "asked for, degrees", "found less asked for, degrees")
    for surface, dims in dict.fromkeys((setting.surface, setting.dims) for setting in settings):
        own = [Setting(surface, dims, angle) for angle in angles[surface]]
        worst = max((s for s in own if s.angle <= 120), key=lambda s: abs(found[s] - s.angle))
        label = f"{dims}D {surface}"
        rows.append(
            absolute(f"{label}: worst angle up to 120°", worst.angle, found[worst], 4 if surface == "wall" else 5, "°")
        )
        rows += [absolute(f"{label}: 150°", 150, found[s], 10, "°") for s in own if s.angle == 150]
        panel.curves.append(
            Curve(label, angles[surface], [found[s] - s.angle for s in own], "o-" if dims == 2 else "s--")
        )
    return Outcome(rows, plot_panels([panel], size=(6, 4)))
