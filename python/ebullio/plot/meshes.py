"""A 3D snapshot as triangles, by scikit-image's marching cubes. Points are (x, y, z) in cells, and z is up."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..run import Array, Run
from .thinning import Thinned

MOST_POINTS = 160  # along an axis; a larger snapshot is thinned as it is read
Upright = Callable[[Array], Array]


@dataclass
class Mesh:
    points: Array
    triangles: Array

    def only(self, kept: Array) -> "Mesh":
        used, triangles = np.unique(self.triangles[kept], return_inverse=True)
        return Mesh(self.points[used], triangles.reshape(-1, 3))

    @property
    def centres(self) -> Array:
        return np.asarray(self.points[self.triangles].mean(1))


def sample(volume: Array, points: Array) -> Array:
    """Trilinear. The volume is indexed (x, y, z), with cell i centred on i + 0.5."""
    from scipy.ndimage import map_coordinates

    return np.asarray(map_coordinates(volume, points.T - 0.5, order=1, mode="nearest"))


def contour(volume: Array) -> Mesh:
    """Where a volume crosses zero."""
    from skimage.measure import marching_cubes

    if not volume.min() < 0 < volume.max():
        return Mesh(np.empty((0, 3)), np.empty((0, 3), int))
    points, triangles, _, _ = marching_cubes(volume, 0)
    return Mesh(points + 0.5, triangles)


class Snapshot:
    """Turned so that its floor is at z = 0, and made whole across its mirrors."""

    def __init__(self, run: Run, step: int, most_points: int = MOST_POINTS) -> None:
        self.stored = stored = Thinned(run, step)
        upright, where = (self._turned if run.is_axisymmetric else self._mirrored)(run, most_points)
        density = stored.field("density", where)
        self.solid = upright(np.broadcast_to(stored.solid(where), density.shape)).astype(float)
        self.level = upright(np.nan_to_num(density / run.mid_density - 1))
        self.has_temperature = "temperature" in stored.names
        temperature = stored.field("temperature", where) if self.has_temperature else np.ones_like(density)
        self.temperature = upright(np.nan_to_num(temperature, nan=1))
        self.size = np.array(self.level.shape)
        if self.solid.any():
            from scipy.ndimage import distance_transform_edt

            # A solid has no density. It takes the nearest fluid's, so that the interface runs on into it.
            self.level = self.level[
                tuple(distance_transform_edt(self.solid, return_distances=False, return_indices=True))
            ]

    def _turned(self, run: Run, most_points: int) -> tuple[Upright, tuple[slice, ...]]:
        """An axisymmetric run is turned about its axis, and continued into the corners."""
        flipped = run.floor == (1, True)
        self.order = [0, 2, 1]
        ends = [run.case["boundary"][f"y_{end}"].get("flow", "periodic") for end in ("min", "max")]
        self.flows = [["open"] * 2, ["open"] * 2, ends[:: -1 if flipped else 1]]
        self.stride = -(-max(2 * self.stored.points[0], self.stored.points[1]) // most_points)

        def upright(values: Array) -> Array:
            columns = values.shape[1]
            across = np.arange(2 * columns) + 0.5 - columns
            radius = np.clip(np.hypot(across[:, None], across) - 0.5, 0, columns - 1)
            inner, share = radius.astype(int), (radius % 1)[..., None]
            rings = values.T[:, :: -1 if flipped else 1].astype(float)
            return np.asarray((1 - share) * rings[inner] + share * rings[np.minimum(inner + 1, columns - 1)])

        return upright, tuple(slice(0, size, self.stride) for size in reversed(self.stored.points))

    def _mirrored(self, run: Run, most_points: int) -> tuple[Upright, tuple[slice, ...]]:
        up, flipped = run.floor
        self.order = [axis for axis in range(3) if axis != up] + [up]
        faces = run.case.get("boundary", {})
        self.flows = [
            [faces.get(f"{'xyz'[axis]}_{end}", {}).get("flow", "periodic") for end in ("min", "max")]
            for axis in self.order
        ]
        self.flows[2] = self.flows[2][:: -1 if flipped else 1]
        # A mirror for a floor is only slippery, unless it cuts the interface.
        on_floor = tuple((-1 if flipped else 0) if axis == up else slice(None) for axis in (2, 1, 0))
        first = Thinned(run, run.snapshot_steps[0])
        is_liquid = (first if first.has_phases else self.stored).field("density", on_floor) > run.mid_density
        is_cut = is_liquid.any() and not is_liquid.all()
        self.flows[2] = [
            "slip" if flow == "symmetry" and (end or not is_cut) else flow for end, flow in enumerate(self.flows[2])
        ]
        sizes = (
            self.stored.points[axis] * (1 + ("symmetry" in flows))
            for axis, flows in zip(self.order, self.flows, strict=True)
        )
        self.stride = -(-max(sizes) // most_points)
        where = tuple(slice(0, size, self.stride) for size in reversed(self.stored.points))

        def upright(values: Array) -> Array:
            whole = np.moveaxis(values.T, up, 2)[:, :, :: -1 if flipped else 1]
            for axis, (low, high) in enumerate(self.flows):
                if "symmetry" in (low, high):
                    whole = np.concatenate([np.flip(whole, axis), whole][:: 1 if low == "symmetry" else -1], axis)
            return whole

        return upright, where

    def interface(self) -> Mesh:
        """A bubble or drop that crosses a periodic face is drawn once, whole, on the side that its middle is on."""
        from scipy import ndimage

        wraps = np.array([flows[0] == "periodic" for flows in self.flows])
        margin = np.where(wraps, self.size // 3 + 1, 1)
        level = self.level
        for axis in range(3):
            level = np.pad(
                level, [(margin[axis] * (axis == a),) * 2 for a in range(3)], "wrap" if wraps[axis] else "edge"
            )
        mesh = contour(level)
        labels, _ = ndimage.label(level * np.sign(np.median(self.level)) < 0)
        boxes = np.array([[(part.start, part.stop) for part in box] for box in ndimage.find_objects(labels)])
        if not len(mesh.triangles) or not len(boxes):
            return mesh.only(np.zeros(len(mesh.triangles), bool))
        owner = ndimage.maximum_filter(labels, 3)[tuple(mesh.centres.astype(int).T)] - 1
        is_cut = (wraps & ((boxes[:, :, 0] == 0) | (boxes[:, :, 1] == level.shape))).any(1)
        mesh.points = mesh.points - margin
        middle = np.where(is_cut[owner, None], mesh.centres, boxes.mean(2)[owner] - margin)
        is_inside = (~wraps | ((middle >= 0) & (middle < self.size))).all(1)
        # What is left of another copy of a bubble that is drawn whole.
        whole = np.zeros(self.size, bool)
        drawn = np.r_[False, ~is_cut & ((boxes.mean(2) - margin >= 0) & (boxes.mean(2) - margin < self.size)).all(1)]
        whole[tuple(((np.argwhere(drawn[labels]) - margin) % self.size).T)] = True
        cells = tuple((np.floor(mesh.centres).astype(int) % self.size).T)
        is_copy = is_cut[owner] & ndimage.maximum_filter(whole, 3, mode="wrap")[cells]
        mesh.points = np.where(wraps, mesh.points, np.clip(mesh.points, 0, self.size))
        return mesh.only(
            is_inside & ~is_copy & (sample(self.solid, np.where(wraps, mesh.centres % self.size, mesh.centres)) < 0.9)
        )

    def solids(self) -> Mesh:
        mesh = contour(np.pad(self.solid, 1) - 0.5)
        return Mesh(mesh.points - 1, mesh.triangles)

    def floor(self) -> Mesh:
        """Empty unless that face ends the domain."""
        if self.flows[2][0] in ("periodic", "symmetry"):
            return Mesh(np.empty((0, 3)), np.empty((0, 3), int))
        nx, ny = self.size[:2] + 1
        corner = (np.arange(nx - 1)[:, None] * ny + np.arange(ny - 1)).reshape(-1, 1)
        triangles = np.concatenate([corner + [0, ny, ny + 1], corner + [0, ny + 1, 1]])
        return Mesh(np.indices((nx, ny, 1), dtype=float).reshape(3, -1).T, triangles)
