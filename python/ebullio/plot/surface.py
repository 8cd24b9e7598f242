"""The liquid-vapor surface of a 3D run, over the temperature of its floor and its solids."""

import itertools
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from ..run import Array, Run
from .figures import Figure, styled
from .meshes import Snapshot, sample

PIXELS = 640
GLASS = np.array([0.55, 0.78, 0.97])


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-12))


VIEW = unit(np.array([0.5, 0.8, -0.42]))
RIGHT = unit(np.cross(VIEW, [0, 0, 1]))
UP = np.cross(RIGHT, VIEW)
LIGHT = unit(np.array([-0.7, -0.4, 0.8]))


def facing_normals(volume: Array, points: Array) -> Array:
    normals = unit(np.stack([sample(volume, points + step) - sample(volume, points - step) for step in np.eye(3)], 1))
    return np.asarray(normals * -np.sign(normals @ VIEW)[:, None])


class ShadedTriangles(Artist):
    """Drawn in their order, with the colours of their corners blended."""

    def __init__(self, corners: Array, colours: Array) -> None:
        super().__init__()
        self.corners, self.colours = corners, np.concatenate([colours, np.ones((*colours.shape[:2], 1))], axis=2)
        self.set_rasterized(True)

    @allow_rasterization  # type: ignore[untyped-decorator,unused-ignore]
    def draw(self, renderer: Any) -> None:
        if len(self.corners):
            renderer.draw_gouraud_triangles(
                renderer.new_gc(), self.corners, self.colours, self.get_transform().frozen()
            )


class Scene(Snapshot):
    """A snapshot as it is seen from one side, and a little above."""

    def __init__(self, run: Run, step: int, scale: Normalize | None = None) -> None:
        super().__init__(run, step)
        on_walls = np.concatenate([self.temperature[:, :, 0].ravel(), self.temperature[self.solid > 0]])
        self.scale = scale or Normalize(on_walls.min(), max(on_walls.max(), on_walls.min() + 1e-3))
        # In a solid the colour must not blend with the fluid's temperature.
        self.wall_temperature = np.where(self.solid > 0, self.temperature, 0)
        self.corners = np.array(list(itertools.product(*[(0, size) for size in self.size])))
        across, along = self.corners @ RIGHT, self.corners @ UP
        self.extent = (across.min(), across.max(), along.min(), along.max())

    def wall_values(self, points: Array) -> Array:
        share = sample(self.solid, points)
        in_solid = sample(self.wall_temperature, points) / np.maximum(share, 1e-9)
        return np.where(share > 0.1, in_solid, sample(self.temperature, points))

    def wall_colour(self, points: Array) -> Array:
        return np.asarray(
            matplotlib.colormaps["inferno"](0.15 + 0.8 * self.scale(self.wall_values(points)).clip(0, 1))
        )[:, :3]

    def glass(self, points: Array) -> tuple[Array, Array]:
        """The colour of the interface at those points, and how far they are toward its rim."""
        wraps = [flows[0] == "periodic" for flows in self.flows]
        around = np.pad(self.level, [(2 * wrap,) * 2 for wrap in wraps], "wrap")
        normals = facing_normals(around, np.where(wraps, points % self.size + 2, points))
        shine = np.clip(normals @ unit(LIGHT - VIEW), 0, 1) ** 40
        rim = (1 + normals @ VIEW) ** 2
        colour = GLASS * (0.6 + 0.4 * np.clip(normals @ LIGHT, 0, 1) - 0.25 * rim)[:, None] + 0.6 * shine[:, None]
        return np.clip(colour, 0, 1), rim

    def triangles(self) -> ShadedTriangles:
        floor, solids, interface = self.floor(), self.solids(), self.interface()
        shade = 0.6 + 0.4 * np.clip(facing_normals(np.pad(self.solid, 2), solids.points + 2) @ LIGHT, 0, 1)
        painted = [
            (floor, self.wall_colour(floor.points)),
            (solids, self.wall_colour(solids.points) * shade[:, None]),
            (interface, self.glass(interface.points)[0]),
        ]
        corners = np.concatenate([mesh.points[mesh.triangles] for mesh, _ in painted])
        colours = np.concatenate([paint[mesh.triangles] for mesh, paint in painted])
        depth = corners.mean(1) @ VIEW
        depth[: len(floor.triangles)] = np.inf
        order = np.argsort(-depth)
        return ShadedTriangles(corners[order] @ np.stack([RIGHT, UP], 1), colours[order])

    def render(self) -> Array:
        """As RGB from 0 to 1, over `extent`, with the lowest row first."""
        left, right, bottom, top = self.extent
        per_cell = PIXELS / max(right - left, top - bottom) / 100
        figure = Figure(figsize=((right - left) * per_cell, (top - bottom) * per_cell), dpi=100)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        axes.add_artist(self.triangles())
        axes.set_axis_off()
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255

    def draw(self, axes: Any) -> ScalarMappable:
        axes.add_artist(self.triangles()).set_zorder(2)
        farthest = self.corners[np.argmax(self.corners @ VIEW)]
        for a, b in itertools.combinations(self.corners, 2):
            if np.count_nonzero(a != b) == 1:
                is_behind = (a == farthest).all() or (b == farthest).all()
                axes.plot(
                    [a @ RIGHT, b @ RIGHT], [a @ UP, b @ UP], color="0.7", linewidth=0.5, zorder=1 if is_behind else 3
                )
        axes.set_aspect("equal")
        axes.set_axis_off()
        return ScalarMappable(self.scale, ListedColormap(matplotlib.colormaps["inferno"](np.linspace(0.15, 0.95, 256))))


@styled()
def plot_surface(run: Run, step: int, scale: Normalize | None = None) -> Figure:
    figure = Figure(figsize=(6.5, 5.5), layout="constrained")
    axes = figure.add_subplot(title=run.units.moment(step))
    label = run.units.label("temperature of solids, and of the fluid on the floor", "temperature")
    scene = Scene(run, step, scale)
    colours = scene.draw(axes)
    if scene.has_temperature:
        figure.colorbar(colours, ax=axes, label=label, shrink=0.6)
    return figure
