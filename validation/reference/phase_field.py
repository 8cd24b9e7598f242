"""The step of the phase-field model written plainly, to check the tuned program against.

Equation numbers are those of docs/phase-field.md. It shares no code with the program, takes a periodic box, and counts
in cells and in steps. Arrays are indexed [x, y(, z)], after the direction, the component or the phase.
"""

import itertools
import json
from typing import Any

import h5py
import numpy as np

from ebullio.run import Array, Run

BAND = 5e-4


def beside(values: Array, step: Array) -> Array:
    """At the neighbour that lies that way."""
    return np.roll(values, tuple(-step), tuple(range(-len(step), 0)))


def koren(behind: Array, up: Array, down: Array) -> Array:
    back, ahead = up - behind, down - up
    size = np.minimum(np.minimum(abs(back), abs(ahead)), (abs(back) + 2 * abs(ahead)) / 6)
    return np.asarray(up + size * (np.sign(back) + np.sign(ahead)) / 2)


def read_checkpoint(run: Run) -> tuple[dict[str, Any], dict[str, Array]]:
    with h5py.File(run.folder / "checkpoint.h5") as file:
        header = json.loads(file["header"][...].astype("u1").tobytes())
        return header, {name: values[...].T.reshape(run.cells) for name, values in file["state"].items()}


class PhaseFieldReference:
    """Continues from a run's checkpoint, up to the program's next look at the flow."""

    def __init__(self, run: Run) -> None:
        header, state = read_checkpoint(run)
        p, dims = run.properties, len(run.cells)
        self.pace, self.step_count, self.breathing = header["clock"][0], header["step"], header["breathing_steps"]
        self.mobility, self.weightless = header["mobility"], float(header["mean_density"] == 1)
        dx, dt, rho = p["cell_size"], p["time_step"] * self.pace, p["liquid_density"]
        capacity = np.array([rho * p["liquid_cp"], p["vapor_density"] * p["vapor_cp"]])
        self.rho_v, self.rho_i = p["vapor_density"] / rho, p["vapor_inertia"] / rho
        self.sigma, self.latent = p["surface_tension"] * dt**2 / (rho * dx**3), p["latent_heat"] / p["liquid_cp"]
        self.mu = np.array([p["liquid_viscosity"], p["vapor_viscosity"]]) * dt / (rho * dx**2)
        self.gravity, self.beta = np.array(run.case["fluid"]["gravity"]) * dt**2 / dx, p["thermal_expansion"]
        self.neutral = run.case["initial"]["temperature"]["liquid"] - p["saturation_temperature"]
        pair = (2, *[1] * dims)
        self.alpha = (np.array([p["liquid_conductivity"], p["vapor_conductivity"]]) / capacity * dt / dx**2).reshape(
            pair
        )
        self.capacity, self.outside = (capacity / capacity[0]).reshape(pair), np.array([1, -1]).reshape(pair)

        self.c = np.array([c for c in itertools.product((0, 1, -1), repeat=dims) if np.abs(c).sum() <= 2])
        self.w = np.array([4 / 9, 1 / 9, 1 / 36] if dims == 2 else [1 / 3, 1 / 18, 1 / 36])[(self.c**2).sum(1)]
        self.axes, self.planes = np.eye(dims, dtype=int), list(itertools.combinations(range(dims), 2))

        self.content, self.owed = state["liquid_content"], state["owed"]
        self.heat = np.array([state["heat_0"], state["heat_1"]])
        self.p, self.swelling = self.pace**2 * state["pressure"], self.pace * state["swelling"]
        self.u = self.pace * np.array([state[f"velocity_{a}"] for a in range(dims)])
        self.fourth = self.pace * np.array([state[f"fourth_excess_{index}"] for index in range(len(self.planes))])
        self.stress = np.zeros((dims, dims, *run.cells))
        for a in range(dims - 1):
            self.stress[a, a] = self.pace * state[f"normal_difference_{a}"]
        for index, (a, b) in enumerate(self.planes):
            self.stress[a, b] = self.stress[b, a] = self.pace * state[f"shear_{index}"]

    def gradient(self, rise: Any) -> Array:
        return np.asarray(sum(3 * w * np.multiply.outer(c, rise(c)) for c, w in zip(self.c, self.w, strict=True)))

    def inertia(self, share: Array) -> Array:
        return np.asarray(self.rho_i + share * (1 - self.rho_i))

    def find_phase(self) -> None:
        """(1, 2, 10)"""
        unbanded = self.content - 3 * self.p * np.clip(1.25 * self.content, 0, 1)
        pure = 1.0 * (unbanded > 0.5)
        hidden = np.clip(unbanded - pure, -BAND, BAND)
        self.phi = pure + (unbanded - pure - hidden) / (1 - 2 * BAND)
        self.share = np.clip(self.phi, 0, 1)
        self.shares = np.array([self.share, 1 - self.share])
        self.d = np.log(self.shares.clip(1e-6)[0] / self.shares.clip(1e-6)[1])
        self.mobile = self.content - (1 - self.share) * hidden
        contents = np.array([self.mobile, (1 - self.share) * (1 + 3 * self.p / self.inertia(self.share))])
        self.theta = self.heat / contents.clip(2e-3) * (self.shares > 0)

    def find_shape(self) -> None:
        """(4)"""
        d, ways = self.d, len(self.axes) - 1
        slope = self.gradient(lambda c: beside(d, c) - d)
        size = np.sqrt((slope**2).sum(0) + 1e-12)
        self.n = n = slope / size
        bend = sum((1 - n[a] ** 2) * (beside(d, e) + beside(d, -e) - 2 * d) for a, e in enumerate(self.axes))
        for a, b in self.planes:
            e, f = self.axes[a], self.axes[b]
            bend -= n[a] * n[b] * (beside(d, e + f) + beside(d, -e - f) - beside(d, e - f) - beside(d, f - e)) / 2
        own = np.clip(bend / size, -1, 1)
        self.kappa = own / np.clip(1 - d * own / ways, 0.5, 2)

    def evaporate(self) -> None:
        """(12 to 14, 16)"""
        ways, least = len(self.axes) - 1, np.clip(6 * len(self.axes) * self.alpha, 4e-4, 1)
        bend = self.outside * self.kappa / ways
        self.blend = np.minimum(least + bend.clip(0) ** 6 * (self.outside * self.theta < 0), 1)
        level = np.log(np.maximum(self.shares, np.sqrt(self.blend) / 2))
        self.stretch = np.clip(1 + bend * level, 0.5, 2) ** (-2 * ways)
        s, w = self.shares.clip(1e-6, 1 - 1e-6), self.blend
        rate = self.alpha * self.stretch * 2 * w * s * (1 - s) / (-np.log1p(-s) * ((1 - w) * s**2 + w) ** 2)
        given = self.heat * np.where(self.shares * (1 - self.shares) > 0, rate.clip(None, 0.3), 1 - self.shares)
        made = (self.capacity * given).sum(0) / self.latent
        owed = self.owed + made
        rate = min(self.step_count**3 / self.breathing**4, 1 / 20) if self.breathing else 1 / 20
        released = rate * owed * np.minimum((1 - self.share) ** 4 + w[0] - least[0], 1)
        returned = rate * owed * (self.share == 1)
        self.heat = self.heat - given + np.array([self.latent * returned, 0 * returned])
        self.content, self.owed = self.content - made + returned, owed - released - returned
        self.expansion = released * (1 / self.rho_v - 1)

    def collide(self) -> Array:
        """(5) Returns the populations."""
        dims, u, rho = len(self.axes), self.u, self.inertia(self.share)
        unit = np.eye(dims).reshape(dims, dims, *[1] * dims)
        stress = self.stress - u[:, None] * u
        stress -= unit * np.trace(stress) / dims
        wet = np.clip(4 * self.share - 1.5, 0, 1)
        keep = 1 - 1 / (3 * (self.mu[1] + self.share * (self.mu[0] - self.mu[1])) / rho + 0.5)
        keep_sliding = 1 - 1 / (3 / (wet / self.mu[0] + (1 - wet) / self.mu[1]) / rho + 0.5)
        sliding = (stress * self.n).sum(1)
        sliding -= (sliding * self.n).sum(0) * self.n
        kept = keep * stress + (keep_sliding - keep) * (sliding[:, None] * self.n + self.n[:, None] * sliding)
        keep_fourth = 1 - 1 / (3 * (self.mobility + max(self.mu[0], self.mu[1] / self.rho_i)) + 0.5)
        slope = self.gradient(lambda c: 2 * (beside(rho, c) - rho) / (beside(rho, c) + rho))
        a = u * self.expansion + ((unit * self.share * self.swelling / 3 - (stress + kept) / 2) * slope).sum(1)
        a -= np.multiply.outer(self.gravity * self.beta, (self.theta[0] - self.neutral) * (self.share > 0.5))
        self.mid = mid = u + a / 2
        moving = 1 - self.w[0]
        head = self.expansion / (6 * moving)
        overlap = np.array([(stress[i, i] + stress[j, j]) / 2 for i, j in self.planes])
        fourth = keep_fourth * (self.fourth - overlap)
        fourth += (1 + keep_fourth) / 2 * (2 / (3 * dims) - 1 / (9 * moving)) * self.expansion
        second = mid[:, None] * mid + kept + unit * (head + fourth.sum(0) / dims)
        c = self.c.T
        moments = [(c[0] ** 0, 0 * rho)] + [(c[i], (u + a)[i]) for i in range(dims)]
        moments += [(c[i] * c[j], second[i, j]) for i, j in itertools.combinations_with_replacement(range(dims), 2)]
        moments += [(c[i] * c[j] ** 2, (u + a)[i] / 3) for i, j in itertools.permutations(range(dims), 2)]
        for (i, j), own in zip(self.planes, fourth, strict=True):
            excess = own + (kept[i, i] + kept[j, j]) / 2
            moments.append((c[i] ** 2 * c[j] ** 2, (mid[i] ** 2 + mid[j] ** 2 + head) / 3 + excess))
        rows, values = zip(*moments, strict=True)
        return np.tensordot(np.linalg.inv(np.array(rows, float)), np.array(values), 1)

    def stream(self, after: Array) -> Array:
        """(6 to 8) Returns the volume that goes upward along each axis."""
        smooth, arrived, volumes = self.share**2 * (3 - 2 * self.share), [], np.zeros_like(self.u)
        for c, w, own in zip(self.c, self.w, after, strict=True):
            mean = (self.share + beside(self.share, c)) / 2
            drive = self.p - beside(self.p, c) + c @ self.gravity * (1 - self.rho_v) * (mean - self.weightless)
            drive += self.sigma * (self.kappa + beside(self.kappa, c)) / 2 * (smooth - beside(smooth, c))
            pushed = own + 3 * w * drive / self.inertia(mean) * c.any()
            arrived.append(beside(pushed, -c))
            link = pushed - beside(after[self.c.tolist().index((-c).tolist())], c)
            for axis in np.flatnonzero(c > 0):
                volumes[axis] += (link + beside(link, self.axes[axis] - c)) / 2
        self.u = np.tensordot(self.c.T, arrived, 1)
        self.stress = np.tensordot(self.c.T[:, None] * self.c.T, arrived, 1)
        squares = self.u**2
        isotropic = (sum(arrived[1:]) - (4 - len(self.axes)) / 3 * squares.sum(0)) / (9 * (1 - self.w[0]))
        for index, (a, b) in enumerate(self.planes):
            moment = np.tensordot((self.c[:, a] * self.c[:, b]) ** 2, arrived, 1)
            self.fourth[index] = moment - (squares[a] + squares[b]) / 3 - isotropic
        self.swelling = sum(v - beside(v, -e) for v, e in zip(volumes, self.axes, strict=True)) - self.expansion
        moved = sum(u * (beside(self.p, e) - beside(self.p, -e)) / 2 for u, e in zip(self.mid, self.axes, strict=True))
        self.p = self.p - self.inertia(self.share) * self.swelling / 3 - moved
        return volumes

    def carry(self, volumes: Array) -> None:
        """(9, 11, 15)"""
        owed, theta = self.owed, self.theta
        for volume, e, normal in zip(volumes, self.axes, self.n, strict=True):

            def mean(values: Array, e: Array = e) -> Array:
                return np.asarray((values + beside(values, e)) / 2)

            roots = np.sqrt(self.shares * beside(self.shares, e))
            s = np.divide(roots, roots.sum(0), out=np.full_like(roots, 0.5), where=roots.sum(0) > 0)
            balance = mean(normal) * (1 + mean(normal) ** 2 / 24) * roots.prod(0)
            liquid = volume * (mean(self.mobile) + 4 / 3 * (s[0] - mean(self.share)))
            liquid -= self.mobility * (beside(self.phi, e) - self.phi - balance)
            flows, w, other = np.array([liquid, volume - liquid]), mean(self.blend), beside(theta, e)
            heat = flows.clip(0) * koren(beside(theta, -e), theta, other)
            heat += flows.clip(None, 0) * koren(beside(other, e), other, theta)
            stretched = np.where(s < 1, s * mean(self.stretch) / ((1 - w) * s**2 + w), 1)
            bound = 2 * np.minimum(self.shares, beside(self.shares, e)) / w
            heat += self.alpha * np.minimum(stretched, bound) * (theta - other)
            fall = np.clip(self.share - beside(self.share, e), -0.25, 0.25) / 2
            debt = 0.05 * (owed - beside(owed, e)) + fall.clip(0) * owed + fall.clip(None, 0) * beside(owed, e)
            self.content = self.content - (liquid - beside(liquid, -e))
            self.heat = self.heat - (heat - beside(heat, -e))
            self.owed = self.owed - (debt - beside(debt, -e))

    def step(self) -> None:
        self.find_phase()
        self.find_shape()
        self.evaporate()
        self.carry(self.stream(self.collide()))
        self.step_count += 1

    def differences(self, later: Run) -> dict[str, float]:
        """Steps on to that run's checkpoint. By field: the largest difference, over the field's largest value."""
        theirs = PhaseFieldReference(later)
        while self.step_count < theirs.step_count:
            self.step()
        return {
            name: float(np.abs(getattr(self, name) - getattr(theirs, name)).max() / np.abs(getattr(self, name)).max())
            for name in ("content", "heat", "owed", "p", "u")
        }
