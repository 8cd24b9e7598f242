"""Exact solutions that more than one study compares with."""

import math

import numpy as np
from scipy.integrate import solve_ivp

from ebullio.run import Array


def scriven_profile(dims: int, growth: float, density_ratio: float) -> tuple[Array, Array]:
    """x = r / 2 sqrt(alpha t) outside a bubble of radius 2 growth sqrt(alpha t), and the integral there of the slope of
    the temperature over its slope at the bubble (Scriven, Chem. Eng. Sci. 10, 1959). The ratio is vapor over liquid."""
    x = growth + np.linspace(0, 1, 40001) ** 2 * 8
    middle = (x[1:] + x[:-1]) / 2
    rate = (dims - 1) / middle + 2 * middle - 2 * (1 - density_ratio) * growth**dims / middle ** (dims - 1)
    slope = np.exp(-np.concatenate([[0], np.cumsum(rate * np.diff(x))]))
    return x, np.concatenate([[0], np.cumsum((slope[1:] + slope[:-1]) / 2 * np.diff(x))])


def scriven_growth(dims: int, jakob: float, density_ratio: float) -> float:
    """The growth constant, for the Jakob number by volume. In one dimension this is the "sucking interface"."""
    low, high = 1e-4, 1e3
    for _ in range(50):
        growth = (low * high) ** 0.5
        too_slow = 2 * growth * scriven_profile(dims, growth, density_ratio)[1][-1] < jakob
        low, high = (growth, high) if too_slow else (low, growth)
    return float(growth)


def stefan_growth(stefan: float) -> float:
    """The growth constant of a layer that a wall heats, for c_p superheat / latent heat."""
    low, high = 0.0, 5.0
    for _ in range(60):
        growth = (low + high) / 2
        too_slow = math.sqrt(math.pi) * growth * math.exp(growth**2) * math.erf(growth) < stefan
        low, high = (growth, high) if too_slow else (low, growth)
    return growth


def evaporating_drop(
    dims: int, radius: float, transfer: float, density_ratio: float, duration: float
) -> tuple[Array, Array, Array, Array]:
    """A saturated drop is put into hot vapor of diffusivity 1; `transfer` is c_p superheat / latent heat.

    Gives the times and the radius at each, and at the end the distances from the drop and the share of the superheat
    there. The grid moves with the surface.
    """
    spacing = 0.2
    gap = np.arange(0, 8 * math.sqrt(duration) + radius, spacing)
    times = np.linspace(0, duration, round(duration / (0.4 * spacing**2)) + 1)
    excess, radii = np.minimum(gap / spacing, 1), [radius]
    for step in np.diff(times):
        recession = density_ratio * transfer * (4 * excess[1] - excess[2]) / (2 * spacing)
        r = radii[-1] + gap[1:-1]
        wind = recession * ((1 / density_ratio - 1) * (radii[-1] / r) ** (dims - 1) + 1)
        slope = (excess[2:] - excess[:-2]) / (2 * spacing)
        excess[1:-1] += step * (np.diff(excess, 2) / spacing**2 + ((dims - 1) / r - wind) * slope)
        radii.append(radii[-1] - step * recession)
    return times, np.array(radii), gap, excess


def condensing_bubble(dims: int, radius: float, jakob: float, density_ratio: float, times: Array) -> Array:
    """The radius of a saturated bubble that is put into cold liquid of diffusivity 1, on a grid that moves with it."""
    gap = radius * np.append(0, np.geomspace(1e-4, 5, 150))

    def rates(_: float, state: Array) -> Array:
        cold = np.concatenate([[0], state[1:], [1]])
        slope, r = np.gradient(cold, gap, edge_order=2), state[0] + gap
        speed = -jakob * slope[0]
        wind = speed * ((1 - density_ratio) * (state[0] / r) ** (dims - 1) - 1)
        bend = 2 * np.diff(np.diff(cold) / np.diff(gap)) / (gap[2:] - gap[:-2])
        return np.append(speed, bend + (((dims - 1) / r - wind) * slope)[1:-1])

    start = np.append(radius, np.ones(len(gap) - 2))
    return np.asarray(solve_ivp(rates, (0, times[-1]), start, "BDF", times, rtol=1e-6).y[0])


def lamb_period(dims: int, radius: float, tension: float, inside: float, outside: float) -> float:
    """Of the second mode of an inviscid drop or cylinder, given the densities (Lamb, Hydrodynamics)."""
    squared = 6 / (inside + outside) if dims == 2 else 24 / (3 * inside + 2 * outside)
    return float(2 * np.pi / np.sqrt(squared * tension / radius**3))
