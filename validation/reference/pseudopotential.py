"""The paper's model written plainly, with populations and matrices, to check the tuned program against.

Equation numbers are those of Wang, Huang and He; docs/model.md has the 3D moments and the departures from the paper.
It shares no code with the program, and is about fifty times slower. It takes the Peng-Robinson fluid with uniform
properties. The last axis is periodic or ends in walls and open faces; the others are periodic or symmetric.
Its sigma stays as it starts.
Arrays are indexed [x, y(, z)], after the direction or the component.
"""

import itertools
from typing import Any

import numpy as np

from ebullio.run import Array, Run

HEAT_WEIGHT = 1 / 6
OUTLET_VISCOSITY = 1 / 3


class Lattices:
    """D2Q9 with D2Q5, or D3Q19 with D3Q7: velocities (2, 26), weights, and the matrices of moments (4, 40)."""

    def __init__(self, dims: int, orthogonal_fourth: bool) -> None:
        steps = [c for c in itertools.product((0, 1, -1), repeat=dims) if np.abs(c).sum() <= 2]
        self.c = np.array(sorted(steps, key=lambda c: int(np.abs(c).sum())))
        square = (self.c**2).sum(1)
        self.w = np.array([4 / 9, 1 / 9, 1 / 36] if dims == 2 else [1 / 3, 1 / 18, 1 / 36])[square]
        self.opposite = self.directions(-self.c)
        self.planes = list(itertools.combinations(range(dims), 2))
        c = self.c.T
        if dims == 2:
            rows = [square**0, 3 * square - 4, 4 - 10.5 * square + 4.5 * square**2]
            rows += [c[0], (3 * square - 5) * c[0], c[1], (3 * square - 5) * c[1], c[0] ** 2 - c[1] ** 2, c[0] * c[1]]
        else:
            rows = [square**0, square, *c, c[0] ** 2 - c[1] ** 2, c[1] ** 2 - c[2] ** 2]
            rows += [c[a] * c[b] for a, b in self.planes]
            rows += [c[a] * (c[b] ** 2 - 1 / 3) for a, b in itertools.permutations(range(3), 2)]
            rows += [c[a] ** 2 * c[b] ** 2 - 4 * square / 9 for a, b in self.planes]
        self.moments = np.array(rows, float)
        # Takes from each fourth moment its overlap with the deviatoric stress, half of N_aa + N_bb.
        self.orthogonalise = np.eye(len(rows))
        if dims == 3 and orthogonal_fourth:
            self.orthogonalise[-3:, 5:7] = -np.array([[1, 2], [1, -1], [-2, -1]]) / 6

        self.heat_count = 2 * dims + 1
        c, square = c[:, : self.heat_count], square[: self.heat_count]
        self.heat_w = np.where(square == 0, 1 - 2 * dims * HEAT_WEIGHT, HEAT_WEIGHT)
        self.heat_moments = np.array([square**0, *c, square, *(c[0] ** 2 - c[1:] ** 2)], float)

    def directions(self, velocities: Any) -> list[int]:
        return [self.c.tolist().index(c) for c in velocities.tolist()]


def times(matrix: Array, values: Array) -> Array:
    return np.tensordot(matrix, values, 1)


class Reference:
    """Repeats a run of the program from its first snapshot, with the settings that the run reports.

    With `as_printed`, the source and its correction stream in their own step, as the paper has them.
    """

    def __init__(self, run: Run, as_printed: bool = False) -> None:
        self.as_printed = as_printed
        self.dims = len(run.cells)

        self.fluid, self.model = run.case["fluid"], run.case["model"]
        self.known, self.initial = run.properties, run.case["initial"]["temperature"]
        self.chosen = {key: choice["value"] for key, choice in run.report["choices"].items()}
        self.lattice = Lattices(self.dims, self.chosen["model.orthogonal_fourth"])
        self.faces = [[run.case["boundary"][f"{axis}_{end}"] for end in ("min", "max")] for axis in "xyz"[: self.dims]]
        self.is_closed_above = self.faces[-1][0]["flow"] != "periodic"
        self.critical = 0.0778 / 0.45724 * self.fluid["a"] / self.fluid["b"]
        self.steps = 0

        self.rho = run.field("density", 0).T
        self.temperature = run.field("temperature", 0).T * self.critical
        self.earlier = [self.temperature.copy(), self.temperature.copy()]
        self.is_open = any(face["flow"] == "open" for face, _, _ in self.ends())
        self.was_vapor = self.is_vapor()
        self.is_vapor_resting = self.was_vapor[..., -1].mean() > 0.5
        self.resting_density = self.known["vapor_density" if self.is_vapor_resting else "liquid_density"]
        self.resting_density = self.outside_density() if self.is_open else self.resting_density
        u = run.field("velocity", 0).T[: self.dims]
        # The force at an open face follows the momentum, which holds half of that force.
        self.f = np.multiply.outer(self.lattice.w, self.rho)
        for _ in range(12):
            self.follow_bulk()
            equilibrium, forcing = self.flow_moments(u, *self.forces())
            self.f = times(np.linalg.inv(self.lattice.moments), equilibrium - forcing / 2)
        self.g = np.multiply.outer(self.lattice.heat_w, self.temperature)
        self.carried_energy, self.streamed_source = self.energy(), np.zeros_like(self.rho)

    # The equation of state (10).

    def attraction(self, temperature: Any) -> tuple[Any, Any]:
        """a alpha^2, and T times its derivative."""
        omega = self.fluid["acentric_factor"]
        slope = 0.37464 + 1.54226 * omega - 0.26992 * omega**2
        root = np.sqrt(temperature / self.critical)
        alpha = 1 + slope * (1 - root)
        return self.fluid["a"] * alpha**2, -self.fluid["a"] * alpha * slope * root

    def pressure(self, rho: Array, temperature: Array, derivative: bool = False) -> Array:
        """p, or T dp/dT."""
        x = self.fluid["b"] * rho
        return rho * temperature / (1 - x) - self.attraction(temperature)[derivative] * rho**2 / (1 + 2 * x - x**2)

    def psi(self, rho: Array, pressure: Array) -> Array:
        return np.sqrt(2 * (rho / 3 - pressure))

    def energy(self) -> Array:
        """By volume, counted from the enthalpy of saturated liquid. The attraction is that at saturation."""
        saturation, b = self.fluid["saturation_temperature"] * self.critical, self.fluid["b"]
        attraction, derivative = self.attraction(saturation)

        def internal(rho: Any) -> Any:
            ratio = (1 + (1 + 2**0.5) * b * rho) / (1 + (1 - 2**0.5) * b * rho)
            return (derivative - attraction) * np.log(ratio) / (2 * 2**0.5 * b)

        liquid = self.known["liquid_density"]
        origin = internal(liquid) + self.known["saturation_pressure"] / liquid
        return self.rho * (self.fluid["specific_heat"] * (self.temperature - saturation) + internal(self.rho) - origin)

    # The fluid as a whole.

    def is_vapor(self) -> Array:
        return np.asarray(2 * self.rho < self.known["liquid_density"] + self.known["vapor_density"])

    def outside_temperature(self, is_vapor: Any) -> Array:
        given = self.initial if isinstance(self.initial, dict) else {"liquid": self.initial, "vapor": self.initial}
        return np.where(is_vapor, given["vapor"], given["liquid"]) * self.critical

    def outside_density(self) -> float:
        """By Newton's method, from the saturated phase."""
        rho, temperature = np.array(self.resting_density), self.outside_temperature(self.is_vapor_resting)
        for _ in range(20):
            slope = (self.pressure(rho + 1e-7, temperature) - self.pressure(rho - 1e-7, temperature)) / 2e-7
            rho = rho - (self.pressure(rho, temperature) - self.known["open_pressure"]) / slope
        return float(rho)

    def follow_bulk(self) -> None:
        """Finds the pressure away from the interfaces, and in a vessel the density of the phase that rests."""
        phases = np.array([self.known["liquid_density"], self.known["vapor_density"]])
        ends = self.psi(phases, self.pressure(phases, self.fluid["saturation_temperature"] * self.critical))
        pressure, padded = self.pressure(self.rho, self.temperature), self.padded_psi()
        slopes = [self.neighbour(padded, c) - self.neighbour(padded, -c) for c in np.eye(self.dims, dtype=int)]
        weight = 1 / (1 + (np.sum(np.square(slopes), 0) / (2 * 0.002 * (ends[0] - ends[1])) ** 2) ** 2)
        self.bulk_pressure = float(np.average(pressure, weights=weight / self.rho**2))
        is_borne = self.is_closed_above and not any(self.fluid["gravity"][:-1])
        is_borne &= sum(face["flow"] == "open" for face, _, _ in self.ends()) < 2
        if self.fluid["resting_phase"] == "mean" or (is_borne and not self.is_vapor_resting):
            self.resting_density = float(self.rho.mean())
        elif not self.is_open:
            self.resting_density = np.average(self.rho, weights=weight * (self.is_vapor() == self.is_vapor_resting))

    # Ghost cells.

    def pad_sides(self, field: Array, odd_axis: int = -1) -> Array:
        """One layer round every axis but the last. A mirror reverses the component along `odd_axis`."""
        for axis in range(self.dims - 1):
            ends = [field.take([0], axis), field.take([-1], axis)]
            if self.faces[axis][0]["flow"] == "periodic":
                ends.reverse()
            elif axis == odd_axis:
                ends = [-end for end in ends]
            field = np.concatenate([ends[0], field, ends[1]], axis)
        return field

    def pad(self, field: Array, ghosts: list[Array] | None = None, odd_axis: int = -1) -> Array:
        """With the given layers below and above, or else copies of the nearest."""
        ghosts = ghosts or [field[..., 0], field[..., -1]]
        if not self.is_closed_above:
            ghosts = [field[..., -1], field[..., 0]]
        return self.pad_sides(np.concatenate([ghosts[0][..., None], field, ghosts[1][..., None]], -1), odd_axis)

    def neighbour(self, padded: Array, c: Any) -> Array:
        return padded[tuple(slice(1 + step, size - 1 + step) for step, size in zip(c, padded.shape, strict=True))]

    def ends(self) -> list[tuple[dict[str, Any], int, int]]:
        """For each face of the last axis: its keys, the index of its first layer, and the way into the fluid."""
        return [(self.faces[-1][0], 0, 1), (self.faces[-1][1], -1, -1)] if self.is_closed_above else []

    def face_value(self, face: dict[str, Any], key: str) -> Array:
        """A key over a face, with its round patches, or NaN where it is not set."""
        values = np.full(self.rho.shape[:-1], face.get(key, np.nan), float)
        for patch in face.get("patch", []):
            centres = np.moveaxis(np.indices(values.shape), 0, -1) + 0.5
            inside = np.linalg.norm(centres - patch["center"][:-1], axis=-1) <= patch["radius"]
            values = np.where(inside, patch.get(key, values), values)
        return values

    def slope_along_face(self, values: Array, odd_axis: int = -1) -> Array:
        padded = self.pad_sides(values, odd_axis)
        axes = np.eye(self.dims - 1, dtype=int)
        return np.array([self.neighbour(padded, c) - self.neighbour(padded, -c) for c in axes]) / 2

    def share_in_bulk(self, layer: int, inward: int) -> Array:
        """At an open face: 1 in either phase, and 0 in an interface."""
        slope = (self.slope_along_face(self.rho[..., layer]) ** 2).sum(0) + (
            self.rho[..., layer] - self.rho[..., layer + inward]
        ) ** 2
        gentle = 0.02 * (self.known["liquid_density"] - self.known["vapor_density"])
        return np.asarray(1 / (1 + (slope / gentle**2) ** 2))

    def ghost_psi(self, face: dict[str, Any], layer: int, inward: int) -> Array:
        rho, temperature = self.rho[..., layer], self.temperature[..., layer]
        vapor, liquid = self.known["vapor_density"], self.known["liquid_density"]
        if face["flow"] == "wall":  # (54), for a wall half-way between cells
            slope = 1.5 * self.slope_along_face(self.rho[..., layer]) - 0.5 * self.slope_along_face(
                self.rho[..., layer + inward]
            )
            lean = np.tan(np.radians(90 - self.face_value(face, "contact_angle")))
            wetted = rho + lean * np.linalg.norm(slope, axis=0)
            wetted = np.clip(wetted, np.minimum(rho, vapor), np.maximum(rho, liquid))
            return self.psi(wetted, self.pressure(wetted, temperature))
        own = self.pressure(rho, temperature)
        psi = self.psi(rho, own)
        padded, axes = self.pad_sides(psi), np.eye(self.dims - 1, dtype=int)
        curvature = sum(self.neighbour(padded, c) + self.neighbour(padded, -c) - 2 * psi for c in axes)
        whole = own - psi * curvature / 4 + self.chosen["model.sigma"] * (self.slope_along_face(psi) ** 2).sum(0) / 6
        stress = self.fluid["viscosity"] * self.outward_gain(layer, inward)
        shortfall = self.known["open_pressure"] + stress - whole
        trusted = np.where((rho < vapor) & (shortfall > 0), 1, self.share_in_bulk(layer, inward))
        trusted = trusted * (1 - self.share_shut(layer, inward))
        return self.psi(rho + self.outward_rise(layer, inward), own + trusted * shortfall)

    def padded_psi(self) -> Array:
        psi = self.psi(self.rho, self.pressure(self.rho, self.temperature))
        return self.pad(psi, [self.ghost_psi(*end) for end in self.ends()])

    def outward_rise(self, layer: int, inward: int) -> Array:
        """What the density gains across an open face."""
        return np.asarray(self.share_in_bulk(layer, inward) * (self.rho[..., layer] - self.rho[..., layer + inward]))

    def outward_gain(self, layer: int, inward: int) -> Array:
        """The mass flux that continuity adds across an open face, for what converges along it."""
        padded = self.pad(self.psi(self.rho, self.pressure(self.rho, self.temperature)))
        around = np.array([self.neighbour(padded, c)[..., layer] for c in self.lattice.c])
        psi, slope = around[0], times(3 * self.lattice.w * self.lattice.c.T, around)
        momentum = times(self.lattice.c.T, self.f)[..., layer]
        spreading = (self.slope_along_face(psi) ** 2).sum(0) / 2
        for axis in range(self.dims - 1):
            spreading += self.slope_along_face(momentum[axis], axis)[axis]
            spreading += psi / 2 * self.slope_along_face(slope[axis], axis)[axis]
        freedom = self.share_in_bulk(layer, inward) / (1 + (self.inflow(layer, inward) / 0.04) ** 2)
        return np.asarray(-freedom * min(1, OUTLET_VISCOSITY / self.fluid["viscosity"]) * spreading)

    def inflow(self, layer: int, inward: int) -> Array:
        return np.asarray(np.maximum(inward * times(self.lattice.c.T, self.f)[-1], 0) / self.rho)[..., layer]

    def share_shut(self, layer: int, inward: int) -> Array:
        """An open face shuts against a phase that lies neither outside nor there at first."""
        is_vapor = self.is_vapor()[..., layer]
        is_foreign = (is_vapor != self.is_vapor_resting) & (is_vapor != self.was_vapor[..., layer])
        leak = (self.inflow(layer, inward) / 0.002) ** 2 * is_foreign * (self.fluid["resting_phase"] != "mean")
        return np.asarray(self.share_in_bulk(layer, inward) * leak / (1 + leak))

    # The flow.

    def forces(self) -> tuple[Array, Array]:
        """The force (9) with buoyancy, and the pressure P that stands for the sigma terms of (8)."""
        padded = self.padded_psi()
        around = np.array([self.neighbour(padded, c) for c in self.lattice.c])
        slope = times(3 * self.lattice.w * self.lattice.c.T, around)
        buoyancy = np.multiply.outer(self.fluid["gravity"], self.rho - self.resting_density)
        return around[0] * slope + buoyancy, self.chosen["model.sigma"] * (slope**2).sum(0) / 6

    def velocity(self, force: Array) -> Array:
        return (times(self.lattice.c.T, self.f) + force / 2) / self.rho  # (11)

    def flow_moments(self, u: Array, force: Array, extra: Array) -> tuple[Array, Array]:
        """The equilibrium (7) and the forcing (8). A sigma term X / (1/s - 1/2) in the one is X in the other."""
        rho, zero = self.rho, np.zeros_like(self.rho)
        if self.dims == 2:
            speed, power = (u**2).sum(0), (u * force).sum(0)
            equilibrium = [rho, rho * (3 * speed - 2) + 6 * extra, rho * (1 - 3 * speed) - 6 * extra]
            equilibrium += [rho * u[0], -rho * u[0], rho * u[1], -rho * u[1]]
            equilibrium += [rho * (u[0] ** 2 - u[1] ** 2), rho * u[0] * u[1]]
            forcing = [zero, 6 * power, -6 * power, force[0], -force[0], force[1], -force[1]]
            forcing += [2 * (u[0] * force[0] - u[1] * force[1]), u[0] * force[1] + u[1] * force[0]]
            return np.array(equilibrium), np.array(forcing)

        def in_3d(mass: Array, momentum: Array, stress: Array) -> Array:
            trace = np.trace(stress)
            rows = [mass, trace, *momentum, stress[0, 0] - stress[1, 1], stress[1, 1] - stress[2, 2]]
            rows += [stress[a, b] for a, b in self.lattice.planes] + [zero] * 6
            rows += [(stress[a, a] + stress[b, b]) / 3 - mass / 9 - 4 * trace / 9 for a, b in self.lattice.planes]
            return np.array(rows)

        stress = rho * u[:, None] * u[None] + np.multiply.outer(np.eye(3), rho / 3 + extra)
        return in_3d(rho, rho * u, stress), in_3d(zero, force, u[:, None] * force[None] + force[:, None] * u[None])

    def flow_rates(self) -> Array:
        shear, bulk = 1 / (3 * self.fluid["viscosity"] + 0.5), self.chosen["model.rates.bulk"]
        third, fourth = self.chosen["model.rates.third"], self.model["rates"]["fourth"]
        if self.dims == 2:
            return np.diag([1, bulk, fourth, 1, third, 1, third, shear, shear])
        rates = np.diag([1, bulk, 1, 1, 1, *[shear] * 5, *[third] * 6, *[fourth] * 3])
        return np.linalg.inv(self.lattice.orthogonalise) @ rates @ self.lattice.orthogonalise

    def stream(self, leaving: Array) -> Array:
        """(6), with mirrors at the sides. What comes through the ends of the last axis is left to the caller."""
        for axis in range(self.dims):
            is_periodic = self.faces[axis][0]["flow"] == "periodic"
            c = self.lattice.c[: len(leaving)]
            mirrored = self.lattice.directions(c * np.where(np.arange(self.dims) == axis, -1, 1))
            first, last = leaving.take([0], axis + 1), leaving.take([-1], axis + 1)
            if axis < self.dims - 1 and not is_periodic:
                first, last = first[mirrored], last[mirrored]
            leaving = np.concatenate([last, leaving, first] if is_periodic else [first, leaving, last], axis + 1)
        return np.array([self.neighbour(f, -c) for f, c in zip(leaving, self.lattice.c, strict=False)])

    def advance_flow(self, u: Array, force: Array, extra: Array) -> Array:
        lattice, rates = self.lattice, self.flow_rates()
        equilibrium, forcing = self.flow_moments(u, force, extra)
        m = times(lattice.moments, self.f)
        m = m - times(rates, m - equilibrium) + times(np.eye(len(m)) - rates / 2, forcing)  # (5)
        leaving = times(np.linalg.inv(lattice.moments), m)
        arriving = self.stream(leaving)
        for face, layer, inward in self.ends():
            sent_back, gain = np.ones_like(self.rho[..., 0]), np.zeros_like(self.rho[..., 0])
            if face["flow"] == "open":
                sent_back = 0.25 * (1 - self.share_in_bulk(layer, inward)) + self.share_shut(layer, inward)
                gain = self.outward_rise(layer, inward) - 3 * self.outward_gain(layer, inward)
            for i in np.flatnonzero(lattice.c[:, -1] == inward):
                arriving[i, ..., layer] += lattice.w[i] * self.neighbour(self.pad_sides(gain), -lattice.c[i, :-1])
                share = self.neighbour(self.pad_sides(sent_back), -lattice.c[i, :-1])
                arriving[i, ..., layer] += share * (leaving[lattice.opposite[i], ..., layer] - arriving[i, ..., layer])
        return arriving

    # The heat.

    def padded_velocity(self, u: Array, axis: int) -> Array:
        """A wall has the velocity of the cell before it, reversed."""
        ghosts = [u[axis, ..., layer] * (-1 if face["flow"] == "wall" else 1) for face, layer, _ in self.ends()]
        for ghost, (face, layer, inward) in zip(ghosts, self.ends(), strict=True):
            if face["flow"] == "open" and axis == self.dims - 1:
                ghost -= inward * self.outward_gain(layer, inward) / self.rho[..., layer]
        return self.pad(u[axis], ghosts, axis)

    def divergence(self, u: Array) -> Array:
        total = np.zeros_like(self.rho)
        for axis in range(self.dims):
            padded = self.padded_velocity(u, axis)
            for c, w in zip(self.lattice.c, self.lattice.w, strict=True):
                total += 3 * w * c[axis] * self.neighbour(padded, c) if c[axis] else 0
        return total

    def settle_energy(self, u: Array) -> Array:
        """Moves the carried energy from cell to cell, and gives the heat that each is paid in this step."""
        owed = self.carried_energy - self.energy()
        enthalpy = self.energy() + self.bulk_pressure
        padded_owed, padded_enthalpy = self.pad(owed), self.pad(enthalpy)
        for axis, along in enumerate(np.eye(self.dims, dtype=int)):
            padded = self.padded_velocity(u, axis)
            for side in (-1, 1):
                outward = side * (u[axis] + self.neighbour(padded, side * along)) / 2
                self.carried_energy -= outward * (enthalpy + self.neighbour(padded_enthalpy, side * along)) / 2
                self.carried_energy += 0.1 * (self.neighbour(padded_owed, side * along) - owed)
        return owed * np.minimum(1, 4 * self.rho / self.known["liquid_density"]) / 500

    def gradient(self, moments: Array, rate: float) -> Array:
        if self.model["temperature_gradient"] == "local":
            return -rate * moments[1 : 1 + self.dims] / (2 * HEAT_WEIGHT)  # (49, 50)
        ghosts = []
        for face, layer, _ in self.ends():
            own, fixed = self.temperature[..., layer], self.face_value(face, "temperature") * self.critical
            ghosts.append(np.where(np.isnan(fixed), own, 2 * fixed - own))
        padded = self.pad(self.temperature, ghosts)
        return (
            np.array([self.neighbour(padded, c) - self.neighbour(padded, -c) for c in np.eye(self.dims, dtype=int)]) / 2
        )

    def advance_heat(self, u: Array) -> Array:
        lattice, temperature, scale = self.lattice, self.temperature, self.chosen["model.capacity_scale"]
        gamma = np.maximum(self.rho * self.fluid["specific_heat"] / scale, 1)
        rate = 1 / (self.fluid["conductivity"] / scale / (2 * HEAT_WEIGHT) + 0.5)
        second = [self.model["rates"]["heat_bulk"], *[self.model["rates"]["heat_shear"]] * (self.dims - 1)]
        rates = [rate] * lattice.heat_count if self.model["thermal"] == "bgk" else [1, *[rate] * self.dims, *second]
        m = times(lattice.heat_moments, self.g)
        equilibrium = times(lattice.heat_moments, np.multiply.outer(lattice.heat_w, temperature))  # (22, 47)
        leaving = times(np.linalg.inv(lattice.heat_moments), m - times(np.diag(rates), m - equilibrium))

        source = -gamma * (u * self.gradient(m, rate)).sum(0)  # (23)
        source -= self.pressure(self.rho, temperature, derivative=True) * self.divergence(u) / scale
        if self.model["energy_source"] == "conservative":
            source += self.settle_energy(u) / scale
        weight = np.minimum(self.chosen["model.time_correction"], 1.4 - 1 / gamma)
        correction = weight * gamma / 2 * (temperature - 2 * self.earlier[0] + self.earlier[1])  # (24)
        streamed = source + correction if self.as_printed else self.streamed_source
        leaving += np.multiply.outer(lattice.heat_w, streamed)
        self.streamed_source = self.streamed_source + (source - self.streamed_source) / gamma

        arriving = self.stream(leaving)
        for face, layer, inward in self.ends():
            i = lattice.c.tolist().index([0] * (self.dims - 1) + [inward])
            out = leaving[lattice.opposite[i], ..., layer]
            fixed = self.face_value(face, "temperature") * self.critical
            added = np.nan_to_num(self.face_value(face, "heat_flux")) / scale
            arriving[i, ..., layer] = np.where(np.isnan(fixed), out + added, 2 * HEAT_WEIGHT * fixed - out)
        self.carried_energy += scale * (arriving.sum(0) - temperature - streamed)
        arriving += np.multiply.outer(lattice.heat_w, source + correction - streamed)
        return np.asarray(self.g + (arriving - self.g) / gamma)  # (39)

    def take_backflow(self) -> None:
        """What comes in through an open face that sets no temperature has that of the start."""
        for face, layer, inward in self.ends():
            if face["flow"] == "open" and "temperature" not in face and "heat_flux" not in face:
                rho, is_vapor = self.rho[..., layer], self.is_vapor()[..., layer]
                flux = (
                    inward * times(self.lattice.c.T, self.f)[-1, ..., layer] + (self.rho[..., layer + inward] - rho) / 6
                )
                ratio = (
                    np.where(is_vapor, self.known["vapor_cp"], self.known["liquid_cp"]) / self.fluid["specific_heat"]
                )
                warming = np.clip(ratio * flux / rho, 0, 1) * (
                    self.outside_temperature(is_vapor) - self.temperature[..., layer]
                )
                self.carried_energy[..., layer] += rho * self.fluid["specific_heat"] * warming
                self.g[..., layer] += np.multiply.outer(self.lattice.heat_w, warming)
                # The correction term counts only the changes that the lattice has made.
                for earlier in (self.temperature, *self.earlier):
                    earlier[..., layer] += warming

    def step(self, count: int = 1) -> None:
        for _ in range(count):
            force, extra = self.forces()
            u = self.velocity(force)
            if self.model["thermal"] != "none":
                self.g = self.advance_heat(u)
            self.f = self.advance_flow(u, force, extra)
            self.earlier = [self.temperature, self.earlier[0]]
            self.rho, self.temperature = self.f.sum(0), self.g.sum(0)  # (11, 25)
            if self.model["thermal"] != "none":
                self.take_backflow()
            self.steps += 1
            if self.steps % 50 == 0:
                self.follow_bulk()

    def differences(self, run: Run) -> dict[str, float]:
        """Steps on to the run's last snapshot, and gives the largest difference in each field."""
        self.step(run.snapshot_steps[-1] - self.steps)
        own = {"density": self.rho, "temperature": self.temperature / self.critical}
        own["velocity"] = self.velocity(self.forces()[0])
        found = {name: run.field(name).T for name in own}
        found["velocity"] = found["velocity"][: self.dims]
        return {name: float(np.abs(found[name] - own[name]).max()) for name in own}
