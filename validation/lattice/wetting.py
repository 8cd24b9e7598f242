"""Contact angles: a drop starts 15 degrees off, and a sphere is fitted to it once it has settled."""

from dataclasses import dataclass

import numpy as np

from ebullio.plot.figures import Curve, Panel
from ebullio.run import Array, Run

from ..builders import Keys, ball, faces, lattice_case
from ..lab import Lab, Outcome, absolute, one_panel
from ..measures import contour_points, sphere_fit

CLEARANCE = 3  # points nearer the surface are left out of the fit
TILT = np.radians(25)
BALL_RADIUS = 20


@dataclass(frozen=True)
class Setting:
    surface: str  # "wall", "incline" or "sphere"
    dims: int
    angle: float
    radius: float = 20  # of the drop's base, or of the drop on a sphere

    @property
    def normal(self) -> Array:
        tilt = TILT if self.surface == "incline" else 0
        return np.array([-np.sin(tilt), *[0] * (self.dims - 2), np.cos(tilt)])

    @property
    def origin(self) -> Array:
        """A point of the plane, or the sphere's centre."""
        x, height = {
            "wall": (0, 0),
            "incline": (1.5 * self.radius + 10, 0.75 * self.radius + 6),
            "sphere": (0, BALL_RADIUS + 2),
        }[self.surface]
        return np.array([x, *[0] * (self.dims - 2), height], float)

    @property
    def steps(self) -> int:
        return 24000 if self.dims == 2 else 5000

    def height_of(self, points: Array) -> Array:
        offsets = points - self.origin
        return np.asarray(
            np.linalg.norm(offsets, axis=1) - BALL_RADIUS if self.surface == "sphere" else offsets @ self.normal
        )

    def case(self) -> Keys:
        start = np.radians(self.angle + (15 if self.angle <= 90 else -15))
        if self.surface == "sphere":
            radius = 0.85 * self.radius
            lift = np.sqrt(radius**2 + BALL_RADIUS**2 - 2 * radius * BALL_RADIUS * np.cos(start))
            cells = [int(self.radius) + 9] * (self.dims - 1) + [82]
        else:
            radius = self.radius / max(np.sin(min(start, np.pi / 2)), 0.6)
            lift = -radius * np.cos(start)
            half_width = int(1.5 * self.radius) + 8
            cells = [half_width] * (self.dims - 1) + [int(2.2 * self.radius) + 10]
            if self.surface == "incline":
                cells = [2 * half_width + 4, *cells[1:-1], cells[-1] + half_width // 2]
        changes: Keys = {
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
        output = {"output.fields_every": self.steps // 4, "output.bubbles_every": 0}
        return lattice_case(cells, self.steps, changes | output)

    def measure(self, run: Run, step: int) -> float:
        points = contour_points(run, step)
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
    radii = {2: (20,) if lab.quick else (14, 17, 20, 23), 3: (14, 18)}
    settings = [
        Setting(surface, dims, angle, radius)
        for surface in angles
        for dims in lab.dimensions
        for angle in angles[surface]
        for radius in radii[dims]
    ]
    runs = lab.run_all({setting: setting.case() for setting in settings})
    # The smallest drops can dissolve into the vapor of their box, and then have no angle.
    runs = {setting: run for setting, run in runs.items() if run.series["liquid_volume"][-1] > 0}
    dissolved, settings = len(settings) - len(runs), list(runs)
    found = {setting: setting.measure(run, setting.steps) for setting, run in runs.items()}
    moved = max(abs(found[s] - s.measure(run, s.steps * 3 // 4)) for s, run in runs.items())
    rows = [absolute("largest change of an angle in the last quarter of its run", 0, moved, 1, "°")]
    rows.append(absolute("drops that dissolved", 0, dissolved, None))
    panel = Panel("Contact angle", "asked for, degrees", "found less asked for, degrees")
    for surface, dims in dict.fromkeys((setting.surface, setting.dims) for setting in settings):
        own = [s for s in settings if (s.surface, s.dims) == (surface, dims)]
        label = f"{dims}D {surface}"
        groups = [("up to 120°", [s for s in own if s.angle <= 120], 4 if surface == "wall" else 5)]
        groups.append(("at 150°", [s for s in own if s.angle == 150], 10))
        for name, group, tolerance in (group for group in groups if group[1]):
            worst = max(group, key=lambda s: abs(found[s] - s.angle))
            quantity = f"{label}: worst angle {name}, of all radii"
            rows.append(absolute(quantity, worst.angle, found[worst], tolerance, "°"))
        errors = [found[s] - s.angle for s in own]
        panel.curves.append(Curve(label, [s.angle for s in own], errors, "o" if dims == 2 else "x"))
    return one_panel(rows, panel)
